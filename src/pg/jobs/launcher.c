/*
 * A worker has to be registered before the commit, since nothing may fail after it, but sees the
 * work only afterwards.  The doorbell lock bridges the gap: the transaction takes it, then looks
 * for a worker, and holds it until its commit is visible.  A worker that is about to exit gives up
 * its own lock, then looks at the doorbell, then for work.  So one of the two sees the other.
 */
#include "pg/compat.h"

#include "access/parallel.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "miscadmin.h"
#include "postmaster/bgworker.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "pg/catalog/locks.h"
#include "pg/jobs/agenda.h"
#include "pg/jobs/launcher.h"
#include "pg/settings.h"

#define RESUME_INTERVAL_MS 10000
#define STARTUP_PATIENCE_MS 20

typedef struct Request
{
    int32 graph;
    SubTransactionId subtransaction; /* the first that made it */
} Request;

static List *requests; /* in TopTransactionContext */
static TimestampTz last_resume;

/* Waiting for the fork keeps a quick writer from filling every slot with workers for one graph. */
static void
await_startup(BackgroundWorkerHandle *handle)
{
    pid_t pid;

    for (int waited = 0; waited < STARTUP_PATIENCE_MS; waited++)
    {
        if (GetBackgroundWorkerPid(handle, &pid) != BGWH_NOT_YET_STARTED)
            break;
        pg_usleep(1000);
    }
}

static bool
register_worker(int32 graph, bool wait)
{
    WorkerArguments arguments = {MyDatabaseId, graph};
    BackgroundWorker worker = {
        .bgw_type = "byway worker",
        .bgw_flags = BGWORKER_SHMEM_ACCESS | BGWORKER_BACKEND_DATABASE_CONNECTION,
        .bgw_start_time = BgWorkerStart_RecoveryFinished,
        .bgw_restart_time = BGW_NEVER_RESTART,
        .bgw_library_name = "byway",
        .bgw_function_name = "byway_worker_main",
    };
    BackgroundWorkerHandle *handle;

    if (lock_has_worker(MyDatabaseId, graph))
        return true;
    if (!lock_has_free_seat(settings_max_workers))
        return false;

    snprintf(worker.bgw_name, BGW_MAXLEN, "byway worker for graph %d", graph);
    memcpy(worker.bgw_extra, &arguments, sizeof(arguments));
    if (!RegisterDynamicBackgroundWorker(&worker, &handle))
        return false;
    if (wait)
        await_startup(handle);
    pfree(handle);
    return true;
}

bool
launcher_wake(int32 graph)
{
    return register_worker(graph, true);
}

bool
launcher_will_wake(int32 graph)
{
    ListCell *cell;

    foreach (cell, requests)
    {
        if (((Request *) lfirst(cell))->graph == graph)
            return true;
    }
    return false;
}

void
launcher_wake_at_commit(int32 graph)
{
    MemoryContext caller_context;
    Request *request;

    if (launcher_will_wake(graph))
        return;
    caller_context = MemoryContextSwitchTo(TopTransactionContext);
    request = palloc(sizeof(Request));
    *request = (Request){graph, GetCurrentSubTransactionId()};
    requests = lappend(requests, request);
    MemoryContextSwitchTo(caller_context);
}

static void
at_transaction_event(XactEvent event, void *argument)
{
    ListCell *cell;

    (void) argument;
    if (event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE)
    {
        foreach (cell, requests)
        {
            int32 graph = ((Request *) lfirst(cell))->graph;

            lock_acquire(LOCK_DOORBELL, graph, ShareLock);
            launcher_wake(graph);
        }
    }
    requests = NIL;
}

static void
at_subtransaction_event(SubXactEvent event, SubTransactionId own, SubTransactionId parent,
                        void *argument)
{
    (void) parent;
    (void) argument;
    while (event == SUBXACT_EVENT_ABORT_SUB && requests != NIL &&
           ((Request *) llast(requests))->subtransaction >= own)
        requests = list_delete_last(requests);
}

void
launcher_init(void)
{
    RegisterXactCallback(at_transaction_event, NULL);
    RegisterSubXactCallback(at_subtransaction_event, NULL);
}

List *
launcher_unserved_graphs(int32 graph)
{
    List *defs = definition_list();
    List *ids[2] = {NIL, NIL};
    ListCell *cell;

    foreach (cell, defs)
    {
        const GraphDef *def = lfirst(cell);

        if (!lock_has_worker(MyDatabaseId, def->id) && !agenda_is_empty(agenda_load(def)))
            ids[def->id <= graph] = lappend_int(ids[def->id <= graph], def->id);
    }
    return list_concat(ids[0], ids[1]);
}

void
launcher_resume(void)
{
    TimestampTz now = GetCurrentStatementStartTimestamp();
    MemoryContext scratch;
    MemoryContext caller_context;
    List *graphs;
    ListCell *cell;

    if (!TimestampDifferenceExceeds(last_resume, now, RESUME_INTERVAL_MS) || IsParallelWorker() ||
        RecoveryInProgress())
        return;
    last_resume = now;

    scratch = AllocSetContextCreate(CurrentMemoryContext, "byway resume", ALLOCSET_DEFAULT_SIZES);
    caller_context = MemoryContextSwitchTo(scratch);
    graphs = launcher_unserved_graphs(0);
    foreach (cell, graphs)
    {
        if (!launcher_will_wake(lfirst_int(cell)))
            register_worker(lfirst_int(cell), false);
    }
    MemoryContextSwitchTo(caller_context);
    MemoryContextDelete(scratch);
}
