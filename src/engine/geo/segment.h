/*
 * Positions and segments that are close together, measured in a plane with a given scale.
 */
#ifndef BYWAY_SEGMENT_H
#define BYWAY_SEGMENT_H

#include "engine/geo/polyline.h"

/* In metres.  Storeys and bridges are higher, and the errors of a terrain model lower. */
#define MAX_STEP 2

/* A missing height meets any. */
static inline bool
heights_meet(const Frame *frame, Position a, Position b)
{
    return !(fabs(a.z - b.z) > MAX_STEP * frame->metre);
}

/* From a to b, east and north */
static inline Scale
plane_offset(const Frame *frame, Scale scale, Position a, Position b)
{
    return (Scale){frame_east(frame, a.x, b.x) * scale.x, (b.y - a.y) * scale.y};
}

static inline double
plane_distance(const Frame *frame, Scale scale, Position a, Position b)
{
    Scale offset = plane_offset(frame, scale, a, b);

    return sqrt(offset.x * offset.x + offset.y * offset.y);
}

/* `t` runs from 0 at a to 1 at b. */
extern Position segment_at(const Frame *frame, Position a, Position b, double t);

/* The position on a segment that is nearest to a point */
typedef struct Foot
{
    double t;
    Position at;
    double distance;
} Foot;

/* On a vertical segment it goes by the height. */
extern Foot segment_foot(const Frame *frame, Scale scale, Position a, Position b, Position point);

#endif
