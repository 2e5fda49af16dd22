#include "engine/ch/remainder.h"

#include <stdlib.h>
#include <string.h>

static int
compare_by_cost(const void *left, const void *right)
{
    const Arc *a = left;
    const Arc *b = right;

    return a->cost != b->cost ? COMPARE(a->cost, b->cost) : COMPARE(a->head, b->head);
}

/* Puts `arc` into the list at the vacant `place`, or as far before it as it belongs. */
static void
sink_arc(Arc *arcs, uint32_t place, Arc arc)
{
    for (; place > 0 && compare_by_cost(&arc, &arcs[place - 1]) < 0; place--)
        arcs[place] = arcs[place - 1];
    arcs[place] = arc;
}

/* Parallel arcs are adjacent and sorted by cost in both of the graph's directions. */
static bool
pool_init(ArcPool *pool, Task *task, const Adjacency *adjacency)
{
    pool->lists = task_alloc(task, adjacency->vertex_count, sizeof(ArcList));
    pool->arcs = task_reserve(task, NULL, adjacency->arc_count, sizeof(Arc));
    pool->used = 0;
    if (!task_ok(task))
        return false;

    for (Vertex v = 0; v < adjacency->vertex_count; v++)
    {
        uint32_t first = pool->used;
        Vertex previous = NO_VERTEX;

        for_each_arc (arc, adjacency, v)
        {
            if (arc->head != v && arc->head != previous)
                pool->arcs[pool->used++] = *arc;
            previous = arc->head;
        }
        pool->lists[v] = (ArcList){first, pool->used - first, pool->used - first};
        qsort(pool->arcs + first, pool->used - first, sizeof(Arc), compare_by_cost);
        if (!task_step(task, "contracting", v, UINT64_MAX))
            return false;
    }
    return true;
}

/* The place of the arc to `head` in a vertex's list, or the length of that if there is none */
static uint32_t
pool_find(const ArcPool *pool, Vertex vertex, Vertex head)
{
    const ArcList *list = &pool->lists[vertex];
    uint32_t place = 0;

    while (place < list->count && pool->arcs[list->first + place].head != head)
        place++;
    return place;
}

/* The list has a dearer arc to the same head. */
static void
pool_replace(ArcPool *pool, Vertex vertex, Arc arc)
{
    sink_arc(pool->arcs + pool->lists[vertex].first, pool_find(pool, vertex, arc.head), arc);
}

static bool
pool_insert(ArcPool *pool, Task *task, Vertex vertex, Arc arc)
{
    ArcList *list = &pool->lists[vertex];

    if (list->count == list->capacity)
    {
        uint64_t capacity = (uint64_t) list->count + list->count / 2 + 2;

        if (pool->used + capacity > MAX_ARCS)
            return task_fail(task, TASK_TOO_LARGE);
        pool->arcs = task_reserve(task, pool->arcs, pool->used + capacity, sizeof(Arc));
        if (!task_ok(task))
            return false;

        memcpy(pool->arcs + pool->used, pool->arcs + list->first, list->count * sizeof(Arc));
        list->first = pool->used;
        list->capacity = (uint32_t) capacity;
        pool->used += list->capacity;
    }
    sink_arc(pool->arcs + list->first, list->count++, arc);
    return true;
}

bool
remainder_init(Remainder *remainder, Task *task, const Graph *graph)
{
    *remainder = (Remainder){.task = task, .graph = graph, .vertex_count = graph->vertex_count};
    if (!pool_init(&remainder->pools[FORWARD], task, &graph->adjacency[FORWARD]) ||
        !pool_init(&remainder->pools[BACKWARD], task, &graph->adjacency[BACKWARD]))
        return false;
    remainder->arc_count = remainder->pools[FORWARD].used;
    remainder->is_symmetric = graph_is_symmetric(graph);
    return true;
}

void
remainder_free(Remainder *remainder)
{
    for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
    {
        task_free(remainder->task, remainder->pools[direction].lists);
        task_free(remainder->task, remainder->pools[direction].arcs);
    }
    task_free(remainder->task, remainder->shortcuts);
    task_free(remainder->task, remainder->shortcut_hops);
}

static bool
record_shortcut(Remainder *remainder, Shortcut shortcut, Link *link)
{
    Task *task = remainder->task;
    uint32_t number = remainder->shortcut_count;

    *link = remainder->graph->arc_count + number;
    if (*link >= MAX_ARCS)
        return task_fail(task, TASK_TOO_LARGE);

    remainder->shortcuts = task_reserve(task, remainder->shortcuts, number + 1, sizeof(Shortcut));
    remainder->shortcut_hops =
        task_reserve(task, remainder->shortcut_hops, number + 1, sizeof(float));
    if (!task_ok(task))
        return false;

    remainder->shortcuts[number] = shortcut;
    remainder->shortcut_hops[number] = remainder_hops(remainder, shortcut.halves[0]) +
                                       remainder_hops(remainder, shortcut.halves[1]);
    remainder->shortcut_count++;
    return true;
}

bool
remainder_add(Remainder *remainder, const Bypass *bypass)
{
    ArcPool *forward = &remainder->pools[FORWARD];
    ArcPool *backward = &remainder->pools[BACKWARD];
    ArcSpan known = remainder_arcs(remainder, FORWARD, bypass->tail);
    uint32_t rival = pool_find(forward, bypass->tail, bypass->head);
    Arc out;
    Arc in;
    Link link;

    if (rival < known.count && known.arcs[rival].cost <= bypass->cost)
        return true;
    if (!record_shortcut(remainder, bypass->shortcut, &link))
        return false;

    out = (Arc){bypass->cost, bypass->head, link};
    in = (Arc){bypass->cost, bypass->tail, link};
    if (rival < known.count)
    {
        pool_replace(forward, bypass->tail, out);
        pool_replace(backward, bypass->head, in);
        return true;
    }
    remainder->arc_count++;
    return pool_insert(forward, remainder->task, bypass->tail, out) &&
           pool_insert(backward, remainder->task, bypass->head, in);
}

void
remainder_remove(Remainder *remainder, Vertex vertex)
{
    for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
    {
        ArcSpan own = remainder_arcs(remainder, direction, vertex);
        ArcPool *pool = &remainder->pools[opposite(direction)];

        for (uint32_t i = 0; i < own.count; i++)
        {
            ArcList *list = &pool->lists[own.arcs[i].head];
            uint32_t place = pool_find(pool, own.arcs[i].head, vertex);
            Arc *mirror = pool->arcs + list->first + place;

            memmove(mirror, mirror + 1, (--list->count - place) * sizeof(Arc));
        }
        remainder->arc_count -= own.count;
    }
    remainder->vertex_count--;
}
