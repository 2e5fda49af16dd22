/*
 * Partitions by position (Schütz 2004, sections 3.1 to 3.3).
 *
 * Each cuts a patch into at most `part_count` parts, some perhaps empty, and fills in `parts`.
 */
#ifndef BYWAY_GEOMETRIC_H
#define BYWAY_GEOMETRIC_H

#include "engine/graph/points.h"
#include "engine/graph/undirected.h"

/* A piece of the graph, with vertex numbers of its own.  It has at least one vertex. */
typedef struct Patch
{
    UndirectedGraph undirected;
    Point *points;
} Patch;

/* Equal rectangles of the bounding box, in as square an arrangement as fits. */
extern bool grid_partition(Task *task, const Patch *patch, uint32_t part_count, uint32_t *parts);

/* Quarters the bounding square, and then always the square with the most vertices. */
extern bool quadtree_partition(Task *task, const Patch *patch, uint32_t part_count,
                               uint32_t *parts);

/* Halves at the median, by x and y in turn. */
extern bool kdtree_partition(Task *task, const Patch *patch, uint32_t part_count, uint32_t *parts);

#endif
