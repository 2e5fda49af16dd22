/*
 * Point-to-point queries on a contraction hierarchy, with the contracts of Method's operations.
 * Their arguments are the graph's vertices; the labels that they leave are by rank.
 */
#ifndef BYWAY_CH_QUERY_H
#define BYWAY_CH_QUERY_H

#include "engine/ch/hierarchy.h"
#include "engine/core/search.h"

extern bool hierarchy_find(const Hierarchy *hierarchy, Search *search, Vertex start, Vertex end);
extern bool hierarchy_unpack(const Hierarchy *hierarchy, const Graph *graph, Search *search,
                             Vertex start);

#endif
