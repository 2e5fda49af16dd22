/*
 * From roads on a raster to the area that they serve.
 */
#ifndef BYWAY_SHAPE_H
#define BYWAY_SHAPE_H

#include "engine/geo/raster.h"

enum
{
    NODE_REACHED = 1 << 0,
    NODE_KEPT = 1 << 1,   /* it must be inside, but nothing grows from it */
    NODE_BEYOND = 1 << 2, /* on a road that is not reached */
    NODE_INSIDE = 1 << 3,
    NODE_SPARE = 1 << 4
};

/* In squares of the grid */
typedef struct Shape
{
    double radius; /* gaps between reached roads are closed up to twice this; no less than the
                      margin */
    double margin;
    bool is_margin_firm; /* it holds even where other roads are nearer */
} Shape;

/* How many nodes a raster needs beyond the flagged ones */
static inline int32_t
shape_border(Shape shape)
{
    return (int32_t) (1.1 * shape.radius) + 4;
}

/*
 * Sets NODE_INSIDE from the first three flags, and lists those nodes.  Inside are the reached roads
 * with a margin, the gaps between them and the blocks that they enclose, but not what lies by other
 * roads.
 */
extern bool shape_fill(Task *task, const Raster *raster, Shape shape, Runs *runs);

#endif
