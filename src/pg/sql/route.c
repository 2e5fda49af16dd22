/*
 * The SQL functions that go from one vertex to another: route, cost, explain and search_space.
 */
#include "pg/compat.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "pg/results/path.h"
#include "pg/sql/query.h"

/* The arguments, which all of them share */
enum
{
    ARG_GRAPH,
    ARG_START,
    ARG_END,
    ARG_METHOD,
    ARG_MISSING_OK,
    ARG_AVOID
};

typedef struct Trip
{
    Router router;
    Vertex ends[2]; /* by the Direction that starts there */
    Search *search; /* finished, or NULL if an end is null or missing */
    Cost cost;      /* the user's own */
} Trip;

static void
run_query(FunctionCallInfo fcinfo, Trip *trip, Need need)
{
    Router *router = &trip->router;
    bool missing_ok = argument_flag(fcinfo, ARG_MISSING_OK);
    int avoid_count;
    const int64_t *avoid = argument_ids(fcinfo, ARG_AVOID, &avoid_count);

    *router = query_router(fcinfo, ARG_METHOD, avoid_count > 0 ? NEED_AVOID : need);
    if (avoid_count > 0)
        router_avoid(router, avoid, avoid_count);
    trip->search = NULL;
    trip->cost = INFINITE_COST;
    if (PG_ARGISNULL(ARG_START) || PG_ARGISNULL(ARG_END))
        return;

    trip->ends[FORWARD] = router_find_vertex(router, PG_GETARG_INT64(ARG_START), missing_ok);
    trip->ends[BACKWARD] = router_find_vertex(router, PG_GETARG_INT64(ARG_END), missing_ok);
    if (trip->ends[FORWARD] == NO_VERTEX || trip->ends[BACKWARD] == NO_VERTEX)
        return;
    trip->search =
        workspace_search(router, trip->ends[FORWARD], trip->ends[BACKWARD], need == NEED_ROUTE);
    trip->cost = graph_own_distance(router->graph, trip->ends[FORWARD], trip->ends[BACKWARD],
                                    trip->search->cost);
}

PG_FUNCTION_INFO_V1(byway_route);
PGDLLEXPORT Datum
byway_route(PG_FUNCTION_ARGS)
{
    PathWriter writer = {.result = result_begin(fcinfo)};
    Trip trip;

    run_query(fcinfo, &trip, NEED_ROUTE);
    if (trip.cost < INFINITE_COST)
        path_write(&writer, &trip.search->route, trip.ends[BACKWARD]);
    return (Datum) 0;
}

PG_FUNCTION_INFO_V1(byway_cost);
PGDLLEXPORT Datum
byway_cost(PG_FUNCTION_ARGS)
{
    Trip trip;

    run_query(fcinfo, &trip, NEED_COST);
    if (trip.cost == INFINITE_COST)
        PG_RETURN_NULL();
    PG_RETURN_FLOAT8(trip.cost);
}

static Datum
explanation(FunctionCallInfo fcinfo, const Trip *trip)
{
    const Search *search = trip->search;
    Datum row[] = {CStringGetTextDatum(trip->router.method->name), Float8GetDatum(trip->cost),
                   Int64GetDatum(search != NULL ? search->settled : 0),
                   Int64GetDatum(search != NULL ? search->relaxed : 0),
                   BoolGetDatum(trip->router.stale)};
    bool nulls[lengthof(row)] = {[1] = trip->cost == INFINITE_COST};
    TupleDesc descriptor;

    get_call_result_type(fcinfo, NULL, &descriptor);
    return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(descriptor), row, nulls));
}

PG_FUNCTION_INFO_V1(byway_explain);
PGDLLEXPORT Datum
byway_explain(PG_FUNCTION_ARGS)
{
    Trip trip;

    run_query(fcinfo, &trip, NEED_COST);
    return explanation(fcinfo, &trip);
}

static void
add_settled_row(ResultSet result, const Trip *trip, Direction side, Vertex vertex)
{
    Finder finder = router_finder(&trip->router);
    const Graph *graph = finder.graph;
    Vertex ends[] = {trip->ends[side], trip->ends[side]}; /* of the path to it, as travelled */
    Datum row[] = {0, Int64GetDatum(-1), BoolGetDatum(side == FORWARD), 0};

    if (search_parent(trip->search, side, vertex) != NO_VERTEX)
    {
        LooseArc arc = graph_describe(
            graph, finder.method->arrival(finder.view, graph, trip->search, side, vertex));

        ends[opposite(side)] = side == FORWARD ? arc.head : arc.tail;
        row[1] = Int64GetDatum(arc.edge_id);
    }
    row[0] = Int64GetDatum(graph_vertex_id(graph, ends[opposite(side)]));
    row[3] = Float8GetDatum(graph_own_distance(
        graph, ends[0], ends[1], frontier_cost(&trip->search->frontiers[side], vertex)));
    result_add_row(result, row, NULL);
}

PG_FUNCTION_INFO_V1(byway_search_space);
PGDLLEXPORT Datum
byway_search_space(PG_FUNCTION_ARGS)
{
    ResultSet result = result_begin(fcinfo);
    Trip trip;

    run_query(fcinfo, &trip, NEED_COST);
    if (trip.search != NULL && trip.router.method->recall != NULL)
        trip.router.method->recall(router_finder(&trip.router).view, trip.search);

    for (Direction side = FORWARD; trip.search != NULL && side <= BACKWARD; side++)
    {
        const Frontier *frontier = &trip.search->frontiers[side];

        for (uint32 i = 0; i < frontier->reached_count; i++)
        {
            CHECK_FOR_INTERRUPTS();
            if (frontier->labels[frontier->reached[i]].slot == NOT_QUEUED)
                add_settled_row(result, &trip, side, frontier->reached[i]);
        }
    }
    return (Datum) 0;
}
