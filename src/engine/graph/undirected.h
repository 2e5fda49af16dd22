/*
 * A graph's bare shape: who is next to whom, without directions, costs, loops or repeats.  Edges
 * that are closed count too.
 */
#ifndef BYWAY_UNDIRECTED_H
#define BYWAY_UNDIRECTED_H

#include "engine/graph/graph.h"

typedef struct UndirectedGraph
{
    uint32_t vertex_count;
    uint32_t *first;    /* as in an Adjacency */
    Vertex *neighbours; /* of each vertex, in increasing order */
} UndirectedGraph;

extern bool undirected_build(Task *task, const Graph *graph, UndirectedGraph *undirected);
extern void undirected_free(Task *task, const UndirectedGraph *undirected);

/*
 * The part that `members` induce, in which members[i] is vertex i.  `scratch` has an entry for each
 * vertex of the whole, which is zero before and after.
 */
extern bool undirected_extract(Task *task, const UndirectedGraph *whole, const Vertex *members,
                               uint32_t count, uint32_t *scratch, UndirectedGraph *part);

/* One vertex for each group, which is next to those that any of its members is next to */
extern bool undirected_merge(Task *task, const UndirectedGraph *whole, const Vertex *groups,
                             uint32_t group_count, UndirectedGraph *merged);

#endif
