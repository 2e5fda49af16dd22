/*
 * The search of method "acyclic".  It knows vertices by their positions, and counts its delete-min
 * operations as search->settled.
 */
#ifndef BYWAY_SPREAD_H
#define BYWAY_SPREAD_H

#include "engine/methods/acyclic/itinerary.h"
#include "engine/search/search.h"

/*
 * Goes on from the vertices that have a cost in the frontier of that direction, whose queue must be
 * empty.  Afterwards all within `limit` have their least.  With `has_goal`, it only finds
 * search->cost for the origins of the backward frontier.
 */
extern bool acyclic_spread(const Itinerary *itinerary, Search *search, Direction direction,
                           Cost limit, bool has_goal);

#endif
