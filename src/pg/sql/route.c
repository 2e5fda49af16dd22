/*
 * The SQL functions that go from one vertex to another: route, cost, explain and search_space.
 */
#include "pg/compat.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"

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

/* Returns the finished search, or NULL if an end is null or missing. */
static Search *
run_query(FunctionCallInfo fcinfo, Router *router, bool unpack)
{
    bool missing_ok = argument_flag(fcinfo, ARG_MISSING_OK);
    int avoid_count;
    const int64_t *avoid = argument_ids(fcinfo, ARG_AVOID, &avoid_count);
    Vertex start;
    Vertex end;

    *router = query_router(fcinfo, ARG_METHOD, avoid_count > 0);
    if (avoid_count > 0)
        router_avoid(router, avoid, avoid_count);
    if (PG_ARGISNULL(ARG_START) || PG_ARGISNULL(ARG_END))
        return NULL;

    start = router_find_vertex(router, PG_GETARG_INT64(ARG_START), missing_ok);
    end = router_find_vertex(router, PG_GETARG_INT64(ARG_END), missing_ok);
    if (start == NO_VERTEX || end == NO_VERTEX)
        return NULL;
    return workspace_search(router, start, end, unpack);
}

static bool
has_route(const Search *search)
{
    return search != NULL && search->cost < INFINITE_COST;
}

PG_FUNCTION_INFO_V1(byway_route);
PGDLLEXPORT Datum
byway_route(PG_FUNCTION_ARGS)
{
    Router router;
    const Search *search = run_query(fcinfo, &router, true);

    InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
    if (has_route(search))
        path_write(&(PathWriter){.fcinfo = fcinfo}, &search->route,
                   router_find_vertex(&router, PG_GETARG_INT64(ARG_END), false));
    return (Datum) 0;
}

PG_FUNCTION_INFO_V1(byway_cost);
PGDLLEXPORT Datum
byway_cost(PG_FUNCTION_ARGS)
{
    Router router;
    const Search *search = run_query(fcinfo, &router, false);

    if (!has_route(search))
        PG_RETURN_NULL();
    PG_RETURN_FLOAT8(search->cost);
}

PG_FUNCTION_INFO_V1(byway_explain);
PGDLLEXPORT Datum
byway_explain(PG_FUNCTION_ARGS)
{
    Router router;
    const Search *search = run_query(fcinfo, &router, false);
    Datum row[] = {CStringGetTextDatum(router.method->name),
                   Float8GetDatum(search != NULL ? search->cost : 0),
                   Int64GetDatum(search != NULL ? search->settled : 0),
                   Int64GetDatum(search != NULL ? search->relaxed : 0), BoolGetDatum(router.stale)};
    bool nulls[lengthof(row)] = {[1] = !has_route(search)};
    TupleDesc descriptor;

    get_call_result_type(fcinfo, NULL, &descriptor);
    return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(descriptor), row, nulls));
}

static void
add_settled_rows(FunctionCallInfo fcinfo, const Router *router, const Search *search,
                 Direction side)
{
    const Graph *graph = router->graph;
    const Frontier *frontier = &search->frontiers[side];

    for (uint32 i = 0; i < frontier->reached_count; i++)
    {
        Vertex vertex = frontier->reached[i];
        Datum row[] = {PG_GETARG_DATUM(side == FORWARD ? ARG_START : ARG_END), Int64GetDatum(-1),
                       BoolGetDatum(side == FORWARD),
                       Float8GetDatum(frontier_cost(frontier, vertex))};

        CHECK_FOR_INTERRUPTS();
        if (frontier->labels[vertex].slot != NOT_QUEUED)
            continue;
        if (frontier->labels[vertex].parent != NO_VERTEX)
        {
            Link link =
                router->method->arrival(router_finder(router).view, graph, search, side, vertex);
            LooseArc arc = graph_describe(graph, link);

            row[0] = Int64GetDatum(graph_vertex_id(graph, side == FORWARD ? arc.head : arc.tail));
            row[1] = Int64GetDatum(arc.edge_id);
        }
        result_add_row(fcinfo, row, NULL);
    }
}

PG_FUNCTION_INFO_V1(byway_search_space);
PGDLLEXPORT Datum
byway_search_space(PG_FUNCTION_ARGS)
{
    Router router;
    Search *search = run_query(fcinfo, &router, false);

    if (search != NULL && router.method->recall != NULL)
        router.method->recall(router_finder(&router).view, search);
    InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
    for (Direction side = FORWARD; search != NULL && side <= BACKWARD; side++)
        add_settled_rows(fcinfo, &router, search, side);
    return (Datum) 0;
}
