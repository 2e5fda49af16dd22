/*
 * A top-down order: the most important vertex is the one on the most shortest paths that no vertex
 * before it is on (Abraham, Delling, Goldberg and Werneck 2012).
 */
#ifndef BYWAY_COVER_H
#define BYWAY_COVER_H

#include "engine/graph/graph.h"

/* By vertex, from 1 for the least important.  They belong to the task.  NULL on failure. */
extern uint32_t *cover_importances(Task *task, const Graph *graph);

#endif
