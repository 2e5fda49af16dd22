/*
 * The SQL functions for a route between two points: point_cost, directions and route_line.
 */
#include "pg/compat.h"

#include "utils/builtins.h"

#include "pg/gis/point_query.h"

enum
{
    ARG_GRAPH,
    ARG_START,
    ARG_END,
    ARG_MAX_DISTANCE,
    ARG_AVOID,
    ARG_AVOID_AREA,
    ARG_HEADING,
    ARG_CURB
};

typedef struct Journey
{
    PointQuery query;
    Snap ends[2];
    Cost cost; /* infinite if there is no route */
    Pieces pieces;
} Journey;

static Curb
read_curb(FunctionCallInfo fcinfo)
{
    const char *side = argument_optional_string(fcinfo, ARG_CURB);

    if (side != NULL && strcmp(side, "left") != 0 && strcmp(side, "right") != 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("invalid value for curb: \"%s\"", side),
                errhint("Valid values: \"left\" and \"right\"."));
    return side == NULL ? CURB_ANY : side[0] == 'l' ? CURB_LEFT : CURB_RIGHT;
}

static double
read_heading(FunctionCallInfo fcinfo)
{
    if (argument_is_null(fcinfo, ARG_HEADING))
        return NAN;
    if (!isfinite(PG_GETARG_FLOAT8(ARG_HEADING)))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("heading must be a finite number of degrees"));
    return fmod(PG_GETARG_FLOAT8(ARG_HEADING), 360);
}

static bool
note_row(void *map, Chunk chunk)
{
    RoadMap *self = map;

    return vector_push(&self->closed, self->task, chunk.row) &&
           task_step(self->task, "searching", self->closed.count, UINT64_MAX);
}

/* Closes the rows whose lines touch the area, and returns their arcs. */
static Vector
close_area(PointQuery *query, Datum area)
{
    Vector *rows = &query->map.closed;
    Vector arc_ids = {0};
    Position centre;
    Scale reach;
    uint32 count;

    if (!postgis_read_area(query->gis, &area, "avoid_area", query->frame, &centre, &reach))
        return arc_ids;
    lines_visit_near(query->map.lines, centre, reach, note_row, &query->map);
    server_task_check(query->task, query->router->graph_name);

    count = sort_distinct(rows->items, rows->count);
    rows->count = 0;
    for (uint32 i = 0; i < count; i++)
    {
        MemoryContext caller_context = point_query_enter_scratch(query);

        if (postgis_intersects(query->gis, area, query->frame,
                               lines_line(query->map.lines, rows->items[i])))
            rows->items[rows->count++] = rows->items[i];
        MemoryContextSwitchTo(caller_context);
    }
    do
    {
        arc_ids.count = 0;
        roadmap_list_closed_arcs(&query->map, &arc_ids);
    } while (point_query_must_repeat(query));
    return arc_ids;
}

/* False if nothing is avoided. */
static bool
begin_avoiding(PointQuery *query, FunctionCallInfo fcinfo, Need need)
{
    int count;
    const int64_t *ids = argument_ids(fcinfo, ARG_AVOID, &count);
    bool has_area = !argument_is_null(fcinfo, ARG_AVOID_AREA);
    Vector arc_ids = {0};

    point_query_begin(query, fcinfo, count > 0 || has_area ? NEED_AVOID : need, ARG_MAX_DISTANCE);
    if (has_area)
        arc_ids =
            close_area(query, PointerGetDatum(PG_DETOAST_DATUM(PG_GETARG_DATUM(ARG_AVOID_AREA))));
    if (count == 0 && arc_ids.count == 0)
        return false;
    query->router = router_avoid(query->router, ids, count, arc_ids);
    query->map.space = query->router->space;
    return true;
}

static void
search_journey(Journey *self, const Probe probes[2], bool unpack)
{
    RoadMap *map = &self->query.map;
    Traveller traveller = workspace_get(self->query.router);
    EdgeRoute way;

    self->cost = INFINITE_COST;
    self->pieces.count = 0;
    if (!snap_find(map, &probes[0], &self->ends[0]) ||
        !snap_find(map, &probes[1], &self->ends[1]) ||
        !edge_route_find(&traveller, snap_place(&self->ends[0]), snap_place(&self->ends[1]), unpack,
                         &way))
        return;
    self->cost = way.cost;
    if (unpack && way.cost < INFINITE_COST)
        pieces_add_way(&self->pieces, map, route_end_of(&self->ends[0], way.from),
                       route_end_of(&self->ends[1], way.to), &way, traveller.route);
}

/* False if there is no route. */
static bool
find_journey(Journey *self, FunctionCallInfo fcinfo, Need need)
{
    PointQuery *query = &self->query;
    double heading = read_heading(fcinfo);
    Curb curb = read_curb(fcinfo);
    bool is_avoiding = begin_avoiding(query, fcinfo, need);
    Probe probes[2];
    bool has_start = point_query_probe(query, ARG_START, "start_point", &probes[0]);

    if (!point_query_probe(query, ARG_END, "end_point", &probes[1]) || !has_start)
        return false;
    probes[0].heading = heading;
    probes[0].curb = probes[1].curb = curb;
    do
        search_journey(self, probes, need == NEED_ROUTE);
    while (point_query_must_repeat(query));

    if (self->cost == INFINITE_COST && !is_avoiding)
        point_query_note_no_route(query, snap_place(&self->ends[0]), snap_place(&self->ends[1]));
    return self->cost < INFINITE_COST;
}

PG_FUNCTION_INFO_V1(byway_point_cost);
PGDLLEXPORT Datum
byway_point_cost(PG_FUNCTION_ARGS)
{
    Journey journey = {0};

    fcinfo->isnull = !find_journey(&journey, fcinfo, NEED_COST);
    point_query_end(&journey.query);
    PG_RETURN_FLOAT8(journey.cost);
}

PG_FUNCTION_INFO_V1(byway_directions);
PGDLLEXPORT Datum
byway_directions(PG_FUNCTION_ARGS)
{
    ResultSet result = result_begin(fcinfo);
    Journey journey = {0};
    Trace trace = {0};

    find_journey(&journey, fcinfo, NEED_ROUTE);
    trace.task = journey.query.map.task;
    for (uint32 i = 0; i < journey.pieces.count; i++)
    {
        const Piece *piece = &journey.pieces.items[i];
        Datum row[] = {Int32GetDatum(i + 1), Int64GetDatum(piece->edge_id),
                       Float8GetDatum(piece->cost), Float8GetDatum(piece->agg_cost), 0};

        point_query_add_row(&journey.query, result, row, lengthof(row), piece, &trace);
    }
    point_query_end(&journey.query);
    return (Datum) 0;
}

PG_FUNCTION_INFO_V1(byway_route_line);
PGDLLEXPORT Datum
byway_route_line(PG_FUNCTION_ARGS)
{
    Journey journey = {0};
    PointQuery *query = &journey.query;
    Datum line = 0;

    fcinfo->isnull = !find_journey(&journey, fcinfo, NEED_ROUTE);
    if (!fcinfo->isnull)
    {
        Trace trace = {.task = query->map.task};

        pieces_join(query->map.lines, &journey.pieces, &journey.ends[0], &journey.ends[1], &trace);
        server_task_check(query->task, query->router->graph_name);
        line = postgis_line(query->gis, query->frame, trace.line);
    }
    point_query_end(query);
    return line;
}
