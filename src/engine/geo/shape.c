#include "engine/geo/shape.h"

/* A node is left out if a reached road is more than 1 / YIELD as far from it as another. */
#define YIELD 2

static int16_t
in_units(double squares)
{
    return (int16_t) fmin(fmax(squares, 0) * RASTER_UNIT, 30000);
}

/* Sets NODE_INSIDE where the distance is at most the limit, or with `is_above` where it is not. */
static void
select_by_distance(const Raster *raster, const int16_t *restrict distances, int16_t limit,
                   bool is_above)
{
    uint8_t *restrict flags = raster->flags;
    uint8_t above = is_above ? NODE_INSIDE : 0;

    for (size_t i = 0, size = raster_size(raster); i < size; i++)
        flags[i] = (flags[i] & ~NODE_INSIDE) | (distances[i] > limit ? above : above ^ NODE_INSIDE);
}

/* By blob, from `first` on: has it a node with one of these flags?  The task owns the array. */
static uint8_t *
list_contents(Task *task, const Raster *raster, const Runs *runs, uint8_t flags, uint32_t first)
{
    uint8_t *contents = task_alloc_zero(task, runs->count, sizeof(uint8_t));

    for (const Run *run = runs->items; contents != NULL && run < runs->items + runs->count; run++)
    {
        for (int32_t i = run->begin; run->blob >= first && i < run->end && contents[run->blob] == 0;
             i++)
            contents[run->blob] = run_flags(raster, *run)[i] & flags;
    }
    return contents;
}

/* The first run is at the border, and all that is not connected with it is enclosed. */
static bool
fill_holes(Task *task, const Raster *raster, uint8_t unless, Runs *runs)
{
    uint8_t *contents = raster_find_runs(task, raster, NODE_INSIDE, false, runs)
                            ? list_contents(task, raster, runs, unless, 1)
                            : NULL;

    for (uint32_t at = 0; contents != NULL && at < runs->count; at++)
    {
        Run run = runs->items[at];

        for (int32_t i = run.begin; run.blob != 0 && contents[run.blob] == 0 && i < run.end; i++)
            run_flags(raster, run)[i] |= NODE_INSIDE;
    }
    task_free(task, contents);
    return task_ok(task);
}

static void
yield_to_other_roads(const Raster *raster, const int16_t *restrict to_reached,
                     const int16_t *restrict to_beyond, int16_t firm)
{
    uint8_t *restrict flags = raster->flags;

    for (size_t i = 0, size = raster_size(raster); i < size; i++)
    {
        bool stays = ((flags[i] & NODE_INSIDE) != 0) & (to_reached[i] <= to_beyond[i] / YIELD);
        bool is_firm = ((flags[i] & NODE_KEPT) != 0) | (to_reached[i] <= firm);

        flags[i] = (flags[i] & ~NODE_INSIDE) | ((stays | is_firm) ? NODE_INSIDE : 0);
    }
}

/* Drops the blobs that have nothing of their own. */
static bool
drop_specks(Task *task, const Raster *raster, Runs *runs)
{
    uint8_t *contents = list_contents(task, raster, runs, NODE_REACHED | NODE_KEPT, 0);
    uint32_t count = 0;

    for (uint32_t at = 0; contents != NULL && at < runs->count; at++)
    {
        Run run = runs->items[count] = runs->items[at];

        count += contents[run.blob] != 0;
        for (int32_t i = run.begin; contents[run.blob] == 0 && i < run.end; i++)
            run_flags(raster, run)[i] &= ~NODE_INSIDE;
    }
    runs->count = count;
    task_free(task, contents);
    return task_ok(task);
}

/* The roads grow by the radius, and what they cover then shrinks by all of that but the margin. */
bool
shape_fill(Task *task, const Raster *raster, Shape shape, Runs *runs)
{
    int16_t *to_reached = task_alloc(task, raster_size(raster), sizeof(int16_t));
    int16_t *to_others = task_alloc(task, raster_size(raster), sizeof(int16_t));

    if (!task_ok(task))
        return false;
    raster_measure(raster, NODE_REACHED, NODE_REACHED, to_reached);
    select_by_distance(raster, to_reached, in_units(shape.radius), false);
    if (!fill_holes(task, raster, 0, runs))
        return false;
    raster_measure(raster, NODE_INSIDE, 0, to_others);
    select_by_distance(raster, to_others, in_units(shape.radius - shape.margin), true);

    raster_measure(raster, NODE_REACHED | NODE_BEYOND, NODE_BEYOND, to_others);
    yield_to_other_roads(raster, to_reached, to_others,
                         in_units(shape.is_margin_firm ? shape.margin : 0));
    task_free(task, to_reached);
    task_free(task, to_others);
    return fill_holes(task, raster, NODE_BEYOND, runs) &&
           raster_find_runs(task, raster, NODE_INSIDE, true, runs) &&
           drop_specks(task, raster, runs);
}
