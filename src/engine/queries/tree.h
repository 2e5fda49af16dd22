/*
 * Dijkstra's algorithm from some origins, one vertex at a time, for queries that have many ends.
 * The tree is the search's frontier of its direction.
 */
#ifndef BYWAY_QUERIES_TREE_H
#define BYWAY_QUERIES_TREE_H

#include "engine/search/search.h"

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

/*
 * Grows a tree until it has the `wanted` nearest goals and all that are as near, or has run out.
 * False if that takes more than `budget` vertices, or if the task has failed.
 */
extern bool tree_find_goals(Search *search, const Graph *graph, Direction direction, Terminal root,
                            TerminalSet goals, uint32_t wanted, uint64_t budget);

/* Afterwards, the cost of a goal; infinite if the tree has not got that far. */
extern Cost tree_cost(Search *search, Direction direction, Terminal goal);

/* The same for a forward tree, into search->cost, and if that is finite with the route. */
extern bool tree_unpack(Search *search, const Graph *graph, Terminal goal, Route *route);

#endif
