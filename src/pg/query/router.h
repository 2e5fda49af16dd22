/*
 * Decides what answers a query: which copy of the graph, and which method.
 */
#ifndef BYWAY_ROUTER_H
#define BYWAY_ROUTER_H

#include "pg/query/statement.h"

/*
 * `requested` is NULL for "auto", which passes over the indexes that do not serve the need.
 * The result lasts until the next query.
 */
extern Router router_choose(const text *graph_name, const Method *requested, Need need);

/* Closes some edges for this router alone. */
extern void router_avoid(Router *router, const int64_t *edge_ids, int count);

/* NO_VERTEX if the graph has no such vertex and that is allowed; else an error. */
extern Vertex router_find_vertex(const Router *router, int64 id, bool missing_ok);

/* May point into the router. */
static inline Finder
router_finder(const Router *router)
{
    return (Finder){router->method,
                    router->method == &guided_method ? &router->guide : router->index,
                    router->graph};
}

#endif
