/*
 * Lays a few changes over a graph, in time and memory that depend on them and not on the graph.
 *
 * The result is a Graph like any other to a search.  It points into the graph below it, and into
 * memory that the task keeps until it ends.
 */
#ifndef BYWAY_OVERLAY_H
#define BYWAY_OVERLAY_H

#include "engine/core/graph.h"

/* A row that has come or gone.  An update is one of each. */
typedef struct Change
{
    Edge edge;
    int64_t sign; /* 1 or -1 */
} Change;

/*
 * Applies changes, in any order, to a graph that has no overlay.  False if the task has failed, if
 * they take away a row that is not there, or if they add one too cheap for the graph's heights.
 */
extern bool overlay_apply(Task *task, const Graph *stored, bool directed, const Change *changes,
                          uint32_t count, Graph *result);

/* Closes all edges that have one of these ids.  Their vertices stay. */
extern bool overlay_avoid(Task *task, const Graph *graph, const int64_t *edge_ids, uint32_t count,
                          Graph *result);

#endif
