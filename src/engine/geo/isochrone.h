/*
 * Nested polygons round what is within each of several costs.
 *
 * The roads of a band are painted on a grid, as are the other roads nearby, which the polygon keeps
 * away from.
 */
#ifndef BYWAY_ISOCHRONE_H
#define BYWAY_ISOCHRONE_H

#include "engine/base/sparse.h"
#include "engine/geo/area.h"
#include "engine/geo/contour.h"

/*
 * Set the first three members, and leave the rest zeros.  Memory comes from the task of the area's
 * map.
 */
typedef struct Isochrone
{
    const Area *area;
    Position start; /* which all polygons hold, as they do the snapped point */
    double margin;  /* beyond the roads, as a distance; or NaN */

    /*
     * Positions become distances east and north of the snapped point, and those squares of the
     * grid.
     */
    Scale scale;
    double square; /* 0 before the first band */

    SparseArray rows;     /* what is known of each */
    SparseArray vertices; /* 1 + the entry by which each is first reached */
    Trace whole;          /* the rows that are wholly reached, with NaN between them */
    Trace partial;        /* likewise the parts of others */
    Trace scratch;

    /* Of the last band */
    Raster raster;
    Runs runs;
    Contour contours[2];
    uint32_t band_count;
    Trace result;
} Isochrone;

/*
 * Limits must rise, up to that of the area.  The outline lasts until the next.  False if the task
 * has failed.
 */
extern bool isochrone_next(Isochrone *self, Cost limit, Outline *outline);

#endif
