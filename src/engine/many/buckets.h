/*
 * The costs from several vertices at a time to a fixed set of goals, in a hierarchy that has a
 * summit.
 */
#ifndef BYWAY_BUCKETS_H
#define BYWAY_BUCKETS_H

#include "engine/ch/hierarchy.h"
#include "engine/core/lanes.h"
#include "engine/many/tree.h"

/* It uses the search's memos while it lasts. */
typedef struct Buckets
{
    const Hierarchy *hierarchy;
    Adjacency exits;    /* from places in the set of goals to the summit's vertices */
    Adjacency to_goals; /* from lower vertices, by their memos, to places in the set */
    Cost *peak_costs;   /* from one start to the summit's vertices */
    Cost *peak_lanes;
    Cost *goal_lanes;
} Buckets;

/*
 * False if either task has failed, or if the goals are too many for this to pay.  The task keeps
 * the memory until it ends.
 */
extern bool buckets_init(Buckets *buckets, Task *task, Search *search, const Hierarchy *hierarchy,
                         VertexSet goals);

/* Fills a lane for each of up to SWEEP_LANES starts.  False if the search's task has failed. */
extern bool buckets_find(const Buckets *buckets, Search *search, VertexSet starts);

/* `place` is the goal's in the set. */
static inline Cost
buckets_cost(const Buckets *buckets, uint32_t lane, uint32_t place)
{
    return buckets->goal_lanes[(size_t) place * SWEEP_LANES + lane];
}

#endif
