/*
 * A grid of nodes with some flags each, on which areas are painted, grown and shrunk.
 */
#ifndef BYWAY_RASTER_H
#define BYWAY_RASTER_H

#include "engine/base/task.h"

/* In units of the grid, whose nodes are at whole numbers */
typedef struct GridPoint
{
    double x;
    double y;
} GridPoint;

#define RASTER_MAX_SIDE 8192

typedef struct Raster
{
    int32_t left; /* the position of the first node */
    int32_t bottom;
    int32_t width;
    int32_t height;
    uint8_t *flags; /* row by row */
} Raster;

static inline size_t
raster_size(const Raster *raster)
{
    return (size_t) raster->width * (size_t) raster->height;
}

/*
 * Flags the four corners of each square that a segment touches, which must all be there.  Any
 * contour round those nodes then holds the segment.
 */
extern void raster_cover(const Raster *raster, GridPoint from, GridPoint to, uint8_t flag);

/*
 * Flags the nodes that are nearest to a segment, which may leave the grid.  Returns how many newly
 * flagged ones have the flag `counted`.
 */
extern uint32_t raster_sketch(const Raster *raster, GridPoint from, GridPoint to, uint8_t flag,
                              uint8_t counted);

/* A distance of one square, as measured by raster_measure() in the mean of all directions */
#define RASTER_UNIT 5.18

/*
 * For each node, the chamfer distance (Borgefors 1986) to the nearest whose flags, of those in
 * `mask`, are just `wanted`.  That is within 4% of the true one, up to some thousands of squares.
 */
extern void raster_measure(const Raster *raster, uint8_t mask, uint8_t wanted, int16_t *distances);

/* Neighbouring nodes in a row */
typedef struct Run
{
    int32_t row;
    int32_t begin;
    int32_t end;
    uint32_t blob; /* the first of the runs that are connected with it */
} Run;

typedef struct Runs
{
    uint32_t count;
    Run *items; /* NULL at first; they grow in the task's memory */
} Runs;

/*
 * Lists the nodes that have a flag, which are connected across corners too.  Or those that lack it,
 * which are not.
 */
extern bool raster_find_runs(Task *task, const Raster *raster, uint8_t flag, bool has_it,
                             Runs *runs);

static inline uint8_t *
run_flags(const Raster *raster, Run run)
{
    return raster->flags + (size_t) run.row * (size_t) raster->width;
}

#endif
