/*
 * What the SQL functions for queries share: their common arguments.
 */
#ifndef BYWAY_SQL_QUERY_H
#define BYWAY_SQL_QUERY_H

#include "pg/query/workspace.h"
#include "pg/sql/arguments.h"

typedef struct VertexSet
{
    uint32 count;
    const Vertex *vertices;
} VertexSet;

/* For the graph of the first argument, and the method that another one names. */
extern const Router *query_router(FunctionCallInfo fcinfo, int method_argument, Need need);

/* The vertices of an array of ids, once each and by increasing id.  Nulls are left out. */
extern VertexSet query_vertex_set(FunctionCallInfo fcinfo, int argument, const Router *router,
                                  bool missing_ok);

/* Raises an error unless the value is a number, and not negative unless `graph` has such costs. */
extern Cost query_check_cost(const Graph *graph, double value, const char *name);

#endif
