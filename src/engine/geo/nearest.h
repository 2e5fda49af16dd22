/*
 * The segments of open, snappable rows that are nearest to a point.
 */
#ifndef BYWAY_NEAREST_H
#define BYWAY_NEAREST_H

#include "engine/geo/roadmap.h"

/* A segment's nearest position */
typedef struct Hit
{
    uint32_t row;
    Mark mark;
    double distance; /* on the map */
    double rank;     /* the same with some of any difference in height */
} Hit;

/* Says which segments count. */
typedef bool (*HitFilter)(const void *argument, const Hit *hit, const EdgePoint *edge);

typedef struct Nearby
{
    /* The question */
    RoadMap *map;
    Position point;
    double max_distance;
    HitFilter filter; /* or NULL */
    const void *argument;

    /*
     * The nearest is first: of several, that of the lowest key.  Then come any within 2 cm of it,
     * and others.
     */
    uint32_t count;
    Hit *hits; /* NULL at first; they grow in the memory of the map's task */
} Nearby;

/* False if there is none, or if the task has failed. */
extern bool nearby_find(Nearby *nearby);

#endif
