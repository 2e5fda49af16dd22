/*
 * The workspace of point-to-point queries, and the steps that all methods share.
 *
 * It is allocated once for the largest graph that it will serve, and a query allocates nothing.
 * Several arrays are sized for a worst case that roads never reach; those pages stay untouched.
 */
#ifndef BYWAY_SEARCH_H
#define BYWAY_SEARCH_H

#include "engine/core/frontier.h"
#include "engine/core/route.h"

typedef struct Search
{
    Task *task; /* is asked now and then whether to go on */
    uint32_t capacity;
    Frontier frontiers[2]; /* by Direction */

    /* The last query's result and effort */
    Cost cost; /* infinite if there is no route */
    Vertex meeting;
    uint64_t settled;
    uint64_t relaxed;
    Route route;

    /* Scratch space for reading off a route */
    Link *trace; /* 2 * capacity */
    Link *stack; /* capacity */
} Search;

/* Prepares for graphs of up to `capacity` vertices. */
extern bool search_init(Search *search, Task *task, uint32_t capacity);

/* Forgets the last query, and starts a frontier at each end. */
static inline void
search_begin(Search *search, Vertex start, Vertex end)
{
    search->cost = INFINITE_COST;
    search->meeting = NO_VERTEX;
    search->settled = search->relaxed = 0;
    frontier_begin(&search->frontiers[FORWARD], start);
    frontier_begin(&search->frontiers[BACKWARD], end);
}

/* Settles the next vertex on one side, and notes the route through it if that is the best yet. */
static ALWAYS_INLINE Vertex
search_settle(Search *search, Direction direction)
{
    Vertex vertex = frontier_settle(&search->frontiers[direction]);
    Cost through = frontier_cost(&search->frontiers[FORWARD], vertex) +
                   frontier_cost(&search->frontiers[BACKWARD], vertex);

    if (through < search->cost)
    {
        search->cost = through;
        search->meeting = vertex;
    }
    search->settled++;
    return vertex;
}

/* What a method does with a settled vertex.  The shared loops inline it. */
typedef void (*ScanStep)(const void *context, Search *search, Direction direction, Vertex vertex);

/* Relaxes all its arcs. */
static ALWAYS_INLINE void
search_scan(Search *search, Direction direction, const Adjacency *adjacency, Vertex vertex)
{
    frontier_scan(&search->frontiers[direction], adjacency, vertex);
    search->relaxed += adjacency->first[vertex + 1] - adjacency->first[vertex];
}

/* Call once for each settled vertex.  False if the host wants the query stopped. */
static inline bool
search_proceed(Search *search)
{
    return task_step(search->task, "searching", search->settled, 2 * (uint64_t) search->capacity);
}

/* The link of the arc in `adjacency` by which one side reached a vertex other than its origin. */
static inline Link
search_arrival(const Search *search, Direction direction, const Adjacency *adjacency, Vertex vertex)
{
    return adjacency_find(adjacency, search->frontiers[direction].labels[vertex].parent, vertex)
        ->link;
}

/*
 * After a search that found a route over `adjacency` (by Direction), puts the links of its arcs
 * into search->trace in the order of travel, and returns their number.
 */
extern uint32_t search_trace(Search *search, const Adjacency adjacency[2]);

#endif
