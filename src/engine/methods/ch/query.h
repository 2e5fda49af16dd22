/*
 * Searches a contraction hierarchy, and unpacks what it finds.
 */
#ifndef BYWAY_CH_QUERY_H
#define BYWAY_CH_QUERY_H

#include "engine/methods/ch/hierarchy.h"

/* Operations for any method whose view starts with a Hierarchy.  The search stalls on demand. */
extern void hierarchy_find(const void *view, const Graph *graph, Search *search);
extern bool hierarchy_unpack(const void *view, const Graph *graph, Search *search, Route *route);
extern ArcId hierarchy_arrival(const void *view, const Graph *graph, const Search *search,
                               Direction direction, Vertex vertex);

#endif
