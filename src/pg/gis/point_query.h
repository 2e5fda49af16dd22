/*
 * What the SQL functions that take points share.
 */
#ifndef BYWAY_POINT_QUERY_H
#define BYWAY_POINT_QUERY_H

#include "utils/array.h"

#include "engine/geo/pieces.h"
#include "pg/gis/postgis.h"
#include "pg/host.h"
#include "pg/results/result.h"
#include "pg/sql/query.h"

#define MAX_POINTS 1000000

typedef struct PointQuery
{
    FunctionCallInfo fcinfo;
    PostGis *gis;
    GraphUse *use;
    const Router *router;
    const Frame *frame;
    ServerTask *task; /* the map's */
    RoadMap map;
    double max_distance;
    MemoryContext scratch; /* NULL until point_query_enter_scratch() */
} PointQuery;

/* For the graph of the first argument, and the max_distance of another. */
extern void point_query_begin(PointQuery *query, FunctionCallInfo fcinfo, Need need,
                              int max_distance_argument);
extern void point_query_end(PointQuery *query);

/*
 * Call this after work on the map.  It raises any error.  If that work lacked the costs of
 * namesakes, it supplies them and returns true: then do it again.
 */
extern bool point_query_must_repeat(PointQuery *query);

/* Switches to an emptied memory context, and returns the old one. */
extern MemoryContext point_query_enter_scratch(PointQuery *query);

/* False if the argument is null or empty. */
extern bool point_query_probe(PointQuery *query, int argument, const char *name, Probe *probe);

/* The points of an array, in order */
typedef struct PointArray
{
    ArrayType *array;
    const char *name;
    uint32 count;
    ArrayIterator iterator;
} PointArray;

/* A null array has none.  An error if there are more than MAX_POINTS. */
extern PointArray point_array_open(FunctionCallInfo fcinfo, int argument, const char *name);
extern void point_array_rewind(PointArray *points);

/* The next so many.  For one that is null or empty, max_distance is negative. */
extern void point_array_read(PointQuery *query, PointArray *points, uint32 count, Probe *probes);

/* Adds a row whose last value is the line of a piece.  The trace is scratch. */
extern void point_query_add_row(PointQuery *query, ResultSet result, Datum *row, int width,
                                const Piece *piece, Trace *trace);

/* For two places without a route: tells of mark_islands() if that would help. */
extern void point_query_note_no_route(PointQuery *query, Place start, Place end);

#endif
