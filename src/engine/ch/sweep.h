/*
 * Shortest-path trees from a hierarchy, several at a time.  Vertices are given by rank throughout.
 */
#ifndef BYWAY_SWEEP_H
#define BYWAY_SWEEP_H

#include "engine/ch/hierarchy.h"
#include "engine/core/frontier.h"
#include "engine/core/lanes.h"

typedef struct Sweep
{
    const Hierarchy *hierarchy;
    Direction direction; /* in which the trees grow from their roots */
    SimdLevel simd;
    Cost *costs; /* SWEEP_LANES for each vertex: the result */

    Frontier climb;
    uint8_t *states;
    Vertex *seeded; /* the vertices that some climb has reached */
    uint32_t seeded_count;
    Vertex *selection;
    uint32_t selected_count; /* 0 stands for all vertices */
} Sweep;

/* The task keeps the memory until it ends. */
extern bool sweep_init(Sweep *sweep, Task *task, const Hierarchy *hierarchy, Direction direction);

/* Restricts later runs to some vertices: add them one by one, then finish.  Clearing lifts that. */
extern void sweep_clear_selection(Sweep *sweep);
extern void sweep_select(Sweep *sweep, Vertex vertex);
extern void sweep_finish_selection(Sweep *sweep);

/* Fills lane i with the costs from roots[i], and the lanes from `count` on with infinity. */
extern void sweep_run(Sweep *sweep, const Vertex *roots, uint32_t count);

#endif
