/*
 * Decides what answers a query: which copy of the graph, and which method.
 */
#ifndef BYWAY_ROUTER_H
#define BYWAY_ROUTER_H

#include "pg/query/statement.h"

/* `requested` is NULL for "auto".  The result lasts until the next query. */
extern Router router_choose(const text *graph_name, const Method *requested);

/* NO_VERTEX if the graph has no such vertex and that is allowed; else an error. */
extern Vertex router_find_vertex(const Router *router, int64 id, bool missing_ok);

/* Finds the cost, and with `unpack` the route.  The result lasts until the next query. */
extern const Search *router_search(const Router *router, Vertex start, Vertex end, bool unpack);

#endif
