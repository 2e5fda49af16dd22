/*
 * The SQL function tour, and what point_tour shares with it.
 */
#include "pg/compat.h"

#include "catalog/pg_type.h"
#include "utils/array.h"

#include "engine/queries/matrix.h"
#include "engine/queries/tour.h"
#include "pg/results/result.h"
#include "pg/settings.h"
#include "pg/sql/tour.h"

/* Their costs take 400 MB. */
#define MAX_STOPS 5000

enum
{
    ARG_GRAPH,
    ARG_STOPS,
    ARG_ROUND_TRIP,
    ARG_KEEP_LAST,
    ARG_METHOD,
    ARG_MISSING_OK
};

void
tour_check(const Tour *tour)
{
    workspace_check_with(tour->router, tour->task);
}

Tour
tour_begin(const Router *router, uint32 length)
{
    Tour tour = {.router = router};

    if (length > MAX_STOPS)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("too many stops for a tour: %u", length),
                errdetail("The limit is %d.", MAX_STOPS));
    tour.task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    tour.numbers = task_alloc(&tour.task->task, length, sizeof(int32));
    server_task_check(tour.task, router->graph_name);
    return tour;
}

void
tour_reserve_costs(Tour *tour)
{
    tour->costs = task_alloc(&tour->task->task, (size_t) tour->count * tour->count, sizeof(Cost));
    server_task_check(tour->task, tour->router->graph_name);
}

static Cost
leg_cost(const Tour *tour, uint32 from, uint32 to)
{
    return from == to ? 0 : tour->costs[(size_t) from * tour->count + to];
}

static const char *
name_stop(const Tour *tour, uint32 stop)
{
    if (tour->nodes == NULL)
        return psprintf("stop %d", tour->numbers[stop]);
    return psprintf("stop %d (vertex %lld)", tour->numbers[stop], (long long) tour->nodes[stop]);
}

static void
require_leg(const Tour *tour, uint32 from, uint32 to)
{
    if (leg_cost(tour, from, to) == INFINITE_COST)
        ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
                errmsg("no tour exists: %s cannot be reached from %s", name_stop(tour, to),
                       name_stop(tour, from)));
}

/* A stop that is cut off from an end of the tour explains more than the leg that it spoils. */
static void
check_legs(const Tour *tour, TourEnd end, const uint32 *order, uint32 length)
{
    for (uint32 i = 1; i < length; i++)
    {
        if (leg_cost(tour, order[i - 1], order[i]) < INFINITE_COST)
            continue;
        for (uint32 stop = 0; stop < tour->count; stop++)
        {
            require_leg(tour, 0, stop);
            require_leg(tour, stop, end != END_ANYWHERE ? order[length - 1] : stop);
        }
        require_leg(tour, order[i - 1], order[i]);
    }
}

void
tour_finish(Tour *tour, FunctionCallInfo fcinfo)
{
    ResultSet result = result_begin(fcinfo);
    TourEnd end = DatumGetBool(argument_required(fcinfo, ARG_ROUND_TRIP)) ? END_AT_FIRST
                  : argument_flag(fcinfo, ARG_KEEP_LAST)                  ? END_AT_LAST
                                                                          : END_ANYWHERE;
    uint32 length = tour->count + (end == END_AT_FIRST && tour->count > 0);
    uint32 *order = palloc0(length * sizeof(uint32));
    Cost total = 0;

    tour_order(&tour->task->task, tour->costs, tour->count, end, order);
    server_task_check(tour->task, tour->router->graph_name);
    check_legs(tour, end, order, length);
    for (uint32 i = 0; i < length; i++)
    {
        Cost cost = i > 0 ? leg_cost(tour, order[i - 1], order[i]) : 0;
        Datum row[5] = {Int32GetDatum(i + 1), Int32GetDatum(tour->numbers[order[i]])};
        int width = 2;

        total += cost;
        if (tour->nodes != NULL)
            row[width++] = Int64GetDatum(tour->nodes[order[i]]);
        row[width++] = Float8GetDatum(cost);
        row[width] = Float8GetDatum(total);
        result_add_row(result, row, NULL);
    }
    server_task_destroy(tour->task);
}

static void
find_costs(Tour *tour, const Vertex *vertices)
{
    const Router *router = tour->router;
    Task *task = &tour->task->task;
    TerminalSet sets[2];
    Matrix matrix;

    tour_reserve_costs(tour);
    if (states_of_vertices(task, router->space, FORWARD, vertices, tour->count, &sets[FORWARD]) &&
        states_of_vertices(task, router->space, BACKWARD, vertices, tour->count, &sets[BACKWARD]))
        matrix_begin(&matrix, task, router_finder(router), workspace_get(router).search,
                     sets[FORWARD], sets[BACKWARD], 0);
    tour_check(tour);
    for (uint32 i = 0; i < tour->count; i++)
    {
        const Cost *found = matrix_next_row(&matrix);
        Cost *row = tour->costs + (size_t) i * tour->count;

        tour_check(tour);
        for (uint32 j = 0; j < tour->count; j++)
            row[j] = vertices[i] == vertices[j]
                         ? 0
                         : graph_own_distance(router->roads, vertices[i], vertices[j], found[j]);
    }
}

PG_FUNCTION_INFO_V1(byway_tour);
PGDLLEXPORT Datum
byway_tour(PG_FUNCTION_ARGS)
{
    const Router *router = query_router(fcinfo, ARG_METHOD, NEED_MANY_COSTS);
    ArrayType *stops =
        PG_ARGISNULL(ARG_STOPS) ? construct_empty_array(INT8OID) : PG_GETARG_ARRAYTYPE_P(ARG_STOPS);
    uint32 length = ArrayGetNItems(ARR_NDIM(stops), ARR_DIMS(stops));
    Tour tour = tour_begin(router, length);
    ArrayIterator iterator = array_create_iterator(stops, 0, NULL);
    Vertex *vertices = palloc(length * sizeof(Vertex));
    bool is_null;
    Datum id;

    tour.nodes = palloc(length * sizeof(int64));
    for (int32 number = 1; array_iterate(iterator, &id, &is_null); number++)
    {
        Vertex vertex = is_null ? NO_VERTEX
                                : router_find_vertex(router, DatumGetInt64(id),
                                                     argument_flag(fcinfo, ARG_MISSING_OK));

        if (vertex == NO_VERTEX)
            continue;
        vertices[tour.count] = vertex;
        tour.nodes[tour.count] = DatumGetInt64(id);
        tour.numbers[tour.count++] = number;
    }
    if (tour.count > 0)
        find_costs(&tour, vertices);
    tour_finish(&tour, fcinfo);
    return (Datum) 0;
}
