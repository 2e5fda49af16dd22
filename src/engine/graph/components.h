/*
 * The strong and the weak components of a graph, which may have a delta.
 */
#ifndef BYWAY_COMPONENTS_H
#define BYWAY_COMPONENTS_H

#include "engine/graph/graph.h"

/* The arrays belong to the task.  A component is known by the position of its first member. */
typedef struct Components
{
    uint32_t *of_vertex;
    Vertex *members; /* by component; strong ones are in topological order */
} Components;

#define NO_COMPONENT UINT32_MAX

extern bool components_find(Task *task, const Graph *graph, bool are_strong,
                            Components *components);

/*
 * Sets of_vertex to NO_COMPONENT outside the large strong components: the one with the most edges,
 * and any with `min_edges`.
 */
extern bool components_keep_large(Task *task, const Graph *graph, uint64_t min_edges,
                                  Components *components);

/*
 * Do fewer than `limit` vertices lie ahead of one, or with BACKWARD behind it, and `other` not
 * among them?
 */
extern bool components_is_cut_off(Task *task, const Graph *graph, Vertex vertex,
                                  Direction direction, Vertex other, uint32_t limit);

#endif
