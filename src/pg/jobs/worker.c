/*
 * The background worker of one graph.  It works through the agenda and exits when that is empty.
 *
 * Jobs that users queued start at once, and refreshes when pace.c allows.  Work is in two lanes.
 * They take turns, and the quick one is served in the middle of the other's builds too.
 */
#include "pg/compat.h"

#include "miscadmin.h"
#include "pgstat.h"
#include "postmaster/bgworker.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/locks.h"
#include "pg/jobs/agenda.h"
#include "pg/jobs/budget.h"
#include "pg/jobs/launcher.h"
#include "pg/jobs/pace.h"
#include "pg/jobs/process.h"
#include "pg/jobs/runner.h"
#include "pg/settings.h"

#define SHORTEST_NAP_MS 1
#define LONGEST_NAP_MS 50

typedef enum Outcome
{
    RAN_JOB,
    WORKED,
    WAITING,
    AWAITING_COMMIT,
    IDLE
} Outcome;

static int32 graph_id;
static Pace paces[SLOW_LANE + 1];
static Lane favoured_lane; /* they take turns */

extern PGDLLEXPORT void byway_worker_main(Datum unused);

static const Job *
next_job(const Agenda *agenda, Lane lane)
{
    ListCell *cell;

    foreach (cell, agenda->open_jobs)
    {
        if (lane_of(((Job *) lfirst(cell))->method) == lane)
            return lfirst(cell);
    }
    return NULL;
}

static List *
due_targets(const Agenda *agenda, Lane lane)
{
    List *due = NIL;
    ListCell *cell;

    foreach (cell, agenda->targets)
    {
        Target *target = lfirst(cell);

        if (target->is_due && lane_of(target->method) == lane &&
            (target != agenda->lines || due == NIL))
            due = lappend(due, target);
    }

    /* Only a reading of the table shortens the log, and a slow build may be far from its next. */
    if (due == NIL && lane == QUICK_LANE && agenda->stored_graph->is_due &&
        next_job(agenda, SLOW_LANE) != NULL && next_job(agenda, SLOW_LANE)->state == JOB_RUNNING &&
        backlog_is_long(log_backlog(graph_id, UNSEALED - 1)))
        return list_make1(agenda->stored_graph);
    return due;
}

/* True if it has queued any. */
static bool
queue_refreshes(const Agenda *agenda, Lane lane)
{
    const GraphDef *def = agenda->state->def;
    List *due = due_targets(agenda, lane);
    ListCell *cell;

    /* With the lock, no index is being dropped or built in place. */
    if (due != NIL && (!pace_allows(&paces[lane], agenda->state, due) ||
                       !lock_try(LOCK_STORE, def->id, ExclusiveLock)))
        return false;
    paces[lane] = (Pace){0};
    if (due == NIL)
        return false;

    catalog_push_snapshot();
    agenda = definition_by_id(def->id) != NULL ? agenda_load(def) : NULL;
    due = agenda != NULL ? due_targets(agenda, lane) : NIL;
    foreach (cell, due)
        queue_add(agenda->state, ((Target *) lfirst(cell))->method, CAUSE_REFRESH);
    PopActiveSnapshot();
    return true;
}

/* Begins a transaction.  Returns NULL if there is nothing to do for the graph as yet. */
static const Agenda *
look(bool *doorbell_rings)
{
    const GraphDef *def;
    const Agenda *agenda;

    /* In this order: whoever is no longer ringing has committed before the snapshot is taken. */
    *doorbell_rings = lock_is_held(LOCK_DOORBELL, graph_id);
    process_begin();
    def = catalog_exists() ? definition_by_id(graph_id) : NULL;
    agenda = def != NULL ? agenda_load(def) : NULL;
    return agenda != NULL && !agenda_is_empty(agenda) ? agenda : NULL;
}

static void serve_quick_lane(void);

/* Does one thing, in a lane up to `last_lane`. */
static Outcome
take_step(Lane last_lane)
{
    bool doorbell_rings;
    const Agenda *agenda = look(&doorbell_rings);
    const Job *job = NULL;
    bool has_worked = false;

    if (agenda == NULL)
        memset(paces, 0, sizeof(paces));
    else if (agenda->needs_repair != NULL)
        has_worked = watch_repair(agenda->needs_repair, false);
    else
    {
        for (Lane turn = 0; turn <= last_lane && !has_worked; turn++)
        {
            Lane lane = (favoured_lane + turn) % (last_lane + 1);

            has_worked = (job = next_job(agenda, lane)) != NULL || queue_refreshes(agenda, lane);
        }
    }
    process_commit();

    if (job != NULL && !budget_gather())
        return WAITING;
    if (job != NULL)
    {
        Lane lane = lane_of(job->method);
        Lane other_lane = lane == SLOW_LANE ? QUICK_LANE : SLOW_LANE;

        runner_run(agenda->state->def, job, lane == SLOW_LANE ? serve_quick_lane : NULL);
        favoured_lane = budget_is_short() ? lane : other_lane;
        if (last_lane == SLOW_LANE)
            budget_release();
        return RAN_JOB;
    }
    if (last_lane == SLOW_LANE)
        budget_forget();
    if (has_worked)
        return WORKED;
    if (agenda != NULL)
        return WAITING;
    return doorbell_rings ? AWAITING_COMMIT : IDLE;
}

static void
serve_quick_lane(void)
{
    MemoryContext context =
        AllocSetContextCreate(CurrentMemoryContext, "byway interlude", ALLOCSET_DEFAULT_SIZES);
    MemoryContext caller_context = MemoryContextSwitchTo(context);

    /* One step to queue a refresh and one to run it; then the slow job has its turn again. */
    if (!budget_is_short() && take_step(QUICK_LANE) == WORKED &&
        process_exit_reason() == EXIT_NOT_ASKED)
        take_step(QUICK_LANE);
    MemoryContextSwitchTo(caller_context);
    MemoryContextDelete(context);
}

/* Resigns, unless work has turned up and no other worker has come for it. */
static bool
may_exit(void)
{
    bool doorbell_rings;
    bool has_work;

    lock_resign_worker(MyDatabaseId, graph_id);
    has_work = look(&doorbell_rings) != NULL || doorbell_rings;
    process_commit();
    return !has_work || !lock_claim_worker(MyDatabaseId, graph_id);
}

/* The graph whose turn is next, if it has work and cannot get a worker.  Otherwise 0. */
static int32
wake_next_graph(void)
{
    List *graphs;

    process_begin();
    graphs = catalog_exists() ? launcher_unserved_graphs(graph_id) : NIL;
    process_commit();
    return graphs != NIL && !launcher_wake(linitial_int(graphs)) ? linitial_int(graphs) : 0;
}

/* Neither endless work nor a prepared transaction must keep other graphs from their turn. */
static bool
should_make_room(void)
{
    if (wake_next_graph() == 0)
        return false;
    lock_resign_worker(MyDatabaseId, graph_id);
    return true;
}

static bool
take_office(Oid database, int32 graph)
{
    graph_id = graph;
    memset(paces, 0, sizeof(paces));
    return lock_claim_worker(database, graph) && lock_claim_seat(settings_max_workers);
}

/* Passes the seat on.  True if this process serves the next graph itself, for want of a slot. */
static bool
hand_over(void)
{
    int32 next;

    lock_resign_seat();
    next = wake_next_graph();
    return next != 0 && take_office(MyDatabaseId, next);
}

static void
serve(MemoryContext step_context)
{
    long nap = SHORTEST_NAP_MS;

    while (process_exit_reason() == EXIT_NOT_ASKED)
    {
        Outcome outcome;
        bool is_waiting;
        bool may_yield;

        MemoryContextSwitchTo(step_context);
        MemoryContextReset(step_context);
        outcome = take_step(SLOW_LANE);
        is_waiting = outcome == WAITING || outcome == AWAITING_COMMIT;
        may_yield = (outcome == RAN_JOB && !budget_is_short()) ||
                    (outcome == AWAITING_COMMIT && nap == LONGEST_NAP_MS);
        if (((outcome == IDLE && may_exit()) || (may_yield && should_make_room())) && !hand_over())
            break;
        process_nap(is_waiting ? nap : 0);
        nap = is_waiting ? Min(2 * nap, LONGEST_NAP_MS) : SHORTEST_NAP_MS;
    }
}

/* Returns the error that has ended the service, or NULL. */
static ErrorData *
try_to_serve(MemoryContext step_context)
{
    ErrorData *volatile error = NULL;

    PG_TRY();
    {
        serve(step_context);
    }
    PG_CATCH();
    {
        error = process_recover(TopMemoryContext);
    }
    PG_END_TRY();
    return error;
}

/* An error between jobs would come again.  Whoever is waiting for them has to hear of it. */
static void
fail_agenda(const ErrorData *error)
{
    bool doorbell_rings;
    const Agenda *agenda = look(&doorbell_rings);

    for (int i = 0; agenda != NULL && i < list_length(agenda->targets); i++)
    {
        const Target *target = list_nth(agenda->targets, i);

        if (target->open_job != NULL)
            queue_fail(target->open_job->id, error);
        else if (!target->is_current)
            queue_fail(queue_add(agenda->state, target->method, CAUSE_REFRESH), error);
    }
    process_commit();
}

void
byway_worker_main(Datum unused)
{
    WorkerArguments arguments;
    MemoryContext step_context;
    ErrorData *error;

    (void) unused;
    memcpy(&arguments, MyBgworkerEntry->bgw_extra, sizeof(arguments));

    process_take_signals();
    if (!take_office(arguments.database, arguments.graph))
        return;
    process_connect(arguments.database);
    runner_init();
    budget_init();

    step_context = AllocSetContextCreate(TopMemoryContext, "byway worker", ALLOCSET_DEFAULT_SIZES);
    while ((error = try_to_serve(step_context)) != NULL && process_lost_deadlock(error))
        FreeErrorData(error);

    /* Between jobs, a cancel just ends the worker. */
    if (error != NULL && error->sqlerrcode != ERRCODE_QUERY_CANCELED)
    {
        fail_agenda(error);
        ReThrowError(error);
    }
    pgstat_report_stat(true);
}
