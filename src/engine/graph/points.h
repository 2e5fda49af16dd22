/*
 * Where vertices lie.  Points only ever guide a method: no route depends on their being right.
 */
#ifndef BYWAY_POINTS_H
#define BYWAY_POINTS_H

#include "engine/graph/graph.h"

typedef struct Point
{
    double at[2]; /* x and y */
} Point;

/* A point for each vertex, all of them unknown so far.  The task owns them. */
extern Point *points_begin(Task *task, const Graph *graph);

/* Ignores unknown ids and points that are not finite.  The order of the calls does not matter. */
extern void points_offer(Point *points, const Graph *graph, int64_t id, Point point);

/*
 * Puts each vertex that has no point at a nearby one's.  False if the task has failed, or if there
 * are vertices and none has a point.
 */
extern bool points_complete(Task *task, const Graph *graph, Point *points);

/* A copy, moved and scaled to lie within 1 of the origin on each axis.  The task owns it. */
extern Point *points_normalize(Task *task, const Graph *graph, const Point *points);

#endif
