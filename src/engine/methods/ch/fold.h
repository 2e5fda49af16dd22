/*
 * Folds a graph of turn states back into vertices wherever a route's past cannot matter.
 *
 * Between the foldable terminals of terminal.h, the folded graph has the distances of the states.
 * Between others it has lower bounds.  On roads it is about half as large, and its hierarchy a
 * quarter.
 */
#ifndef BYWAY_FOLD_H
#define BYWAY_FOLD_H

#include "engine/graph/states.h"

typedef struct Folding
{
    /*
     * Has only its adjacencies.  An arc has the id of one between states that costs the same and
     * enters the same state, so `arc_count` is that of the states.
     */
    Graph graph;
    Vertex *of_state;
} Folding;

/* The space has turns and no delta.  The task owns the result. */
extern bool folding_build(Task *task, const StateSpace *space, Folding *folding);

#endif
