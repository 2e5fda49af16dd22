#include "engine/geo/contour.h"

#include "engine/base/sort.h"

/* A contour keeps this share of a gate away from its nodes. */
#define CLEARANCE 0.1

static const int32_t east_of[] = {1, 0, -1, 0};
static const int32_t north_of[] = {0, 1, 0, -1};

#define WEST 2

static uint64_t
hash_gate(const void *gates, uint32_t number)
{
    const Gate *gate = (const Gate *) gates + number;

    return mix_bits((((uint64_t) gate->x << 32) + (uint64_t) gate->y) * 4 + (uint64_t) gate->side);
}

static double
highest_crossing(uint32_t depth)
{
    return 1 - CLEARANCE / (depth + 1);
}

/* Beyond the inner contour, by half of what this one may go further */
static double
lowest_crossing(const Contour *inner, const Gate *gate)
{
    uint32_t at = inner != NULL ? chains_first(&inner->by_place, hash_gate(gate, 0)) : CHAIN_END;

    for (; at != CHAIN_END; at = inner->by_place.next[at])
    {
        const Gate *other = &inner->gates[at];

        if (other->x == gate->x && other->y == gate->y && other->side == gate->side)
            return other->crossing +
                   (highest_crossing(inner->depth + 1) - highest_crossing(inner->depth)) / 2;
    }
    return CLEARANCE;
}

/*
 * Lists the gates of a ring, with the flagged nodes on the left, from the west side of a node.
 * Their crossings are the lowest allowed.
 */
static bool
follow_ring(Contour *self, const Raster *raster, uint8_t *start, uint8_t flag, uint8_t spare,
            const Contour *inner)
{
    ptrdiff_t steps[] = {1, raster->width, -1, -raster->width};
    uint8_t *node = start;
    int side = WEST;

    do
    {
        int32_t number = (int32_t) (node - raster->flags);
        Gate gate = {raster->left + number % raster->width, raster->bottom + number / raster->width,
                     side, 0};
        int ahead = (side + 1) % 4;

        self->gates = task_reserve(self->task, self->gates, self->gate_count + 1, sizeof(Gate));
        if (!task_ok(self->task) || !task_step(self->task, "drawing", self->gate_count, UINT64_MAX))
            return false;
        gate.crossing = lowest_crossing(inner, &gate);
        self->gates[self->gate_count++] = gate;
        *node |= side == WEST ? spare : 0;

        if (node[steps[ahead] + steps[side]] & flag)
        {
            node += steps[ahead] + steps[side];
            side = (side + 3) % 4;
        }
        else if (node[steps[ahead]] & flag)
            node += steps[ahead];
        else
            side = ahead;
    } while (node != start || side != WEST);
    return true;
}

static GridPoint
point_on(const Gate *gate, double crossing, GridPoint origin)
{
    return (GridPoint){gate->x - origin.x + crossing * east_of[gate->side],
                       gate->y - origin.y + crossing * north_of[gate->side]};
}

static double
cross(GridPoint a, GridPoint b)
{
    return a.x * b.y - a.y * b.x;
}

/* Where a ray meets a gate */
static double
crossing_of(const Gate *gate, GridPoint origin, GridPoint ray)
{
    return cross(point_on(gate, 0, origin), ray) /
           cross(ray, (GridPoint){east_of[gate->side], north_of[gate->side]});
}

/*
 * Draws one straight line from gate `first`, whose crossing is settled, through as many of the next
 * as it can.  Gate `end` stands for the ring's first.  Returns the one that it has come to.
 */
static uint32_t
go_straight(const Contour *self, uint32_t first, uint32_t end, const Gate *closing)
{
    GridPoint origin =
        point_on(&self->gates[first], self->gates[first].crossing, (GridPoint){0, 0});
    double highest = highest_crossing(self->depth);
    GridPoint left = {0, 0}; /* the rays between these two pass all gates so far */
    GridPoint right = {0, 0};
    GridPoint ray;
    uint32_t last = first;

    for (; last < end; last++)
    {
        const Gate *gate = last + 1 < end ? &self->gates[last + 1] : closing;
        GridPoint low = point_on(gate, gate->crossing, origin);
        GridPoint high = point_on(gate, gate == closing ? gate->crossing : highest, origin);

        if (last > first &&
            (cross((GridPoint){east_of[gate->side], north_of[gate->side]}, low) <= 0 ||
             cross(right, low) < 0 || cross(high, left) < 0))
            break;
        left = last == first || cross(low, left) > 0 ? low : left;
        right = last == first || cross(right, high) > 0 ? high : right;
    }

    ray = last == end ? point_on(closing, closing->crossing, origin)
                      : (GridPoint){left.x + right.x, left.y + right.y};
    for (uint32_t i = first + 1; i <= last && i < end; i++)
        self->gates[i].crossing =
            fmin(fmax(crossing_of(&self->gates[i], origin, ray), self->gates[i].crossing), highest);
    return last;
}

static void
add_corner(Contour *self, const Gate *gate)
{
    GridPoint point = point_on(gate, gate->crossing, (GridPoint){0, 0});

    trace_add(&self->points, (Position){point.x, point.y, 0, 0});
}

static bool
straighten_ring(Contour *self, uint32_t first)
{
    Gate *closing = &self->gates[first];

    closing->crossing = (closing->crossing + highest_crossing(self->depth)) / 2;
    for (uint32_t at = first; at < self->gate_count;
         at = go_straight(self, at, self->gate_count, closing))
        add_corner(self, &self->gates[at]);
    add_corner(self, closing);
    return vector_push(&self->ring_ends, self->task, self->points.line.count);
}

/* Each ring begins at some run, and the first run of a blob is on its shell. */
bool
contour_trace(Contour *contour, const Raster *raster, const Runs *runs, uint8_t flag, uint8_t spare,
              const Contour *inner)
{
    Task *task = contour->task;
    int64_t *blobs = task_alloc(task, runs->count, sizeof(int64_t));
    uint32_t *order;

    if (blobs == NULL)
        return false;
    for (uint32_t i = 0; i < runs->count; i++)
        blobs[i] = runs->items[i].blob;
    order = sort_positions_by_id(task, blobs, runs->count);
    contour->points.task = task;
    contour->depth = inner != NULL ? inner->depth + 1 : 0;
    contour->points.line.count = contour->ring_ends.count = contour->polygon_ends.count =
        contour->gate_count = 0;

    for (uint32_t i = 0; i < runs->count && task_ok(task); i++)
    {
        Run run = runs->items[order[i]];
        uint8_t *start = run_flags(raster, run) + run.begin;
        uint32_t first = contour->gate_count;

        if ((*start & spare) == 0 && follow_ring(contour, raster, start, flag, spare, inner))
            straighten_ring(contour, first);
        if (i + 1 == runs->count || blobs[order[i + 1]] != run.blob)
            vector_push(&contour->polygon_ends, task, contour->ring_ends.count);
    }
    task_free(task, blobs);
    task_free(task, order);
    task_free(task, (void *) contour->by_place.first);
    task_free(task, (void *) contour->by_place.next);
    contour->by_place = (Chains){0};
    return chains_build(task, contour->gates, contour->gate_count, hash_gate, &contour->by_place);
}
