/*
 * The graph that remains while vertices are contracted: no loops, no parallel arcs, and each list
 * in the order of cost and then of head.
 *
 * Removing a vertex takes it out of its neighbours' lists and leaves its own lists alone.  Those
 * then lead to vertices that are removed later, and so are its arcs in the finished hierarchy.
 */
#ifndef BYWAY_REMAINDER_H
#define BYWAY_REMAINDER_H

#include "engine/search/shortcuts.h"

typedef struct ArcList
{
    uint32_t first; /* in the pool */
    uint32_t count;
    uint32_t capacity;
} ArcList;

/* The lists of one direction.  One that outgrows its place moves to the end. */
typedef struct ArcPool
{
    ArcList *lists; /* by vertex */
    Arc *arcs;
    uint32_t used;
} ArcPool;

typedef struct Remainder
{
    Task *task;
    const Graph *graph;
    uint32_t vertex_count; /* not yet removed */
    uint64_t arc_count;    /* between those */
    ArcPool pools[2];      /* by Direction */
    bool is_symmetric;     /* the two lists of each vertex differ only in their arc ids */

    uint32_t shortcut_count;
    Shortcut *shortcuts;
    float *shortcut_hops; /* how many of the graph's arcs each stands for */
} Remainder;

/* A shortcut that contracting some vertex would add */
typedef struct Bypass
{
    Vertex tail;
    Vertex head;
    Cost cost;
    Shortcut shortcut;
} Bypass;

typedef struct ArcSpan
{
    const Arc *arcs;
    uint32_t count;
} ArcSpan;

extern bool remainder_init(Remainder *remainder, Task *task, const Graph *graph);
extern void remainder_free(Remainder *remainder);

/* Adds the shortcut, in place of a dearer arc or not at all beside one that is as cheap. */
extern bool remainder_add(Remainder *remainder, const Bypass *bypass);

/* A long list keeps the arc until it is tidied, and till then its vertex must not be removed. */
extern void remainder_remove(Remainder *remainder, Vertex vertex);

/* Drops the arcs between `vertex` and removed ones, and tells whether there were any. */
extern bool remainder_tidy(Remainder *remainder, Vertex vertex);

/* Valid until the next remainder_add(). */
static inline ArcSpan
remainder_arcs(const Remainder *remainder, Direction direction, Vertex vertex)
{
    const ArcPool *pool = &remainder->pools[direction];

    return (ArcSpan){pool->arcs + pool->lists[vertex].first, pool->lists[vertex].count};
}

static inline float
remainder_hops(const Remainder *remainder, ArcId arc_id)
{
    uint32_t arc_count = remainder->graph->arc_count;

    return arc_id < arc_count ? 1 : remainder->shortcut_hops[arc_id - arc_count];
}

#endif
