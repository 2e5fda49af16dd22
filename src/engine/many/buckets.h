/*
 * The costs from any vertex to a fixed set of goals, in a hierarchy that has a summit.
 */
#ifndef BYWAY_BUCKETS_H
#define BYWAY_BUCKETS_H

#include "engine/ch/hierarchy.h"
#include "engine/many/tree.h"

/* It uses the search's memos while it lasts. */
typedef struct Buckets
{
    const Hierarchy *hierarchy;
    uint32_t goal_count;
    Adjacency to_goals; /* from the summit's vertices, then lower ones, to places in the set */
    Cost *summit_costs; /* from the last start */
} Buckets;

/*
 * False if either task has failed, or if the goals are too many for this to pay.  The task keeps
 * the memory until it ends.
 */
extern bool buckets_init(Buckets *buckets, Task *task, Search *search, const Hierarchy *hierarchy,
                         VertexSet goals);

/* Fills in a cost for each goal.  False if the search's task has failed. */
extern bool buckets_find(const Buckets *buckets, Search *search, Vertex start, Cost *costs);

#endif
