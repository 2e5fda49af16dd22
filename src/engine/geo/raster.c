#include "engine/geo/raster.h"

#include <stdlib.h>
#include <string.h>

#define STRAIGHT 5
#define DIAGONAL 7
#define FAR 32000

/* Steps through the squares that a segment touches, one side at a time. */
typedef struct Walk
{
    size_t node;     /* the first corner of the square in hand */
    int32_t left[2]; /* steps to go */
    ptrdiff_t strides[2];
    double next[2]; /* when it crosses the next line of the grid */
    double pace[2];
} Walk;

/* The points count from the first node, and are not negative. */
static ALWAYS_INLINE Walk
walk_begin(const Raster *raster, GridPoint from, GridPoint to)
{
    double starts[] = {from.x, from.y};
    double ends[] = {to.x, to.y};
    Walk walk = {.node = (size_t) (int32_t) from.y * (size_t) raster->width +
                         (size_t) (int32_t) from.x};

    for (int axis = 0; axis < 2; axis++)
    {
        int32_t square = (int32_t) starts[axis];
        int32_t steps = (int32_t) ends[axis] - square;

        walk.left[axis] = abs(steps);
        walk.strides[axis] = (steps > 0 ? 1 : -1) * (ptrdiff_t) (axis == 0 ? 1 : raster->width);
        walk.pace[axis] = fabs(ends[!axis] - starts[!axis]);
        walk.next[axis] = fabs(square + (steps > 0) - starts[axis]) * walk.pace[axis];
    }
    return walk;
}

static ALWAYS_INLINE bool
walk_on(Walk *walk)
{
    if (walk->left[0] > 0 && (walk->left[1] == 0 || walk->next[0] <= walk->next[1]))
    {
        walk->left[0]--;
        walk->node += walk->strides[0];
        walk->next[0] += walk->pace[0];
        return true;
    }
    walk->node += walk->strides[1];
    walk->next[1] += walk->pace[1];
    return walk->left[1]-- > 0;
}

static GridPoint
shifted(const Raster *raster, GridPoint point, double shift)
{
    return (GridPoint){point.x - raster->left + shift, point.y - raster->bottom + shift};
}

void
raster_cover(const Raster *raster, GridPoint from, GridPoint to, uint8_t flag)
{
    Walk walk = walk_begin(raster, shifted(raster, from, 0), shifted(raster, to, 0));
    uint8_t *lower = raster->flags;
    uint8_t *upper = raster->flags + raster->width;

    do
    {
        lower[walk.node] |= flag;
        lower[walk.node + 1] |= flag;
        upper[walk.node] |= flag;
        upper[walk.node + 1] |= flag;
    } while (walk_on(&walk));
}

static bool
is_within(GridPoint point, GridPoint corner)
{
    return point.x >= 0 && point.y >= 0 && point.x <= corner.x && point.y <= corner.y;
}

static GridPoint
between(GridPoint a, GridPoint b, double t, GridPoint corner)
{
    return (GridPoint){fmin(fmax(a.x + (b.x - a.x) * t, 0), corner.x),
                       fmin(fmax(a.y + (b.y - a.y) * t, 0), corner.y)};
}

/* To the box from 0 to a corner (Liang and Barsky 1984).  False if nothing is left. */
static bool
clip(GridPoint *from, GridPoint *to, GridPoint corner)
{
    GridPoint a = *from;
    GridPoint b = *to;
    double rooms[] = {a.x, corner.x - a.x, a.y, corner.y - a.y};
    double speeds[] = {a.x - b.x, b.x - a.x, a.y - b.y, b.y - a.y};
    double first = 0;
    double last = 1;

    for (int side = 0; side < 4; side++)
    {
        if (speeds[side] > 0)
            last = fmin(last, rooms[side] / speeds[side]);
        else if (speeds[side] < 0)
            first = fmax(first, rooms[side] / speeds[side]);
        else if (rooms[side] < 0)
            return false;
    }
    *from = between(a, b, first, corner);
    *to = between(a, b, last, corner);
    return first <= last;
}

uint32_t
raster_sketch(const Raster *raster, GridPoint from, GridPoint to, uint8_t flag, uint8_t counted)
{
    GridPoint corner = {raster->width - 0.5, raster->height - 0.5};
    uint32_t count = 0;
    Walk walk;

    from = shifted(raster, from, 0.5);
    to = shifted(raster, to, 0.5);
    if (!(is_within(from, corner) && is_within(to, corner)) && !clip(&from, &to, corner))
        return 0;
    walk = walk_begin(raster, from, to);
    do
    {
        count +=
            (raster->flags[walk.node] & counted) != 0 && (raster->flags[walk.node] & flag) == 0;
        raster->flags[walk.node] |= flag;
    } while (walk_on(&walk));
    return count;
}

static ALWAYS_INLINE int16_t
nearer(int16_t distance, int16_t other, int16_t step)
{
    other = (int16_t) (other + step);
    return MIN_OF(distance, other);
}

static ALWAYS_INLINE void
take_from_row(int16_t *restrict row, const int16_t *restrict other, ptrdiff_t width)
{
    row[0] = nearer(row[0], other[0], STRAIGHT);
    row[width - 1] = nearer(row[width - 1], other[width - 1], STRAIGHT);
    for (ptrdiff_t i = 1; i < width - 1; i++)
        row[i] = nearer(nearer(nearer(row[i], other[i], STRAIGHT), other[i - 1], DIAGONAL),
                        other[i + 1], DIAGONAL);
}

/* A running minimum, so that each node waits for one instruction of the one before. */
static ALWAYS_INLINE void
take_along_row(int16_t *row, ptrdiff_t width, ptrdiff_t step)
{
    int32_t least = FAR;

    for (int32_t i = 0; i < width; i++, row += step)
    {
        least = MIN_OF(*row - i * STRAIGHT, least);
        *row = (int16_t) (least + i * STRAIGHT);
    }
}

void
raster_measure(const Raster *raster, uint8_t mask, uint8_t wanted, int16_t *distances)
{
    ptrdiff_t width = raster->width;

    for (ptrdiff_t j = 0; j < raster->height; j++)
    {
        const uint8_t *restrict flags = raster->flags + j * width;
        int16_t *restrict row = distances + j * width;

        for (ptrdiff_t i = 0; i < width; i++)
            row[i] = (flags[i] & mask) == wanted ? 0 : FAR;
        if (j > 0)
            take_from_row(row, row - width, width);
        take_along_row(row, width, 1);
    }
    for (ptrdiff_t j = raster->height - 1; j >= 0; j--)
    {
        if (j + 1 < raster->height)
            take_from_row(distances + j * width, distances + (j + 1) * width, width);
        take_along_row(distances + (j + 1) * width - 1, width, -1);
    }
}

static uint32_t
find_blob(Run *runs, uint32_t run)
{
    for (; runs[run].blob != run; run = runs[run].blob)
        runs[run].blob = runs[runs[run].blob].blob;
    return run;
}

/* Joins the runs from `first` on with those of the row before, which begin at `above`. */
static void
connect_rows(const Runs *runs, uint32_t above, uint32_t first, int32_t reach)
{
    Run *items = runs->items;

    for (uint32_t at = first; above < first && at < runs->count;)
    {
        if (items[above].begin < items[at].end + reach &&
            items[at].begin < items[above].end + reach)
        {
            uint32_t a = find_blob(items, above);
            uint32_t b = find_blob(items, at);

            items[MAX_OF(a, b)].blob = MIN_OF(a, b);
        }
        if (items[above].end < items[at].end)
            above++;
        else
            at++;
    }
}

/* The first node from `at` on whose flag is not as given, eight at a time where it can be */
static int32_t
skip(const uint8_t *flags, int32_t at, int32_t end, uint8_t flag, uint8_t given)
{
    const uint64_t each = UINT64_C(0x0101010101010101);

    for (uint64_t eight; at + 8 <= end; at += 8)
    {
        memcpy(&eight, flags + at, sizeof(eight));
        if ((eight & flag * each) != given * each)
            break;
    }
    while (at < end && (flags[at] & flag) == given)
        at++;
    return at;
}

bool
raster_find_runs(Task *task, const Raster *raster, uint8_t flag, bool has_it, Runs *runs)
{
    uint8_t wanted = has_it ? flag : 0;
    uint32_t above = 0;

    runs->count = 0;
    for (int32_t row = 0; row < raster->height; row++)
    {
        const uint8_t *flags = run_flags(raster, (Run){.row = row});
        uint32_t first = runs->count;

        runs->items = task_reserve(task, runs->items, first + (size_t) raster->width, sizeof(Run));
        if (!task_proceed(task, "drawing", 0))
            return false;
        for (int32_t end = 0; end < raster->width;)
        {
            int32_t begin = skip(flags, end, raster->width, flag, wanted ^ flag);

            end = skip(flags, begin, raster->width, flag, wanted);
            runs->items[runs->count] = (Run){row, begin, end, runs->count};
            runs->count += begin < end;
        }
        connect_rows(runs, above, first, has_it);
        above = first;
    }
    for (uint32_t i = 0; i < runs->count; i++)
        runs->items[i].blob = runs->items[runs->items[i].blob].blob;
    return true;
}
