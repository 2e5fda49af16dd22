/*
 * Johnson's reweighting (1977), which lets every method work with negative costs.
 *
 * A vertex's height is the least cost of any path that ends there, which is at most zero.  An arc
 * then costs its own cost plus the height of its tail, less that of its head.  That is never
 * negative, and changes all paths between two vertices by the same amount.
 */
#ifndef BYWAY_REWEIGHT_H
#define BYWAY_REWEIGHT_H

#include "engine/core/graph.h"

/*
 * For a graph that is being built, and has its forward arcs only.  Does nothing if none is
 * negative. If a cycle is, the task fails and `cycle_edge` gets the id of an edge on it.
 */
extern bool reweight(Task *task, Graph *graph, GraphSummary *summary, int64_t *cycle_edge);

/* Negative if the heights do not suit this arc. */
static inline Cost
reweighted_cost(Cost cost, Cost tail_height, Cost head_height)
{
    Cost result = cost + (tail_height - head_height);

    return result <= 0 && result >= -2 * cost_rounding(fabs(cost) + fabs(head_height)) ? 0 : result;
}

#endif
