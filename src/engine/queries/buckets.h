/*
 * The costs from several starts at a time to a fixed set of goals, in a hierarchy that has a
 * transit table.
 */
#ifndef BYWAY_BUCKETS_H
#define BYWAY_BUCKETS_H

#include "engine/methods/ch/hierarchy.h"
#include "engine/search/lanes.h"

typedef struct Buckets
{
    const Hierarchy *hierarchy;
    Adjacency exits;     /* from places in the set of goals to the transit nodes */
    SparseArray numbers; /* by rank: 1 + the number of its bucket, or 0 */
    Adjacency to_goals;  /* from buckets to places in the set */
    Cost *node_costs;    /* from one start to the transit nodes */
    Cost *node_lanes;
    Cost *goal_lanes;
} Buckets;

/*
 * False if either task has failed, or if the goals are too many for this to pay.  The task keeps
 * the memory until it ends.
 */
extern bool buckets_init(Buckets *buckets, Task *task, Search *search, const Hierarchy *hierarchy,
                         TerminalSet goals);

/* Fills a lane for each of up to SWEEP_LANES starts.  False if the search's task has failed. */
extern bool buckets_find(const Buckets *buckets, Search *search, TerminalSet starts);

/* `place` is the goal's in the set. */
static inline Cost
buckets_cost(const Buckets *buckets, uint32_t lane, uint32_t place)
{
    return buckets->goal_lanes[(size_t) place * SWEEP_LANES + lane];
}

#endif
