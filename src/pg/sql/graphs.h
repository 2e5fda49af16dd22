/*
 * What graphs.c does for others than its SQL functions.
 */
#ifndef BYWAY_SQL_GRAPHS_H
#define BYWAY_SQL_GRAPHS_H

#include "pg/catalog/definition.h"

/* Removes the graph and all that belongs to it.  Checks no rights. */
extern void graphs_drop(const GraphDef *def);

#endif
