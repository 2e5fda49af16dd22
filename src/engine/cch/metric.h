/*
 * A customizable hierarchy with its costs: the view that queries work on.
 *
 * An arc has a cost each way, which is infinite against a one-way street.  The costs of a vertex's
 * arcs are its row.  Invariant: an arc costs as much as the cheapest path between its ends through
 * lower vertices.
 */
#ifndef BYWAY_METRIC_H
#define BYWAY_METRIC_H

#include "engine/cch/topology.h"
#include "engine/core/ladder.h"

typedef struct CostPair
{
    Cost way[2]; /* by Direction: up the arc, and down */
} CostPair;

typedef enum CchQuery
{
    QUERY_TREE,
    QUERY_DIJKSTRA,
    QUERY_STALLING
} CchQuery;

typedef struct CchSettings
{
    uint32_t query;
    uint32_t is_perfect;
} CchSettings;

/* A private view's own rows, which stand in for those of the image */
typedef struct OwnRows
{
    uint32_t *starts; /* by rank: 1 + the row's position in `costs`, or 0 */
    CostPair *costs;
} OwnRows;

typedef struct Metric
{
    Topology topology;
    const CchSettings *settings;
    const Vertex *rank;     /* by vertex of the stored graph */
    const Vertex *vertices; /* by rank; NO_VERTEX for one that has left the graph */
    const CostPair *costs;  /* by arc */
    Adjacency needed[2];    /* if it is perfect: by Direction, the arcs on shortest paths */

    OwnRows own; /* all NULL unless it has been adapted */
    struct Adaptation *adaptation;
} Metric;

static inline const CostPair *
metric_row(const Metric *metric, Vertex vertex)
{
    if (metric->own.starts != NULL && metric->own.starts[vertex] != 0)
        return metric->own.costs + (metric->own.starts[vertex] - 1);
    return metric->costs + metric->topology.first[vertex];
}

/* Which arcs are needed is known only for the image's own costs. */
static inline Rungs
metric_rungs(const void *view, Direction direction, Vertex vertex)
{
    const Metric *metric = view;

    if (metric->settings->is_perfect && metric->own.starts == NULL)
        return rungs_of_arcs(adjacency_arcs(&metric->needed[direction], vertex));
    return (Rungs){topology_degree(&metric->topology, vertex), 1,
                   topology_heads(&metric->topology, vertex),
                   (const Cost *) metric_row(metric, vertex) + direction};
}

#endif
