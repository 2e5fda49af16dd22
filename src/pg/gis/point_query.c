#include "pg/compat.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "pg/gis/advice.h"
#include "pg/gis/point_query.h"
#include "pg/query/line_source.h"
#include "pg/settings.h"

void
point_query_begin(PointQuery *query, FunctionCallInfo fcinfo, Need need, int max_distance_argument)
{
    const text *name = DatumGetTextPP(argument_required(fcinfo, 0));

    *query = (PointQuery){fcinfo, postgis_of(fcinfo), statement_use_graph(name),
                          .max_distance = INFINITY};
    query->map.lines = line_source_get(query->use);
    if (!argument_is_null(fcinfo, max_distance_argument))
        query->max_distance =
            query_check_cost(NULL, PG_GETARG_FLOAT8(max_distance_argument), "max_distance");
    query->router = router_choose(name, NULL, need);
    query->frame = query->map.lines->frame;
    query->task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    query->map.task = &query->task->task;
    query->map.space = query->router->space;
    line_source_recall_costs(query->use, &query->map);
}

void
point_query_end(PointQuery *query)
{
    server_task_destroy(query->task);
    if (query->scratch != NULL)
        MemoryContextDelete(query->scratch);
}

bool
point_query_must_repeat(PointQuery *query)
{
    workspace_check_with(query->router, query->task);
    if (query->map.wanted.count == 0)
        return false;
    line_source_supply_costs(query->use, query->task, &query->map);
    return true;
}

MemoryContext
point_query_enter_scratch(PointQuery *query)
{
    CHECK_FOR_INTERRUPTS();
    if (query->scratch == NULL)
        query->scratch =
            AllocSetContextCreate(CurrentMemoryContext, "byway geometry", ALLOCSET_DEFAULT_SIZES);
    MemoryContextReset(query->scratch);
    return MemoryContextSwitchTo(query->scratch);
}

static bool
make_probe(PointQuery *query, Datum value, const char *name, Probe *probe)
{
    int32 srid;

    *probe = (Probe){.max_distance = query->max_distance, .heading = NAN};
    if (!postgis_read_point(query->gis, value, name, query->frame, &probe->point, &srid))
        return false;
    advice_on_point(query->gis, query->router->graph_name, query->map.lines, probe->point, srid,
                    name);
    return true;
}

bool
point_query_probe(PointQuery *query, int argument, const char *name, Probe *probe)
{
    return !argument_is_null(query->fcinfo, argument) &&
           make_probe(query, query->fcinfo->args[argument].value, name, probe);
}

PointArray
point_array_open(FunctionCallInfo fcinfo, int argument, const char *name)
{
    PointArray points = {.name = name};

    if (argument_is_null(fcinfo, argument))
        return points;
    points.array = PG_GETARG_ARRAYTYPE_P(argument);
    points.count = ArrayGetNItems(ARR_NDIM(points.array), ARR_DIMS(points.array));
    if (points.count > MAX_POINTS)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("argument \"%s\" has too many points: %u", name, points.count),
                errdetail("The limit is %d.", MAX_POINTS));
    return points;
}

void
point_array_rewind(PointArray *points)
{
    if (points->iterator != NULL)
        array_free_iterator(points->iterator);
    points->iterator = NULL;
}

void
point_array_read(PointQuery *query, PointArray *points, uint32 count, Probe *probes)
{
    if (points->iterator == NULL && count > 0)
        points->iterator = array_create_iterator(points->array, 0, NULL);
    for (uint32 i = 0; i < count; i++)
    {
        MemoryContext caller_context = point_query_enter_scratch(query);
        bool is_null;
        Datum value;

        if (!array_iterate(points->iterator, &value, &is_null) || is_null ||
            !make_probe(query, value, points->name, &probes[i]))
            probes[i].max_distance = -1;
        MemoryContextSwitchTo(caller_context);
    }
}

/* A row scan is used only by a query that does not ask for the line. */
void
point_query_add_row(PointQuery *query, ResultSet result, Datum *row, int width, const Piece *piece,
                    Trace *trace)
{
    MemoryContext caller_context = point_query_enter_scratch(query);
    Polyline line = piece_line(query->map.lines, piece);
    bool nulls[ROW_BUFFER_MAX_COLUMNS] = {0};

    nulls[width - 1] = line.count == 0 || result.buffer != NULL;
    if (!nulls[width - 1])
    {
        trace_begin(trace, line.has_z, line.has_m);
        piece_trace(query->map.lines, piece, trace);
        server_task_check(query->task, query->router->graph_name);
        row[width - 1] = postgis_line(query->gis, query->frame, trace->line);
    }
    MemoryContextSwitchTo(caller_context);
    result_add_row(result, row, nulls);
}

void
point_query_note_no_route(PointQuery *query, Place start, Place end)
{
    if (start.count > 0 && end.count > 0 &&
        query->use->state->def->lines->columns[LINE_COLUMN_SNAPPABLE] == 0)
        advice_on_missing_route(query->task, query->router->graph_name, query->router->roads,
                                start.points, end.points);
}
