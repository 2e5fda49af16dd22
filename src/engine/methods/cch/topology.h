/*
 * The part of a customizable hierarchy that no cost has a say in: an order of the vertices, and the
 * arcs that contracting them in that order leaves if no shortcut is ever spared.
 *
 * A vertex's lowest upper neighbour is its parent in the elimination tree, and the others are upper
 * neighbours of that parent too.  Ranks follow a postorder of the tree, so each subtree is one
 * stretch of them.  Vertices are known by their ids, which lets a topology outlast its graph.
 */
#ifndef BYWAY_TOPOLOGY_H
#define BYWAY_TOPOLOGY_H

#include "engine/base/sort.h"
#include "engine/graph/graph.h"

#define NO_COLUMN UINT32_MAX

/* An arc as its head sees it */
typedef struct LowerArc
{
    Vertex tail;
    uint32_t column; /* its position among the arcs of the tail */
} LowerArc;

typedef struct Topology
{
    uint32_t vertex_count;
    uint32_t arc_count;
    const uint32_t *first_arc_count; /* how many there were when the order was new */
    const int64_t *ids;              /* by rank */
    const uint32_t *first;           /* as in an Adjacency */
    const Vertex *heads;             /* of each vertex, in increasing order */
    const uint32_t *depths;          /* by rank: how many ancestors it has */
    const uint32_t *first_lower;
    const LowerArc *lower; /* of each vertex, by increasing tail */
} Topology;

extern void topology_write(const Topology *topology, ImageWriter *writer);
extern void topology_read(Topology *topology, ImageReader *reader);
extern bool topology_check(const Topology *topology);

static inline uint32_t
topology_degree(const Topology *topology, Vertex vertex)
{
    return topology->first[vertex + 1] - topology->first[vertex];
}

static inline const Vertex *
topology_heads(const Topology *topology, Vertex vertex)
{
    return topology->heads + topology->first[vertex];
}

/* NO_VERTEX at a root */
static inline Vertex
topology_parent(const Topology *topology, Vertex vertex)
{
    return topology_degree(topology, vertex) > 0 ? *topology_heads(topology, vertex) : NO_VERTEX;
}

/* The position of `head` among the upper neighbours of `tail`, or NO_COLUMN. */
static inline uint32_t
topology_column(const Topology *topology, Vertex tail, Vertex head)
{
    const Vertex *heads = topology_heads(topology, tail);
    uint32_t degree = topology_degree(topology, tail);
    uint32_t column = sorted_position(heads, degree, head);

    return column < degree && heads[column] == head ? column : NO_COLUMN;
}

static inline bool
topology_joins(const Topology *topology, Vertex a, Vertex b)
{
    return topology_column(topology, MIN_OF(a, b), MAX_OF(a, b)) != NO_COLUMN;
}

#endif
