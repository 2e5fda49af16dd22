/*
 * Which shortcuts does the removal of a vertex call for?
 */
#ifndef BYWAY_WITNESS_H
#define BYWAY_WITNESS_H

#include "engine/base/parallel.h"
#include "engine/methods/ch/remainder.h"
#include "engine/search/frontier.h"

/* When a search gives up.  It then reports no witness, which costs space and not correctness. */
typedef struct WitnessLimits
{
    uint32_t settled;
    uint32_t hops;
} WitnessLimits;

/* One thread's workspace.  It has cache lines of its own. */
typedef struct WitnessSearch
{
    const Remainder *remainder;
    const bool *is_leaving; /* by vertex: may it be removed along with the one being planned? */
    Frontier frontier;      /* a label's parent holds its number of hops instead */
    uint64_t work;          /* arcs looked at since it last asked whether to go on */
    char padding[128];
} WitnessSearch;

/* For each arc into a vertex, a row with an entry for each arc out: do the two need a shortcut? */
typedef struct Plan
{
    Vertex via;
    ArcSpan in;
    ArcSpan out;
    bool *is_needed;
} Plan;

static inline Plan
plan_at(const Remainder *remainder, Vertex via, bool *entries)
{
    return (Plan){via, remainder_arcs(remainder, BACKWARD, via),
                  remainder_arcs(remainder, FORWARD, via), entries};
}

static inline size_t
plan_size(const Remainder *remainder, Vertex via)
{
    return (size_t) remainder_arcs(remainder, BACKWARD, via).count *
           remainder_arcs(remainder, FORWARD, via).count;
}

static inline bool *
plan_row(const Plan *plan, uint32_t in)
{
    return plan->is_needed + (size_t) in * plan->out.count;
}

/*
 * Fills in shortcuts that are enough to keep all distances if the plan's vertex is removed, also
 * after any lower vertices that are leaving.  Leaves off if the thread has to stop.
 */
extern void witness_plan(WitnessSearch *search, Thread *thread, const Plan *plan,
                         WitnessLimits limits);

#endif
