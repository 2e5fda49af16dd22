/*
 * The SQL functions that set and drop a graph's turns.
 */
#include "pg/compat.h"

#include "access/relation.h"
#include "utils/snapmgr.h"

#include "pg/catalog/catalog.h"
#include "pg/changes/triggers.h"
#include "pg/changes/writer.h"
#include "pg/edges/columns.h"
#include "pg/jobs/build.h"
#include "pg/jobs/launcher.h"
#include "pg/query/private_graph.h"
#include "pg/sql/arguments.h"
#include "pg/sql/graphs.h"
#include "pg/sql/turns.h"

/* The arguments of set_turns() */
enum
{
    ARG_GRAPH,
    ARG_TURNS,
    ARG_U_TURNS,
    ARG_U_TURN_COST,
    ARG_FIRST_ROLE
};

/* Not even with when_stale => 'allow' may an image answer that has other turns. */
static void
replace_turns(const GraphDef *old, const GraphDef *def)
{
    images_lock(def);
    if (old->rules != NULL)
        triggers_remove(old->rules);
    definition_update_turns(def);
    images_delete_all(def->id);
    writer_start_afresh();
    private_graph_discard(def->id);
    launcher_wake_at_commit(def->id);
}

/* The triggers on the edges are made anew, since turns decide whether they watch the lines. */
static void
change_turns(const GraphDef *old, const GraphDef *def)
{
    definition_check_intact(def);
    watch_lock_members(old, ShareRowExclusiveLock, true);
    watch_lock_members(def, ShareRowExclusiveLock, true);
    replace_turns(old, def);
    if (def->rules != NULL)
        triggers_remove_strays(members_of(def->rules));
    watch_install(def);
    watch_report_gaps(def);
    build_in_place(def, NULL, 0);
}

static void
choose_rules(FunctionCallInfo fcinfo, GraphDef *def)
{
    Relation table = graphs_open_table(PG_GETARG_OID(ARG_TURNS));
    const char *names[RULE_COLUMNS];

    for (int role = 0; role < RULE_COLUMNS; role++)
        names[role] = argument_optional_string(fcinfo, ARG_FIRST_ROLE + role);
    definition_add_rules(def, PG_GETARG_OID(ARG_TURNS));
    columns_choose_for_rules(def->rules, table, names);
    relation_close(table, NoLock);
}

static void
report_skipped(const GraphDef *def)
{
    const StoredImage *stored;

    catalog_push_snapshot();
    stored = state_image(state_load(def), NULL);
    PopActiveSnapshot();
    if (stored != NULL && stored->skipped_turns > 0)
        ereport(NOTICE,
                errmsg_plural("%lld turn rule of graph \"%s\" has no effect",
                              "%lld turn rules of graph \"%s\" have no effect",
                              stored->skipped_turns, (long long) stored->skipped_turns, def->name),
                errdetail("A path needs two or more edges that exist and join, and its via must be "
                          "on the first."));
}

PG_FUNCTION_INFO_V1(byway_set_turns);
PGDLLEXPORT Datum
byway_set_turns(PG_FUNCTION_ARGS)
{
    const GraphDef *old = argument_own_graph(fcinfo, ShareRowExclusiveLock, false);
    UTurns u_turns = u_turns_parse(argument_string(fcinfo, ARG_U_TURNS));
    double cost = DatumGetFloat8(argument_required(fcinfo, ARG_U_TURN_COST));
    GraphDef def = *old;

    if (!(cost >= 0))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("u_turn_cost must not be negative or NaN"),
                errhint("To forbid U-turns, use u_turns => 'never'."));
    if (def.negative_costs)
        ereport(
            ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("graph \"%s\" cannot have turns, because it allows negative costs", def.name),
            errhint("Create the graph without negative_costs."));

    def.has_turns = true;
    def.turn_policy = (TurnPolicy){u_turns, cost + 0.0};
    def.rules = NULL;
    if (!PG_ARGISNULL(ARG_TURNS))
        choose_rules(fcinfo, &def);
    change_turns(old, &def);
    report_skipped(&def);
    PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(byway_drop_turns);
PGDLLEXPORT Datum
byway_drop_turns(PG_FUNCTION_ARGS)
{
    const GraphDef *old = argument_own_graph(fcinfo, ShareRowExclusiveLock, false);
    GraphDef def = *old;

    def.has_turns = false;
    def.rules = NULL;
    if (old->has_turns)
        change_turns(old, &def);
    else
        ereport(NOTICE, errmsg("graph \"%s\" has no turns, skipping", def.name));
    PG_RETURN_VOID();
}

void
turns_forget_rules(GraphDef *def)
{
    GraphDef old = *def;

    def->rules = NULL;
    replace_turns(&old, def);
}
