/*
 * A* with the distances of an outdated hierarchy as its potentials (Strasser and Zeitz 2021).  The
 * search walks straight along the route, and spreads out only as far as the changes force it to.
 * With a customizable hierarchy it can do better still: see skip.c.
 */
#include "engine/methods/guided/guided.h"

#include "engine/methods/cch/cch.h"
#include "engine/methods/dijkstra/dijkstra.h"
#include "engine/methods/guided/potential.h"
#include "engine/methods/guided/skip.h"

/* So many states reach round a block or two. */
#define HEAD_START 100

Guide
guide_make(const Method *hierarchy, const void *view, UncoveredArcs uncovered)
{
    return (Guide){hierarchy->upward(view), uncovered, hierarchy == &cch_method ? view : NULL};
}

bool
guide_of(Finder finder, Guide *guide)
{
    if (finder.method == &guided_method)
        *guide = *(const Guide *) finder.view;
    else if (method_is_hierarchy(finder.method))
        *guide = guide_make(finder.method, finder.view, (UncoveredArcs){0});
    else
        return false;
    return true;
}

static inline Cost
potential_of_vertex(const void *context, Direction side, Vertex vertex)
{
    Potentials *potentials = (Potentials *) context;

    if (side == BACKWARD)
        return 0;
    return potential_for(potentials,
                         rank_of(&potentials->guide->upward, potentials->graph, vertex));
}

static ALWAYS_INLINE void
scan(const void *potentials, Search *search, Direction side, Vertex vertex)
{
    Cost cost = frontier_cost(&search->frontiers[side], vertex);

    for_each_in (arc, graph_arcs(((const Potentials *) potentials)->graph, side, vertex))
        astar_relax(search, side, arc->head, cost + arc->cost, vertex, potential_of_vertex,
                    potentials);
}

/*
 * A folded hierarchy takes it that a route can turn round just before its end.  All potentials
 * would be too low by that, and the search would spread along its whole way.  So they count from
 * the rim of a small search from the end, which has found the legal ways to turn.
 */
static void
give_end_a_head_start(const Graph *graph, Search *search)
{
    while (search->settled < HEAD_START && search->frontiers[BACKWARD].queue_size > 0)
    {
        Vertex state = search_settle(search, BACKWARD);

        search_scan(search, BACKWARD, graph_arcs(graph, BACKWARD, state), state);
    }
}

static void
guided_find(const void *view, const Graph *graph, Search *search)
{
    const Guide *guide = view;
    Potentials *potentials;

    search_begin(search, NULL);
    if (guide->upward.is_folded && !search->ends[BACKWARD].is_foldable)
        give_end_a_head_start(graph, search);
    if ((potentials = potential_prepare(guide, graph, search)) == NULL)
        return;
    if (guide->metric != NULL)
        skip_find(potentials);
    else
    {
        astar_rekey(search, FORWARD, potential_of_vertex, potentials);
        astar_run(search, ASTAR_PROBING, NO_ROUNDING, scan, potentials);
    }
}

static bool
guided_unpack(const void *view, const Graph *graph, Search *search, Route *route)
{
    const Metric *metric = ((const Guide *) view)->metric;

    return metric != NULL ? unpack_route(metric, graph, search, skip_step, route)
                          : dijkstra_unpack(NULL, graph, search, route);
}

static ArcId
guided_arrival(const void *view, const Graph *graph, const Search *search, Direction side,
               Vertex vertex)
{
    const Metric *metric = ((const Guide *) view)->metric;

    if (metric == NULL)
        return dijkstra_arrival(NULL, graph, search, side, vertex);
    return unpack_last_arc(metric, graph, side, skip_step(metric, graph, search, side, vertex));
}

bool
guided_find_uncovered(Task *task, const Graph *graph, UncoveredArcs *uncovered)
{
    const Delta *delta = graph->delta;
    ArcId *arc_ids = task_alloc(task, delta->added_count, sizeof(ArcId));

    *uncovered = (UncoveredArcs){0, arc_ids};
    for (uint32_t i = 0; arc_ids != NULL && i < delta->added_count; i++)
    {
        const LooseArc *arc = &delta->added[i];
        Cost old = INFINITE_COST;

        if (arc->tail < graph_stored_vertices(graph))
            old = arcs_find(adjacency_arcs(&graph->adjacency[FORWARD], arc->tail), arc->head).cost;
        if (delta->added_arcs[i].cost < old && arc->tail != arc->head)
            arc_ids[uncovered->count++] = graph->arc_count + i;
    }
    return task_ok(task);
}

static UpwardGraph
guided_upward(const void *view)
{
    return ((const Guide *) view)->upward;
}

const Method guided_method = {
    .name = "guided",
    .capabilities = METHOD_GUIDED,
    .find = guided_find,
    .unpack = guided_unpack,
    .arrival = guided_arrival,
    .upward = guided_upward,
};
