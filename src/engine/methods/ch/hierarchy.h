/*
 * A finished contraction hierarchy, as it lies in an image.
 *
 * Its vertices are the graph's, numbered by rank, so the top that every query visits is one small
 * stretch of memory.  Every arc leads to a higher rank, except within the core: the vertices of the
 * highest ranks, if any, that were left uncontracted and keep all arcs among themselves.
 *
 * If it was made from a Folding, some of the graph's vertices share a rank.
 */
#ifndef BYWAY_HIERARCHY_H
#define BYWAY_HIERARCHY_H

#include "engine/methods/ch/transit.h"
#include "engine/search/shortcuts.h"
#include "engine/search/upward.h"

typedef struct Hierarchy
{
    uint32_t vertex_count;    /* of the graph */
    const Vertex *rank;       /* by vertex */
    const Vertex *core_start; /* its lowest rank, or the number of ranks */
    Adjacency upward[2]; /* by Direction: the arcs that leave a vertex, and those that enter it */
    uint32_t shortcut_count;
    const Shortcut *shortcuts;
    TransitTable transit; /* has all of the core, or is empty */
} Hierarchy;

static inline bool
hierarchy_is_folded(const Hierarchy *hierarchy)
{
    return hierarchy->upward[FORWARD].vertex_count < hierarchy->vertex_count;
}

static inline Vertex
hierarchy_transit_start(const Hierarchy *hierarchy)
{
    return hierarchy->upward[FORWARD].vertex_count - hierarchy->transit.count;
}

/* So many of the highest ranks, at least, are in the order of their importance. */
static inline uint32_t
hierarchy_top_count(uint32_t vertex_count)
{
    return (uint32_t) fmin(vertex_count, 4 * sqrt(vertex_count));
}

/* The operation of any method whose view starts with a Hierarchy */
extern UpwardGraph hierarchy_upward(const void *view);

extern void hierarchy_write(const Hierarchy *hierarchy, ImageWriter *writer);
extern void hierarchy_read(Hierarchy *hierarchy, const Graph *graph, ImageReader *reader);
extern bool hierarchy_check(const Hierarchy *hierarchy, const Graph *graph);

#endif
