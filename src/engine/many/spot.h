/*
 * Points on edges.  Part of an edge costs that share of the whole.
 */
#ifndef BYWAY_SPOT_H
#define BYWAY_SPOT_H

#include "engine/method.h"

typedef struct Spot
{
    int64_t edge_id;
    Vertex ends[2];  /* source and target */
    Cost cost[2];    /* by Direction; infinite if it is closed */
    double fraction; /* of the way from the source to the target */
} Spot;

typedef enum SpotStatus
{
    SPOT_FOUND,
    SPOT_MISSING,
    SPOT_AMBIGUOUS /* edges with that id join different vertices */
} SpotStatus;

/*
 * Completes a spot from its edge id.  If its ends are not NO_VERTEX, only edges with those ends
 * count.  Of several with the same ends, each direction takes the cheapest.
 */
extern SpotStatus spot_locate(const Graph *graph, Spot *spot);

/* The vertex that a spot is at, or NO_VERTEX if it is inside its edge. */
static inline Vertex
spot_vertex(const Spot *spot)
{
    return spot->fraction == 0 ? spot->ends[0] : spot->fraction == 1 ? spot->ends[1] : NO_VERTEX;
}

/* Of travelling along the spot's edge between two fractions */
extern Cost spot_cost(const Spot *spot, double from, double to);

/* A way between two spots */
typedef struct Passage
{
    Cost cost;      /* infinite if there is none */
    bool is_direct; /* it stays on their common edge, and the rest means nothing */

    /* It leaves the first edge and enters the second at these ends, with search->route between. */
    int exit;
    int entry;
} Passage;

/* False if the search's task has failed. */
extern bool spot_find_passage(Finder finder, Search *search, const Spot *start, const Spot *end,
                              Passage *passage);

#endif
