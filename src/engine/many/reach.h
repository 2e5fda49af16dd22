/*
 * Everything within a given cost of some origins.
 */
#ifndef BYWAY_REACH_H
#define BYWAY_REACH_H

#include "engine/method.h"

typedef struct Origin
{
    Vertex vertex;
    Cost cost; /* of being there */
} Origin;

typedef struct Reach
{
    /* The question.  A vertex may be among the origins more than once. */
    const Origin *origins;
    uint32_t origin_count;
    Direction direction; /* BACKWARD for the ways that lead to the origins */
    Cost limit;

    /* The answer, which lies in the search.  Costs and parents are in the frontier of that
     * direction. */
    uint32_t count;
    const Vertex *vertices; /* each after its parent */
    const Vertex *roots;    /* by vertex: its origin */
} Reach;

/* False if the search's task has failed. */
extern bool reach_find(Reach *reach, Finder finder, Search *search);

#endif
