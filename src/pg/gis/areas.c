/*
 * The SQL functions for what is within a cost of a point: service_area and isochrone.
 */
#include "pg/compat.h"

#include "catalog/pg_type.h"
#include "lib/qunique.h"

#include "engine/geo/isochrone.h"
#include "pg/gis/point_query.h"

enum
{
    ARG_GRAPH,
    ARG_POINT,
    ARG_LIMIT,
    ARG_MAX_DISTANCE,
    ARG_INBOUND,
    ARG_MARGIN
};

/* In metres.  A point that is further from the network is no part of its isochrones. */
#define MAX_APPROACH 10000

#define MAX_MARGIN 1e9

typedef struct Neighbourhood
{
    PointQuery query;
    Probe probe;
    Snap snap;
    Area area;
} Neighbourhood;

/* False if the point is nowhere. */
static bool
find_area(Neighbourhood *self, Cost limit)
{
    PointQuery *query = &self->query;
    bool is_found;

    if (!point_query_probe(query, ARG_POINT, "point", &self->probe))
        return false;
    self->area =
        (Area){&query->map, &self->snap,
               .direction = argument_flag(query->fcinfo, ARG_INBOUND) ? BACKWARD : FORWARD};
    do
    {
        Traveller traveller = workspace_get(query->router);

        is_found = snap_find(&query->map, &self->probe, &self->snap) &&
                   area_find(&self->area, &traveller, limit);
    } while (point_query_must_repeat(query));
    return is_found;
}

PG_FUNCTION_INFO_V1(byway_service_area);
PGDLLEXPORT Datum
byway_service_area(PG_FUNCTION_ARGS)
{
    ResultSet result = result_begin(fcinfo);
    Neighbourhood self = {0};
    PointQuery *query = &self.query;
    Pieces pieces = {0};
    Trace trace = {0};
    Cost limit;

    point_query_begin(query, fcinfo, NEED_MANY_ENDS, ARG_MAX_DISTANCE);
    limit =
        query_check_cost(NULL, DatumGetFloat8(argument_required(fcinfo, ARG_LIMIT)), "max_cost");
    if (find_area(&self, limit))
        area_list_pieces(&self.area, limit, &pieces);
    server_task_check(query->task, query->router->graph_name);

    trace.task = query->map.task;
    for (const Piece *piece = pieces.items; piece < pieces.items + pieces.count; piece++)
    {
        Datum row[] = {Int64GetDatum(piece->edge_id), Float8GetDatum(piece->agg_cost), 0};

        point_query_add_row(query, result, row, lengthof(row), piece, &trace);
    }
    point_query_end(query);
    return (Datum) 0;
}

static int
compare_limits(const void *left, const void *right)
{
    return COMPARE(*(const Cost *) left, *(const Cost *) right);
}

/* Rising, and without nulls or repeats */
static Cost *
read_limits(FunctionCallInfo fcinfo, int *count)
{
    Datum *values;
    bool *nulls;
    int given = 0;
    Cost *limits;

    if (!PG_ARGISNULL(ARG_LIMIT))
        deconstruct_array(PG_GETARG_ARRAYTYPE_P(ARG_LIMIT), FLOAT8OID, sizeof(float8),
                          FLOAT8PASSBYVAL, TYPALIGN_DOUBLE, &values, &nulls, &given);
    limits = palloc(given * sizeof(Cost));
    *count = 0;
    for (int i = 0; i < given; i++)
    {
        if (!nulls[i])
            limits[(*count)++] = query_check_cost(NULL, DatumGetFloat8(values[i]), "max_costs");
    }
    qsort(limits, *count, sizeof(Cost), compare_limits);
    *count = (int) qunique(limits, *count, sizeof(Cost), compare_limits);
    return limits;
}

static double
read_margin(FunctionCallInfo fcinfo)
{
    if (argument_is_null(fcinfo, ARG_MARGIN))
        return NAN;
    if (query_check_cost(NULL, PG_GETARG_FLOAT8(ARG_MARGIN), "margin") > MAX_MARGIN)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("margin must not be more than %.0f", MAX_MARGIN));
    return PG_GETARG_FLOAT8(ARG_MARGIN);
}

/*
 * Where the longitudes of these lines begin: half a turn to the west, or at 0 if some are beyond
 * that.
 */
static double
first_longitude(const Lines *lines, Position at)
{
    Box box = lines_bounds(lines);
    double half = lines->frame->period / 2;

    return at.x > half || (box.low[0] >= 0 && box.high[0] > half * 1.01) ? 0 : -half;
}

PG_FUNCTION_INFO_V1(byway_isochrone);
PGDLLEXPORT Datum
byway_isochrone(PG_FUNCTION_ARGS)
{
    ResultSet result = result_begin(fcinfo);
    Neighbourhood self = {0};
    PointQuery *query = &self.query;
    Isochrone isochrone = {&self.area, .margin = read_margin(fcinfo)};
    const Cost *limits;
    int count;

    point_query_begin(query, fcinfo, NEED_MANY_ENDS, ARG_MAX_DISTANCE);
    limits = read_limits(fcinfo, &count);
    if (!find_area(&self, count > 0 ? limits[count - 1] : 0))
        count = 0;
    isochrone.start =
        self.snap.distance <= MAX_APPROACH * query->frame->metre ? self.probe.point : self.snap.at;

    for (int i = 0; i < count; i++)
    {
        MemoryContext caller_context;
        Datum row[] = {Float8GetDatum(limits[i]), 0};
        Outline outline;

        isochrone_next(&isochrone, limits[i], &outline);
        server_task_check(query->task, query->router->graph_name);
        caller_context = point_query_enter_scratch(query);
        row[1] = postgis_outline(query->gis, query->frame, &outline,
                                 first_longitude(query->map.lines, self.snap.at));
        MemoryContextSwitchTo(caller_context);
        result_add_row(result, row, NULL);
    }
    point_query_end(query);
    return (Datum) 0;
}
