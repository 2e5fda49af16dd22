/*
 * A customizable hierarchy with its costs: the view that queries work on.
 *
 * An arc has a cost each way, which is infinite against a one-way street.  The costs of a vertex's
 * arcs are its row.  Invariant: an arc costs as much as the cheapest path between its ends through
 * lower vertices.
 */
#ifndef BYWAY_METRIC_H
#define BYWAY_METRIC_H

#include "engine/methods/cch/topology.h"
#include "engine/methods/cch/via.h"
#include "engine/search/upward.h"

typedef struct CostPair
{
    Cost way[2]; /* by Direction: up the arc, and down */
} CostPair;

static ALWAYS_INLINE CostPair
pair_turned(CostPair pair)
{
    return (CostPair){{pair.way[BACKWARD], pair.way[FORWARD]}};
}

/* Both directions fit one vector instruction. */
static ALWAYS_INLINE void
pair_lower(CostPair *restrict best, CostPair offer)
{
    for (int way = 0; way < 2; way++)
        best->way[way] = cost_min(offer.way[way], best->way[way]);
}

/* Offers the way along two arcs. */
static ALWAYS_INLINE void
pair_offer(CostPair *restrict best, CostPair first, CostPair second)
{
    for (int way = 0; way < 2; way++)
        best->way[way] = cost_min(first.way[way] + second.way[way], best->way[way]);
}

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

/* Unpacking knows arcs by number and not by row, so a private view copies vias in blocks. */
#define VIA_BLOCK 32

/* A private view's own rows and blocks, which stand in for those of the image */
typedef struct OwnRows
{
    uint32_t *starts; /* by rank: 1 + the row's position in `costs`, or 0 */
    CostPair *costs;
    uint32_t *blocks; /* by arc / VIA_BLOCK: 1 + the block's number in `vias`, or 0 */
    ViaPair *vias;
} OwnRows;

typedef struct Metric
{
    Topology topology;
    const CchSettings *settings;
    const Vertex *rank;     /* by vertex of the stored graph */
    const Vertex *vertices; /* by rank; NO_VERTEX for one that has left the graph */
    const CostPair *costs;  /* by arc */
    const ViaPair *vias;    /* by arc */
    Adjacency needed[2];    /* if it is perfect: by Direction, the arcs on shortest paths */

    OwnRows own; /* all NULL unless it has been partially customized */
    struct PartialCustomization *partial;
} Metric;

static inline const CostPair *
metric_row(const Metric *metric, Vertex vertex)
{
    if (metric->own.starts != NULL && metric->own.starts[vertex] != 0)
        return metric->own.costs + (metric->own.starts[vertex] - 1);
    return metric->costs + metric->topology.first[vertex];
}

static inline const ViaPair *
metric_vias(const Metric *metric, uint32_t arc)
{
    if (metric->own.blocks != NULL && metric->own.blocks[arc / VIA_BLOCK] != 0)
        return metric->own.vias + (size_t) (metric->own.blocks[arc / VIA_BLOCK] - 1) * VIA_BLOCK +
               arc % VIA_BLOCK;
    return metric->vias + arc;
}

/* Which arcs are needed is known only for the image's own costs. */
static inline bool
metric_is_perfect(const Metric *metric)
{
    return metric->settings->is_perfect && metric->own.starts == NULL;
}

static inline UpwardGraph
metric_upward(const Metric *metric)
{
    const Topology *topology = &metric->topology;
    UpwardGraph upward = {metric->rank,
                          topology->vertex_count,
                          topology->vertex_count,
                          .own_starts = metric->own.starts,
                          .own_costs = (const Cost *) metric->own.costs,
                          .vertices = metric->vertices};

    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        ArcArrays arrays = {topology->heads, (const Cost *) metric->costs + way, NULL, 1, 2};

        upward.arcs[way] =
            metric_is_perfect(metric)
                ? metric->needed[way]
                : (Adjacency){topology->vertex_count, topology->arc_count, topology->first, arrays};
    }
    return upward;
}

#endif
