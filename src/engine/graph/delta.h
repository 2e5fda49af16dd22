/*
 * Lays a few changes over a graph, in time and memory that depend on them and not on the graph.
 *
 * The result is a Graph like any other to a search.  It points into the graph below it, and into
 * memory that the task keeps until it ends.
 */
#ifndef BYWAY_DELTA_H
#define BYWAY_DELTA_H

#include "engine/base/vector.h"
#include "engine/graph/graph.h"

/* A row that has come or gone.  An update is one of each. */
typedef struct Change
{
    Edge edge;
    int64_t sign; /* 1 or -1 */
} Change;

/*
 * Applies changes, in any order, to a graph that has no delta.  False if the task has failed, if
 * they take away a row that is not there, or if they add one too cheap for the graph's Johnson
 * potentials.
 */
extern bool delta_apply(Task *task, const Graph *stored, bool directed, const Change *changes,
                        uint32_t count, Graph *result);

/* Closes all edges that have one of these ids.  Their vertices stay. */
extern bool delta_avoid(Task *task, const Graph *graph, const int64_t *edge_ids, uint32_t count,
                        Graph *result);

/* The same in two steps, so that single arcs can be added to the list */
extern bool delta_list_arcs(Task *task, const Graph *graph, const int64_t *edge_ids, uint32_t count,
                            Vector *arc_ids);
extern bool delta_close(Task *task, const Graph *graph, const ArcId *arc_ids, uint32_t count,
                        Graph *result);

/* Changes by number, for a graph whose vertices and arcs users have no ids for */
typedef struct Replacement
{
    uint32_t vertex_count; /* afterwards */
    uint32_t removed_count;
    const ArcId *removed;
    uint32_t added_count;
    const LooseArc *added;
} Replacement;

/* The graph may have a delta already. */
extern bool delta_replace(Task *task, const Graph *graph, const Replacement *replacement,
                          Graph *result);

#endif
