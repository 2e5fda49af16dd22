#include "engine/methods/dijkstra/dijkstra.h"

#include "engine/search/shortcuts.h"

#define FEW_ARCS 64

static inline void
scan_all(const void *graph, Search *search, Direction direction, Vertex vertex)
{
    search_scan(search, direction, graph_arcs(graph, direction, vertex), vertex);
}

static void
dijkstra_find(const void *view, const Graph *graph, Search *search)
{
    (void) view;
    dijkstra_run(search, false, scan_all, graph);
}

static void
bidirectional_find(const void *view, const Graph *graph, Search *search)
{
    (void) view;
    dijkstra_run(search, true, scan_all, graph);
}

ArcId
dijkstra_step_arc(const void *graph, Direction direction, Vertex parent, Vertex vertex)
{
    ArcRange leaving = graph_arcs(graph, direction, parent);

    /* Otherwise all the arcs of a hub would be read for each of its neighbours. */
    if (leaving.end - leaving.begin > FEW_ARCS)
    {
        Arc arc = arcs_find(graph_arcs(graph, opposite(direction), vertex), parent);

        if (arc.head != NO_VERTEX)
            return arc.id;
    }
    return arcs_find(leaving, vertex).id;
}

bool
dijkstra_unpack(const void *view, const Graph *graph, Search *search, Route *route)
{
    (void) view;
    return search_trace(search, dijkstra_step_arc, graph) &&
           shortcuts_unpack(NULL, graph, search, route);
}

ArcId
dijkstra_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
                 Vertex vertex)
{
    (void) view;
    return dijkstra_step_arc(graph, direction, search_parent(search, direction, vertex), vertex);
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
