/*
 * Runs searches.  One workspace serves all of a backend's.
 */
#ifndef BYWAY_WORKSPACE_H
#define BYWAY_WORKSPACE_H

#include "pg/query/router.h"

/* Finds the cost, and with `unpack` the route.  The result lasts until the next search. */
extern Search *workspace_search(const Router *router, Vertex start, Vertex end, bool unpack);

#endif
