/*
 * Routes that are good, and really differ from the shortest one.
 */
#ifndef BYWAY_ALTERNATIVES_H
#define BYWAY_ALTERNATIVES_H

#include "engine/queries/path_set.h"
#include "engine/queries/trip.h"

/* Each part of an alternative up to this share of the shortest path's cost is a shortest path. */
#define LOCAL_SHARE 0.25

typedef struct AlternativeLimits
{
    uint32_t count; /* the shortest path included */

    /* As shares of that one's cost: its own, and that of what it shares with the paths before it */
    double stretch;
    double shared;

    /* In order: arcs of the roads that pass an end, if that is a point.  To take one is a loop. */
    Vector end_arcs;
} AlternativeLimits;

/*
 * Adds a shortest path between two terminals to an empty set, if there is one, and then the
 * alternatives that it finds.  No cost may be negative.  The origins may be trip_origins().  False
 * if the set's task or the search's has failed.
 */
extern bool alternatives_find(const Traveller *traveller, const Terminal ends[2],
                              AlternativeLimits limits, PathSet *result);

#endif
