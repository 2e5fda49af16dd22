/*
 * An extract's ways, cut into edges.  All profiles share them.
 */
#ifndef BYWAY_NETWORK_H
#define BYWAY_NETWORK_H

#include "import/extract.h"

typedef struct Edge
{
    uint32 way;
    uint32 points[2]; /* the first and the last, in the extract's points */
    uint32 copy;      /* its place among the copies, or NONE; see turns.c */
    double length;    /* metres */
} Edge;

/* An edge in one direction: twice its position, plus 1 if it is against the way */
typedef uint32 Arc;

typedef struct Network
{
    const Extract *extract;
    ARRAY_OF(Edge) edges; /* by way, and along it */
    Numbers copies;       /* the edges that have a second row */
    uint32 *first_edge;   /* of each way, with one more for the end */
    uint32 *first_arc;    /* of each node in `arcs`, with one more for the end */
    Arc *arcs;            /* by the node that they leave */
} Network;

/* A loop in which `arc` points to each arc that leaves a node */
#define for_each_leaving(arc, network, node)                                                       \
    for (const Arc *(arc) = &(network)->arcs[(network)->first_arc[node]];                          \
         (arc) < &(network)->arcs[(network)->first_arc[(node) + 1]]; (arc)++)

/* No edge has the same node at both ends. */
extern Network *network_build(const Extract *extract);

/* The direction in which an arc sets out, in radians to the left of east */
extern double network_bearing(const Network *network, Arc arc);

static inline uint32
arc_edge(Arc arc)
{
    return arc / 2;
}

static inline Arc
arc_reverse(Arc arc)
{
    return arc ^ 1;
}

static inline uint32
arc_tail(const Network *network, Arc arc)
{
    return network->extract->points.items[network->edges.items[arc_edge(arc)].points[arc % 2]];
}

static inline uint32
arc_head(const Network *network, Arc arc)
{
    return arc_tail(network, arc_reverse(arc));
}

/* The id of an edge's row, or of its copy's */
static inline int64
network_row_id(const Network *network, uint32 edge, bool is_copy)
{
    return 1 + (int64) (is_copy ? network->edges.count + network->edges.items[edge].copy : edge);
}

#endif
