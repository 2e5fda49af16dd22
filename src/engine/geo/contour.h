/*
 * Polygons round the flagged nodes of a raster.
 *
 * A *gate* is a side of a square that joins a flagged node to another node.  A contour crosses each
 * gate once, and runs straight within a square.  Wherever on the gates it does so, it is valid, and
 * holds just the flagged nodes.  So it goes straight for as long as it can.
 */
#ifndef BYWAY_CONTOUR_H
#define BYWAY_CONTOUR_H

#include "engine/base/chains.h"
#include "engine/base/vector.h"
#include "engine/geo/raster.h"
#include "engine/geo/wkb.h"

typedef struct Gate
{
    int32_t x; /* of the flagged node, in the grid */
    int32_t y;
    int32_t side;    /* 0 to 3, anticlockwise from the east */
    double crossing; /* from 0 at that node to 1 at the other */
} Gate;

/* Start with zeros but for the task, which owns the arrays. */
typedef struct Contour
{
    Task *task;
    Trace points; /* in the grid */
    Vector ring_ends;
    Vector polygon_ends;

    uint32_t depth; /* how many contours lie within it on the same grid */
    uint32_t gate_count;
    Gate *gates;
    Chains by_place;
} Contour;

/* Each leaves the next less room. */
#define CONTOUR_MAX_DEPTH 50

/*
 * The runs are those with the flag, and none is at the raster's border.  `spare` is a flag that no
 * node has.  Unless it is NULL, `inner` is a contour round some of the nodes, which this one then
 * holds.
 */
extern bool contour_trace(Contour *contour, const Raster *raster, const Runs *runs, uint8_t flag,
                          uint8_t spare, const Contour *inner);

static inline Outline
contour_outline(const Contour *contour)
{
    return (Outline){contour->points.line, contour->ring_ends.count, contour->ring_ends.items,
                     contour->polygon_ends.count, contour->polygon_ends.items};
}

#endif
