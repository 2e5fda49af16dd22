/*
 * Any kind of hierarchy, for the searches that need its distances but not its routes.
 *
 * Between any two vertices some shortest path climbs to higher ranks, wanders in the core if there
 * is one, and descends.  The arcs by which a search climbs from a vertex are its rungs.
 */
#ifndef BYWAY_LADDER_H
#define BYWAY_LADDER_H

#include "engine/core/frontier.h"

/* Hierarchies lay out their arcs differently, so these are two arrays with a stride each. */
typedef struct Rungs
{
    uint32_t count;
    uint32_t head_stride;
    const Vertex *heads;
    const Cost *costs; /* every other one; may be infinite */
} Rungs;

typedef struct Ladder
{
    const void *view;
    const Vertex *rank; /* by vertex of the stored graph */
    uint32_t rank_count;
    Vertex core_start;
    Rungs (*rungs)(const void *view, Direction direction, Vertex rank);
    const struct Metric *metric;         /* if it is a customizable hierarchy; else NULL */
    const struct Hierarchy *with_summit; /* if it is a hierarchy that has a summit; else NULL */
} Ladder;

/* Climbs until no rank is queued.  Those beyond the ladder have no rungs. */
extern bool ladder_climb(const Ladder *ladder, Direction direction, Frontier *frontier, Task *task);

static inline Rungs
rungs_of_arcs(ArcRange arcs)
{
    static_assert(sizeof(Arc) == 2 * sizeof(Cost), "the stride of costs is fixed");
    return (Rungs){(uint32_t) (arcs.end - arcs.begin), sizeof(Arc) / sizeof(Vertex),
                   &arcs.begin->head, &arcs.begin->cost};
}

static inline Vertex
rung_head(Rungs rungs, uint32_t i)
{
    return rungs.heads[(size_t) i * rungs.head_stride];
}

static inline Cost
rung_cost(Rungs rungs, uint32_t i)
{
    return rungs.costs[(size_t) i * 2];
}

/* Relaxes the rungs of a settled vertex. */
static ALWAYS_INLINE void
frontier_scan_rungs(Frontier *frontier, Rungs rungs, Vertex vertex)
{
    Cost cost = frontier_cost(frontier, vertex);

    for (uint32_t i = 0; i < rungs.count; i++)
        frontier_relax(frontier, rung_head(rungs, i), cost + rung_cost(rungs, i), vertex);
}

/*
 * Is a higher vertex a cheaper way to `vertex` than the climb that reached it?  Then the search
 * need not go on from here.  Rounding cannot make this lose a route: whatever leads on from
 * `vertex` can also be reached by climbing from that higher vertex, which has been settled already.
 */
static ALWAYS_INLINE bool
frontier_is_stalled(const Frontier *frontier, Rungs from_above, Vertex vertex)
{
    Cost cost = frontier_cost(frontier, vertex);
    bool stalled = false;

    for (uint32_t i = 0; i < from_above.count; i++)
        stalled |=
            frontier_cost(frontier, rung_head(from_above, i)) + rung_cost(from_above, i) < cost;
    return stalled;
}

#endif
