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

/*
 * Appends the graph's arcs that `link` stands for.  Each level of nesting passes over a vertex of
 * lower rank than the last, so a sound hierarchy cannot overflow the stack.
 */
static bool
unpack_link(const Hierarchy *hierarchy, const Graph *graph, Search *search, Link link)
{
    uint32_t depth = 0;

    for (uint64_t step = 0;; step++)
    {
        while (link >= graph->arc_count)
        {
            const Shortcut *shortcut = &hierarchy->shortcuts[link - graph->arc_count];

            if (depth == search->capacity)
                return false;
            search->stack[depth++] = shortcut->halves[1];
            link = shortcut->halves[0];
        }
        if (!route_append(&search->route, link) ||
            !task_step(search->task, "unpacking", step, UINT64_MAX))
            return false;
        if (depth == 0)
            return true;
        link = search->stack[--depth];
    }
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
    uint32_t count = search_trace(search, step_link, hierarchy);

    route_begin(&search->route, graph, start, search->cost);
    for (uint32_t i = 0; i < count; i++)
    {
        if (!unpack_link(hierarchy, graph, search, search->trace[i]))
            return task_fail(search->task, TASK_DAMAGED);
    }
    return true;
}

/* Of a shortcut, that is the last arc for a forward search and the first for a backward one. */
Link
hierarchy_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
                  Vertex vertex)
{
    const Hierarchy *hierarchy = view;
    Link link = step_link(hierarchy, direction, search_parent(search, direction, vertex), vertex);

    while (link >= graph->arc_count)
        link = hierarchy->shortcuts[link - graph->arc_count].halves[direction == FORWARD];
    return link;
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
