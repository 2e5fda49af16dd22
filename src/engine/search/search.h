/*
 * The workspace of point-to-point queries, and the steps that all methods share.
 *
 * It starts small, and grows in its task's memory by what searches reach.  Whatever a method needs
 * beyond the two frontiers is its own scratch, which is made when it first asks.
 */
#ifndef BYWAY_SEARCH_H
#define BYWAY_SEARCH_H

#include "engine/base/vector.h"
#include "engine/graph/route.h"
#include "engine/search/frontier.h"

/* A module's scratch, known by the address of this description */
typedef struct ScratchKind
{
    size_t size;
    bool (*init)(void *scratch, Task *task, uint32_t capacity); /* NULL if zeros will do */
} ScratchKind;

typedef struct Scratch
{
    const ScratchKind *kind;
    struct Scratch *next;
    uint64_t data[];
} Scratch;

typedef struct Search
{
    Task *task; /* has its memory, and is asked now and then whether to go on */
    uint32_t capacity;

    /*
     * The query, by Direction.  The origins must stay in place until its route has been read off.
     */
    Terminal ends[2];
    Origin pair[2]; /* their place if each end is one vertex */

    /* Its result and effort */
    Cost cost; /* infinite if there is no route */
    Vertex meeting;
    uint64_t settled;
    uint64_t relaxed;
    Frontier frontiers[2]; /* by Direction */

    /* For reading off a route */
    Vector trace;
    Vector stack;

    Scratch *scratches;
} Search;

/* Prepares for graphs of up to `capacity` vertices. */
extern bool search_init(Search *search, Task *task, uint32_t capacity);

/* The slow part of search_scratch() */
extern void *search_add_scratch(Search *search, const ScratchKind *kind);

/* As the last query left it.  NULL if the task has failed. */
static inline void *
search_scratch(Search *search, const ScratchKind *kind)
{
    for (Scratch *scratch = search->scratches; scratch != NULL; scratch = scratch->next)
    {
        if (scratch->kind == kind)
            return scratch->data;
    }
    return search_add_scratch(search, kind);
}

/* Forgets the last result. */
static inline void
search_clear(Search *search)
{
    search->cost = INFINITE_COST;
    search->meeting = NO_VERTEX;
    search->settled = search->relaxed = 0;
    frontier_clear(&search->frontiers[FORWARD]);
    frontier_clear(&search->frontiers[BACKWARD]);
}

/*
 * The same, and starts a frontier at each end.  `numbers` translates vertices, unless it is NULL.
 */
static inline void
search_begin(Search *search, const Vertex *numbers)
{
    search_clear(search);
    for (Direction side = FORWARD; side <= BACKWARD; side++)
        frontier_begin_at(&search->frontiers[side], search->ends[side], numbers);
}

/* Notes a route by way of `vertex` if it is the best yet. */
static inline void
search_offer(Search *search, Vertex vertex, Cost cost)
{
    if (cost < search->cost)
    {
        search->cost = cost;
        search->meeting = vertex;
    }
}

/* The same, at the costs that the two frontiers have for it */
static ALWAYS_INLINE void
search_meet(Search *search, Vertex vertex)
{
    search_offer(search, vertex,
                 frontier_cost(&search->frontiers[FORWARD], vertex) +
                     frontier_cost(&search->frontiers[BACKWARD], vertex));
}

/* Settles the next vertex on one side, and notes the route through it if that is the best yet. */
static ALWAYS_INLINE Vertex
search_settle(Search *search, Direction direction)
{
    Vertex vertex = frontier_settle(&search->frontiers[direction]);

    search_meet(search, vertex);
    search->settled++;
    return vertex;
}

/* What a method does with a settled vertex.  The shared loops inline it. */
typedef void (*ScanStep)(const void *context, Search *search, Direction direction, Vertex vertex);

/* Relaxes all its arcs. */
static ALWAYS_INLINE void
search_scan(Search *search, Direction direction, ArcRange arcs, Vertex vertex)
{
    frontier_scan(&search->frontiers[direction], arcs, vertex);
    search->relaxed += arcs.end - arcs.begin;
}

/* Call once for each settled vertex.  Rounding can settle one often, so progress is not known. */
static inline bool
search_proceed(Search *search)
{
    return task_step(search->task, "searching", search->settled, UINT64_MAX);
}

/* The arc id of the arc that one side of a search takes from `parent` to `vertex` */
typedef ArcId (*StepArc)(const void *context, Direction direction, Vertex parent, Vertex vertex);

static inline Vertex
search_parent(const Search *search, Direction direction, Vertex vertex)
{
    return frontier_parent(&search->frontiers[direction], vertex);
}

/* The graph's vertex from which one side has come to `vertex` */
extern Vertex search_origin(const Search *search, Direction side, Vertex vertex);

/*
 * After a search that found a route, puts the arc ids of its steps into search->trace, in the order
 * of travel.  False if the task has failed.
 */
extern bool search_trace(Search *search, StepArc step_arc, const void *context);

/* Appends those between one side's origin and a vertex that it has reached. */
extern bool search_trace_side(Search *search, Direction side, Vertex vertex, StepArc step_arc,
                              const void *context);

#endif
