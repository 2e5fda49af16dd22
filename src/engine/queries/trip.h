/*
 * Routes between vertices of the roads, whatever states the method searches.
 */
#ifndef BYWAY_TRIP_H
#define BYWAY_TRIP_H

#include "engine/graph/states.h"
#include "engine/search/method.h"

/* All that a query on the roads works with.  The finder's graph is the space's states. */
typedef struct Traveller
{
    const StateSpace *space;
    Finder finder;
    Search *search;
    Route *route;
} Traveller;

/* The search's two lists of origins, by Direction, emptied.  NULL if its task has failed. */
extern OriginList *trip_origins(Search *search);

/* Those that return a bool are false if that task has failed. */

/* The terminals of two vertices, by Direction, which have their origins in those lists */
extern bool trip_terminals(const StateSpace *space, Search *search, Vertex start, Vertex end,
                           Terminal ends[2]);

/* Sets search->cost, in the search's own terms, and with `unpack` the route if there is one. */
extern bool trip_find(const Traveller *traveller, Vertex start, Vertex end, bool unpack);

/*
 * With turns: in which state the cheapest route through all stops passes each.  That is NO_VERTEX
 * for as long as it has not left the first.  Sets search->cost to that of the whole route.
 */
extern bool trip_plan_stops(const Traveller *traveller, const Vertex *stops, uint32_t count,
                            Vertex *states);

/* Then the route from stop `leg` to the next */
extern bool trip_find_leg(const Traveller *traveller, const Vertex *stops, const Vertex *states,
                          uint32_t leg);

#endif
