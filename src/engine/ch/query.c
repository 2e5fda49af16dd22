#include "engine/ch/query.h"

static inline Rungs
hierarchy_rungs(const void *view, Direction direction, Vertex vertex)
{
    return rungs_of_arcs(adjacency_arcs(&((const Hierarchy *) view)->upward[direction], vertex));
}

static inline void
scan_unless_stalled(const void *context, Search *search, Direction side, Vertex vertex)
{
    const Hierarchy *hierarchy = context;

    if (!frontier_is_stalled(&search->frontiers[side],
                             hierarchy_rungs(hierarchy, opposite(side), vertex), vertex))
        search_scan(search, side, adjacency_arcs(&hierarchy->upward[side], vertex), vertex);
}

bool
hierarchy_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    (void) graph;
    return hierarchy_climb(((const Hierarchy *) view)->rank, search, start, end,
                           scan_unless_stalled, view);
}

static Link
step_link(const void *context, Direction direction, Vertex parent, Vertex vertex)
{
    const Hierarchy *hierarchy = context;

    return arcs_find(adjacency_arcs(&hierarchy->upward[direction], parent), vertex)->link;
}

bool
hierarchy_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    const Hierarchy *hierarchy = view;

    return shortcuts_unpack(hierarchy->shortcuts, graph, search, start,
                            search_trace(search, step_link, hierarchy));
}

Link
hierarchy_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
                  Vertex vertex)
{
    const Hierarchy *hierarchy = view;

    return shortcuts_last_arc(
        hierarchy->shortcuts, graph, direction,
        step_link(hierarchy, direction, search_parent(search, direction, vertex), vertex));
}

Ladder
hierarchy_ladder(const void *view)
{
    const Hierarchy *hierarchy = view;

    return (Ladder){.view = view,
                    .rank = hierarchy->rank,
                    .rank_count = hierarchy->upward[FORWARD].vertex_count,
                    .core_start = *hierarchy->core_start,
                    .rungs = hierarchy_rungs};
}
