/*
 * Gives a graph a topology, in the order of an earlier one for as long as that is any good.
 */
#ifndef BYWAY_CCH_ORDER_H
#define BYWAY_CCH_ORDER_H

#include "engine/graph/states.h"
#include "engine/methods/cch/topology.h"

/*
 * A topology for the graph, and the rank of each of its vertices.  That is `previous` itself if it
 * has all the edges, and one in the same order if it lacks a few.  `previous` may be NULL, and so
 * may `space`, which is as in a BuildInput.
 */
extern bool topology_build(Task *task, const Graph *graph, const StateSpace *space,
                           const Topology *previous, Topology *topology, Vertex *rank);

/* Does the topology have all of the graph's vertices and arcs?  Then this fills in `rank`. */
extern bool topology_fits(Task *task, const Graph *graph, const Topology *topology, Vertex *rank);

#endif
