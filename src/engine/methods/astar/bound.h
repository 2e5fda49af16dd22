/*
 * A lower bound on costs from straight-line distances.
 *
 * Nothing is assumed about units or projections.  The bound is the distance times the least ratio
 * of cost to length that any arc has, so it holds wherever the points lie, and they may be moved
 * about to make that ratio high.
 */
#ifndef BYWAY_BOUND_H
#define BYWAY_BOUND_H

#include "engine/graph/points.h"

typedef struct Bound
{
    const double *ratio;
    const Point *points; /* by vertex, in the unit square; NULL if there is no bound */
} Bound;

/* The arrays belong to the task. */
extern bool bound_build(Task *task, const Graph *graph, const Point *given, Bound *bound);

/* An image may say that there is none. */
extern void bound_write(const Bound *bound, const Graph *graph, ImageWriter *writer);
extern void bound_read(Bound *bound, const Graph *graph, ImageReader *reader);
extern bool bound_check(const Bound *bound, const Graph *graph);

static inline double
point_distance(Point a, Point b)
{
    double x = a.at[0] - b.at[0];
    double y = a.at[1] - b.at[1];

    return sqrt(x * x + y * y);
}

#endif
