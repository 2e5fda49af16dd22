/*
 * The vertices by way of which an alternative route might go, the most promising first.
 */
#ifndef BYWAY_VIA_VERTICES_H
#define BYWAY_VIA_VERTICES_H

#include "engine/methods/guided/guide.h"

typedef struct ViaVertex
{
    Vertex number; /* a rank, if they are from a hierarchy */
    Cost there;    /* from the start */
    Cost total;    /* by way of it.  Both are estimates if the hierarchy is not current. */
    double merit;
} ViaVertex;

typedef struct ViaVertices
{
    const Graph *graph;
    const UpwardGraph *upward; /* or NULL */
    uint32_t count;
    ViaVertex *items;
} ViaVertices;

/*
 * Both list those with a total of at most `limit`, between the search's two ends, in the memory of
 * `task`.  They are false if that or the search's has failed.  The guide must outlast the list.
 */
extern bool via_vertices_of_hierarchy(ViaVertices *list, Task *task, const Guide *guide,
                                      const Graph *graph, Search *search, Cost limit);

/* This has them all, or none if it would have to settle more than `budget` vertices. */
extern bool via_vertices_of_trees(ViaVertices *list, Task *task, const Graph *graph, Search *search,
                                  Cost limit, uint64_t budget);

/* The graph's vertex for one of them, or NO_VERTEX */
extern Vertex via_vertices_get(const ViaVertices *list, uint32_t position);

#endif
