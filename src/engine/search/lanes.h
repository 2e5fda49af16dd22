/*
 * The costs from several roots, side by side so that one vector instruction serves them all.
 */
#ifndef BYWAY_LANES_H
#define BYWAY_LANES_H

#include <string.h>

#include "engine/graph/adjacency.h"

/* One vertex's costs fill a cache line. */
#define SWEEP_LANES 8
#define LANE_BYTES (SWEEP_LANES * sizeof(Cost))

/* Room for `count` costs, aligned.  The task keeps them until it ends. */
static inline Cost *
lanes_alloc(Task *task, size_t count)
{
    char *memory = task_alloc(task, count + SWEEP_LANES, sizeof(Cost));

    return memory != NULL ? (Cost *) (memory + (LANE_BYTES - (uintptr_t) memory % LANE_BYTES))
                          : NULL;
}

static ALWAYS_INLINE void
lanes_clear(Cost *lanes)
{
    for (int i = 0; i < SWEEP_LANES; i++)
        lanes[i] = INFINITE_COST;
}

static inline void
lanes_clear_all(Cost *costs, uint32_t count)
{
    for (size_t i = 0; i < count; i++)
        lanes_clear(costs + i * SWEEP_LANES);
}

/*
 * Does an arc start a shortest path, given the distances from its ends, or miss by no more than
 * rounding and `slack`?  Where there is no path at all, the difference is NaN and the test fails.
 */
static ALWAYS_INLINE int64_t
arc_is_tight(Cost from_tail, Cost cost, Cost from_head, Cost slack)
{
    return from_head + cost - (from_tail * (1 + COST_TOLERANCE) + slack) <= 0 ? 1 : 0;
}

/* Offers `best` the way from each arc's head, whose `width` lanes are in `costs`. */
static ALWAYS_INLINE void
lanes_pull(Cost *restrict best, const Cost *costs, ArcRange arcs, int width)
{
    for_each_in (arc, arcs)
    {
        const Cost *above = costs + (size_t) arc->head * width;

        for (int i = 0; i < width; i++)
            best[i] = cost_min(above[i] + arc->cost, best[i]);
    }
}

/* The same for lanes in memory, which may be among `costs`.  Their copy stays in registers. */
static ALWAYS_INLINE void
lanes_pull_into(Cost *lanes, const Cost *costs, ArcRange arcs)
{
    Cost best[SWEEP_LANES];

    memcpy(best, lanes, LANE_BYTES);
    lanes_pull(best, costs, arcs, SWEEP_LANES);
    memcpy(lanes, best, LANE_BYTES);
}

#endif
