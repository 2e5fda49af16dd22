/*
 * Exact answers from a hierarchy that may have been made from a Folding.
 */
#ifndef BYWAY_UNFOLD_H
#define BYWAY_UNFOLD_H

#include "engine/methods/ch/hierarchy.h"

/* The operations of query.h, to which they leave a hierarchy that is not folded */
extern void unfold_find(const void *view, const Graph *graph, Search *search);
extern bool unfold_unpack(const void *view, const Graph *graph, Search *search, Route *route);
extern ArcId unfold_arrival(const void *view, const Graph *graph, const Search *search,
                            Direction direction, Vertex vertex);

#endif
