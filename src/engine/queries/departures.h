/*
 * The arcs of the roads that are within a cost of a place, at least in part.
 */
#ifndef BYWAY_DEPARTURES_H
#define BYWAY_DEPARTURES_H

#include "engine/queries/edge_point.h"

typedef struct Departure
{
    LooseArc arc;

    /*
     * The least cost of getting to its tail and turning into it.  On the way to the place, that
     * from its head on, for a route that begins on the arc.
     */
    Cost cost;
} Departure;

/* Start with all zeros.  They grow in a task's memory. */
typedef struct Departures
{
    uint32_t count;
    Departure *items;
} Departures;

/* BACKWARD is for the ways that lead to the place.  False if either task has failed. */
extern bool departures_find(Task *task, const Traveller *traveller, Place place,
                            Direction direction, Cost limit, Departures *departures);

#endif
