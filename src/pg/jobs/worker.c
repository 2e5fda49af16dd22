/*
 * The background worker of one graph.  It works through the agenda and exits when that is empty.
 *
 * Jobs that users queued start at once.  A refresh waits until the table has been at rest for
 * byway.refresh_delay, so that a burst of writes causes one rebuild and not one for each write.
 */
#include "pg/compat.h"

#include "miscadmin.h"
#include "pgstat.h"
#include "postmaster/bgworker.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/locks.h"
#include "pg/jobs/agenda.h"
#include "pg/jobs/launcher.h"
#include "pg/jobs/process.h"
#include "pg/jobs/runner.h"
#include "pg/settings.h"

/* A table that never rests is refreshed after this many delays. */
#define MAX_DELAYS 20

#define SHORTEST_NAP_MS 1
#define LONGEST_NAP_MS 50

typedef enum Outcome
{
    WORKED,
    WAITING,
    IDLE
} Outcome;

typedef struct Worker
{
    int32 graph;

    /* While a refresh is being put off */
    TimestampTz due_since; /* else 0 */
    TimestampTz resting_since;
    uint64 changes;
} Worker;

extern PGDLLEXPORT void byway_worker_main(Datum unused);

static bool
is_time_to_refresh(Worker *worker)
{
    TimestampTz now = GetCurrentTimestamp();
    int64 delay = (int64) settings_refresh_delay * 1000;
    uint64 changes = log_digest(worker->graph, 0);

    if (worker->due_since == 0 || worker->changes != changes)
        worker->resting_since = now;
    if (worker->due_since == 0)
        worker->due_since = now;
    worker->changes = changes;

    return now - worker->resting_since >= delay || now - worker->due_since >= MAX_DELAYS * delay ||
           lock_is_held(LOCK_HURRY, worker->graph);
}

static bool
queue_refreshes(Worker *worker, const GraphDef *def)
{
    const Agenda *agenda;
    ListCell *cell;

    /* With the lock, no index is being dropped or built in place. */
    if (!lock_try(LOCK_STORE, def->id, ExclusiveLock))
        return false;

    catalog_push_snapshot();
    if (definition_by_id(def->id) != NULL)
    {
        agenda = agenda_load(def);
        foreach (cell, agenda->targets)
        {
            const Target *target = lfirst(cell);

            if (target->is_due)
                queue_add(agenda->state, target->method, false);
        }
    }
    PopActiveSnapshot();
    worker->due_since = 0;
    return true;
}

/* Begins a transaction.  Returns NULL if there is nothing to do for the graph as yet. */
static const Agenda *
look(int32 graph, bool *doorbell_rings)
{
    const GraphDef *def;
    const Agenda *agenda;

    /* In this order: whoever is no longer ringing has committed before the snapshot is taken. */
    *doorbell_rings = lock_is_held(LOCK_DOORBELL, graph);
    process_begin();
    def = catalog_exists() ? definition_by_id(graph) : NULL;
    agenda = def != NULL ? agenda_load(def) : NULL;
    return agenda != NULL && !agenda_is_empty(agenda) ? agenda : NULL;
}

static Outcome
take_step(Worker *worker)
{
    bool doorbell_rings;
    const Agenda *agenda = look(worker->graph, &doorbell_rings);
    const Job *job = NULL;
    Outcome outcome = WAITING;

    if (agenda == NULL)
    {
        worker->due_since = 0;
        outcome = doorbell_rings ? WAITING : IDLE;
    }
    else if (agenda->needs_repair)
        outcome = watch_repair(agenda->state->def, false) ? WORKED : WAITING;
    else if (agenda->open_jobs != NIL)
        job = linitial(agenda->open_jobs);
    else if (is_time_to_refresh(worker) && queue_refreshes(worker, agenda->state->def))
        outcome = WORKED;
    process_commit();

    if (job == NULL)
        return outcome;
    runner_run(agenda->state->def, job);
    return WORKED;
}

/* Resigns, unless work has turned up and no other worker has come for it. */
static bool
may_exit(int32 graph)
{
    bool doorbell_rings;
    bool has_work;

    lock_resign_worker(MyDatabaseId, graph);
    has_work = look(graph, &doorbell_rings) != NULL || doorbell_rings;
    process_commit();
    return !has_work || !lock_claim_worker(MyDatabaseId, graph);
}

static void
serve(Worker *worker, MemoryContext step_context)
{
    long nap = SHORTEST_NAP_MS;

    while (process_exit_reason() == EXIT_NOT_ASKED)
    {
        Outcome outcome;

        MemoryContextSwitchTo(step_context);
        MemoryContextReset(step_context);
        outcome = take_step(worker);
        if (outcome == IDLE && may_exit(worker->graph))
            break;
        process_nap(outcome == WAITING ? nap : 0);
        nap = outcome == WAITING ? Min(2 * nap, LONGEST_NAP_MS) : SHORTEST_NAP_MS;
    }
}

void
byway_worker_main(Datum unused)
{
    WorkerArguments arguments;
    Worker worker = {0};

    (void) unused;
    memcpy(&arguments, MyBgworkerEntry->bgw_extra, sizeof(arguments));
    worker.graph = arguments.graph;

    process_take_signals();
    if (!lock_claim_worker(arguments.database, worker.graph))
        return;
    process_connect(arguments.database);

    PG_TRY();
    {
        serve(&worker,
              AllocSetContextCreate(TopMemoryContext, "byway worker", ALLOCSET_DEFAULT_SIZES));
    }
    PG_CATCH();
    {
        /* Between jobs, a cancel just ends the worker. */
        ErrorData *error = process_recover(TopMemoryContext);

        if (error->sqlerrcode != ERRCODE_QUERY_CANCELED)
            ReThrowError(error);
    }
    PG_END_TRY();
    pgstat_report_stat(true);
}
