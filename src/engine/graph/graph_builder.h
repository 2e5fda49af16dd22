/*
 * Turns the rows of an edge table into the images of a graph.
 *
 * They depend on the rows but not on their order, so rewriting the table changes no route,
 * even among ties, and two readings of a table can be compared byte by byte.
 */
#ifndef BYWAY_GRAPH_BUILDER_H
#define BYWAY_GRAPH_BUILDER_H

#include "engine/graph/graph.h"

typedef struct GraphBuilder
{
    Task *task;
    bool directed;       /* if not, each open direction can be used both ways */
    bool negative_costs; /* may be set before the first edge: they are real, and close nothing */
    int64_t cycle_edge;  /* after TASK_NEGATIVE_CYCLE, the id of an edge on one */
    uint64_t edge_count;

    /* Vertices are numbered as they first appear, until graph_builder_finish(). */
    uint32_t vertex_count;
    int64_t *vertex_ids;
    IdTable vertex_by_id;
    Vertex *slots;
    Vertex last_ends[2]; /* of the last edge */

    uint32_t arc_count;
    uint32_t closed_count; /* of those */

    /* Block k has 2^k arcs, so that adding some never moves the others. */
    LooseArc *blocks[32];
} GraphBuilder;

extern void graph_builder_begin(GraphBuilder *builder, Task *task, bool directed);
extern bool graph_builder_add(GraphBuilder *builder, const Edge *edge);

/* Leaves their block with the task, and releases the builder's other memory. */
extern bool graph_builder_finish(GraphBuilder *builder, Image *image);

#endif
