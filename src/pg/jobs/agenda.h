/*
 * What a graph's worker has to do.  It follows from the catalog alone, so nothing is lost with a
 * worker, and the worker, the views and byway.wait() cannot disagree.
 */
#ifndef BYWAY_AGENDA_H
#define BYWAY_AGENDA_H

#include "pg/catalog/locks.h"
#include "pg/jobs/queue.h"

/* The stored graph and customizable indexes refresh quickly, and need not wait for the rest. */
typedef enum Lane
{
    QUICK_LANE,
    SLOW_LANE
} Lane;

static inline Lane
lane_of(const Method *method)
{
    return method == NULL || method_is_customizable(method) ? QUICK_LANE : SLOW_LANE;
}

/* Whoever holds this lock is waiting for a refresh in that lane. */
static inline LockPurpose
lane_hurry_lock(Lane lane)
{
    return lane == QUICK_LANE ? LOCK_HURRY_QUICK : LOCK_HURRY_SLOW;
}

/* An index, the stored graph if there is no index to bring that along, or the lines */
typedef struct Target
{
    const GraphState *state;
    const Method *method;
    const StoredImage *image; /* or NULL */
    bool is_current;
    const Job *open_job; /* the oldest that has not ended, or NULL */
    const Job *last_job; /* the newest that has, or NULL */
    bool is_due;         /* it needs a job, and has none */
} Target;

typedef struct Agenda
{
    GraphState *state;
    List *targets;
    Target *stored_graph; /* among the targets only if there is no other */
    Target *lines;        /* NULL, or the last of the targets; any job brings them along */
    List *open_jobs;      /* oldest first */
    bool any_due;
    const GraphDef *needs_repair; /* NULL, or whose triggers do, before anything else */
} Agenda;

/* Under the active snapshot. */
extern Agenda *agenda_load(const GraphDef *def);

static inline bool
agenda_is_empty(const Agenda *agenda)
{
    return agenda->open_jobs == NIL && !agenda->any_due && agenda->needs_repair == NULL;
}

/* The target for an index, or NULL if there is no such index. */
extern const Target *agenda_target(const Agenda *agenda, const Method *method);

/* Has building the target been tried and given up, for the table as it is now? */
extern bool target_has_failed(const Target *target);

#endif
