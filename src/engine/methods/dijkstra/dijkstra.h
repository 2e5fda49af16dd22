/*
 * Dijkstra's algorithm (1959), from the start alone or from both ends: two methods that need no
 * index.
 */
#ifndef BYWAY_DIJKSTRA_H
#define BYWAY_DIJKSTRA_H

#include "engine/search/astar.h"
#include "engine/search/method.h"

extern const Method dijkstra_method;
extern const Method bidirectional_method;

/* The StepArc of a search on the graph itself */
extern ArcId dijkstra_step_arc(const void *graph, Direction direction, Vertex parent,
                               Vertex vertex);

/* Operations for any method that searches the graph itself */
extern bool dijkstra_unpack(const void *view, const Graph *graph, Search *search, Route *route);
extern ArcId dijkstra_arrival(const void *view, const Graph *graph, const Search *search,
                              Direction direction, Vertex vertex);

#endif
