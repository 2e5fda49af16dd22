/*
 * A row of an edge table, and the arcs that it stands for.
 */
#ifndef BYWAY_EDGE_H
#define BYWAY_EDGE_H

#include "engine/graph/adjacency.h"

/* A direction is closed if its cost is infinite, or as a rule if negative.  NaN is not allowed. */
typedef struct Edge
{
    int64_t id;
    int64_t source;
    int64_t target;
    Cost cost[2]; /* by Direction */
} Edge;

/* An arc that is in no adjacency */
typedef struct LooseArc
{
    Cost cost; /* the user's own */
    int64_t edge_id;
    Vertex head;
    Vertex tail : 31;
    Vertex reversed : 1; /* it leads from the edge's target to its source */
} LooseArc;

/*
 * Does the edge have an arc in this direction, and at what cost?  It has if that is open.  An edge
 * that is closed both ways has two of infinite cost, which keep its vertices in the graph.
 */
static inline bool
edge_has_arc(const Edge *edge, bool directed, bool negative_costs, Direction direction, Cost *cost)
{
    Cost costs[2];

    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        assert(!isnan(edge->cost[way]));
        costs[way] = edge->cost[way] + 0.0; /* no -0 */
        if (isinf(costs[way]) || (costs[way] < 0 && !negative_costs))
            costs[way] = INFINITE_COST;
    }
    *cost = directed ? costs[direction] : cost_min(costs[FORWARD], costs[BACKWARD]);
    return *cost < INFINITE_COST || costs[opposite(direction)] == INFINITE_COST;
}

#endif
