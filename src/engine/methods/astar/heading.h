/*
 * The potential of straight lines, for any method that searches by A*.
 *
 * From both ends, each side takes half of its bound to the goal less half of its bound from the
 * origin (Ikeda and others 1994), so that the two potentials add up to zero.
 */
#ifndef BYWAY_HEADING_H
#define BYWAY_HEADING_H

#include "engine/methods/astar/bound.h"
#include "engine/methods/dijkstra/dijkstra.h"

/* The options of a method that can do without either, and their values */
#define HEADING_OPTIONS                                                                            \
    [HEADING_BIDIRECTIONAL] = {"bidirectional", OPTION_BOOLEAN, true, .max = 1},                   \
    [HEADING_GOAL_DIRECTED] = {"goal_directed", OPTION_BOOLEAN, false, .max = 1}

enum
{
    HEADING_BIDIRECTIONAL,
    HEADING_GOAL_DIRECTED,
    HEADING_OPTION_COUNT
};

/* One query's sense of direction */
typedef struct Heading
{
    const Graph *graph;
    const Point *points; /* NULL if there is no bound */
    bool both_ends;
    double ratio;
    Search *search;
} Heading;

/* Allows for the graph's delta, in time that depends on its size. */
extern Heading heading_for(const Bound *bound, const Graph *graph, Search *search, bool both_ends);

/* Where a delta's own vertex is taken to lie */
extern Point heading_new_point(const Heading *heading, Vertex vertex);

static inline Point
heading_point(const Heading *heading, Vertex vertex)
{
    return vertex < graph_stored_vertices(heading->graph) ? heading->points[vertex]
                                                          : heading_new_point(heading, vertex);
}

/* A lower bound on the cost between a point and one end of the query */
static ALWAYS_INLINE Cost
heading_bound(const Heading *heading, Direction end, Point point)
{
    Terminal terminal = heading->search->ends[end];
    Cost least = INFINITE_COST;

    for (const Origin *origin = terminal.origins; origin < terminal.origins + terminal.count;
         origin++)
        least = cost_min(origin->cost +
                             heading->ratio *
                                 point_distance(point, heading_point(heading, origin->vertex)),
                         least);
    return least;
}

static inline Cost
heading_potential(const void *context, Direction side, Vertex vertex)
{
    const Heading *heading = context;
    Point point;
    Cost ahead;

    if (heading->points == NULL)
        return 0;
    point = heading_point(heading, vertex);
    ahead = heading_bound(heading, opposite(side), point);
    return heading->both_ends ? (ahead - heading_bound(heading, side, point)) / 2 : ahead;
}

static ALWAYS_INLINE void
heading_relax(const Heading *heading, Direction side, Vertex vertex, const ArcCursor *arc)
{
    Search *search = heading->search;

    astar_relax(search, side, arc->head,
                frontier_cost(&search->frontiers[side], vertex) + arc->cost, vertex,
                heading_potential, heading);
}

/* Starts the frontiers, and tells what rounding can do to their keys. */
extern Rounding heading_begin(const Heading *heading);

/* `scan` relaxes by heading_relax(). */
static ALWAYS_INLINE void
heading_run(const Heading *heading, ScanStep scan, const void *context)
{
    astar_run(heading->search, heading->both_ends ? ASTAR_BOTH_ENDS : ASTAR_FORWARD,
              heading_begin(heading), scan, context);
}

#endif
