/*
 * The cheapest paths between two vertices that repeat no vertex, or with turns no arc.
 */
#ifndef BYWAY_K_SHORTEST_H
#define BYWAY_K_SHORTEST_H

#include "engine/queries/path_set.h"
#include "engine/queries/trip.h"

/*
 * Adds up to `wanted` to an empty set, by rising cost.  The two vertices must differ.  False if the
 * set's task or the search's has failed.
 */
extern bool k_shortest_find(const Traveller *traveller, Vertex start, Vertex end, uint32_t wanted,
                            PathSet *result);

#endif
