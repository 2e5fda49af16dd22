/*
 * Where the tree from the start and the tree to the end run together, they form a *plateau*: a
 * stretch whose vertices all have the same via path.  A long one is a route in its own right, and a
 * short one a mere detour (Abraham, Delling, Goldberg and Werneck 2013).  So vertices are grouped
 * by the cost of their via paths, and a group's merit is how far it reaches.
 *
 * With a hierarchy, the vertices above either end stand in for all.  Any long plateau has a few of
 * them, and one sweep down their ranks gives them their distances both ways.
 */
#include "engine/queries/via_vertices.h"

#include "engine/methods/guided/potential.h"
#include "engine/queries/tree.h"

#define PHASE "searching"

/* What a vertex loses in merit for its distance from the middle of its plateau */
#define OFF_CENTRE 0.001

/* Lists nothing if that would take more than `budget` vertices. */
static void
grow_trees(const Graph *graph, Search *search, Cost limit, uint64_t budget, Vector *numbers)
{
    const Frontier *forward = &search->frontiers[FORWARD];

    search_begin(search, NULL);
    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        while (search->settled <= budget && tree_grow(search, graph, side, limit) != NO_VERTEX)
            continue;
    }
    if (search->settled <= budget)
        *numbers = (Vector){forward->reached, .count = forward->reached_count};
}

static void
climb(const ViaVertices *list, Search *search, Direction side)
{
    const UpwardGraph *upward = list->upward;
    Frontier *frontier = &search->frontiers[side];
    Terminal end = search->ends[side];

    frontier_clear(frontier);
    for (uint32_t i = 0; i < end.count; i++)
        frontier_relax(frontier, rank_of(upward, list->graph, end.origins[i].vertex),
                       end.origins[i].cost, NO_VERTEX);
    upward_climb(upward, side, frontier, search->task);
}

static void
sweep_hierarchy(const ViaVertices *list, Task *task, Search *search, Vector *ranks)
{
    const UpwardGraph *upward = list->upward;

    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        const Frontier *frontier = &search->frontiers[side];

        climb(list, search, side);
        for (uint32_t i = 0; i < frontier->reached_count; i++)
            vector_push(ranks, task, frontier->reached[i]);
    }
    if (ranks->count == 0)
        return;
    ranks->count = sort_distinct(ranks->items, ranks->count);

    for (uint32_t i = sorted_position(ranks->items, ranks->count, upward->core_start);
         i-- > 0 && task_step(task, PHASE, i, UINT64_MAX);)
    {
        for (Direction side = FORWARD; side <= BACKWARD; side++)
        {
            Frontier *frontier = &search->frontiers[side];
            Cost least = INFINITE_COST;

            for_each_in (arc, upward_arcs(upward, opposite(side), ranks->items[i]))
                least = cost_min(frontier_cost(frontier, arc->head) + arc->cost, least);
            frontier_lower(frontier, ranks->items[i], least, NO_VERTEX);
        }
    }
}

/* Highest first.  The bits of numbers that are not negative sort as they do. */
static bool
sort_by(ViaVertices *list, Task *task, size_t member)
{
    int64_t *keys = task_alloc(task, list->count, sizeof(int64_t));
    ViaVertex *sorted = task_alloc(task, list->count, sizeof(ViaVertex));
    uint32_t *order;

    for (uint32_t i = 0; task_ok(task) && i < list->count; i++)
        memcpy(&keys[i], (const char *) &list->items[i] + member, sizeof(int64_t));
    order = sort_positions_by_id(task, keys, list->count);
    for (uint32_t i = 0; task_ok(task) && i < list->count; i++)
        sorted[list->count - 1 - i] = list->items[order[i]];
    task_free(task, keys);
    task_free(task, order);
    task_free(task, list->items);
    list->items = sorted;
    return task_ok(task);
}

/* The list is in the order of the totals. */
static void
judge_plateaus(ViaVertices *list)
{
    ViaVertex *items = list->items;

    for (uint32_t first = 0, end = 0; first < list->count; first = end)
    {
        Cost total = items[first].total;
        Cost from = INFINITE_COST;
        Cost to = 0;

        for (; end < list->count && items[end].total >= total - cost_rounding(total); end++)
        {
            from = cost_min(from, items[end].there);
            to = fmax(to, items[end].there);
        }
        for (uint32_t i = first; i < end; i++)
            items[i].merit = (to - from) - OFF_CENTRE * fabs(items[i].there - (from + to) / 2);
    }
}

static bool
list_by_merit(ViaVertices *list, Task *task, const Search *search, Vector numbers, Cost limit)
{
    list->items = task_alloc(task, numbers.count, sizeof(ViaVertex));
    if (!task_ok(task) || !task_ok(search->task))
        return false;
    for (uint32_t i = 0; i < numbers.count; i++)
    {
        Vertex number = numbers.items[i];
        Cost there = frontier_cost(&search->frontiers[FORWARD], number);
        Cost total = there + frontier_cost(&search->frontiers[BACKWARD], number);

        if (total <= limit && total < INFINITE_COST)
            list->items[list->count++] = (ViaVertex){number, there, total, 0};
    }
    if (!sort_by(list, task, offsetof(ViaVertex, total)))
        return false;
    judge_plateaus(list);
    return sort_by(list, task, offsetof(ViaVertex, merit));
}

bool
via_vertices_of_hierarchy(ViaVertices *list, Task *task, const Guide *guide, const Graph *graph,
                          Search *search, Cost limit)
{
    Vector ranks = {0};

    *list = (ViaVertices){graph, .upward = &guide->upward};
    sweep_hierarchy(list, task, search, &ranks);
    return list_by_merit(list, task, search, ranks, limit);
}

bool
via_vertices_of_trees(ViaVertices *list, Task *task, const Graph *graph, Search *search, Cost limit,
                      uint64_t budget)
{
    Vector vertices = {0};

    *list = (ViaVertices){.graph = graph};
    grow_trees(graph, search, limit, budget, &vertices);
    return list_by_merit(list, task, search, vertices, limit);
}

Vertex
via_vertices_get(const ViaVertices *list, uint32_t position)
{
    Vertex number = list->items[position].number;

    return list->upward != NULL ? upward_vertex(list->upward, list->graph, number) : number;
}
