/*
 * Dijkstra's algorithm takes time for what it reaches, and PHAST (Delling, Goldberg, Nowatzyk and
 * Werneck 2011) much less for each vertex, but for all of them.  So a tree is begun, and given up
 * for a sweep if it grows large.  A sweep yields only costs; the tree is then read off the tight
 * arcs.
 */
#include "engine/many/reach.h"

#include "engine/many/tree.h"

#define PHASE "searching"

/* A tree is large if it has more than one in so many vertices. */
#define LARGE_TREE_SHARE 8

/* What some thousands of roundings can add up to, as a share of the sum */
#define ROUNDING_SHARE 1e-12

/* False if it grows beyond `budget`. */
static bool
grow_tree(Reach *reach, const Graph *graph, Search *search, uint32_t budget)
{
    Frontier *tree = &search->frontiers[reach->direction];
    Vertex vertex;

    search->settled = search->relaxed = reach->count = 0;
    frontier_clear(tree);
    for (uint32_t i = 0; i < reach->origin_count; i++)
        frontier_relax(tree, reach->origins[i].vertex, reach->origins[i].cost, NO_VERTEX);

    while (reach->count <= budget &&
           (vertex = tree_grow(search, graph, reach->direction, reach->limit)) != NO_VERTEX)
        search->trace[reach->count++] = vertex;
    return reach->count <= budget;
}

static bool
is_within(const Reach *reach, Cost cost)
{
    return cost <= reach->limit && cost < INFINITE_COST;
}

/* Fills in `costs` by rank, and returns how many are within the limit. */
static uint32_t
sweep(const Reach *reach, const Ladder *ladder, Search *search, Cost *costs)
{
    Frontier *climb = &search->climb;
    uint32_t count = 0;

    frontier_clear(climb);
    for (uint32_t i = 0; i < reach->origin_count; i++)
        frontier_relax(climb, ladder->rank[reach->origins[i].vertex], reach->origins[i].cost,
                       NO_VERTEX);
    if (!ladder_climb(ladder, reach->direction, climb, search->task))
        return 0;

    for (Vertex rank = 0; rank < ladder->rank_count; rank++)
        costs[rank] = INFINITE_COST;
    for (uint32_t i = 0; i < climb->reached_count; i++)
        costs[climb->reached[i]] = frontier_cost(climb, climb->reached[i]);

    for (Vertex rank = ladder->rank_count;
         rank-- > 0 && task_step(search->task, PHASE, rank, UINT64_MAX);)
    {
        Rungs rungs = ladder->rungs(ladder->view, opposite(reach->direction), rank);
        Cost best = costs[rank];

        for (uint32_t i = 0; i < rungs.count; i++)
            best = cost_min(costs[rung_head(rungs, i)] + rung_cost(rungs, i), best);
        costs[rank] = best;
        count += is_within(reach, best);
    }
    return count;
}

/* Adds a vertex to the tree if `offer` is its least cost, but for rounding, which is below 1. */
static inline void
adopt_if_tight(Reach *reach, Search *search, Vertex vertex, Cost least, Cost offer, Vertex parent)
{
    Frontier *tree = &search->frontiers[reach->direction];

    if (offer <= least + cost_min(least * ROUNDING_SHARE, 0.25) && is_within(reach, least) &&
        frontier_cost(tree, vertex) == INFINITE_COST)
    {
        frontier_adopt(tree, vertex, least, parent);
        search->trace[reach->count++] = vertex;
    }
}

/* False if rounding has left a vertex without a tight arc. */
static bool
sweep_tree(Reach *reach, Finder finder, Search *search)
{
    Ladder ladder = finder.method->ladder(finder.view);
    Frontier *tree = &search->frontiers[reach->direction];
    const Cost *costs = search->tentative[reach->direction];
    uint32_t expected = sweep(reach, &ladder, search, search->tentative[reach->direction]);

    frontier_clear(tree);
    reach->count = 0;
    for (uint32_t i = 0; i < reach->origin_count && task_ok(search->task); i++)
    {
        Origin origin = reach->origins[i];

        adopt_if_tight(reach, search, origin.vertex, costs[ladder.rank[origin.vertex]], origin.cost,
                       NO_VERTEX);
    }
    for (uint32_t i = 0; i < reach->count && task_step(search->task, PHASE, i, UINT64_MAX); i++)
    {
        Vertex vertex = search->trace[i];
        ArcRange arcs = graph_arcs(finder.graph, reach->direction, vertex);

        for_each_in (arc, arcs)
            adopt_if_tight(reach, search, arc->head, costs[ladder.rank[arc->head]],
                           frontier_cost(tree, vertex) + arc->cost, vertex);
    }
    return reach->count == expected;
}

bool
reach_find(Reach *reach, Finder finder, Search *search)
{
    const Graph *graph = finder.graph;
    uint32_t budget = UINT32_MAX;

    if (method_is_hierarchy(finder.method))
        budget = graph->vertex_count / LARGE_TREE_SHARE;
    if (!grow_tree(reach, graph, search, budget) && !sweep_tree(reach, finder, search) &&
        task_ok(search->task))
        grow_tree(reach, graph, search, UINT32_MAX);

    for (uint32_t i = 0; i < reach->count; i++)
    {
        Vertex vertex = search->trace[i];
        Vertex parent = search_parent(search, reach->direction, vertex);

        search->stack[vertex] = parent != NO_VERTEX ? search->stack[parent] : vertex;
    }
    reach->vertices = search->trace;
    reach->roots = search->stack;
    return task_ok(search->task);
}
