/*
 * The user's network as the engine sees it: a read-only view of a graph image.
 *
 * Each open direction of an edge is one arc.  Loops and parallel arcs are kept.
 */
#ifndef BYWAY_GRAPH_H
#define BYWAY_GRAPH_H

#include "engine/core/adjacency.h"
#include "engine/core/id_table.h"

typedef struct GraphSummary
{
    uint64_t edge_count; /* closed edges included */
    Cost least_cost;     /* of any arc that is not a loop */
} GraphSummary;

typedef struct Graph
{
    uint32_t vertex_count;
    uint32_t arc_count;
    const GraphSummary *summary;
    const int64_t *vertex_ids;
    IdTable vertex_by_id;
    Adjacency adjacency[2];  /* by Direction; forward arc i has link i */
    const int64_t *edge_ids; /* by link */
} Graph;

extern void graph_write(const Graph *graph, ImageWriter *writer);

/* Points `graph` into an image, in constant time.  False if the arrays do not fit together. */
extern bool graph_attach(Graph *graph, Image image);

/* Is it safe to search?  Reads the whole image, so do it once, not on each attach. */
extern bool graph_check(const Graph *graph);

/* Are the two adjacencies the same, but for their links? */
extern bool graph_is_symmetric(const Graph *graph);

/* No path costs more than this, which may be infinite. */
extern Cost graph_cost_bound(const Graph *graph);

/* The vertex that an arc leaves.  Takes logarithmic time. */
extern Vertex graph_tail(const Graph *graph, Link link);

/* The vertex with this id, or NO_VERTEX. */
static inline Vertex
graph_find_vertex(const Graph *graph, int64_t id)
{
    return graph->vertex_by_id.slots[id_table_slot(&graph->vertex_by_id, graph->vertex_ids, id)];
}

static inline const Arc *
graph_arc(const Graph *graph, Link link)
{
    assert(link < graph->arc_count);
    return &graph->adjacency[FORWARD].arcs[link];
}

#endif
