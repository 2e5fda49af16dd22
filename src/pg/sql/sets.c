/*
 * The SQL functions that take several vertices: routes, cost_matrix, nearest and route_via.
 */
#include "pg/compat.h"

#include "miscadmin.h"
#include "utils/array.h"

#include "engine/many/matrix.h"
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
    Router router;
    VertexSet starts;
    VertexSet ends;
} Pairs;

static Pairs
read_pairs(FunctionCallInfo fcinfo, int ends_argument, int64 limit, Need need)
{
    bool missing_ok = argument_flag(fcinfo, ARG_MISSING_OK);
    Pairs pairs = {.router = query_router(fcinfo, ARG_METHOD, need)};

    pairs.starts = query_vertex_set(fcinfo, ARG_STARTS, &pairs.router, missing_ok);
    pairs.ends = query_vertex_set(fcinfo, ends_argument, &pairs.router, missing_ok);
    if ((int64) pairs.starts.count * pairs.ends.count > limit)
        ereport(
            ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("too many pairs of vertices: %u by %u", pairs.starts.count, pairs.ends.count),
            errdetail("The limit is %lld pairs.", (long long) limit),
            errhint("Ask for some of the starts at a time."));
    return pairs;
}

static void
write_routes_from(PathWriter *writer, const Router *router, Vertex start, VertexSet ends)
{
    bool by_pairs = matrix_prefers_pairs(router_finder(router), ends.count);
    Search *search = workspace_get(router);

    if (!by_pairs)
        tree_find_goals(search, router->graph, FORWARD, start, ends, ends.count, UINT64_MAX);
    workspace_check(router);

    for (uint32 i = 0; i < ends.count; i++)
    {
        CHECK_FOR_INTERRUPTS();
        if (by_pairs)
            workspace_search(router, start, ends.vertices[i], true);
        else if (!tree_unpack(search, router->graph, start, ends.vertices[i]))
            workspace_check(router);
        if (search->cost < INFINITE_COST)
            path_write(writer, &search->route, ends.vertices[i]);
    }
}

PG_FUNCTION_INFO_V1(byway_routes);
PGDLLEXPORT Datum
byway_routes(PG_FUNCTION_ARGS)
{
    Pairs pairs = read_pairs(fcinfo, ARG_ENDS, MAX_ROUTES, NEED_MANY_ENDS);
    PathWriter writer = {.result = result_begin(fcinfo)};

    for (uint32 i = 0; i < pairs.starts.count; i++)
        write_routes_from(&writer, &pairs.router, pairs.starts.vertices[i], pairs.ends);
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

static void
check_tasks(ServerTask *task, const Router *router)
{
    workspace_check(router);
    server_task_check(task, router->graph_name);
}

PG_FUNCTION_INFO_V1(byway_cost_matrix);
PGDLLEXPORT Datum
byway_cost_matrix(PG_FUNCTION_ARGS)
{
    Pairs pairs = read_pairs(fcinfo, PG_ARGISNULL(ARG_ENDS) ? ARG_STARTS : ARG_ENDS,
                             MAX_MATRIX_CELLS, NEED_MANY_COSTS);
    const Router *router = &pairs.router;
    ServerTask *task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    ResultSet result = result_begin(fcinfo);
    Matrix matrix;

    matrix_begin(&matrix, &task->task, router_finder(router), workspace_get(router), pairs.starts,
                 pairs.ends, (size_t) work_mem * 1024);
    check_tasks(task, router);
    for (uint32 i = 0; i < pairs.starts.count && pairs.ends.count > 0; i++)
    {
        const Cost *costs = matrix_next_row(&matrix);

        check_tasks(task, router);
        for (uint32 j = 0; j < pairs.ends.count; j++)
            add_cost_row(result, router->graph, pairs.starts.vertices[i], pairs.ends.vertices[j],
                         graph_own_distance(router->graph, pairs.starts.vertices[i],
                                            pairs.ends.vertices[j], costs[j]));
    }
    server_task_destroy(task);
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
    ServerTask *task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    const Cost *searched = matrix_nearest(&task->task, router_finder(router), workspace_get(router),
                                          start, ends, wanted);
    uint32 *found = palloc(ends.count * sizeof(uint32));
    Cost *costs = palloc(ends.count * sizeof(Cost));
    uint32 count = 0;

    check_tasks(task, router);
    for (uint32 i = 0; i < ends.count; i++)
    {
        costs[i] = graph_own_distance(router->graph, start, ends.vertices[i], searched[i]);
        if (costs[i] < INFINITE_COST)
            found[count++] = i;
    }
    qsort_arg(found, count, sizeof(uint32), compare_ends, costs);
    for (uint32 i = 0; i < Min(count, wanted); i++)
        add_cost_row(result, router->graph, start, ends.vertices[found[i]], costs[found[i]]);
    server_task_destroy(task);
}

PG_FUNCTION_INFO_V1(byway_nearest);
PGDLLEXPORT Datum
byway_nearest(PG_FUNCTION_ARGS)
{
    int32 wanted = DatumGetInt32(argument_required(fcinfo, 3));
    bool missing_ok = argument_flag(fcinfo, 5);
    Router router = query_router(fcinfo, 4, NEED_MANY_COSTS);
    Vertex start =
        PG_ARGISNULL(1) ? NO_VERTEX : router_find_vertex(&router, PG_GETARG_INT64(1), missing_ok);
    VertexSet ends = query_vertex_set(fcinfo, 2, &router, missing_ok);
    ResultSet result = result_begin(fcinfo);

    query_check_cost(NULL, wanted, "k");
    if (start != NO_VERTEX && wanted > 0)
        add_nearest(result, &router, start, ends, wanted);
    return (Datum) 0;
}

PG_FUNCTION_INFO_V1(byway_route_via);
PGDLLEXPORT Datum
byway_route_via(PG_FUNCTION_ARGS)
{
    Router router = query_router(fcinfo, 2, NEED_ROUTE);
    PathWriter writer = {.result = result_begin(fcinfo), .has_legs = true};
    int count;
    const int64_t *ids = argument_ids(fcinfo, 1, &count);
    Vertex *stops = palloc(count * sizeof(Vertex));
    bool has_route = count > 0 && !array_contains_nulls(PG_GETARG_ARRAYTYPE_P(1));

    if (count > MAX_ROUTES)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("too many stops: %d", count),
                errdetail("The limit is %d.", MAX_ROUTES));
    for (int i = 0; i < count; i++)
    {
        stops[i] = router_find_vertex(&router, ids[i], argument_flag(fcinfo, 3));
        has_route &= stops[i] != NO_VERTEX;
    }

    for (int i = 1; i < count && has_route; i++)
    {
        const Search *search = workspace_search(&router, stops[i - 1], stops[i], true);

        has_route = search->cost < INFINITE_COST;
        if (has_route)
            path_write(&writer, &search->route, stops[i]);
    }
    if (!has_route)
        result_clear(writer.result);
    return (Datum) 0;
}
