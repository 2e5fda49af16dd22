/*
 * Arcs grouped by the vertex at which a search picks them up.  Every searchable graph has this
 * form: the network in either direction, and each half of a hierarchy.
 *
 * The network keeps its heads and its costs in separate arrays, because costs change and the rest
 * does not.  An index that is made for one set of costs packs each arc into one Arc, which saves
 * cache misses.  Strides let the same loops read both.
 */
#ifndef BYWAY_ADJACENCY_H
#define BYWAY_ADJACENCY_H

#include "engine/base/image.h"
#include "engine/base/sort.h"
#include "engine/graph/types.h"

/* A forward search leaves the start along arcs; a backward one leaves the end against them. */
typedef enum Direction
{
    FORWARD,
    BACKWARD
} Direction;

typedef struct Arc
{
    Cost cost;
    Vertex head; /* where the search gets to: in a backward graph, the tail of the real arc */
    ArcId id;
} Arc;

/* Arc i has heads[i * head_stride], ids[i * head_stride] and costs[i * cost_stride]. */
typedef struct ArcArrays
{
    const Vertex *heads;
    const Cost *costs;
    const ArcId *ids; /* NULL if an arc's id is its position */
    uint32_t head_stride;
    uint32_t cost_stride;
} ArcArrays;

typedef struct Adjacency
{
    uint32_t vertex_count;
    uint32_t arc_count;
    const uint32_t *first; /* v has the positions from first[v] up to, but without, first[v + 1] */
    ArcArrays arrays;
} Adjacency;

/* One vertex's arcs */
typedef struct ArcRange
{
    uint32_t begin;
    uint32_t end;
    ArcArrays arrays;
} ArcRange;

/* The arc that a loop has come to */
typedef struct ArcCursor
{
    uint32_t position;
    Cost cost;
    Vertex head;
    ArcId id;
    ArcRange range;
} ArcCursor;

static inline Adjacency
adjacency_of_packed(uint32_t vertex_count, uint32_t arc_count, const uint32_t *first,
                    const Arc *arcs)
{
    ArcArrays arrays = {NULL, NULL, NULL, sizeof(Arc) / sizeof(Vertex), sizeof(Arc) / sizeof(Cost)};

    if (arcs != NULL)
        arrays = (ArcArrays){&arcs->head, &arcs->cost, &arcs->id, arrays.head_stride,
                             arrays.cost_stride};
    return (Adjacency){vertex_count, arc_count, first, arrays};
}

/* Only for an adjacency that was made of packed arcs */
static inline const Arc *
adjacency_packed(const Adjacency *adjacency)
{
    return (const Arc *) adjacency->arrays.costs;
}

static ALWAYS_INLINE ArcRange
adjacency_arcs(const Adjacency *adjacency, Vertex vertex)
{
    return (ArcRange){adjacency->first[vertex], adjacency->first[vertex + 1], adjacency->arrays};
}

static ALWAYS_INLINE Arc
arc_at(const ArcArrays *arrays, size_t position)
{
    return (Arc){arrays->costs[position * arrays->cost_stride],
                 arrays->heads[position * arrays->head_stride],
                 arrays->ids != NULL ? arrays->ids[position * arrays->head_stride] : position};
}

static ALWAYS_INLINE ArcCursor
arc_cursor_begin(ArcRange range)
{
    return (ArcCursor){.position = range.begin, .range = range};
}

/* The compiler drops the loads of whatever a loop does not use. */
static ALWAYS_INLINE bool
arc_cursor_load(ArcCursor *cursor)
{
    Arc arc;

    if (cursor->position >= cursor->range.end)
        return false;
    arc = arc_at(&cursor->range.arrays, cursor->position);
    cursor->cost = arc.cost;
    cursor->head = arc.head;
    cursor->id = arc.id;
    return true;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `arc` is a name being declared */
#define for_each_in(arc, range)                                                                    \
    for (ArcCursor arc[1] = {arc_cursor_begin(range)}; arc_cursor_load(arc); arc->position++)

#define for_each_arc(arc, adjacency, vertex) for_each_in (arc, adjacency_arcs(adjacency, vertex))
/* NOLINTEND(bugprone-macro-parentheses) */

static inline Direction
opposite(Direction direction)
{
    return direction == FORWARD ? BACKWARD : FORWARD;
}

/* The cheapest of the arcs to `head`, the first among equals.  If none, its head is NO_VERTEX. */
static inline Arc
arcs_find(ArcRange arcs, Vertex head)
{
    Arc best = {INFINITE_COST, NO_VERTEX, 0};

    for_each_in (arc, arcs)
    {
        if (arc->head == head && (best.head == NO_VERTEX || arc->cost < best.cost))
            best = (Arc){arc->cost, head, arc->id};
    }
    return best;
}

/* Sorts arcs by head, then cost, then arc id. */
extern void adjacency_sort_arcs(Arc *arcs, size_t count);

/*
 * The same arcs, with their arc ids, each turned round, and packed.  Their heads are below
 * `vertex_count`.
 */
extern bool adjacency_transpose(Task *task, const Adjacency *adjacency, uint32_t vertex_count,
                                Adjacency *reversed);

static inline bool
adjacency_reverse(Task *task, const Adjacency *adjacency, Adjacency *reversed)
{
    return adjacency_transpose(task, adjacency, adjacency->vertex_count, reversed);
}

/* The next three are for packed arcs.  This one releases them, and they must be the task's. */
extern void adjacency_free(Task *task, const Adjacency *adjacency);

extern void adjacency_write(const Adjacency *adjacency, ImageWriter *writer);
extern void adjacency_read(Adjacency *adjacency, ImageReader *reader, uint32_t vertex_count);

/* Is it safe to search, with every arc id below `id_count`? */
extern bool adjacency_check(const Adjacency *adjacency, uint64_t id_count);

#endif
