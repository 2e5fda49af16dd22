/*
 * The queries that are timed, each with its right answer.
 *
 * Group 0 has uniformly random pairs.  In group k, the end is the vertex that Dijkstra's algorithm
 * settles after 2^k others.  A file has a line "group source target cost" for each pair.
 */
#ifndef BYWAY_BENCH_PAIRS_H
#define BYWAY_BENCH_PAIRS_H

#include "rig.h"

#define PAIR_GROUPS 32
#define RANDOM_GROUP 0

typedef struct Pair
{
    Vertex start;
    Vertex end;
    Cost cost;
} Pair;

typedef struct PairList
{
    uint32_t count;
    Pair *pairs;
} PairList;

/* Prints a file of pairs, the same each time. */
extern void pairs_draw(Task *task, const Graph *graph);

extern void pairs_read(Task *task, const Graph *graph, const char *path,
                       PairList groups[PAIR_GROUPS]);

/* Ends the program unless the costs agree. */
static inline void
require_cost(Cost found, Cost right)
{
    if (found != right)
        require(fabs(found - right) <= COST_TOLERANCE * cost_min(found, right), "a cost is wrong");
}

#endif
