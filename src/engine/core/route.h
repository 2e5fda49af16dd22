/*
 * A route: the graph's own arcs from a start vertex on, with no vertex visited twice.
 *
 * A shortest walk can repeat a vertex only by way of a cycle that is free, or so cheap that
 * rounding hides it.  Searches do produce such walks, where their two halves join or a shortcut is
 * unpacked, so the cycles are cut out here, once for all methods.
 */
#ifndef BYWAY_ROUTE_H
#define BYWAY_ROUTE_H

#include "engine/core/graph.h"

typedef struct Route
{
    Vertex start;
    uint32_t length;
    Link *links;

    const Graph *graph;
    bool may_cycle;
    uint32_t *arrival; /* for each vertex, the step that last led to it, perhaps on an old route */
} Route;

extern bool route_init(Route *route, Task *task, uint32_t capacity);

/* Starts an empty route, which will come to `cost`. */
extern void route_begin(Route *route, const Graph *graph, Vertex start, Cost cost);

/* If arc `link` leads back onto the route, cuts the route at that vertex and returns true. */
extern bool route_cut_cycle(Route *route, Link link);

/* Adds an arc.  False if the route grows too long to be a path, which takes a damaged image. */
static inline bool
route_append(Route *route, Link link)
{
    if (route->may_cycle && route_cut_cycle(route, link))
        return true;
    if (route->length == route->graph->vertex_count)
        return false;
    route->links[route->length++] = link;
    return true;
}

#endif
