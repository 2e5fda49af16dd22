/*
 * Searches a customized hierarchy, and unpacks what it finds.  These are the method's operations.
 */
#ifndef BYWAY_CCH_QUERY_H
#define BYWAY_CCH_QUERY_H

#include "engine/methods/cch/metric.h"
#include "engine/search/search.h"

extern void cch_find(const void *view, const Graph *graph, Search *search);
extern void cch_recall(const void *view, Search *search);
extern bool cch_unpack(const void *view, const Graph *graph, Search *search, Route *route);
extern ArcId cch_arrival(const void *view, const Graph *graph, const Search *search,
                         Direction direction, Vertex vertex);

#endif
