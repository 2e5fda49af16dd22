/*
 * What version 1.0 of byway_postgis needs to know about a graph's geometry column.
 */
#ifndef BYWAY_GEOM_COLUMN_H
#define BYWAY_GEOM_COLUMN_H

#include "pg/catalog/definition.h"

/*
 * The graph that the first argument names, with its table locked.  An error unless it has such a
 * column and the current user may read it.  The result lasts until another graph is looked up.
 */
extern const GraphDef *geom_column_open(FunctionCallInfo fcinfo);

#endif
