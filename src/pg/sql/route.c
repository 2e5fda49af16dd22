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
    const Router *router;
    Vertex ends[2]; /* by the Direction that starts there */
    Search *search; /* finished, or NULL if an end is null or missing */
    const Route *route;
    Cost cost; /* the user's own */
} Trip;

static void
run_query(FunctionCallInfo fcinfo, Trip *trip, Need need)
{
    const Router *router;
    bool missing_ok = argument_flag(fcinfo, ARG_MISSING_OK);
    Traveller traveller;
    int avoid_count;
    const int64_t *avoid = argument_ids(fcinfo, ARG_AVOID, &avoid_count);

    router = query_router(fcinfo, ARG_METHOD, avoid_count > 0 ? NEED_AVOID : need);
    if (avoid_count > 0)
        router = router_avoid(router, avoid, avoid_count, (Vector){0});
    *trip = (Trip){router, .cost = INFINITE_COST};
    if (PG_ARGISNULL(ARG_START) || PG_ARGISNULL(ARG_END))
        return;

    trip->ends[FORWARD] = router_find_vertex(router, PG_GETARG_INT64(ARG_START), missing_ok);
    trip->ends[BACKWARD] = router_find_vertex(router, PG_GETARG_INT64(ARG_END), missing_ok);
    if (trip->ends[FORWARD] == NO_VERTEX || trip->ends[BACKWARD] == NO_VERTEX)
        return;
    traveller = workspace_get(router);
    trip_find(&traveller, trip->ends[FORWARD], trip->ends[BACKWARD], need == NEED_ROUTE);
    workspace_check(router);
    trip->search = traveller.search;
    trip->route = traveller.route;
    trip->cost = graph_own_distance(router->roads, trip->ends[FORWARD], trip->ends[BACKWARD],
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
        path_write(&writer, trip.route, trip.ends[BACKWARD]);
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
    Datum row[] = {CStringGetTextDatum(trip->router->plan.method->name), Float8GetDatum(trip->cost),
                   Int64GetDatum(search != NULL ? search->settled : 0),
                   Int64GetDatum(search != NULL ? search->relaxed : 0),
                   BoolGetDatum(trip->router->stale)};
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

/* With turns, a row is a state, given as the vertex that it is at and the edge that it came by. */
static void
add_settled_state(ResultSet result, const Trip *trip, Direction side, Vertex number)
{
    Finder finder = router_finder(trip->router);
    const Graph *roads = trip->router->roads;
    Vertex state;
    ArcId arc_id;
    Datum row[] = {0, 0, BoolGetDatum(side == FORWARD),
                   Float8GetDatum(frontier_cost(&trip->search->frontiers[side], number))};

    if (search_parent(trip->search, side, number) != NO_VERTEX)
    {
        arc_id = finder.method->arrival(finder.view, finder.graph, trip->search, side, number);
        state = side == FORWARD ? graph_arc(finder.graph, arc_id).head
                                : graph_tail(finder.graph, arc_id);
    }
    else
        state = search_origin(trip->search, side, number);
    arc_id = state_last_arc(trip->router->space, state);
    row[0] = Int64GetDatum(graph_vertex_id(roads, graph_arc(roads, arc_id).head));
    row[1] = Int64GetDatum(graph_edge_id(roads, arc_id));
    result_add_row(result, row, NULL);
}

static void
add_settled_row(ResultSet result, const Trip *trip, Direction side, Vertex vertex)
{
    Finder finder = router_finder(trip->router);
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
    if (trip.search != NULL && states_have_turns(trip.router->space) &&
        trip.ends[FORWARD] == trip.ends[BACKWARD])
        return (Datum) 0;
    if (trip.search != NULL && trip.router->plan.method->recall != NULL)
        trip.router->plan.method->recall(router_finder(trip.router).view, trip.search);
    if (trip.search != NULL)
        workspace_check(trip.router);

    for (Direction side = FORWARD; trip.search != NULL && side <= BACKWARD; side++)
    {
        const Frontier *frontier = &trip.search->frontiers[side];

        for (uint32 i = 0; i < frontier->reached_count; i++)
        {
            CHECK_FOR_INTERRUPTS();
            if (frontier_is_settled(frontier, frontier->reached[i]))
                (states_have_turns(trip.router->space) ? add_settled_state : add_settled_row)(
                    result, &trip, side, frontier->reached[i]);
        }
    }
    return (Datum) 0;
}
