/*
 * A* with any potential (Hart, Nilsson and Raphael 1968).  Without one it is Dijkstra's algorithm
 * (1959).  This is the loop of every search that does not just climb a hierarchy.
 *
 * A vertex's key is its cost plus its potential.  From both ends, the two potentials must add up to
 * zero, so that both sides search the same reweighted graph.  A route that is cheaper than the two
 * radii together then has each of its vertices settled on one side or the other, and was seen where
 * the sides touch.  So the search ends when the radii add up to the best cost, and not when the
 * sides first meet.  From one end, the potential is a lower bound on the rest of the way.
 */
#ifndef BYWAY_SEARCH_ASTAR_H
#define BYWAY_SEARCH_ASTAR_H

#include "engine/search/search.h"

typedef enum AStarMode
{
    ASTAR_FORWARD,
    ASTAR_BOTH_ENDS,

    /*
     * If the end is cut off, a forward search covers the whole graph.  In this mode a plain search
     * from the end notices that, and takes one step in STEPS_PER_PROBE.
     */
    ASTAR_PROBING
} AStarMode;

#define STEPS_PER_PROBE 8

typedef Cost (*Potential)(const void *context, Direction side, Vertex vertex);

/* How far rounding may have raised keys: by `slack`, and then by a share of the best cost */
typedef struct Rounding
{
    Cost slack;
    double share;
} Rounding;

#define NO_ROUNDING ((Rounding){0, 0})

/* Offers `vertex` a path of this cost.  `potential` may be NULL. */
static ALWAYS_INLINE void
astar_relax(Search *search, Direction side, Vertex vertex, Cost cost, Vertex parent,
            Potential potential, const void *context)
{
    Frontier *frontier = &search->frontiers[side];

    search->relaxed++;
    if (frontier_lower(frontier, vertex, cost, parent))
        frontier_enqueue(frontier, vertex,
                         potential != NULL ? cost + potential(context, side, vertex) : cost);
}

/* Adds the potentials to the keys of a side that has just begun. */
static ALWAYS_INLINE void
astar_rekey(Search *search, Direction side, Potential potential, const void *context)
{
    Frontier *frontier = &search->frontiers[side];

    frontier_dequeue_all(frontier);
    for (uint32_t i = 0; i < frontier->reached_count; i++)
    {
        Vertex vertex = frontier->reached[i];

        frontier_enqueue(frontier, vertex,
                         frontier_cost(frontier, vertex) + potential(context, side, vertex));
    }
}

/* Goes on from what is queued.  `scan` may leave out any arcs but those of one shortest path. */
static ALWAYS_INLINE void
astar_run(Search *search, AStarMode mode, Rounding rounding, ScanStep scan, const void *context)
{
    const Frontier *forward = &search->frontiers[FORWARD];
    const Frontier *backward = &search->frontiers[BACKWARD];

    while (backward->queue_size > 0 &&
           frontier_radius(forward) + (mode == ASTAR_BOTH_ENDS ? frontier_radius(backward) : 0) -
                   rounding.slack <
               search->cost * (1 + rounding.share))
    {
        /* The side with the smaller queue is in the thinner part of the network. */
        bool goes_back =
            mode == ASTAR_BOTH_ENDS
                ? backward->queue_size < forward->queue_size
                : mode == ASTAR_PROBING && search->settled % STEPS_PER_PROBE == STEPS_PER_PROBE - 1;
        Direction side = goes_back ? BACKWARD : FORWARD;

        scan(context, search, side, search_settle(search, side));
        if (!search_proceed(search))
            return;
    }
}

/* A whole query without a potential */
static ALWAYS_INLINE void
dijkstra_run(Search *search, bool both_ends, ScanStep scan, const void *context)
{
    search_begin(search, NULL);
    astar_run(search, both_ends ? ASTAR_BOTH_ENDS : ASTAR_FORWARD, NO_ROUNDING, scan, context);
}

#endif
