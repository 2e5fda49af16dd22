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

/* To undo a user's choice would open what it closed, and to keep it would close other roads. */
static void
refuse_choice(const char *graph, const char *what, const char *remedy)
{
    pg_log_error("graph \"%s\" has %s that the import did not give it", graph, what);
    pg_log_error_detail("An import renumbers the edges, so that setting cannot be kept.");
    pg_log_error_hint("Run \"%s\", import, and make your setting again for the new edges. Or "
                      "import under another --prefix.",
                      remedy);
    exit(1);
}

static char *
snapping_statement(const ProfileNames *names)
{
    return psprintf("SELECT byway.set_snapping(%s, %s)", database_literal(names->graph),
                    database_literal(names->snappable));
}

static char *
turns_statement(const Tables *tables, const Profile *profile, const ProfileNames *names)
{
    return psprintf("SELECT byway.set_turns(%s, %s, %s, %.17g)", database_literal(names->graph),
                    database_literal(tables_qualify(tables, names->turns)),
                    database_literal(profile->u_turns), profile->settings[SETTING_U_TURN_COST]);
}

void
graphs_check(const Tables *tables)
{
    /* Without --replace, the tables are in the way first. */
    if (!tables->options->replaces)
        return;
    for_each_item (profile, tables->options->profiles)
    {
        ProfileNames names = tables_profile_names(tables, profile->name);

        if (database_run(
                "SELECT graph FROM byway.graphs WHERE graph = %s AND edges = to_regclass(%s)"
                " AND turns IS DISTINCT FROM to_regclass(%s)",
                database_literal(names.graph),
                database_literal(tables_qualify(tables, tables->roads)),
                database_literal(tables_qualify(tables, names.turns)))
                .count > 0)
            refuse_choice(names.graph, "a setting for turns",
                          turns_statement(tables, profile, &names));
    }
}

/* As JSON, the columns of a table that each of its triggers watches */
static const char *
watched_columns(const char *table)
{
    return database_run("SELECT coalesce(jsonb_object_agg(tgname, ARRAY("
                        "    SELECT DISTINCT refobjsubid FROM pg_depend"
                        "    WHERE classid = t.tableoid AND objid = t.oid ORDER BY 1)), '{}')"
                        " FROM pg_trigger t WHERE tgrelid = %s::regclass",
                        database_literal(table))
        .items[0];
}

/*
 * Runs a statement that chooses columns of a table for a graph, and returns whether the graph had
 * others.  Only a superuser may read a graph's definition, but its triggers show that too.
 */
static bool
changes_columns(const char *table, const char *statement)
{
    const char *before = watched_columns(table);

    database_run("%s", statement);
    return database_run("SELECT key FROM jsonb_each(%s) a JOIN jsonb_each(%s) b USING (key)"
                        " WHERE a.value <> b.value",
                        database_literal(before), database_literal(watched_columns(table)))
               .count > 0;
}

/* This may be a user's set_turns() or an edited profile, and the profile counts. */
static void
warn_of_u_turns(const Profile *profile, const char *graph)
{
    double cost = profile->settings[SETTING_U_TURN_COST];
    Words old = database_run("SELECT u_turns || ' at ' || u_turn_cost FROM byway.graphs"
                             " WHERE graph = %s AND (u_turns <> %s OR u_turn_cost <> %.17g)",
                             database_literal(graph), database_literal(profile->u_turns), cost);

    if (old.count > 0)
        pg_log_warning("U-turns of graph \"%s\" change from %s s to the profile's %s at %g s",
                       graph, old.items[0], profile->u_turns, cost);
}

static void
define_graph(const Tables *tables, const Profile *profile, bool is_rehearsal)
{
    ProfileNames names = tables_profile_names(tables, profile->name);
    const char *graph = database_literal(names.graph);
    const char *method = tables->options->index;
    const char *set_snapping = snapping_statement(&names);
    const char *set_turns = turns_statement(tables, profile, &names);
    bool is_new = need_graph(tables, &names);

    if (is_new && method == NULL)
        method = DEFAULT_METHOD;
    if (!is_rehearsal)
        warn_of_u_turns(profile, names.graph);
    if (changes_columns(tables_qualify(tables, tables->roads), set_snapping) && !is_new)
        refuse_choice(names.graph, "a setting for snapping", set_snapping);
    if (changes_columns(tables_qualify(tables, names.turns), set_turns) && !is_new)
        refuse_choice(names.graph, "a setting for turns", set_turns);

    if (method == NULL || is_same(method, "none"))
        return;
    method = database_literal(method);
    database_run("SELECT byway.create_index(%s, %s) WHERE NOT EXISTS"
                 " (SELECT FROM byway.indexes WHERE graph = %s AND method = %s)",
                 graph, method, graph, method);
}

void
graphs_define(const Tables *tables, bool is_rehearsal)
{
    for_each_item (profile, tables->options->profiles)
        define_graph(tables, profile, is_rehearsal);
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
