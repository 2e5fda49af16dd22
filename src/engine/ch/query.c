/*
 * The query of Geisberger, Sanders, Schultes and Delling (2008), with stall-on-demand.
 *
 * Between any two vertices some shortest path first climbs the hierarchy and then descends, so each
 * end searches upwards only.  One side may have to climb the whole route, and therefore goes on
 * until its own radius, not the sum of both, reaches the best cost.
 */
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

bool
hierarchy_find(const Hierarchy *hierarchy, Search *search, Vertex start, Vertex end)
{
    const Frontier *frontiers = search->frontiers;

    search_begin(search, hierarchy->rank[start], hierarchy->rank[end]);
    for (;;)
    {
        Direction side =
            frontier_radius(&frontiers[BACKWARD]) < frontier_radius(&frontiers[FORWARD]) ? BACKWARD
                                                                                         : FORWARD;
        Vertex vertex;

        if (frontier_radius(&frontiers[side]) >= search->cost)
            return true;

        vertex = search_settle(search, side);
        if (!is_stalled(&frontiers[side], &hierarchy->upward[opposite(side)], vertex))
            search_scan(search, side, &hierarchy->upward[side], vertex);
        if (!search_proceed(search))
            return false;
    }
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
hierarchy_unpack(const Hierarchy *hierarchy, const Graph *graph, Search *search, Vertex start)
{
    uint32_t count = search_trace(search, hierarchy->upward);

    route_begin(&search->route, graph, start, search->cost);
    for (uint32_t i = 0; i < count; i++)
    {
        if (!unpack_link(hierarchy, graph, search, search->trace[i]))
            return task_fail(search->task, TASK_DAMAGED);
    }
    return true;
}
