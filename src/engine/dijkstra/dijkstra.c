#include "engine/dijkstra/dijkstra.h"

#include "engine/core/shortcuts.h"

#define FEW_ARCS 64

static inline void
scan_all(const void *graph, Search *search, Direction direction, Vertex vertex)
{
    search_scan(search, direction, graph_arcs(graph, direction, vertex), vertex);
}

static bool
dijkstra_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    (void) view;
    return dijkstra_run(search, start, end, false, 0, 1, scan_all, graph);
}

static bool
bidirectional_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    (void) view;
    return dijkstra_run(search, start, end, true, 0, 1, scan_all, graph);
}

Link
dijkstra_step_link(const void *graph, Direction direction, Vertex parent, Vertex vertex)
{
    ArcRange leaving = graph_arcs(graph, direction, parent);

    /* Otherwise all the arcs of a hub would be read for each of its neighbours. */
    if (leaving.end - leaving.begin > FEW_ARCS)
    {
        const Arc *arc = arcs_find(graph_arcs(graph, opposite(direction), vertex), parent);

        if (arc != NULL)
            return arc->link;
    }
    return arcs_find(leaving, vertex)->link;
}

bool
dijkstra_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    (void) view;
    return shortcuts_unpack(NULL, graph, search, start,
                            search_trace(search, dijkstra_step_link, graph));
}

Link
dijkstra_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
                 Vertex vertex)
{
    (void) view;
    return dijkstra_step_link(graph, direction, search_parent(search, direction, vertex), vertex);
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
