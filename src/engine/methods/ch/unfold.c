/*
 * Between foldable terminals the hierarchy is searched as any other.  Between others, such as a
 * point with a heading, it has only lower bounds, and guides a search on the states.
 */
#include "engine/methods/ch/unfold.h"

#include "engine/methods/ch/query.h"
#include "engine/methods/dijkstra/dijkstra.h"
#include "engine/methods/guided/guided.h"

static bool
needs_guiding(const Hierarchy *hierarchy, const Search *search)
{
    return hierarchy_is_folded(hierarchy) &&
           !(search->ends[FORWARD].is_foldable && search->ends[BACKWARD].is_foldable);
}

void
unfold_find(const void *view, const Graph *graph, Search *search)
{
    if (needs_guiding(view, search))
        guided_method.find(&(Guide){.upward = hierarchy_upward(view)}, graph, search);
    else
        hierarchy_find(view, graph, search);
}

/* Is the state among the cheapest of the terminal's origins that have its rank? */
static bool
is_best_origin(const Hierarchy *hierarchy, Terminal terminal, Vertex state)
{
    Cost own = terminal_cost_at(terminal, state);
    Cost least = INFINITE_COST;

    for (const Origin *at = terminal.origins; at < terminal.origins + terminal.count; at++)
    {
        if (hierarchy->rank[at->vertex] == hierarchy->rank[state])
            least = cost_min(least, at->cost);
    }
    return own == least && own < INFINITE_COST;
}

/*
 * Each arc of a folded route enters the right state, but may leave any that shares a rank with the
 * one before.  This puts the right arcs in their places, and is false if some turn is not allowed.
 */
static bool
join_arcs(const Hierarchy *hierarchy, const Search *search, Route *route)
{
    const Adjacency *turns = &route->graph->adjacency[FORWARD];
    Vertex state = route->start;

    for (uint32_t i = 0; i < route->length; i++)
    {
        __builtin_prefetch(&turns->arrays.costs[route->arc_ids[i]]);
        __builtin_prefetch(&turns->first[turns->arrays.heads[route->arc_ids[i]]]);
    }
    for (uint32_t i = 0; i < route->length; i++)
    {
        Arc folded = arc_at(&turns->arrays, route->arc_ids[i]);
        Arc own = arcs_find(adjacency_arcs(turns, state), folded.head);

        if (own.head == NO_VERTEX || own.cost != folded.cost)
            return false;
        route->arc_ids[i] = own.id;
        state = folded.head;
    }
    return is_best_origin(hierarchy, search->ends[BACKWARD], state);
}

bool
unfold_unpack(const void *view, const Graph *graph, Search *search, Route *route)
{
    if (needs_guiding(view, search))
        return dijkstra_unpack(NULL, graph, search, route);
    if (!hierarchy_unpack(view, graph, search, route))
        return false;
    if (!hierarchy_is_folded(view) || join_arcs(view, search, route))
        return true;

    /* A U-turn has tied with the legal route, as it can on free edges. */
    search->ends[FORWARD].is_foldable = false;
    unfold_find(view, graph, search);
    return task_ok(search->task) &&
           (search->cost < INFINITE_COST ? dijkstra_unpack(NULL, graph, search, route)
                                         : task_fail(search->task, TASK_DAMAGED));
}

ArcId
unfold_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
               Vertex vertex)
{
    return (needs_guiding(view, search) ? dijkstra_arrival : hierarchy_arrival)(view, graph, search,
                                                                                direction, vertex);
}
