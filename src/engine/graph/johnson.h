/*
 * Johnson's reweighting (1977), which lets every method work with negative costs.
 *
 * A vertex's potential is the least cost of any path that ends there, which is at most zero.  An
 * arc then costs its own cost plus the potential of its tail, less that of its head.  That is never
 * negative, and changes all paths between two vertices by the same amount.
 */
#ifndef BYWAY_JOHNSON_H
#define BYWAY_JOHNSON_H

#include "engine/graph/graph.h"

/*
 * For a graph that is being built, and has its forward arcs only.  Does nothing if none is
 * negative. If a cycle is, the task fails and `cycle_edge` gets the id of an edge on it.
 */
extern bool johnson_reweight(Task *task, Graph *graph, GraphSummary *summary, int64_t *cycle_edge);

/* Negative if the Johnson potentials do not suit this arc. */
static inline Cost
reweighted_cost(Cost cost, Cost tail_potential, Cost head_potential)
{
    Cost result = cost + (tail_potential - head_potential);

    return result <= 0 && result >= -2 * cost_rounding(fabs(cost) + fabs(head_potential)) ? 0
                                                                                          : result;
}

#endif
