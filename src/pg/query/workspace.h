/*
 * Runs searches.  One workspace serves all of a backend's.  It grows with them, and a transaction
 * that leaves it large gives its memory back.
 */
#ifndef BYWAY_WORKSPACE_H
#define BYWAY_WORKSPACE_H

#include "engine/queries/trip.h"
#include "pg/host.h"
#include "pg/query/router.h"

extern void workspace_init(void);

/*
 * The router with the workspace, whose results last until the next search.  Call workspace_check().
 */
extern Traveller workspace_get(const Router *router);

/* Raises the error that has stopped a search, if any. */
extern void workspace_check(const Router *router);

/* The same for a query that also works under a task of its own, whose error comes second. */
extern void workspace_check_with(const Router *router, ServerTask *task);

#endif
