/*
 * byway-import: from an OpenStreetMap file to indexed graphs.
 *
 *     file --> extract --> network --> a layer for each profile --> rows --> graphs
 *
 * All that it does to the database is one transaction.  The server builds the indexes after that.
 */
#include "import/graphs.h"
#include "import/islands.h"
#include "import/report.h"
#include "import/restrictions.h"
#include "import/roads.h"
#include "import/turns.h"

/*
 * As in pg_dump, limits that are meant for applications do not apply.  The server notices an
 * interrupted client even in a long statement.
 */
static void
begin(void)
{
    database_run("SELECT pg_catalog.set_config(name, '0', false) FROM pg_catalog.pg_settings"
                 " WHERE name IN ('statement_timeout', 'transaction_timeout',"
                 "                'idle_in_transaction_session_timeout');"
                 "SET client_connection_check_interval = '1s';"
                 "SET client_min_messages = notice");
    database_run("BEGIN ISOLATION LEVEL READ COMMITTED");
}

/*
 * Does everything with no rows, and undoes it.  So a missing right, a name that is taken or an
 * unknown method is reported before the file is read, and no lock is held while it is.
 */
static void
rehearse(const Tables *tables)
{
    database_run("SAVEPOINT rehearsal");
    graphs_check(tables);
    tables_prepare(tables, true);
    graphs_define(tables, true);
    database_run("ROLLBACK TO rehearsal; RELEASE rehearsal");
}

static Layers
build_layers(Network *network)
{
    Layers layers = {0};

    for (uint32 i = 0; i < network->extract->profiles->count; i++)
    {
        Layer layer = layer_build(network, i);

        restrictions_resolve(&layer);
        islands_mark(&layer);
        array_add(layers, layer);
    }
    return layers;
}

static void
store(const Tables *tables, const Network *network, const Layers *layers)
{
    bool is_new;

    report_step("Writing table \"%s\"", tables->roads);
    graphs_check(tables);
    is_new = tables_prepare(tables, false);
    roads_write(tables, network, layers, is_new);
    for_each_item (layer, *layers)
        turns_write(tables, layer);
    tables_finish(tables, is_new);

    report_step("Making the graphs");
    graphs_define(tables, false);
}

static void
summarize(const Tables *tables, const Network *network, const Layers *layers)
{
    extract_summarize(network->extract);
    report_heading("Table \"%s\" in schema \"%s\"", tables->roads, tables->schema);
    report_count(network->edges.count, "edges");
    report_count(network->copies.count, "second rows, for destination and private roads");
    for_each_item (layer, *layers)
    {
        report_heading("Graph \"%s\"", tables_profile_names(tables, layer->profile->name).graph);
        layer_summarize(layer);
    }
}

int
main(int argc, char **argv)
{
    Options options;
    Tables tables;
    Network *network;
    Layers layers;

    pg_logging_init(argv[0]);
    options = options_parse(argc, argv);
    extract_check(options.file);

    database_connect(&options.login);
    begin();
    tables = tables_locate(&options);
    rehearse(&tables);

    network = network_build(extract_read(options.file, &options.profiles));
    if (network->edges.count == 0)
        pg_fatal("\"%s\" has no roads for these profiles, or none of their nodes", options.file);
    layers = build_layers(network);

    store(&tables, network, &layers);
    database_use_own_path(); /* for deferred triggers */
    database_run("COMMIT");
    database_use_safe_path();
    if (options.waits)
        graphs_wait(&tables);
    database_disconnect();

    summarize(&tables, network, &layers);
    return 0;
}
