/*
 * From a point on the map to a place in the graph.
 */
#ifndef BYWAY_SNAP_H
#define BYWAY_SNAP_H

#include "engine/geo/nearest.h"
#include "engine/queries/place_matrix.h"

typedef enum Curb
{
    CURB_ANY,
    CURB_LEFT,
    CURB_RIGHT
} Curb;

typedef struct Probe
{
    Position point;
    double max_distance; /* if it is negative, there is no point */
    double heading;      /* in which to set off, in degrees clockwise from north; or NaN */
    Curb curb;           /* the side of the vehicle on which the point must lie */
} Probe;

/* Start with all zeros.  The arrays grow in the memory of the map's task, and can be used again. */
typedef struct Snap
{
    /* On the nearest row */
    uint32_t row;
    double fraction; /* of its line as that is drawn */
    Position at;
    double distance;

    /* On all rows that run there.  The fraction of an edge point is a share of the true length. */
    uint32_t count;
    EdgePoint *points;
    Mark *marks;

    Hit *hits;
} Snap;

/* False if there is no such place, or if the task has failed. */
extern bool snap_find(RoadMap *map, const Probe *probe, Snap *snap);

/*
 * The places of many probes, and unless `marks` is NULL those of all their points in a row.  They
 * belong to `task`.
 */
extern bool snap_all(RoadMap *map, Task *task, const Probe *probes, uint32_t count, PlaceSet *set,
                     const Mark **marks);

static inline Place
snap_place(const Snap *snap)
{
    return (Place){snap->count, snap->points};
}

#endif
