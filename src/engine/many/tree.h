/*
 * Dijkstra's algorithm from some origins, one vertex at a time, for queries that have many ends.
 * The tree is the search's frontier of its direction.
 */
#ifndef BYWAY_TREE_H
#define BYWAY_TREE_H

#include "engine/core/search.h"

/* Settles the next vertex.  NO_VERTEX if none is within `limit`, or if the task has failed. */
static inline Vertex
tree_grow(Search *search, const Graph *graph, Direction direction, Cost limit)
{
    Frontier *tree = &search->frontiers[direction];
    Vertex vertex;

    if (tree->queue_size == 0 || frontier_radius(tree) > limit)
        return NO_VERTEX;
    vertex = frontier_settle(tree);
    search->settled++;
    search_scan(search, direction, graph_arcs(graph, direction, vertex), vertex);
    return search_proceed(search) ? vertex : NO_VERTEX;
}

/* Distinct vertices */
typedef struct VertexSet
{
    uint32_t count;
    const Vertex *vertices;
} VertexSet;

/*
 * Grows a tree until it has the `wanted` nearest goals and all that are as near, or has run out.
 * False if that takes more than `budget` vertices, or if the task has failed.
 */
extern bool tree_find_goals(Search *search, const Graph *graph, Direction direction, Vertex root,
                            VertexSet goals, uint32_t wanted, uint64_t budget);

/* Infinite unless the vertex has been settled. */
static inline Cost
tree_cost(const Search *search, Direction direction, Vertex vertex)
{
    const Frontier *tree = &search->frontiers[direction];

    return tree->labels[vertex].slot == NOT_QUEUED ? frontier_cost(tree, vertex) : INFINITE_COST;
}

/* After a forward tree_find_goals(): sets search->cost, and if that is finite search->route. */
extern bool tree_unpack(Search *search, const Graph *graph, Vertex root, Vertex goal);

#endif
