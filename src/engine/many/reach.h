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

    /* The answer, which lies in the search */
    uint32_t count;
    const Graph *graph;
    const Search *search;
    const Vertex *names; /* the vertices by the frontier's numbers, or NULL if those are the same */
} Reach;

typedef struct Reached
{
    Vertex vertex;
    Vertex parent; /* NO_VERTEX at an origin */
    Vertex root;
    Cost cost;
} Reached;

/* False if the search's task has failed. */
extern bool reach_find(Reach *reach, Finder finder, Search *search);

/* Each comes after its parent, unless a negative cost has led back from beyond the limit. */
extern Reached reach_get(const Reach *reach, uint32_t i);

#endif
