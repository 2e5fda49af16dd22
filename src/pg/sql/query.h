/*
 * What the SQL functions for queries share: their common arguments, and the rows of a path.
 */
#ifndef BYWAY_SQL_QUERY_H
#define BYWAY_SQL_QUERY_H

#include "engine/many/tree.h"
#include "pg/query/workspace.h"
#include "pg/sql/arguments.h"

/* For the graph of the first argument, and the method that another one names. */
extern Router query_router(FunctionCallInfo fcinfo, int method_argument, Need need);

/* The vertices of an array of ids, once each and by increasing id.  Nulls are left out. */
extern VertexSet query_vertex_set(FunctionCallInfo fcinfo, int argument, const Router *router,
                                  bool missing_ok);

/* Raises an error unless the value is a number, and not negative unless `graph` has such costs. */
extern Cost query_check_cost(const Graph *graph, double value, const char *name);

/* Turns paths into rows.  Start with all zeros but `fcinfo`, after InitMaterializedSRF(). */
typedef struct PathWriter
{
    FunctionCallInfo fcinfo;
    bool has_legs; /* rows also have path_id and route_agg_cost */
    int32 seq;
    int32 path_id;
    int32 path_seq;
    NullableDatum ends[2];
    Cost path_cost;
    Cost earlier_cost; /* of the paths before this one */
} PathWriter;

/* Here NO_VERTEX stands for a point inside an edge. */
extern void path_begin(PathWriter *writer, const Graph *graph, Vertex start, Vertex end);
extern void path_add_step(PathWriter *writer, const Graph *graph, Vertex from, int64 edge,
                          Cost cost);
extern void path_add_route(PathWriter *writer, const Route *route);
extern void path_end(PathWriter *writer);

/* All of that, for a route that a search has unpacked. */
extern void path_write(PathWriter *writer, const Route *route, Vertex end);

#endif
