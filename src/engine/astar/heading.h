/*
 * Goal-directed search (Hart, Nilsson and Raphael 1968), for any method that uses dijkstra_run().
 *
 * A vertex's key has an estimate of the rest of the way added.  From both ends, each side takes
 * half of its bound to the goal less half of its bound from the origin (Ikeda and others 1994), so
 * that both search the same reweighted graph and the usual rule for stopping holds.
 */
#ifndef BYWAY_HEADING_H
#define BYWAY_HEADING_H

#include "engine/astar/bound.h"
#include "engine/dijkstra/dijkstra.h"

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
    Point origins[2]; /* by Direction */
    double span;      /* between those */
    Cost head_start;  /* for dijkstra_run() */
} Heading;

/* Allows for the graph's overlay, in time that depends on its size. */
extern Heading heading_for(const Bound *bound, const Graph *graph, Vertex start, Vertex end,
                           bool both_ends);

/* Where an overlay's own vertex is taken to lie */
extern Point heading_new_point(const Heading *heading, Vertex vertex);

static inline Point
heading_point(const Heading *heading, Vertex vertex)
{
    return vertex < graph_stored_vertices(heading->graph) ? heading->points[vertex]
                                                          : heading_new_point(heading, vertex);
}

/* Zero at the side's origin */
static inline Cost
heading_estimate(const Heading *heading, Direction side, Vertex vertex)
{
    Point point = heading_point(heading, vertex);
    double ahead = point_distance(point, heading->origins[opposite(side)]) - heading->span;

    return heading->ratio * (heading->both_ends
                                 ? (ahead - point_distance(point, heading->origins[side])) / 2
                                 : ahead);
}

static ALWAYS_INLINE void
heading_relax(const Heading *heading, Search *search, Direction side, Vertex vertex, const Arc *arc)
{
    Frontier *frontier = &search->frontiers[side];
    Cost cost = frontier_cost(frontier, vertex) + arc->cost;

    search->relaxed++;
    if (frontier_lower(frontier, arc->head, cost, vertex))
        frontier_enqueue(frontier, arc->head,
                         heading->points != NULL ? cost + heading_estimate(heading, side, arc->head)
                                                 : cost);
}

/* `scan` relaxes by heading_relax(). */
static ALWAYS_INLINE bool
heading_run(const Heading *heading, Search *search, Vertex start, Vertex end, ScanStep scan,
            const void *context)
{
    return dijkstra_run(search, start, end, heading->both_ends, heading->head_start,
                        heading->points != NULL ? 1 + ROUNDING_SHARE : 1, scan, context);
}

#endif
