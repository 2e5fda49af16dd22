/*
 * Contracts a skeleton in a given order, adding every shortcut.
 */
#ifndef BYWAY_ELIMINATION_H
#define BYWAY_ELIMINATION_H

#include "engine/cch/topology.h"
#include "engine/core/skeleton.h"

/*
 * Fills in `rank` and the topology's arcs.  Rearranges `order` to match, which changes none of
 * them. Gives up and returns false, with the task unharmed, rather than make more than `arc_limit`
 * arcs.
 */
extern bool eliminate(Task *task, const Skeleton *skeleton, Vertex *order, uint64_t arc_limit,
                      Topology *topology, Vertex *rank);

#endif
