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

/* What separates the user's cost at a vertex from the search's */
static Cost
lift(const Reach *reach, Vertex vertex)
{
    return reach->direction == FORWARD ? graph_height(reach->graph, vertex)
                                       : -graph_height(reach->graph, vertex);
}

/* With the search's cost */
static Origin
origin_at(const Reach *reach, uint32_t i)
{
    Origin origin = reach->origins[i];

    return (Origin){origin.vertex, origin.cost - lift(reach, origin.vertex)};
}

/* False if it grows beyond `budget`. */
static bool
grow_tree(Reach *reach, const Graph *graph, Search *search, uint32_t budget)
{
    Frontier *tree = &search->frontiers[reach->direction];
    Vertex vertex;

    search->settled = search->relaxed = reach->count = 0;
    frontier_clear(tree);
    for (uint32_t i = 0; i < reach->origin_count; i++)
        frontier_relax(tree, reach->origins[i].vertex, origin_at(reach, i).cost, NO_VERTEX);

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
        frontier_relax(climb, ladder->rank[reach->origins[i].vertex], origin_at(reach, i).cost,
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

/* Adds a vertex to the tree if `offer` is its least cost, but for rounding. */
static inline void
adopt_if_tight(Reach *reach, Search *search, Vertex vertex, Cost least, Cost offer, Vertex parent)
{
    Frontier *tree = &search->frontiers[reach->direction];

    if (offer <= least + cost_rounding(least) && is_within(reach, least) &&
        frontier_lower(tree, vertex, least, parent))
        search->trace[reach->count++] = vertex;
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
        Origin origin = origin_at(reach, i);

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

/* A vertex is listed after its ancestors, which in the method's own order mostly come first. */
static void
grow_by_method(Reach *reach, Finder finder, Search *search)
{
    Numbering numbering = finder.method->numbering(finder.view, reach->direction);
    Frontier *tree = &search->frontiers[reach->direction];
    bool is_large;

    reach->names = numbering.vertices;
    search->settled = search->relaxed = reach->count = 0;
    frontier_clear(tree);
    for (uint32_t i = 0; i < reach->origin_count; i++)
    {
        Origin origin = origin_at(reach, i);

        if (origin.cost <= reach->limit)
            frontier_lower(tree, numbering.of_vertex[origin.vertex], origin.cost, NO_VERTEX);
    }
    if (!finder.method->grow(finder.view, search, reach->direction, reach->limit))
        return;

    memset(search->marks, 0, (finder.graph->vertex_count / 64 + 1) * sizeof(uint64_t));
    is_large = tree->reached_count > finder.graph->vertex_count / LARGE_TREE_SHARE;
    for (uint32_t i = 0; i < (is_large ? finder.graph->vertex_count : tree->reached_count); i++)
    {
        Vertex next = is_large ? i : tree->reached[i];
        uint32_t depth = 0;

        if (frontier_cost(tree, next) == INFINITE_COST)
            continue;
        for (Vertex v = next; v != NO_VERTEX && !((search->marks[v / 64] >> (v % 64)) & 1);
             v = tree->labels[v].parent)
        {
            search->marks[v / 64] |= UINT64_C(1) << (v % 64);
            search->stack[depth++] = v;
        }
        while (depth > 0)
            search->trace[reach->count++] = search->stack[--depth];
    }
}

static void
find_forest(Reach *reach, Finder finder, Search *search)
{
    uint32_t budget = UINT32_MAX;

    if (method_is_hierarchy(finder.method))
        budget = finder.graph->vertex_count / LARGE_TREE_SHARE;
    if (finder.method->grow != NULL)
        grow_by_method(reach, finder, search);
    else if (!grow_tree(reach, finder.graph, search, budget) &&
             !sweep_tree(reach, finder, search) && task_ok(search->task))
        grow_tree(reach, finder.graph, search, UINT32_MAX);
}

static Vertex
name_of(const Reach *reach, Vertex number)
{
    return reach->names != NULL && number != NO_VERTEX ? reach->names[number] : number;
}

static Cost
own_cost(const Reach *reach, Vertex number)
{
    return frontier_cost(&reach->search->frontiers[reach->direction], number) +
           lift(reach, name_of(reach, number));
}

Reached
reach_get(const Reach *reach, uint32_t i)
{
    Vertex number = reach->search->trace[i];

    return (Reached){name_of(reach, number),
                     name_of(reach, search_parent(reach->search, reach->direction, number)),
                     name_of(reach, reach->search->stack[number]), own_cost(reach, number)};
}

/* Leaves the list in search->trace, and each one's root in search->stack. */
bool
reach_find(Reach *reach, Finder finder, Search *search)
{
    Cost limit = reach->limit;
    uint32_t found;

    reach->graph = finder.graph;
    reach->search = search;
    reach->names = NULL;
    if (reach->direction == FORWARD)
        reach->limit -= finder.graph->summary->least_height;
    find_forest(reach, finder, search);

    found = reach->count;
    reach->count = 0;
    reach->limit = limit;
    for (uint32_t i = 0; i < found; i++)
    {
        Vertex number = search->trace[i];
        Vertex parent = search_parent(search, reach->direction, number);

        search->stack[number] = parent != NO_VERTEX ? search->stack[parent] : number;
        if (finder.graph->heights == NULL || own_cost(reach, number) <= limit)
            search->trace[reach->count++] = number;
    }
    return task_ok(search->task);
}
