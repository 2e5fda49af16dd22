/*
 * The SQL functions that create, rebuild and drop indexes, and cancel their jobs.
 */
#include "pg/compat.h"

#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/options.h"
#include "pg/catalog/rights.h"
#include "pg/edges/coordinates.h"
#include "pg/jobs/agenda.h"
#include "pg/jobs/build.h"
#include "pg/jobs/launcher.h"
#include "pg/query/router.h"
#include "pg/results/result.h"
#include "pg/sql/arguments.h"
#include "pg/store/cache_file.h"

static Agenda *
present_agenda(const GraphDef *def)
{
    Agenda *agenda;

    catalog_push_snapshot();
    agenda = agenda_load(def);
    PopActiveSnapshot();
    return agenda;
}

/* A build in place has a job too, which nobody else sees until it is done. */
static int64
order_build(const GraphState *state, const Method *method, TimestampTz not_before, bool background)
{
    int64 job = queue_add(state, method, not_before != 0 ? CAUSE_REINDEX : CAUSE_CREATE);

    if (background)
        launcher_wake_at_commit(state->def->id);
    else
    {
        queue_start(job, state);
        build_in_place(state->def, method, not_before);
        queue_finish(job);
    }
    return job;
}

static void
drop_index(const GraphDef *def, const Method *method)
{
    const Agenda *agenda;
    ListCell *cell;

    images_lock(def);
    agenda = present_agenda(def);
    foreach (cell, agenda->open_jobs)
    {
        const Job *job = lfirst(cell);

        if (job->method == method)
            queue_cancel(job->id, agenda->state);
    }
    definition_delete_index(def, method);
    images_delete_index(def->id, method);
    images_prune(def->id);
    cache_file_sweep();
}

static const Router *
present_graph(const GraphDef *def)
{
    const Router *router;

    catalog_push_snapshot();
    router = router_choose(cstring_to_text(def->name), method_fastest_without_index(), NEED_ROUTE);
    PopActiveSnapshot();
    return router;
}

/* Whatever can be told now should not wait for the job to fail. */
static void
check_options(const GraphDef *def, const IndexDef *index)
{
    const Method *method = index->method;
    BuildInput input = options_parse(index);

    if (method_needs_points(method, &input))
        coordinates_check(def, method);
    if (method->objection != NULL)
    {
        input.graph = present_graph(def)->plan.graph;
        options_check_objection(def, method, &input);
    }

    for (int option = 0; option < method->option_count; option++)
    {
        const Router *router;

        if (input.lists[option] == NULL)
            continue;
        router = present_graph(def);
        for (int64 i = 0; i < input.options[option]; i++)
        {
            if (router_find_vertex(router, input.lists[option][i], true) == NO_VERTEX)
                ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                        errmsg("vertex %lld of option \"%s\" is not in graph \"%s\"",
                               (long long) input.lists[option][i], method->options[option].name,
                               def->name));
        }
    }
}

PG_FUNCTION_INFO_V1(byway_create_index);
PGDLLEXPORT Datum
byway_create_index(PG_FUNCTION_ARGS)
{
    const GraphDef *def = argument_own_graph(fcinfo, AccessShareLock, false);
    IndexDef index = {.method = options_index_method(argument_string(fcinfo, 1)),
                      .options = DatumGetJsonbP(argument_required(fcinfo, 2))};
    bool background = DatumGetBool(argument_required(fcinfo, 3));
    const Agenda *agenda = present_agenda(def);
    const Target *existing = agenda_target(agenda, index.method);

    definition_check_intact(def);
    check_options(def, &index);
    if (existing != NULL && target_has_failed(existing))
        drop_index(def, index.method);
    if (!definition_insert_index(def, &index))
        ereport(ERROR, errcode(ERRCODE_DUPLICATE_OBJECT),
                errmsg("graph \"%s\" already has an index \"%s\"", def->name, index.method->name),
                errhint("Rebuild it with byway.reindex(), or drop it to change its options."));
    PG_RETURN_INT64(order_build(agenda->state, index.method, 0, background));
}

static void
report_no_index(int level, const GraphDef *def, const Method *method)
{
    ereport(level, errcode(level == ERROR ? ERRCODE_UNDEFINED_OBJECT : 0),
            errmsg("graph \"%s\" has no index \"%s\"%s", def->name, method->name,
                   level == ERROR ? "" : ", skipping"));
}

PG_FUNCTION_INFO_V1(byway_reindex);
PGDLLEXPORT Datum
byway_reindex(PG_FUNCTION_ARGS)
{
    const GraphDef *def = argument_own_graph(fcinfo, AccessShareLock, false);
    const Method *only = PG_ARGISNULL(1) ? NULL : options_index_method(argument_string(fcinfo, 1));
    bool background = DatumGetBool(argument_required(fcinfo, 2));
    const Agenda *agenda = present_agenda(def);
    TimestampTz now = GetCurrentTimestamp();
    ResultSet result = result_begin(fcinfo);
    ListCell *cell;

    definition_check_intact(def);
    if (only != NULL && agenda_target(agenda, only) == NULL)
        report_no_index(ERROR, def, only);

    foreach (cell, agenda->targets)
    {
        const Method *method = ((Target *) lfirst(cell))->method;
        Datum job;

        if (only != NULL && method != only)
            continue;
        job = Int64GetDatum(order_build(agenda->state, method, now, background));
        result_add_row(result, &job, NULL);
    }
    return (Datum) 0;
}

PG_FUNCTION_INFO_V1(byway_drop_index);
PGDLLEXPORT Datum
byway_drop_index(PG_FUNCTION_ARGS)
{
    const GraphDef *def = argument_own_graph(fcinfo, AccessShareLock, false);
    const Method *method = options_index_method(argument_string(fcinfo, 1));

    if (agenda_target(present_agenda(def), method) != NULL)
        drop_index(def, method);
    else
        report_no_index(argument_flag(fcinfo, 2) ? NOTICE : ERROR, def, method);
    PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(byway_cancel);
PGDLLEXPORT Datum
byway_cancel(PG_FUNCTION_ARGS)
{
    const Job *job;
    const GraphDef *def;
    bool cancelled = false;

    check_writable(fcinfo);
    catalog_push_snapshot();
    job = queue_find(PG_GETARG_INT64(0));
    def = job != NULL ? definition_by_id(job->graph) : NULL;
    if (def != NULL)
    {
        rights_check_owner(def);
        cancelled = queue_cancel(job->id, state_load(def));
    }
    PopActiveSnapshot();
    PG_RETURN_BOOL(cancelled);
}
