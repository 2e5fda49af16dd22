/*
 * Points on edges.  Part of an edge costs that share of the whole.
 */
#ifndef BYWAY_EDGE_POINT_H
#define BYWAY_EDGE_POINT_H

#include "engine/queries/trip.h"

typedef struct EdgePoint
{
    int64_t edge_id;
    Vertex ends[2];  /* source and target */
    Cost cost[2];    /* by Direction; infinite if it is closed */
    double fraction; /* of the way from the source to the target */
    ArcId arcs[2];   /* by Direction, where it is open */

    /* The rest may be zeros. */
    uint32_t row;   /* tells apart edges that have the same id and ends */
    bool is_held;   /* it counts as inside its edge even at an end */
    bool has_state; /* it is held, only one direction is open, and that is passed in this state */
    Vertex state;
} EdgePoint;

/* One location, which is on several edges where they run along the same street */
typedef struct Place
{
    uint32_t count;
    const EdgePoint *points;
} Place;

typedef enum EdgePointStatus
{
    EDGE_POINT_FOUND,
    EDGE_POINT_MISSING,
    EDGE_POINT_AMBIGUOUS /* edges with that id join different vertices */
} EdgePointStatus;

/*
 * Completes an edge point from its edge id.  If its ends are not NO_VERTEX, only edges with those
 * ends count.  Of several with the same ends, each direction takes the cheapest.
 */
extern EdgePointStatus edge_point_locate(const Graph *graph, EdgePoint *point);

/* The vertex that an edge point is at, or NO_VERTEX if it is inside its edge. */
static inline Vertex
edge_point_vertex(const EdgePoint *point)
{
    if (point->is_held || (point->fraction != 0 && point->fraction != 1))
        return NO_VERTEX;
    return point->ends[point->fraction == 1];
}

/* Of travelling along the edge point's edge between two fractions */
extern Cost edge_point_cost(const EdgePoint *point, double from, double to);

/* Of going from a point to one end of its edge, or with BACKWARD of coming from there */
extern Cost edge_point_cost_to_end(const EdgePoint *point, int end, Direction side);

/*
 * Adds the states in which a route leaves a place, or with BACKWARD those from which it comes to
 * it, at the user's own costs.  Inside an edge, that edge is its past; at a vertex it has none.
 */
extern bool place_add_origins(OriginList *list, const StateSpace *space, Place place,
                              Direction side);

/* The same as a terminal, which points into the list until that grows */
extern Terminal place_terminal(OriginList *list, const StateSpace *space, Place place,
                               Direction side);

/* A way between two places */
typedef struct EdgeRoute
{
    Cost cost;     /* infinite if there is none */
    uint32_t from; /* which of their points it joins */
    uint32_t to;
    bool is_direct; /* it stays on their common edge, and the rest means nothing */

    /* It leaves the first edge and enters the second at these ends, with a route between. */
    int exit;
    int entry;
    Cost penalty; /* for the turn into the second */
} EdgeRoute;

/*
 * The best of the ways that no search finds: along one edge, and with turns those from a vertex
 * that take no whole arc.
 */
extern EdgeRoute edge_route_local(const StateSpace *space, Place start, Place end);

/*
 * Fills in a way that has only its cost, from the traveller's route, which a search between the
 * terminals of the two places has left.  False if its task has failed.
 */
extern bool edge_route_complete(const Traveller *traveller, Place start, Place end, EdgeRoute *way);

/* One search.  Without `unpack`, only the cost means anything.  False if its task has failed. */
extern bool edge_route_find(const Traveller *traveller, Place start, Place end, bool unpack,
                            EdgeRoute *way);

#endif
