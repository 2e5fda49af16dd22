/*
 * A finished contraction hierarchy, as it lies in an image.
 *
 * Its vertices are the graph's, numbered by rank, so the top that every query visits is one small
 * stretch of memory.  Every arc leads to a higher rank, except within the core: the vertices of the
 * highest ranks, if any, that were left uncontracted and keep all arcs among themselves.
 */
#ifndef BYWAY_HIERARCHY_H
#define BYWAY_HIERARCHY_H

#include "engine/ch/remainder.h"

#define CORE_LEVEL UINT32_MAX

typedef struct Hierarchy
{
    const Vertex *rank;       /* by vertex of the graph */
    const Vertex *core_start; /* its lowest rank, or the number of vertices */
    Adjacency upward[2]; /* by Direction: the arcs that leave a vertex, and those that enter it */
    uint32_t shortcut_count;
    const Shortcut *shortcuts;
} Hierarchy;

/* Builds it from what contraction left behind: each vertex's last arcs, and its level. */
extern bool hierarchy_lay_out(Hierarchy *hierarchy, const Remainder *remainder,
                              const uint32_t *levels);

extern void hierarchy_write(const Hierarchy *hierarchy, ImageWriter *writer);
extern void hierarchy_read(Hierarchy *hierarchy, const Graph *graph, ImageReader *reader);
extern bool hierarchy_check(const Hierarchy *hierarchy, const Graph *graph);

#endif
