#include "engine/methods/ch/remainder.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/sort.h"

/* Closing each gap in a longer list at once would take quadratic time around a hub. */
#define LONG_LIST 256

/* The arc id of an arc that waits to be dropped */
#define DEAD_ARC UINT32_MAX

static int
compare_by_cost(const void *left, const void *right)
{
    const Arc *a = left;
    const Arc *b = right;

    return a->cost != b->cost ? COMPARE(a->cost, b->cost) : COMPARE(a->head, b->head);
}

/* Where `arc` is among the first `count` of a list, or where it belongs */
static uint32_t
place_of(const Arc *arcs, uint32_t count, Arc arc)
{
    uint32_t place;

    FIRST_POSITION_AFTER(place, count, i, compare_by_cost(&arcs[i], &arc) < 0);
    return place;
}

/* Puts `arc` into the list at the `vacant` place, or as far before it as it belongs. */
static void
sink_arc(Arc *arcs, uint32_t vacant, Arc arc)
{
    uint32_t place = place_of(arcs, vacant, arc);

    memmove(arcs + place + 1, arcs + place, (vacant - place) * sizeof(Arc));
    arcs[place] = arc;
}

/* Parallel arcs are adjacent, and in the same order, in both of the graph's directions. */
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
            if (arc->head == v)
                continue;
            if (arc->head != previous || arc->cost < pool->arcs[pool->used - 1].cost)
            {
                pool->used += arc->head != previous;
                pool->arcs[pool->used - 1] = (Arc){arc->cost, arc->head, arc->id};
            }
            previous = arc->head;
        }
        pool->lists[v] = (ArcList){first, pool->used - first, pool->used - first};
        qsort(pool->arcs + first, pool->used - first, sizeof(Arc), compare_by_cost);
        if (!task_step(task, "contracting", v, UINT64_MAX))
            return false;
    }
    return true;
}

/* The list has an arc to the same head at the dearer `old_cost`. */
static void
pool_replace(ArcPool *pool, Vertex vertex, Cost old_cost, Arc arc)
{
    const ArcList *list = &pool->lists[vertex];
    Arc *arcs = pool->arcs + list->first;

    sink_arc(arcs, place_of(arcs, list->count, (Arc){old_cost, arc.head, 0}), arc);
}

static void
pool_remove(ArcPool *pool, Vertex vertex, Arc arc)
{
    ArcList *list = &pool->lists[vertex];
    Arc *arcs = pool->arcs + list->first;
    uint32_t place = place_of(arcs, list->count, arc);

    if (list->count > LONG_LIST)
        arcs[place].id = DEAD_ARC;
    else
        memmove(arcs + place, arcs + place + 1, (--list->count - place) * sizeof(Arc));
}

static bool
pool_tidy(ArcPool *pool, Vertex vertex)
{
    ArcList *list = &pool->lists[vertex];
    Arc *arcs = pool->arcs + list->first;
    uint32_t count = list->count;

    if (count <= LONG_LIST)
        return false;
    list->count = 0;
    for (uint32_t i = 0; i < count; i++)
    {
        if (arcs[i].id != DEAD_ARC)
            arcs[list->count++] = arcs[i];
    }
    return list->count < count;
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
    remainder->is_symmetric = graph_has_symmetric_distances(graph);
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
record_shortcut(Remainder *remainder, Shortcut shortcut, ArcId *arc_id)
{
    Task *task = remainder->task;
    uint32_t number = remainder->shortcut_count;

    *arc_id = remainder->graph->arc_count + number;
    if (*arc_id >= MAX_ARCS)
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

/* The arc from `tail` to `head`, from the shorter of the two lists that would have it, or NULL */
static const Arc *
find_arc(const Remainder *remainder, Vertex tail, Vertex head)
{
    ArcSpan out = remainder_arcs(remainder, FORWARD, tail);
    ArcSpan in = remainder_arcs(remainder, BACKWARD, head);
    ArcSpan span = out.count <= in.count ? out : in;
    Vertex other = out.count <= in.count ? head : tail;

    for (uint32_t i = 0; i < span.count; i++)
    {
        if (span.arcs[i].head == other)
            return &span.arcs[i];
    }
    return NULL;
}

bool
remainder_add(Remainder *remainder, const Bypass *bypass)
{
    ArcPool *forward = &remainder->pools[FORWARD];
    ArcPool *backward = &remainder->pools[BACKWARD];
    const Arc *rival = find_arc(remainder, bypass->tail, bypass->head);
    Arc out;
    Arc in;
    ArcId arc_id;

    if (rival != NULL && rival->cost <= bypass->cost)
        return true;
    if (!record_shortcut(remainder, bypass->shortcut, &arc_id))
        return false;

    out = (Arc){bypass->cost, bypass->head, arc_id};
    in = (Arc){bypass->cost, bypass->tail, arc_id};
    if (rival != NULL)
    {
        Cost old_cost = rival->cost;

        pool_replace(forward, bypass->tail, old_cost, out);
        pool_replace(backward, bypass->head, old_cost, in);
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
            pool_remove(pool, own.arcs[i].head, (Arc){own.arcs[i].cost, vertex, 0});
        remainder->arc_count -= own.count;
    }
    remainder->vertex_count--;
}

bool
remainder_tidy(Remainder *remainder, Vertex vertex)
{
    bool has_shrunk = pool_tidy(&remainder->pools[FORWARD], vertex);

    return pool_tidy(&remainder->pools[BACKWARD], vertex) || has_shrunk;
}
