/*
 * The SQL functions that take several vertices: routes, cost_matrix, nearest and route_via.
 */
#include "pg/compat.h"

#include "miscadmin.h"
#include "utils/array.h"

#include "engine/queries/matrix.h"
#include "pg/host.h"
#include "pg/results/path.h"
#include "pg/settings.h"
#include "pg/sql/query.h"

/* Either would spill some gigabytes. */
#define MAX_ROUTES 1000000
#define MAX_MATRIX_CELLS 100000000

/* The arguments of routes() and cost_matrix() */
enum
{
    ARG_GRAPH,
    ARG_STARTS,
    ARG_ENDS,
    ARG_METHOD,
    ARG_MISSING_OK
};

typedef struct Pairs
{
    const Router *router;
    VertexSet starts;
    VertexSet ends;
    ServerTask *task;
    TerminalSet terminals[2]; /* of both, by Direction */
} Pairs;

static void
check_tasks(const Pairs *pairs)
{
    workspace_check_with(pairs->router, pairs->task);
}

static void
make_terminals(Pairs *pairs)
{
    const StateSpace *space = pairs->router->space;
    Task *task;

    pairs->task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    task = &pairs->task->task;
    states_of_vertices(task, space, FORWARD, pairs->starts.vertices, pairs->starts.count,
                       &pairs->terminals[FORWARD]);
    states_of_vertices(task, space, BACKWARD, pairs->ends.vertices, pairs->ends.count,
                       &pairs->terminals[BACKWARD]);
    server_task_check(pairs->task, pairs->router->graph_name);
}

static Pairs
read_pairs(FunctionCallInfo fcinfo, int ends_argument, int64 limit, Need need)
{
    bool missing_ok = argument_flag(fcinfo, ARG_MISSING_OK);
    Pairs pairs = {.router = query_router(fcinfo, ARG_METHOD, need)};

    pairs.starts = query_vertex_set(fcinfo, ARG_STARTS, pairs.router, missing_ok);
    pairs.ends = query_vertex_set(fcinfo, ends_argument, pairs.router, missing_ok);
    if ((int64) pairs.starts.count * pairs.ends.count > limit)
        ereport(
            ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("too many pairs of vertices: %u by %u", pairs.starts.count, pairs.ends.count),
            errdetail("The limit is %lld pairs.", (long long) limit),
            errhint("Ask for some of the starts at a time."));
    make_terminals(&pairs);
    return pairs;
}

static void
write_routes_from(PathWriter *writer, const Pairs *pairs, uint32 row)
{
    Traveller traveller = workspace_get(pairs->router);
    Vertex start = pairs->starts.vertices[row];
    TerminalSet ends = pairs->terminals[BACKWARD];
    bool by_pairs = matrix_prefers_pairs(traveller.finder, ends.count);
    Search *search = traveller.search;

    if (!by_pairs)
        tree_find_goals(search, traveller.finder.graph, FORWARD,
                        pairs->terminals[FORWARD].terminals[row], ends, ends.count, UINT64_MAX);
    workspace_check(pairs->router);

    for (uint32 i = 0; i < ends.count; i++)
    {
        Vertex end = pairs->ends.vertices[i];

        CHECK_FOR_INTERRUPTS();
        if (start == end)
            route_begin(traveller.route, pairs->router->roads, start, 0);
        else if (by_pairs)
            trip_find(&traveller, start, end, true);
        else if (tree_unpack(search, traveller.finder.graph, ends.terminals[i], traveller.route) &&
                 search->cost < INFINITE_COST)
            states_to_roads(traveller.space, traveller.route, true);
        workspace_check(pairs->router);
        if (start == end || search->cost < INFINITE_COST)
            path_write(writer, traveller.route, end);
    }
}

PG_FUNCTION_INFO_V1(byway_routes);
PGDLLEXPORT Datum
byway_routes(PG_FUNCTION_ARGS)
{
    Pairs pairs = read_pairs(fcinfo, ARG_ENDS, MAX_ROUTES, NEED_MANY_ENDS);
    PathWriter writer = {.result = result_begin(fcinfo)};

    for (uint32 i = 0; i < pairs.starts.count; i++)
        write_routes_from(&writer, &pairs, i);
    server_task_destroy(pairs.task);
    return (Datum) 0;
}

static void
add_cost_row(ResultSet result, const Graph *graph, Vertex start, Vertex end, Cost cost)
{
    Datum row[] = {Int64GetDatum(graph_vertex_id(graph, start)),
                   Int64GetDatum(graph_vertex_id(graph, end)), Float8GetDatum(cost)};

    CHECK_FOR_INTERRUPTS();
    if (cost < INFINITE_COST)
        result_add_row(result, row, NULL);
}

PG_FUNCTION_INFO_V1(byway_cost_matrix);
PGDLLEXPORT Datum
byway_cost_matrix(PG_FUNCTION_ARGS)
{
    Pairs pairs = read_pairs(fcinfo, PG_ARGISNULL(ARG_ENDS) ? ARG_STARTS : ARG_ENDS,
                             MAX_MATRIX_CELLS, NEED_MANY_COSTS);
    const Router *router = pairs.router;
    TerminalSet starts = pairs.terminals[FORWARD];
    TerminalSet ends = pairs.terminals[BACKWARD];
    ResultSet result = result_begin(fcinfo);
    Matrix matrix;

    matrix_begin(&matrix, &pairs.task->task, router_finder(router), workspace_get(router).search,
                 starts, ends, (size_t) work_mem * 1024);
    check_tasks(&pairs);
    for (uint32 i = 0; i < starts.count && ends.count > 0; i++)
    {
        const Cost *costs = matrix_next_row(&matrix);

        check_tasks(&pairs);
        for (uint32 j = 0; j < ends.count; j++)
            add_cost_row(result, router->roads, pairs.starts.vertices[i], pairs.ends.vertices[j],
                         pairs.starts.vertices[i] == pairs.ends.vertices[j]
                             ? 0
                             : terminal_own_cost(starts.terminals[i], ends.terminals[j], costs[j]));
    }
    server_task_destroy(pairs.task);
    return (Datum) 0;
}

/* The ends are in the order of their ids, which settles ties. */
static int
compare_ends(const void *left, const void *right, void *costs)
{
    uint32 a = *(const uint32 *) left;
    uint32 b = *(const uint32 *) right;
    int by_cost = COMPARE(((Cost *) costs)[a], ((Cost *) costs)[b]);

    return by_cost != 0 ? by_cost : COMPARE(a, b);
}

static void
add_nearest(ResultSet result, const Router *router, Vertex start, VertexSet ends, uint32 wanted)
{
    Pairs pairs = {router, {1, &start}, .ends = ends};
    const Cost *searched;
    uint32 *found = palloc(ends.count * sizeof(uint32));
    Cost *costs = palloc(ends.count * sizeof(Cost));
    uint32 count = 0;

    make_terminals(&pairs);
    searched =
        matrix_nearest(&pairs.task->task, router_finder(router), workspace_get(router).search,
                       pairs.terminals[FORWARD].terminals[0], pairs.terminals[BACKWARD], wanted);
    check_tasks(&pairs);
    for (uint32 i = 0; i < ends.count; i++)
    {
        costs[i] = ends.vertices[i] == start
                       ? 0
                       : graph_own_distance(router->roads, start, ends.vertices[i], searched[i]);
        if (costs[i] < INFINITE_COST)
            found[count++] = i;
    }
    qsort_arg(found, count, sizeof(uint32), compare_ends, costs);
    for (uint32 i = 0; i < Min(count, wanted); i++)
        add_cost_row(result, router->roads, start, ends.vertices[found[i]], costs[found[i]]);
    server_task_destroy(pairs.task);
}

PG_FUNCTION_INFO_V1(byway_nearest);
PGDLLEXPORT Datum
byway_nearest(PG_FUNCTION_ARGS)
{
    int32 wanted = DatumGetInt32(argument_required(fcinfo, 3));
    bool missing_ok = argument_flag(fcinfo, 5);
    const Router *router = query_router(fcinfo, 4, NEED_MANY_COSTS);
    Vertex start =
        PG_ARGISNULL(1) ? NO_VERTEX : router_find_vertex(router, PG_GETARG_INT64(1), missing_ok);
    VertexSet ends = query_vertex_set(fcinfo, 2, router, missing_ok);
    ResultSet result = result_begin(fcinfo);

    query_check_cost(NULL, wanted, "k");
    if (start != NO_VERTEX && wanted > 0)
        add_nearest(result, router, start, ends, wanted);
    return (Datum) 0;
}

PG_FUNCTION_INFO_V1(byway_route_via);
PGDLLEXPORT Datum
byway_route_via(PG_FUNCTION_ARGS)
{
    const Router *router = query_router(fcinfo, 2, NEED_ROUTE);
    PathWriter writer = {.result = result_begin(fcinfo), .has_legs = true};
    int count;
    const int64_t *ids = argument_ids(fcinfo, 1, &count);
    Vertex *stops = palloc(count * sizeof(Vertex));
    Vertex *states = NULL; /* in which the stops are passed */
    Traveller traveller;
    bool has_route = count > 0 && !array_contains_nulls(PG_GETARG_ARRAYTYPE_P(1));

    if (count > MAX_ROUTES)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("too many stops: %d", count),
                errdetail("The limit is %d.", MAX_ROUTES));
    for (int i = 0; i < count; i++)
    {
        stops[i] = router_find_vertex(router, ids[i], argument_flag(fcinfo, 3));
        has_route &= stops[i] != NO_VERTEX;
    }

    traveller = workspace_get(router);
    if (has_route && argument_flag(fcinfo, 4) && states_have_turns(router->space))
    {
        states = palloc(count * sizeof(Vertex));
        trip_plan_stops(&traveller, stops, count, states);
        workspace_check(router);
        has_route = traveller.search->cost < INFINITE_COST;
    }
    for (int leg = 0; leg + 1 < count && has_route; leg++)
    {
        if (states != NULL)
            trip_find_leg(&traveller, stops, states, leg);
        else
            trip_find(&traveller, stops[leg], stops[leg + 1], true);
        workspace_check(router);
        has_route = traveller.search->cost < INFINITE_COST;
        if (has_route)
            path_write(&writer, traveller.route, stops[leg + 1]);
    }
    if (!has_route)
        result_clear(writer.result);
    return (Datum) 0;
}
