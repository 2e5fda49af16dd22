/*
 * Tells a graph whose table has left out the ways back.
 */
#ifndef BYWAY_ONE_WAY_H
#define BYWAY_ONE_WAY_H

#include "engine/graph/graph.h"

/*
 * Are there arcs between different vertices, and has none of them another that leads straight back?
 * False if the task has failed.
 */
extern bool one_way_throughout(Task *task, const Graph *graph);

#endif
