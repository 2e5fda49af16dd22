/*
 * Dijkstra's algorithm (1959), from the start alone or from both ends.
 *
 * A route that is cheaper than the two radii together has each of its vertices settled on one side
 * or the other, and was seen where the sides touch.  So the search ends when the radii add up to
 * the best cost, and not when the sides first meet.  The one-sided search is the case in which the
 * backward radius stays 0: it ends as soon as nothing queued is nearer than the end.
 */
#include "engine/dijkstra/dijkstra.h"

static ALWAYS_INLINE bool
find_route(const Graph *graph, Search *search, Vertex start, Vertex end, bool both_ends)
{
    const Frontier *forward = &search->frontiers[FORWARD];
    const Frontier *backward = &search->frontiers[BACKWARD];

    search_begin(search, start, end);
    while (frontier_radius(forward) + frontier_radius(backward) < search->cost)
    {
        /* The side with the smaller queue is in the thinner part of the network. */
        Direction side =
            both_ends && backward->queue_size < forward->queue_size ? BACKWARD : FORWARD;

        search_scan(search, side, &graph->adjacency[side], search_settle(search, side));
        if (!search_proceed(search))
            return false;
    }
    return true;
}

static bool
dijkstra_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    (void) view;
    return find_route(graph, search, start, end, false);
}

static bool
bidirectional_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    (void) view;
    return find_route(graph, search, start, end, true);
}

static bool
dijkstra_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    uint32_t count = search_trace(search, graph->adjacency);

    (void) view;
    route_begin(&search->route, graph, start, search->cost);
    for (uint32_t i = 0; i < count; i++)
    {
        if (!route_append(&search->route, search->trace[i]))
            return task_fail(search->task, TASK_DAMAGED);
    }
    return true;
}

const Method dijkstra_method = {
    .name = "dijkstra",
    .find = dijkstra_find,
    .unpack = dijkstra_unpack,
};

const Method bidirectional_method = {
    .name = "bidirectional",
    .find = bidirectional_find,
    .unpack = dijkstra_unpack,
};
