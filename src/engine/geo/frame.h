/*
 * What coordinates mean.  Distances are metres on the WGS 84 spheroid if they are longitudes and
 * latitudes, and otherwise in their own unit.
 */
#ifndef BYWAY_FRAME_H
#define BYWAY_FRAME_H

#include "engine/base/types.h"

#define PI 3.14159265358979323846

/* No coordinate is as large, so squares are finite and boxes fit into floats. */
#define MAX_COORDINATE 1e30

/* Has no padding, and is part of the format of images. */
typedef struct Frame
{
    int64_t srid;
    double period; /* a full turn in the angular unit; 0 on a plane */
    double metre;  /* as a distance */
} Frame;

/* A z or m that is missing is NaN. */
typedef struct Position
{
    double x;
    double y;
    double z;
    double m;
} Position;

/* The distances that a unit of x and of y stand for, near some position */
typedef struct Scale
{
    double x;
    double y;
} Scale;

static inline bool
frame_is_angular(const Frame *frame)
{
    return frame->period > 0;
}

/* How far east the second x is of the first, the short way round */
static inline double
frame_east(const Frame *frame, double from, double to)
{
    return frame_is_angular(frame) && fabs(to - from) > frame->period / 2
               ? remainder(to - from, frame->period)
               : to - from;
}

static inline double
frame_radians(const Frame *frame, double angle)
{
    return angle * (2 * PI / frame->period);
}

extern Scale frame_scale(const Frame *frame, double y);

/* Heights do not count. */
extern double frame_distance(const Frame *frame, Position a, Position b);

/* On a sphere, between latitudes whose cosines have this product.  All angles are radians. */
extern double frame_sphere_distance(double north, double east, double cosines);

#define EARTH_RADIUS 6371008.8

#endif
