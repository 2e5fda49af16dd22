/*
 * Chooses a new graph's columns from the arguments of create_graph() and from what its table has.
 */
#ifndef BYWAY_COLUMNS_H
#define BYWAY_COLUMNS_H

#include "utils/relcache.h"

#include "pg/catalog/definition.h"

/*
 * Fills in def->columns.  `names` is by role: NULL asks for the usual column, and "" for none.
 * The coordinates are given all four or not at all.
 */
extern void columns_choose(GraphDef *def, Relation table, const char *const *names);

/* The choice, written as arguments of create_graph(). */
extern char *columns_describe(const GraphDef *def);

#endif
