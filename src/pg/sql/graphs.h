/*
 * What graphs.c does for others than its SQL functions.
 */
#ifndef BYWAY_SQL_GRAPHS_H
#define BYWAY_SQL_GRAPHS_H

#include "utils/relcache.h"

#include "pg/catalog/definition.h"

/* Checks that the user may put a graph on it, and only then takes a lock that stops writers. */
extern Relation graphs_open_table(Oid oid);

/* Removes the graph and all that belongs to it.  Checks no rights. */
extern void graphs_drop(const GraphDef *def);

#endif
