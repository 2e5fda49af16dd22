/*
 * The SQL functions that start from points on edges: route_on_edges, and the two from whose
 * stretches of edges version 1.0 of byway_postgis makes its lines.
 */
#include "pg/compat.h"

#include "miscadmin.h"
#include "utils/float.h"

#include "engine/queries/departures.h"
#include "pg/host.h"
#include "pg/results/path.h"
#include "pg/settings.h"
#include "pg/sql/query.h"

/* A part of an edge, in the direction of travel */
typedef struct Stretch
{
    int64 edge_id;
    Vertex ends[2]; /* source and target */
    double from;    /* fractions */
    double to;
    Cost cost;
} Stretch;

/*
 * From the arguments `first` and on: the edge, then with `has_ends` its source and target, then the
 * fraction.  False if one is null, or the edge is missing and that is allowed.
 */
static bool
read_edge_point(FunctionCallInfo fcinfo, int first, bool has_ends, const Router *router,
                bool missing_ok, EdgePoint *point)
{
    int last = first + (has_ends ? 3 : 1);
    EdgePointStatus status = EDGE_POINT_FOUND;

    for (int argument = first; argument <= last; argument++)
    {
        if (PG_ARGISNULL(argument))
            return false;
    }
    *point = (EdgePoint){
        PG_GETARG_INT64(first), {NO_VERTEX, NO_VERTEX}, .fraction = PG_GETARG_FLOAT8(last)};
    if (!(point->fraction >= 0 && point->fraction <= 1))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("fraction %s of edge %lld is not between 0 and 1",
                       float8out_internal(point->fraction), (long long) point->edge_id));

    for (int end = 0; has_ends && end < 2; end++)
    {
        point->ends[end] = router_find_vertex(router, PG_GETARG_INT64(first + 1 + end), true);
        status = point->ends[end] == NO_VERTEX ? EDGE_POINT_MISSING : status;
    }
    if (status == EDGE_POINT_FOUND)
        status = edge_point_locate(router->roads, point);

    if (status == EDGE_POINT_AMBIGUOUS)
        ereport(
            ERROR, errcode(ERRCODE_CARDINALITY_VIOLATION),
            errmsg("edge %lld is ambiguous in graph \"%s\"", (long long) point->edge_id,
                   router->graph_name),
            errdetail(
                "Several edges have that id, and they do not have the same source and target."));
    if (status == EDGE_POINT_MISSING && !missing_ok)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("edge %lld is not in graph \"%s\"", (long long) point->edge_id,
                       router->graph_name),
                router->stale ? errdetail("A stale index answered, which may not know it yet.") : 0,
                has_ends ? 0
                         : errhint("With missing_ok => true, such an edge just has no routes."));
    return status == EDGE_POINT_FOUND;
}

static Stretch
stretch_of_edge_point(const EdgePoint *point, double from, double to)
{
    return (Stretch){point->edge_id,
                     {point->ends[0], point->ends[1]},
                     from,
                     to,
                     edge_point_cost(point, from, to)};
}

static Stretch
stretch_of_arc(LooseArc arc)
{
    Vertex ends[] = {arc.tail, arc.head};

    return (Stretch){arc.edge_id,
                     {ends[arc.reversed], ends[!arc.reversed]},
                     arc.reversed,
                     !arc.reversed,
                     arc.cost};
}

/* A way between two edge points: the head, the route unless it is NULL, and the tail */
typedef struct Journey
{
    EdgePoint start;
    EdgePoint end;
    Stretch head; /* these two may have no length */
    const Route *route;
    Stretch tail;
} Journey;

/* False if there is no way. */
static bool
find_journey(FunctionCallInfo fcinfo, const Router *router, bool has_ends, bool missing_ok,
             Journey *journey)
{
    const EdgePoint *start = &journey->start;
    const EdgePoint *end = &journey->end;
    bool has_start = read_edge_point(fcinfo, 1, has_ends, router, missing_ok, &journey->start);
    bool has_end =
        read_edge_point(fcinfo, has_ends ? 5 : 3, has_ends, router, missing_ok, &journey->end);
    Traveller traveller = workspace_get(router);
    EdgeRoute way;

    if (!has_start || !has_end)
        return false;
    edge_route_find(&traveller, (Place){1, start}, (Place){1, end}, true, &way);
    workspace_check(router);

    journey->head =
        stretch_of_edge_point(start, start->fraction, way.is_direct ? end->fraction : way.exit);
    journey->route = way.is_direct ? NULL : traveller.route;
    journey->tail =
        stretch_of_edge_point(end, way.is_direct ? end->fraction : way.entry, end->fraction);
    journey->tail.cost += way.penalty;
    return way.cost < INFINITE_COST;
}

static bool
has_length(Stretch stretch)
{
    return stretch.from != stretch.to;
}

PG_FUNCTION_INFO_V1(byway_route_on_edges);
PGDLLEXPORT Datum
byway_route_on_edges(PG_FUNCTION_ARGS)
{
    const Router *router = query_router(fcinfo, 5, NEED_ROUTE);
    const Graph *graph = router->roads;
    PathWriter writer = {.result = result_begin(fcinfo)};
    Journey j;

    if (!find_journey(fcinfo, router, false, argument_flag(fcinfo, 6), &j))
        return (Datum) 0;

    path_begin(&writer, graph, edge_point_vertex(&j.start), edge_point_vertex(&j.end));
    if (has_length(j.head))
        path_add_step(&writer, graph, edge_point_vertex(&j.start), j.head.edge_id, j.head.cost);
    if (j.route != NULL)
        path_add_route(&writer, j.route);
    if (has_length(j.tail))
        path_add_step(&writer, graph, j.tail.ends[j.tail.from == 1], j.tail.edge_id, j.tail.cost);
    path_end(&writer);
    return (Datum) 0;
}

/* Returns the cost at its end. */
static Cost
add_stretch(ResultSet result, const Graph *graph, Stretch stretch, Cost cost_so_far)
{
    Datum row[] = {Int64GetDatum(stretch.edge_id),
                   Int64GetDatum(graph_vertex_id(graph, stretch.ends[0])),
                   Int64GetDatum(graph_vertex_id(graph, stretch.ends[1])),
                   Float8GetDatum(stretch.from),
                   Float8GetDatum(stretch.to),
                   Float8GetDatum(stretch.cost),
                   Float8GetDatum(cost_so_far)};

    CHECK_FOR_INTERRUPTS();
    result_add_row(result, row, NULL);
    return cost_so_far + stretch.cost;
}

PG_FUNCTION_INFO_V1(byway_stretches_between);
PGDLLEXPORT Datum
byway_stretches_between(PG_FUNCTION_ARGS)
{
    const Router *router =
        router_choose(DatumGetTextPP(argument_required(fcinfo, 0)), NULL, NEED_ROUTE);
    const Graph *graph = router->roads;
    ResultSet result = result_begin(fcinfo);
    uint32 length;
    Cost cost = 0;
    Journey j;

    if (!find_journey(fcinfo, router, true, false, &j))
        return (Datum) 0;

    length = j.route != NULL ? j.route->length : 0;
    if (has_length(j.head) || (length == 0 && !has_length(j.tail)))
        cost = add_stretch(result, graph, j.head, cost);
    for (uint32 i = 0; i < length; i++)
    {
        Stretch stretch = stretch_of_arc(graph_describe(graph, j.route->arc_ids[i]));

        stretch.cost = route_step_cost(j.route, i);
        cost = add_stretch(result, graph, stretch, cost);
    }
    if (has_length(j.tail))
        add_stretch(result, graph, j.tail, cost);
    return (Datum) 0;
}

PG_FUNCTION_INFO_V1(byway_stretches_from);
PGDLLEXPORT Datum
byway_stretches_from(PG_FUNCTION_ARGS)
{
    double max_cost = DatumGetFloat8(argument_required(fcinfo, 5));
    const Router *router =
        router_choose(DatumGetTextPP(argument_required(fcinfo, 0)), NULL, NEED_MANY_ENDS);
    const Graph *graph = router->roads;
    Cost limit = query_check_cost(graph, max_cost, "max_cost");
    ServerTask *task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    Traveller traveller = workspace_get(router);
    ResultSet result = result_begin(fcinfo);
    Departures departures = {0};
    EdgePoint point;

    if (!read_edge_point(fcinfo, 1, true, router, false, &point))
        return (Datum) 0;

    for (int end = 0; end < 2 && edge_point_vertex(&point) == NO_VERTEX; end++)
    {
        Stretch stretch = stretch_of_edge_point(&point, point.fraction, end);

        if (stretch.cost < INFINITE_COST)
            add_stretch(result, graph, stretch, 0);
    }
    departures_find(&task->task, &traveller, (Place){1, &point}, FORWARD, limit, &departures);
    workspace_check_with(router, task);
    for (uint32 i = 0; i < departures.count; i++)
        add_stretch(result, graph, stretch_of_arc(departures.items[i].arc),
                    departures.items[i].cost);
    server_task_destroy(task);
    return (Datum) 0;
}
