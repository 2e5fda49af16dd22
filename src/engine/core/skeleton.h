/*
 * A graph's bare shape: who is next to whom, without directions, costs, loops or repeats.  Edges
 * that are closed count too.
 */
#ifndef BYWAY_SKELETON_H
#define BYWAY_SKELETON_H

#include "engine/core/graph.h"

typedef struct Skeleton
{
    uint32_t vertex_count;
    uint32_t *first;    /* as in an Adjacency */
    Vertex *neighbours; /* of each vertex, in increasing order */
} Skeleton;

extern bool skeleton_build(Task *task, const Graph *graph, Skeleton *skeleton);
extern void skeleton_free(Task *task, const Skeleton *skeleton);

/*
 * The part that `members` induce, in which members[i] is vertex i.  `scratch` has an entry for each
 * vertex of the whole, which is zero before and after.
 */
extern bool skeleton_extract(Task *task, const Skeleton *whole, const Vertex *members,
                             uint32_t count, uint32_t *scratch, Skeleton *part);

#endif
