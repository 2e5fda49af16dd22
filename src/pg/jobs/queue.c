#include "pg/compat.h"

#include "utils/fmgroids.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "pg/catalog/catalog.h"
#include "pg/jobs/queue.h"

/* How many ended jobs a graph keeps, besides the last of each method */
#define HISTORY_LENGTH 100

#define IF_UNENDED " WHERE id = $1 AND state IN ('queued', 'running') RETURNING id"
#define IF_FREE                                                                                    \
    " WHERE id IN (SELECT id FROM byway._job"                                                      \
    "  WHERE id = $1 AND state = 'running' FOR UPDATE SKIP LOCKED)"
#define ENDED "phase = NULL, pid = NULL, ended_at = clock_timestamp()"

/* The columns of byway._job */
enum
{
    JOB_ID,
    JOB_GRAPH,
    JOB_METHOD,
    JOB_STATE,
    JOB_REREAD,
    JOB_ATTEMPTS,
    JOB_CHANGES,
    JOB_SIGNATURE,
    JOB_PHASE,
    JOB_PERCENT,
    JOB_PID,
    JOB_QUEUED_AT,
    JOB_STARTED_AT,
    JOB_ENDED_AT,
    JOB_ERROR_CODE,
    JOB_ERROR,
    JOB_ERROR_DETAIL,
    JOB_ERROR_HINT,
    JOB_AUTOMATIC
};

static JobState
parse_state(const char *name)
{
    static const char *const names[] = {"queued", "running", "done", "failed", "cancelled"};
    JobState state = JOB_QUEUED;

    while (state < JOB_CANCELLED && strcmp(name, names[state]) != 0)
        state++;
    return state;
}

static int
parse_error_code(const char *code)
{
    if (code == NULL || strlen(code) != 5)
        return ERRCODE_INTERNAL_ERROR;
    return MAKE_SQLSTATE(code[0], code[1], code[2], code[3], code[4]);
}

/* Null numbers read as 0. */
static List *
read_jobs(CatalogScan *scan)
{
    List *jobs = NIL;

    while (catalog_scan_next(scan))
    {
        const Datum *row = scan->values;
        Job *job = palloc(sizeof(Job));

        *job = (Job){.id = DatumGetInt64(row[JOB_ID]),
                     .graph = DatumGetInt32(row[JOB_GRAPH]),
                     .state = parse_state(catalog_scan_text(scan, JOB_STATE)),
                     .reread = DatumGetBool(row[JOB_REREAD]),
                     .automatic = DatumGetBool(row[JOB_AUTOMATIC]),
                     .attempts = DatumGetInt32(row[JOB_ATTEMPTS]),
                     .changes = DatumGetInt64(row[JOB_CHANGES]),
                     .signature = DatumGetInt64(row[JOB_SIGNATURE]),
                     .phase = catalog_scan_text(scan, JOB_PHASE),
                     .percent = DatumGetInt32(row[JOB_PERCENT]),
                     .pid = DatumGetInt32(row[JOB_PID]),
                     .queued_at = DatumGetTimestampTz(row[JOB_QUEUED_AT]),
                     .started_at = DatumGetTimestampTz(row[JOB_STARTED_AT]),
                     .ended_at = DatumGetTimestampTz(row[JOB_ENDED_AT]),
                     .error_code = parse_error_code(catalog_scan_text(scan, JOB_ERROR_CODE)),
                     .error = catalog_scan_text(scan, JOB_ERROR),
                     .error_detail = catalog_scan_text(scan, JOB_ERROR_DETAIL),
                     .error_hint = catalog_scan_text(scan, JOB_ERROR_HINT)};
        if (catalog_method_parse(row[JOB_METHOD], &job->method))
            jobs = lappend(jobs, job);
    }
    catalog_scan_end(scan);
    return jobs;
}

Job *
queue_find(int64 id)
{
    CatalogScan scan;
    List *jobs;

    catalog_scan_begin(&scan, "_job", "_job_by_id");
    catalog_scan_key(&scan, BTEqualStrategyNumber, F_INT8EQ, Int64GetDatum(id));
    jobs = read_jobs(&scan);
    return jobs != NIL ? linitial(jobs) : NULL;
}

List *
queue_list(int32 graph)
{
    CatalogScan scan;

    catalog_scan_graph(&scan, "_job", "_job_by_graph", graph);
    return read_jobs(&scan);
}

static SqlValue
sql_changes(const GraphState *state)
{
    uint64 digest;

    catalog_push_snapshot();
    digest = log_backlog(state->def->id, 0).digest;
    PopActiveSnapshot();
    return sql_int(digest);
}

int64
queue_add(const GraphState *state, const Method *method, JobCause cause)
{
    return catalog_execute("INSERT INTO byway._job"
                           " (graph, method, reread, automatic, changes, signature)"
                           " VALUES ($1, $2, $3, $4, $5, $6) RETURNING id",
                           sql_int(state->def->id), sql_text(catalog_method_name(method)),
                           sql_bool(cause == CAUSE_REINDEX), sql_bool(cause == CAUSE_REFRESH),
                           sql_changes(state), sql_int(state->watch.signature));
}

static void
forget_old_jobs(int32 graph)
{
    catalog_execute(
        "DELETE FROM byway._job WHERE id IN (SELECT id FROM byway._job"
        "  WHERE graph = $1 AND ended_at IS NOT NULL"
        "  AND id NOT IN (SELECT max(id) FROM byway._job WHERE graph = $1 GROUP BY method)"
        "  ORDER BY id DESC OFFSET $2 FOR UPDATE SKIP LOCKED)",
        sql_int(graph), sql_int(HISTORY_LENGTH));
}

bool
queue_start(int64 id, const GraphState *state)
{
    forget_old_jobs(state->def->id);
    return catalog_execute("UPDATE byway._job SET state = 'running', attempts = attempts + 1,"
                           " changes = $2, signature = $3, phase = 'reading the table',"
                           " percent = 0, pid = pg_backend_pid(),"
                           " started_at = clock_timestamp()" IF_UNENDED,
                           sql_int(id), sql_changes(state), sql_int(state->watch.signature)) != 0;
}

bool
queue_finish(int64 id)
{
    return catalog_execute("UPDATE byway._job SET state = 'done', percent = 100, " ENDED IF_UNENDED,
                           sql_int(id)) != 0;
}

bool
queue_fail(int64 id, const ErrorData *error)
{
    return catalog_execute("UPDATE byway._job SET state = 'failed', error_code = $2, error = $3,"
                           " error_detail = $4, error_hint = $5, " ENDED IF_UNENDED,
                           sql_int(id), sql_text(unpack_sql_state(error->sqlerrcode)),
                           sql_text(error->message), sql_text(error->detail),
                           sql_text(error->hint)) != 0;
}

bool
queue_cancel(int64 id, const GraphState *state)
{
    return catalog_execute("UPDATE byway._job SET state = 'cancelled', changes = $2,"
                           " signature = $3, " ENDED IF_UNENDED,
                           sql_int(id), sql_changes(state), sql_int(state->watch.signature)) != 0;
}

bool
queue_try_lock(int64 id)
{
    catalog_prepare_to_write("_job");
    return catalog_execute("SELECT id FROM byway._job WHERE id = $1 FOR UPDATE SKIP LOCKED",
                           sql_int(id)) != 0;
}

void
queue_put_back(int64 id)
{
    catalog_execute("UPDATE byway._job SET state = 'queued', attempts = attempts - 1, phase = NULL,"
                    " percent = 0, pid = NULL, started_at = NULL" IF_FREE,
                    sql_int(id));
}

void
queue_pin_graph(int64 id, const StoredImage *graph)
{
    catalog_execute("UPDATE byway._job SET stored_graph = $2" IF_FREE, sql_int(id),
                    sql_uuid(&graph->id));
}

void
queue_report(int64 id, const char *phase, int percent)
{
    catalog_execute("UPDATE byway._job SET phase = $2, percent = $3" IF_FREE, sql_int(id),
                    sql_text(phase), sql_int(percent));
}
