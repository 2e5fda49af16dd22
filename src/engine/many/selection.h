/*
 * Restricted PHAST (Delling, Goldberg and Werneck 2011): the costs from several vertices at a time
 * to a fixed set of goals, in any kind of hierarchy.
 */
#ifndef BYWAY_SELECTION_H
#define BYWAY_SELECTION_H

#include "engine/core/ladder.h"
#include "engine/core/lanes.h"
#include "engine/many/tree.h"

/* The goals and all that is above them, renumbered.  It uses the search's memos while it lasts. */
typedef struct Selection
{
    Ladder ladder;
    SimdLevel simd;
    Adjacency from_above;
    Cost *costs; /* SWEEP_LANES for each */
} Selection;

/* The task keeps the memory until it ends. */
extern bool selection_init(Selection *selection, Task *task, Search *search, Ladder ladder,
                           VertexSet goals);

/* Fills a lane for each of up to SWEEP_LANES starts.  False if the search's task has failed. */
extern bool selection_sweep(const Selection *selection, Search *search, VertexSet starts);

static inline Cost
selection_cost(const Selection *selection, const Search *search, uint32_t lane, Vertex goal)
{
    size_t number = search->memos[selection->ladder.rank[goal]].number;

    return selection->costs[number * SWEEP_LANES + lane];
}

#endif
