/*
 * Makes a network of lines: splits them where they meet, and numbers those places.
 *
 * Add the lines to a Mesh, call noding_run(), and read off the edges.  All edges at a vertex end at
 * the very same position.
 */
#ifndef BYWAY_NODING_H
#define BYWAY_NODING_H

#include "engine/geo/mesh.h"

/* Where lines meet.  Each includes those before it. */
typedef enum Split
{
    SPLIT_ENDS,
    SPLIT_VERTICES, /* where they share a point, or an end touches a line */
    SPLIT_CROSSINGS
} Split;

/* False if the task has failed. */
extern bool noding_run(Mesh *mesh, Split split);

/* Goes through the edges, line by line.  Start with zeros but for the mesh and the trace's task. */
typedef struct NodedEdges
{
    Mesh *mesh;
    uint32_t corner;
    uint32_t vertex_count;

    /* The edge in hand, which runs the way of its line */
    uint32_t row;
    uint32_t ends[2]; /* vertices count from 1 */
    Trace trace;
} NodedEdges;

/*
 * False after the last, or if the task has failed.  What the tolerance has shrunk to a vertex is no
 * edge.
 */
extern bool noding_next_edge(NodedEdges *edges);

#endif
