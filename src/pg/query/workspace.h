/*
 * Runs searches.  One workspace serves all of a backend's.
 */
#ifndef BYWAY_WORKSPACE_H
#define BYWAY_WORKSPACE_H

#include "pg/query/router.h"

/* Large enough for the router.  After working in it, call workspace_check(). */
extern Search *workspace_get(const Router *router);

/* Raises the error that has stopped a search, if any. */
extern void workspace_check(const Router *router);

/* Finds the cost, and with `unpack` the route.  The result lasts until the next search. */
extern Search *workspace_search(const Router *router, Vertex start, Vertex end, bool unpack);

#endif
