/*
 * A route: the graph's own arcs from a start vertex on, with no vertex visited twice.
 *
 * A shortest walk can repeat a vertex only by way of a cycle that is free, or so cheap that
 * rounding hides it.  Searches do produce such walks, where their two halves join or a shortcut is
 * unpacked, so the cycles are cut out here, once for all methods.
 */
#ifndef BYWAY_ROUTE_H
#define BYWAY_ROUTE_H

#include "engine/base/sparse.h"
#include "engine/graph/graph.h"

/* It belongs to whoever asks for routes, and may be used for one after another. */
typedef struct Route
{
    const Graph *graph;
    Vertex start;
    uint32_t length;
    ArcId *arc_ids;
    bool has_costs; /* of its own for each step, with the penalties of turns */
    Cost *costs;

    Task *task; /* in whose memory it grows */
    uint32_t room;
    bool may_cycle;
    SparseArray arrivals; /* by vertex: the step that last led to it, if it may cycle */
} Route;

static inline Route
route_empty(Task *task)
{
    return (Route){.task = task};
}

/* Starts afresh with a route that will come to `cost`.  False if the task has failed. */
extern bool route_begin(Route *route, const Graph *graph, Vertex start, Cost cost);

/* route_append() for any case */
extern bool route_append_slowly(Route *route, ArcId arc_id);

/* False if the task has failed, or if the route grows too long to be a path, which takes damage. */
static ALWAYS_INLINE bool
route_append(Route *route, ArcId arc_id)
{
    if (route->may_cycle || route->length >= route->room)
        return route_append_slowly(route, arc_id);
    route->arc_ids[route->length++] = arc_id;
    return true;
}

/* Sets has_costs, and makes room for so many steps with them.  False if the task has failed. */
extern bool route_give_costs(Route *route, uint32_t length);

/* What a step costs the user */
static inline Cost
route_step_cost(const Route *route, uint32_t step)
{
    return route->has_costs ? route->costs[step]
                            : graph_own_cost(route->graph, route->arc_ids[step]);
}

static inline Vertex
route_end(const Route *route)
{
    return route->length > 0 ? graph_arc(route->graph, route->arc_ids[route->length - 1]).head
                             : route->start;
}

#endif
