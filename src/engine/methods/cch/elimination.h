/*
 * Contracts an undirected graph in a given order, adding every shortcut.
 */
#ifndef BYWAY_ELIMINATION_H
#define BYWAY_ELIMINATION_H

#include "engine/graph/undirected.h"
#include "engine/methods/cch/topology.h"

/*
 * Fills in `rank` and the topology's arcs.  Rearranges `order` to match, which changes none of
 * them. Gives up and returns false, with the task unharmed, rather than make more than `arc_limit`
 * arcs.
 */
extern bool eliminate(Task *task, const UndirectedGraph *undirected, Vertex *order,
                      uint64_t arc_limit, Topology *topology, Vertex *rank);

#endif
