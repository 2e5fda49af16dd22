#include "engine/dijkstra/dijkstra.h"

static inline void
scan_all(const void *graph, Search *search, Direction direction, Vertex vertex)
{
    search_scan(search, direction, graph_arcs(graph, direction, vertex), vertex);
}

static bool
dijkstra_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    (void) view;
    return dijkstra_run(search, start, end, false, scan_all, graph);
}

static bool
bidirectional_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    (void) view;
    return dijkstra_run(search, start, end, true, scan_all, graph);
}

static Link
step_link(const void *graph, Direction direction, Vertex parent, Vertex vertex)
{
    return arcs_find(graph_arcs(graph, direction, parent), vertex)->link;
}

bool
dijkstra_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    uint32_t count = search_trace(search, step_link, graph);

    (void) view;
    route_begin(&search->route, graph, start, search->cost);
    for (uint32_t i = 0; i < count; i++)
    {
        if (!route_append(&search->route, search->trace[i]))
            return task_fail(search->task, TASK_DAMAGED);
    }
    return true;
}

Link
dijkstra_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
                 Vertex vertex)
{
    (void) view;
    return step_link(graph, direction, search_parent(search, direction, vertex), vertex);
}

const Method dijkstra_method = {
    .name = "dijkstra",
    .find = dijkstra_find,
    .unpack = dijkstra_unpack,
    .arrival = dijkstra_arrival,
};

const Method bidirectional_method = {
    .name = "bidirectional",
    .find = bidirectional_find,
    .unpack = dijkstra_unpack,
    .arrival = dijkstra_arrival,
};
