/*
 * Everything within a given cost of some origins.
 */
#ifndef BYWAY_REACH_H
#define BYWAY_REACH_H

#include "engine/search/method.h"

typedef struct Reached
{
    Vertex vertex;
    Vertex parent; /* NO_VERTEX at an origin */
    Vertex root;
    Cost cost;
} Reached;

typedef struct Reach
{
    /* The question.  Origins have the user's own costs, and may share a vertex. */
    const Origin *origins;
    uint32_t origin_count;
    Direction direction; /* BACKWARD for the ways that lead to the origins */
    Cost limit;

    /*
     * The answer, which lasts until the search's next.  Each comes after its parent, unless a
     * negative cost has led back from beyond the limit.
     */
    uint32_t count;
    const Reached *reached;
} Reach;

/* False if the search's task has failed. */
extern bool reach_find(Reach *reach, Finder finder, Search *search);

#endif
