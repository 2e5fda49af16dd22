#include "import/graphs.h"

#include "import/report.h"

#define DEFAULT_METHOD "ch"

/* Returns whether it is new. */
static bool
need_graph(const Tables *tables, const ProfileNames *names)
{
    const char *graph = database_literal(names->graph);
    const char *roads = database_literal(tables_qualify(tables, tables->roads));
    Words others;

    if (database_run("SELECT graph FROM byway.graphs WHERE graph = %s AND edges = %s::regclass",
                     graph, roads)
            .count > 0)
        return false;

    others = database_run("SELECT edges FROM byway.graphs WHERE graph = %s", graph);
    if (others.count > 0)
    {
        pg_log_error("graph \"%s\" already exists, on table %s", names->graph, others.items[0]);
        pg_log_error_hint("Drop it with byway.drop_graph(), or choose other names with --prefix.");
        exit(1);
    }
    database_run(
        "SELECT byway.create_graph(%s, %s, cost => %s, reverse_cost => %s, geom => 'geom')", graph,
        roads, database_literal(names->cost), database_literal(names->reverse_cost));
    return true;
}

static void
define_graph(const Tables *tables, const Profile *profile)
{
    ProfileNames names = tables_profile_names(tables, profile->name);
    const char *graph = database_literal(names.graph);
    const char *method = tables->options->index;

    if (need_graph(tables, &names) && method == NULL)
        method = DEFAULT_METHOD;
    database_run("SELECT byway.set_snapping(%s, %s)", graph, database_literal(names.snappable));
    database_run("SELECT byway.set_turns(%s, %s, %s, %.17g)", graph,
                 database_literal(tables_qualify(tables, names.turns)),
                 database_literal(profile->u_turns), profile->settings[SETTING_U_TURN_COST]);

    if (method == NULL || is_same(method, "none"))
        return;
    method = database_literal(method);
    database_run("SELECT byway.create_index(%s, %s) WHERE NOT EXISTS"
                 " (SELECT FROM byway.indexes WHERE graph = %s AND method = %s)",
                 graph, method, graph, method);
}

void
graphs_define(const Tables *tables)
{
    for_each_item (profile, tables->options->profiles)
        define_graph(tables, profile);
}

void
graphs_wait(const Tables *tables)
{
    database_show_notices();
    database_set_hint("The import itself is committed, and its graphs answer without an index. "
                      "See byway.jobs, and try again with byway.reindex().");
    for_each_item (profile, tables->options->profiles)
    {
        const char *graph = tables_profile_names(tables, profile->name).graph;

        report_step("Waiting for the indexes of \"%s\"", graph);
        database_run("SELECT byway.wait(%s)", database_literal(graph));
    }
}
