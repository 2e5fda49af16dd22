/*
 * The SQL function point_tour.
 */
#include "pg/compat.h"

#include "engine/queries/place_matrix.h"
#include "pg/gis/point_query.h"
#include "pg/sql/tour.h"

enum
{
    ARG_GRAPH,
    ARG_POINTS,
    ARG_MAX_DISTANCE = 4
};

static PlaceSet
snap_stops(PointQuery *query, PointArray *points, Tour *tour)
{
    Probe *probes = palloc(points->count * sizeof(Probe));
    PlaceSet set;

    point_array_read(query, points, points->count, probes);
    for (uint32 i = 0; i < points->count; i++)
    {
        if (probes[i].max_distance < 0)
            continue;
        probes[tour->count] = probes[i];
        tour->numbers[tour->count++] = (int32) i + 1;
    }
    do
    {
        snap_all(&query->map, &tour->task->task, probes, tour->count, &set, NULL);
        tour_check(tour);
    } while (point_query_must_repeat(query));

    for (uint32 i = 0; i < set.count; i++)
    {
        if (set.places[i].count == 0)
            ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
                    errmsg("no tour exists: stop %d has no edge within max_distance",
                           tour->numbers[i]));
    }
    return set;
}

static void
find_costs(Tour *tour, PlaceSet stops)
{
    Traveller traveller = workspace_get(tour->router);
    Task *task = &tour->task->task;
    PlaceMatrix matrix;
    Goals goals;

    tour_reserve_costs(tour);
    if (goals_init(&goals, task, traveller.space, stops))
        place_matrix_begin(&matrix, task, &traveller, stops, &goals, 0);
    tour_check(tour);
    for (uint32 i = 0; i < tour->count; i++)
    {
        const Cost *row = place_matrix_next_row(&matrix);

        tour_check(tour);
        memcpy(tour->costs + (size_t) i * tour->count, row, tour->count * sizeof(Cost));
    }
}

PG_FUNCTION_INFO_V1(byway_point_tour);
PGDLLEXPORT Datum
byway_point_tour(PG_FUNCTION_ARGS)
{
    PointArray points = point_array_open(fcinfo, ARG_POINTS, "points");
    PointQuery query;
    PlaceSet stops;
    Tour tour;

    point_query_begin(&query, fcinfo, NEED_MANY_COSTS, ARG_MAX_DISTANCE);
    tour = tour_begin(query.router, points.count);
    stops = snap_stops(&query, &points, &tour);
    if (tour.count > 0)
        find_costs(&tour, stops);
    tour_finish(&tour, fcinfo);
    point_query_end(&query);
    return (Datum) 0;
}
