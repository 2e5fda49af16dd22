/*
 * byway.wait(): returns once the jobs queued before the call have ended, and the refreshes for
 * writes committed before it.  Later writes do not keep it waiting.
 */
#include "pg/compat.h"

#include "access/xlog.h"
#include "miscadmin.h"
#include "storage/latch.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"
#include "utils/wait_event.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/locks.h"
#include "pg/catalog/rights.h"
#include "pg/jobs/agenda.h"
#include "pg/jobs/launcher.h"
#include "pg/jobs/obstruction.h"
#include "pg/sql/arguments.h"
#include "pg/subtransaction.h"

#define POLL_INTERVAL_MS 10
#define NOTICE_INTERVAL_MS 1000

typedef struct Vigil
{
    const char *name;
    const GraphDef *def;
    const Agenda *agenda; /* as of the last look */
    List *own_relations;
    TimestampTz started_at;
    TimestampTz last_notice;
    bool hurries[SLOW_LANE + 1];
} Vigil;

static char *
describe(const GraphDef *def, const Method *method)
{
    if (method == NULL)
        return psprintf("graph \"%s\"", def->name);
    return psprintf("index \"%s\" of graph \"%s\"", method->name, def->name);
}

static bool
is_awaited(const Vigil *vigil, const Agenda *agenda, const Target *target)
{
    const Job *last = target->last_job;

    /* A job commits the stored graph first, and its own end a moment later. */
    if (target->image != NULL && target->image->read_at > vigil->started_at)
        return target->method == NULL && target->open_job != NULL &&
               target->open_job->queued_at <= target->image->read_at;
    if (last != NULL && last->state != JOB_DONE && last->ended_at > vigil->started_at)
        return false;
    return target->is_due || target->open_job != NULL || agenda->needs_repair != NULL;
}

static bool
is_over(const Vigil *vigil, const Agenda *agenda)
{
    ListCell *cell;

    foreach (cell, agenda->open_jobs)
    {
        if (((Job *) lfirst(cell))->queued_at <= vigil->started_at)
            return false;
    }
    foreach (cell, agenda->targets)
    {
        if (is_awaited(vigil, agenda, lfirst(cell)))
            return false;
    }
    return true;
}

/* Has the worker start the awaited refreshes at once, but no later ones.  NULL lets go. */
static void
hurry(Vigil *vigil, const Agenda *agenda)
{
    bool wanted[SLOW_LANE + 1] = {0};

    for (int i = 0; agenda != NULL && i < list_length(agenda->targets); i++)
    {
        const Target *target = list_nth(agenda->targets, i);

        wanted[lane_of(target->method)] |= target->is_due && is_awaited(vigil, agenda, target);
    }
    for (Lane lane = QUICK_LANE; lane <= SLOW_LANE; lane++)
    {
        if (wanted[lane] != vigil->hurries[lane])
            (wanted[lane] ? lock_acquire : lock_release)(lane_hurry_lock(lane), vigil->def->id,
                                                         ShareLock);
        vigil->hurries[lane] = wanted[lane];
    }
}

static void
report_outcome(const GraphDef *def, const Job *job)
{
    const char *subject = describe(def, job->method);

    if (job->state == JOB_CANCELLED)
        ereport(NOTICE, errmsg("the build of %s was cancelled", subject));

    /* The job's own words may be about rows that policies hide. */
    if (job->state == JOB_FAILED && !rights_sees_all_rows(def))
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("the build of %s failed", subject));
    if (job->state == JOB_FAILED)
        ereport(ERROR, errcode(job->error_code), errmsg_internal("%s", job->error),
                job->error_detail != NULL ? errdetail_internal("%s", job->error_detail) : 0,
                job->error_hint != NULL ? errhint("%s", job->error_hint) : 0,
                errcontext("background build of %s", subject));
}

static void
report_outcomes(const Agenda *agenda)
{
    ListCell *cell;

    foreach (cell, agenda->targets)
    {
        const Target *target = lfirst(cell);

        /* A job that ended before the present image was read is history. */
        if (target->last_job != NULL &&
            (target != agenda->lines ||
             (!target->is_current && agenda->stored_graph != linitial(agenda->targets))) &&
            (target->image == NULL || target->image->read_at < target->last_job->ended_at))
            report_outcome(agenda->state->def, target->last_job);
    }
}

static void
report_progress(Vigil *vigil, const Agenda *agenda, bool has_worker)
{
    const Job *job = agenda->open_jobs != NIL ? linitial(agenda->open_jobs) : NULL;
    TimestampTz now = GetCurrentTimestamp();

    if (!TimestampDifferenceExceeds(vigil->last_notice, now, NOTICE_INTERVAL_MS))
        return;
    vigil->last_notice = now;

    if (!has_worker)
        ereport(NOTICE, errmsg("waiting for a free background worker slot"),
                errhint("You might need to increase byway.max_workers or max_worker_processes."));
    else if (job != NULL && job->state == JOB_RUNNING)
        ereport(NOTICE, errmsg("building %s: %s, %d%%", describe(vigil->def, job->method),
                               job->phase, job->percent));
}

static void
look_up_graph(void *argument)
{
    Vigil *vigil = argument;

    catalog_push_snapshot();
    vigil->def = definition_by_name(vigil->name, false);
    rights_check_read(vigil->def);
    launcher_resume();
    PopActiveSnapshot();
}

/* Looks at the present, whatever the transaction's snapshot. */
static void
load_agenda(void *argument)
{
    Vigil *vigil = argument;
    const GraphDef *def;

    PushActiveSnapshot(GetLatestSnapshot());
    def = definition_by_id(vigil->def->id);
    if (def == NULL)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
                errmsg("graph \"%s\" has been dropped", vigil->def->name));
    vigil->agenda = agenda_load(def);
    PopActiveSnapshot();
}

/*
 * Reads byway's tables in a subtransaction, whose rollback lets go of them.  Else VACUUM FULL or
 * CLUSTER would queue behind this transaction, and the worker behind that.
 */
static void
read_and_unlock(void (*read)(void *), Vigil *vigil)
{
    ErrorData *error = subtransaction_try(read, vigil, false);

    if (error != NULL)
        ReThrowError(error);
}

/* True if the wait is over. */
static bool
poll_once(Vigil *vigil)
{
    const Agenda *agenda;

    read_and_unlock(load_agenda, vigil);
    agenda = vigil->agenda;
    if (is_over(vigil, agenda))
    {
        report_outcomes(agenda);
        return true;
    }
    obstruction_check(agenda, vigil->own_relations);
    hurry(vigil, agenda);
    report_progress(vigil, agenda, RecoveryInProgress() || launcher_wake(vigil->def->id));
    return false;
}

PG_FUNCTION_INFO_V1(byway_wait);
PGDLLEXPORT Datum
byway_wait(PG_FUNCTION_ARGS)
{
    TimestampTz now = GetCurrentTimestamp();
    TimestampTz deadline = DT_NOEND;
    Vigil vigil = {.name = argument_string(fcinfo, 0), .started_at = now, .last_notice = now};
    MemoryContext poll_context =
        AllocSetContextCreate(CurrentMemoryContext, "byway wait", ALLOCSET_DEFAULT_SIZES);
    bool over;

    read_and_unlock(look_up_graph, &vigil);
    vigil.own_relations = catalog_tables_and_indexes();
    if (!PG_ARGISNULL(1))
        deadline = DatumGetTimestampTz(DirectFunctionCall2(
            timestamptz_pl_interval, TimestampTzGetDatum(now), PG_GETARG_DATUM(1)));

    for (;;)
    {
        MemoryContext caller_context = MemoryContextSwitchTo(poll_context);

        over = poll_once(&vigil);
        MemoryContextSwitchTo(caller_context);
        MemoryContextReset(poll_context);
        if (over || GetCurrentTimestamp() >= deadline)
            break;

        (void) WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, POLL_INTERVAL_MS,
                         PG_WAIT_EXTENSION);
        ResetLatch(MyLatch);
        CHECK_FOR_INTERRUPTS();
    }
    hurry(&vigil, NULL);
    PG_RETURN_BOOL(over);
}
