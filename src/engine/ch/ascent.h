/*
 * The query of a hierarchy that has a summit.
 *
 * Below the summit all arcs lead upwards, so each end can take its vertices by rank, not by cost,
 * and still has the last word on each when it gets there.  Only a few dozen lie that low.  What
 * they cost is mispredicted branches and waiting for memory: so arcs are relaxed without a branch,
 * and the two ends take turns, each having asked for its next arcs before the other's turn.
 */
#ifndef BYWAY_ASCENT_H
#define BYWAY_ASCENT_H

#include "engine/ch/hierarchy.h"

/* One end's search.  The frontier's own queue stays empty. */
typedef struct Ascent
{
    Direction side;
    Vertex next; /* taken from the queue, but not settled yet */
    BitQueue queue;
    Frontier *frontier;
} Ascent;

/* The vertices at which one side has entered the summit.  The arrays are the search's. */
typedef struct Entries
{
    uint32_t count;
    uint32_t *peaks;
    Cost *costs;
    const Frontier *frontier;
    uint32_t low_count; /* so many vertices come before them in its list */
} Entries;

/* May this side use the arc? */
typedef bool (*ArcFilter)(const void *context, Direction side, const Arc *arc);

static ALWAYS_INLINE void
prefetch_arcs(const Adjacency *adjacency, Vertex vertex)
{
    const char *arcs = (const char *) adjacency_arcs(adjacency, vertex).begin;

    __builtin_prefetch(arcs);
    __builtin_prefetch(arcs + 64);
}

/* `slot` says which of the search's two frontiers to use.  `origin` is the graph's vertex. */
static ALWAYS_INLINE Ascent
ascent_begin(const Hierarchy *hierarchy, Search *search, uint32_t slot, Direction side,
             Vertex origin)
{
    Vertex rank = hierarchy->rank[origin];

    label_offer(&search->frontiers[slot].labels[rank], 0, NO_VERTEX);
    return (Ascent){side, rank, search->ranks[slot], &search->frontiers[slot]};
}

/* See frontier_is_stalled(). */
static ALWAYS_INLINE bool
ascent_is_stalled(const Hierarchy *hierarchy, const Frontier *frontier, Direction side,
                  Vertex vertex)
{
    Cost from_above = INFINITE_COST;

    for_each_arc (arc, &hierarchy->upward[opposite(side)], vertex)
        from_above = cost_min(frontier_cost(frontier, arc->head) + arc->cost, from_above);
    return from_above < frontier_cost(frontier, vertex);
}

/* With a filter, stalling seldom succeeds, and is not tried. */
static ALWAYS_INLINE void
ascent_step(const Hierarchy *hierarchy, Search *search, Ascent *ascent, ArcFilter filter,
            const void *context)
{
    Direction side = ascent->side;
    Frontier *frontier = ascent->frontier;
    Vertex vertex = ascent->next;
    Cost cost = frontier_cost(frontier, vertex);
    Label *labels = frontier->labels;

    frontier_list(frontier, vertex);
    if (cost < search->cost &&
        (filter != NULL || !ascent_is_stalled(hierarchy, frontier, side, vertex)))
    {
        uint32_t relaxed = 0;

        for_each_arc (arc, &hierarchy->upward[side], vertex)
        {
            if (filter != NULL && !filter(context, side, arc))
                continue;
            label_offer(&labels[arc->head], cost + arc->cost, vertex);
            bit_queue_add(ascent->queue, arc->head);
            __builtin_prefetch(&hierarchy->upward[side].first[arc->head]);
            relaxed++;
        }
        search->relaxed += relaxed;
    }

    ascent->next = bit_queue_take(ascent->queue, vertex);
    if (ascent->next < hierarchy_summit_start(hierarchy))
    {
        prefetch_arcs(&hierarchy->upward[side], ascent->next);
        if (filter == NULL)
            prefetch_arcs(&hierarchy->upward[opposite(side)], ascent->next);
    }
}

/* Settles what is left in the queues, and offers the routes that cross the summit. */
extern void ascent_finish(const Hierarchy *hierarchy, Search *search, Ascent forward,
                          Ascent backward);

/* `start` and `end` are the graph's vertices.  `filter` may be NULL. */
static ALWAYS_INLINE bool
ascent_find(const Hierarchy *hierarchy, Search *search, Vertex start, Vertex end, ArcFilter filter,
            const void *context)
{
    Vertex summit = hierarchy_summit_start(hierarchy);
    bool proceeds = true;
    Ascent forward;
    Ascent backward;

    search_clear(search);
    forward = ascent_begin(hierarchy, search, FORWARD, FORWARD, start);
    backward = ascent_begin(hierarchy, search, BACKWARD, BACKWARD, end);
    for (uint64_t step = 0; proceeds && MIN_OF(forward.next, backward.next) < summit; step++)
    {
        if (forward.next < summit)
        {
            search_meet(search, forward.next);
            ascent_step(hierarchy, search, &forward, filter, context);
        }
        if (backward.next < summit)
        {
            search_meet(search, backward.next);
            ascent_step(hierarchy, search, &backward, filter, context);
        }
        proceeds = task_step(search->task, "searching", step, UINT64_MAX);
    }
    ascent_finish(hierarchy, search, forward, backward);
    return proceeds;
}

/*
 * Two searches by the same side, from vertices of the graph.  They have nothing to do with each
 * other, except that they take turns.  False if the search's task has failed.
 */
extern bool ascent_climb_two(const Hierarchy *hierarchy, Search *search, Direction side,
                             const Vertex origins[2], Entries entries[2]);

/* After a search whose meeting vertex is on the summit: where the route leaves that */
extern Vertex ascent_exit(const Hierarchy *hierarchy, const Search *search);

#endif
