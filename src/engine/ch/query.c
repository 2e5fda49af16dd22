#include "engine/ch/query.h"

/*
 * Is a higher vertex a cheaper way to `vertex` than the climb that reached it?  Then the search
 * need not go on from here.  Rounding cannot make this lose a route: whatever leads on from
 * `vertex` can also be reached by climbing from that higher vertex, which has been settled already.
 */
static ALWAYS_INLINE bool
is_stalled(const Frontier *frontier, const Adjacency *from_above, Vertex vertex)
{
    Cost cost = frontier_cost(frontier, vertex);
    bool stalled = false;

    for_each_arc (arc, from_above, vertex)
        stalled |= frontier_cost(frontier, arc->head) + arc->cost < cost;
    return stalled;
}

static inline void
scan_unless_stalled(const void *context, Search *search, Direction side, Vertex vertex)
{
    const Hierarchy *hierarchy = context;

    if (!is_stalled(&search->frontiers[side], &hierarchy->upward[opposite(side)], vertex))
        search_scan(search, side, &hierarchy->upward[side], vertex);
}

bool
hierarchy_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    (void) graph;
    return hierarchy_climb(view, search, start, end, scan_unless_stalled, view);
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

bool
hierarchy_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    const Hierarchy *hierarchy = view;
    uint32_t count = search_trace(search, hierarchy->upward);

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
    Link link = search_arrival(search, direction, &hierarchy->upward[direction], vertex);

    while (link >= graph->arc_count)
        link = hierarchy->shortcuts[link - graph->arc_count].halves[direction == FORWARD];
    return link;
}
