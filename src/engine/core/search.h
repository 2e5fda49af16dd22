/*
 * The workspace of point-to-point queries, and the steps that all methods share.
 *
 * It is allocated once for the largest graph that it will serve, and a query allocates nothing.
 * Several arrays are sized for a worst case that roads never reach; those pages stay untouched.
 */
#ifndef BYWAY_SEARCH_H
#define BYWAY_SEARCH_H

#include "engine/core/bit_queue.h"
#include "engine/core/frontier.h"
#include "engine/core/route.h"

#define SEARCH_ROOM 64

/* Whatever a search wants to remember about a vertex */
typedef struct Memo
{
    Cost cost;
    uint32_t number;
    uint32_t round; /* in which it was written; the rest means nothing in any other */
} Memo;

typedef struct Search
{
    Task *task; /* is asked now and then whether to go on */
    uint32_t capacity;
    Frontier frontiers[2]; /* by Direction */

    /* The last query's result and effort */
    Cost cost; /* infinite if there is no route */
    Vertex meeting;
    Vertex origins[2]; /* by Direction; only of a method that starts no frontier */
    uint64_t settled;
    uint64_t relaxed;
    Route route;

    /* Scratch space for reading off a route */
    Link *trace; /* 2 * capacity */
    Link *stack; /* capacity */

    /* For methods that need more than two frontiers */
    Cost *tentative[2]; /* by Direction; never cleared */
    Frontier climb;
    BitQueue ranks[2];
    uint64_t *marks; /* a bit for each vertex; never cleared */
    void *room;      /* SEARCH_ROOM bytes for each vertex and one more; never cleared */
    Memo *memos;
    uint32_t round;
} Search;

/* Prepares for graphs of up to `capacity` vertices. */
extern bool search_init(Search *search, Task *task, uint32_t capacity);

/* Forgets all memos, in constant time. */
extern void search_forget_memos(Search *search);

static inline bool
search_has_memo(const Search *search, Vertex vertex)
{
    return search->memos[vertex].round == search->round;
}

/* Forgets the last query. */
static inline void
search_clear(Search *search)
{
    search->cost = INFINITE_COST;
    search->meeting = NO_VERTEX;
    search->settled = search->relaxed = 0;
    frontier_clear(&search->frontiers[FORWARD]);
    frontier_clear(&search->frontiers[BACKWARD]);
}

/* The same, and starts a frontier at each end. */
static inline void
search_begin(Search *search, Vertex start, Vertex end)
{
    search_clear(search);
    frontier_relax(&search->frontiers[FORWARD], start, 0, NO_VERTEX);
    frontier_relax(&search->frontiers[BACKWARD], end, 0, NO_VERTEX);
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

/* Call once for each settled vertex.  False if the host wants the query stopped. */
static inline bool
search_proceed(Search *search)
{
    return task_step(search->task, "searching", search->settled, 2 * (uint64_t) search->capacity);
}

/* The link of the arc that one side of a search takes from `parent` to `vertex` */
typedef Link (*StepLink)(const void *context, Direction direction, Vertex parent, Vertex vertex);

static inline Vertex
search_parent(const Search *search, Direction direction, Vertex vertex)
{
    return search->frontiers[direction].labels[vertex].parent;
}

/*
 * After a search that found a route, puts the links of its steps into search->trace in the order of
 * travel, and returns their number.
 */
extern uint32_t search_trace(Search *search, StepLink step_link, const void *context);

/* The same for the steps between one side's origin and a vertex that it has reached */
extern uint32_t search_trace_side(const Search *search, Direction side, Vertex vertex,
                                  StepLink step_link, const void *context, Link *links);

extern void links_reverse(Link *links, uint32_t count);

#endif
