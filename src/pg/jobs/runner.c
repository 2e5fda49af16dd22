#include "pg/compat.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "storage/ipc.h"
#include "storage/pmsignal.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/locks.h"
#include "pg/jobs/budget.h"
#include "pg/jobs/build.h"
#include "pg/jobs/process.h"
#include "pg/jobs/runner.h"
#include "pg/store/cache_file.h"

#define REPORT_INTERVAL_MS 200
#define LOCK_RETRY_MS 50

/* A job that is found running has lost its worker in a crash, which it may have caused. */
#define MAX_ATTEMPTS 3

typedef struct Run
{
    int64 job;
    TimestampTz queued_at;
    Interlude interlude;
    TimestampTz last_report;
} Run;

static Run running;

/* The job in whose interlude that one runs, or 0 */
static int64 interrupted_job;

static void
stop_job(void)
{
    ereport(ERROR, errcode(ERRCODE_QUERY_CANCELED), errmsg("the job has been stopped"));
}

/* NULL if it is gone.  If the extension has been created anew, another job may have its number. */
static const Job *
find_running_job(void)
{
    const Job *job;

    PushActiveSnapshot(GetLatestSnapshot());
    job = catalog_exists() ? queue_find(running.job) : NULL;
    PopActiveSnapshot();
    return job != NULL && job->queued_at == running.queued_at ? job : NULL;
}

/* byway.cancel() only changes the job's row, so that it takes effect if and when it commits. */
static void
check_still_wanted(void)
{
    const Job *job = find_running_job();

    if (job == NULL || job_has_ended(job) || process_exit_reason() != EXIT_NOT_ASKED)
        stop_job();
}

static void
report_progress(const char *phase, double done)
{
    TimestampTz now = GetCurrentTimestamp();

    if (!TimestampDifferenceExceeds(running.last_report, now, REPORT_INTERVAL_MS))
        return;
    running.last_report = now;

    /* Nobody would see a report from the transaction that reads the table. */
    if (IsTransactionState())
    {
        check_still_wanted();
        return;
    }
    process_begin();
    check_still_wanted();
    queue_report(running.job, phase, (int) (100 * done));
    process_commit();

    if (running.interlude != NULL)
    {
        running.interlude();
        running.last_report = GetCurrentTimestamp();
    }
}

/*
 * Begins a transaction for reading the table or else for publishing, with all the locks that it
 * needs.  It never waits for one while it holds another, because a user's transaction may take them
 * in any order, and must not lose a deadlock to us.
 */
static void
begin_with_locks(const GraphDef *def, bool for_reading)
{
    for (;;)
    {
        process_begin();
        check_still_wanted();
        if ((for_reading ? watch_lock_members(def, AccessShareLock, false)
                         : queue_try_lock(running.job)) &&
            lock_try(LOCK_STORE, def->id, ExclusiveLock))
            break;
        process_commit();

        /* Whoever has locked the table may be waiting for a job that needs the shares. */
        if (for_reading && interrupted_job == 0)
            budget_release();
        process_nap(LOCK_RETRY_MS);
    }
    check_still_wanted();
}

/* False if it has to be done again. */
static bool
attempt_build(const GraphDef *def, const Job *job)
{
    Build build = {.def = def,
                   .method = job->method,
                   .not_before = job->reread ? job->queued_at : 0,
                   .progress = report_progress};
    bool published;

    begin_with_locks(def, true);
    build_prepare(&build);
    queue_pin_graph(job->id, &build.stored_graph);
    process_commit();

    build_compute(&build);

    begin_with_locks(def, false);
    published = build_publish(&build);
    if (published && !queue_finish(job->id))
        stop_job();
    process_commit();
    return published;
}

static void
start_job(const GraphDef *def, const Job *job)
{
    if (job->attempts >= MAX_ATTEMPTS)
        ereport(ERROR, errcode(ERRCODE_CRASH_SHUTDOWN),
                errmsg("the job was cut off by a crash %d times", job->attempts),
                errhint("Look for the cause in the server's log, then use byway.reindex()."));

    /* If this were lost in a crash, a job that causes them would be tried for ever. */
    process_begin();
    check_still_wanted();
    ForceSyncCommit();
    if (!queue_start(job->id, state_load(def)))
        stop_job();
    process_commit();
}

static void
record_error(const GraphDef *def, const Job *job, const ErrorData *error)
{
    if (process_exit_reason() == EXIT_MAKING_WAY || budget_caused(error) ||
        process_lost_deadlock(error))
        queue_put_back(job->id);
    else if (error->sqlerrcode == ERRCODE_QUERY_CANCELED)
        queue_cancel(job->id, state_load(def));
    else if (queue_fail(job->id, error))
        ereport(LOG, errmsg("byway job %lld for graph \"%s\" failed: %s", (long long) job->id,
                            def->name, error->message));
}

/*
 * A job that did not get to commit, in this attempt or an earlier one, may have made cache files.
 * And until one has committed, queries may make those of the superseded images again.
 */
static void
remove_leftovers(void)
{
    process_begin();
    if (catalog_exists())
        cache_file_sweep();
    process_commit();
}

static void
set_running(Run run)
{
    running = run;
    if (run.job != 0)
        pgstat_report_activity(STATE_RUNNING, psprintf("byway job %lld", (long long) run.job));
    else
        pgstat_report_activity(STATE_IDLE, NULL);
}

void
runner_run(const GraphDef *def, const Job *job, Interlude interlude)
{
    Run interrupted = running;
    MemoryContext context = CurrentMemoryContext;
    MemoryContext build_context =
        AllocSetContextCreate(context, "byway job", ALLOCSET_DEFAULT_SIZES);
    ErrorData *volatile error = NULL;

    set_running((Run){job->id, job->queued_at, interlude, GetCurrentTimestamp()});
    interrupted_job = interrupted.job;
    PG_TRY();
    {
        MemoryContextSwitchTo(build_context);
        start_job(def, job);
        while (!attempt_build(def, job))
            continue;
        remove_leftovers();
    }
    PG_CATCH();
    {
        error = process_recover(context);
    }
    PG_END_TRY();

    /* If memory has run out, this makes room for saying so. */
    MemoryContextSwitchTo(context);
    MemoryContextDelete(build_context);

    if (error != NULL)
    {
        /* A second cancel must not leave the job looking as if it had crashed. */
        HOLD_CANCEL_INTERRUPTS();
        process_begin();
        if (find_running_job() != NULL)
            record_error(def, job, error);
        process_commit();
        remove_leftovers();
        QueryCancelPending = false;
        RESUME_CANCEL_INTERRUPTS();
    }
    interrupted_job = 0;
    set_running(interrupted);
}

/*
 * A FATAL error ends the worker in good order, but passes by the code above.  The job would be
 * found running, and be taken for the victim of a crash.
 */
static void
record_fatal_error(int code, Datum argument)
{
    ErrorData error = {.sqlerrcode = ERRCODE_OPERATOR_INTERVENTION,
                       .message = "the job's worker was ended by a FATAL error",
                       .hint = "Look for the cause in the server's log."};

    (void) code;
    (void) argument;
    if (running.job == 0 || !PostmasterIsAlive())
        return;

    AbortOutOfAnyTransaction();
    process_begin();
    if (find_running_job() != NULL && queue_try_lock(running.job))
    {
        queue_fail(running.job, &error);
        if (interrupted_job != 0)
            queue_put_back(interrupted_job);
    }
    process_commit();
}

void
runner_init(void)
{
    before_shmem_exit(record_fatal_error, 0);
}
