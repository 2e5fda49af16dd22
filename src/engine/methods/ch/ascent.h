/*
 * The query of a hierarchy that has a transit table.
 *
 * Below the transit table all arcs lead upwards, so each end can take its vertices by rank, not by
 * cost, and still has the last word on each when it gets there.  Only a few dozen lie that low.
 * What they cost is mispredicted branches and waiting for memory: so arcs are relaxed without a
 * branch, and the two ends take turns, each having asked for its next arcs before the other's turn.
 */
#ifndef BYWAY_ASCENT_H
#define BYWAY_ASCENT_H

#include "engine/methods/ch/hierarchy.h"
#include "engine/search/bit_queue.h"

/* One end's search.  The frontier's own queue stays empty. */
typedef struct Ascent
{
    Direction side;
    Vertex next; /* taken from the queue, but not settled yet */
    BitQueue queue;
    Frontier *frontier;
} Ascent;

/* The vertices at which one side has entered the transit table.  The arrays are the search's. */
typedef struct AccessNodes
{
    uint32_t count;
    uint32_t *nodes;
    Cost *costs;
    const Frontier *frontier;
    uint32_t low_count; /* so many vertices come before them in its list */
} AccessNodes;

/* For the two searches that take turns */
typedef struct AscentScratch
{
    BitQueue queues[2];
    uint32_t room; /* for so many access nodes */
    uint32_t *nodes[2];
    Cost *costs[2];
} AscentScratch;

/* Clears the search too.  NULL if its task has failed. */
extern AscentScratch *ascent_prepare(const Hierarchy *hierarchy, Search *search);

/* May this side use the arc? */
typedef bool (*ArcFilter)(const void *context, Direction side, const ArcCursor *arc);

/* With strides that the compiler knows */
static ALWAYS_INLINE ArcRange
ascent_arcs(const Hierarchy *hierarchy, Direction side, Vertex vertex)
{
    const Adjacency *upward = &hierarchy->upward[side];
    const Arc *arcs = adjacency_packed(upward);

    return (ArcRange){upward->first[vertex],
                      upward->first[vertex + 1],
                      {&arcs->head, &arcs->cost, &arcs->id, sizeof(Arc) / sizeof(Vertex),
                       sizeof(Arc) / sizeof(Cost)}};
}

static ALWAYS_INLINE void
prefetch_arcs(const Adjacency *adjacency, Vertex vertex)
{
    const char *arcs = (const char *) (adjacency_packed(adjacency) + adjacency->first[vertex]);

    __builtin_prefetch(arcs);
    __builtin_prefetch(arcs + 64);
}

/* `slot` says which of the search's two frontiers to use. */
static ALWAYS_INLINE Ascent
ascent_begin(const Hierarchy *hierarchy, Search *search, const AscentScratch *scratch,
             uint32_t slot, Direction side, Terminal terminal)
{
    Ascent ascent = {side, BIT_QUEUE_EMPTY, scratch->queues[slot], &search->frontiers[slot]};

    if (!frontier_reserve(ascent.frontier, terminal.count))
        return ascent;
    for (uint32_t i = 0; i < terminal.count; i++)
    {
        Vertex rank = hierarchy->rank[terminal.origins[i].vertex];

        label_offer(
            frontier_label_at(ascent.frontier, sparse_claim(&ascent.frontier->labels, rank)),
            terminal.origins[i].cost, origin_mark(i));
        if (terminal.count > 1)
            bit_queue_add(ascent.queue, rank);
        ascent.next = MIN_OF(ascent.next, rank);
    }
    if (terminal.count > 1)
        bit_queue_take(ascent.queue, ascent.next);
    return ascent;
}

/* See frontier_is_stalled(). */
static ALWAYS_INLINE bool
ascent_is_stalled(const Hierarchy *hierarchy, const Frontier *frontier, Direction side,
                  Vertex vertex, Cost cost)
{
    Cost from_above = INFINITE_COST;

    for_each_in (arc, ascent_arcs(hierarchy, opposite(side), vertex))
        from_above = cost_min(frontier_cost(frontier, arc->head) + arc->cost, from_above);
    return from_above < cost;
}

/* With a filter, stalling seldom succeeds, and is not tried. */
static ALWAYS_INLINE void
ascent_step(const Hierarchy *hierarchy, Search *search, Ascent *ascent, ArcFilter filter,
            const void *context)
{
    Direction side = ascent->side;
    Frontier *frontier = ascent->frontier;
    Vertex vertex = ascent->next;
    Cost cost = frontier_list(frontier, vertex);
    ArcRange arcs = ascent_arcs(hierarchy, side, vertex);

    if (cost < search->cost &&
        (filter != NULL || !ascent_is_stalled(hierarchy, frontier, side, vertex, cost)) &&
        frontier_reserve(frontier, arcs.end - arcs.begin))
    {
        SparseArray labels = frontier->labels; /* a copy stays in registers */
        uint32_t relaxed = 0;

        for_each_in (arc, arcs)
        {
            if (filter != NULL && !filter(context, side, arc))
                continue;
            label_offer((Label *) labels.items + sparse_claim(&labels, arc->head), cost + arc->cost,
                        vertex);
            bit_queue_add(ascent->queue, arc->head);
            __builtin_prefetch(&hierarchy->upward[side].first[arc->head]);
            relaxed++;
        }
        frontier->labels.used = labels.used;
        search->relaxed += relaxed;
    }

    ascent->next = bit_queue_take(ascent->queue, vertex);
    if (ascent->next < hierarchy_transit_start(hierarchy))
    {
        prefetch_arcs(&hierarchy->upward[side], ascent->next);
        if (filter == NULL)
            prefetch_arcs(&hierarchy->upward[opposite(side)], ascent->next);
    }
}

/* Settles what is left in the queues, and offers the routes that cross the transit table. */
extern void ascent_finish(const Hierarchy *hierarchy, Search *search, const AscentScratch *scratch,
                          Ascent forward, Ascent backward);

/* `filter` may be NULL. */
static ALWAYS_INLINE void
ascent_find(const Hierarchy *hierarchy, Search *search, ArcFilter filter, const void *context)
{
    const AscentScratch *scratch = ascent_prepare(hierarchy, search);
    Vertex transit = hierarchy_transit_start(hierarchy);
    bool proceeds = true;
    Ascent forward;
    Ascent backward;

    if (scratch == NULL)
        return;
    forward = ascent_begin(hierarchy, search, scratch, FORWARD, FORWARD, search->ends[FORWARD]);
    backward = ascent_begin(hierarchy, search, scratch, BACKWARD, BACKWARD, search->ends[BACKWARD]);
    for (uint64_t step = 0; proceeds && MIN_OF(forward.next, backward.next) < transit; step++)
    {
        if (forward.next < transit)
        {
            search_meet(search, forward.next);
            ascent_step(hierarchy, search, &forward, filter, context);
        }
        if (backward.next < transit)
        {
            search_meet(search, backward.next);
            ascent_step(hierarchy, search, &backward, filter, context);
        }
        proceeds = task_step(search->task, "searching", step, UINT64_MAX);
    }
    ascent_finish(hierarchy, search, scratch, forward, backward);
}

/*
 * Two searches by the same side.  They have nothing to do with each
 * other, except that they take turns.  False if the search's task has failed.
 */
extern bool ascent_climb_two(const Hierarchy *hierarchy, Search *search, Direction side,
                             const Terminal terminals[2], AccessNodes access[2]);

/* After a search whose meeting vertex is among the transit nodes: where the route leaves that */
extern Vertex ascent_exit(const Hierarchy *hierarchy, const Search *search);

#endif
