/*
 * Turns paths into rows.
 */
#ifndef BYWAY_PATH_H
#define BYWAY_PATH_H

#include "engine/graph/route.h"
#include "pg/results/result.h"

/* Start with all zeros but `result` and `has_legs`. */
typedef struct PathWriter
{
    ResultSet result;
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
