/*
 * Jobs: durable rows that say what is to be built and what became of it.
 */
#ifndef BYWAY_QUEUE_H
#define BYWAY_QUEUE_H

#include "pg/store/state.h"

typedef enum JobState
{
    JOB_QUEUED,
    JOB_RUNNING,
    JOB_DONE,
    JOB_FAILED,
    JOB_CANCELLED
} JobState;

typedef enum JobCause
{
    CAUSE_CREATE,
    CAUSE_REINDEX,
    CAUSE_REFRESH
} JobCause;

typedef struct Job
{
    int64 id;
    int32 graph;
    const Method *method; /* NULL if it only stores the graph */
    JobState state;
    bool reread;    /* the table is to be read even if the stored graph is current */
    bool automatic; /* it is a refresh, which nobody asked for */
    int attempts;

    /* The state of the table that it was meant for */
    uint64 changes;
    uint64 signature;

    char *phase;
    int percent;
    int pid;
    TimestampTz queued_at;
    TimestampTz started_at;
    TimestampTz ended_at;

    /* If it has failed */
    int error_code;
    char *error;
    char *error_detail;
    char *error_hint;
} Job;

static inline bool
job_has_ended(const Job *job)
{
    return job->state != JOB_QUEUED && job->state != JOB_RUNNING;
}

/* Under the active snapshot: one job or NULL, and a graph's jobs from the oldest on. */
extern Job *queue_find(int64 id);
extern List *queue_list(int32 graph);

/* Returns the new job's id. */
extern int64 queue_add(const GraphState *state, const Method *method, JobCause cause);

/* These return false if the job has ended meanwhile, and then leave it alone. */
extern bool queue_start(int64 id, const GraphState *state);
extern bool queue_finish(int64 id);
extern bool queue_fail(int64 id, const ErrorData *error);
extern bool queue_cancel(int64 id, const GraphState *state);

/* Keeps others from changing the job until the transaction ends.  False if one is doing so. */
extern bool queue_try_lock(int64 id);

/* Puts back a running job that was interrupted through no fault of its own. */
extern void queue_put_back(int64 id);

/* These two do nothing rather than wait for a lock. */
extern void queue_pin_graph(int64 id, const StoredImage *graph);
extern void queue_report(int64 id, const char *phase, int percent);

#endif
