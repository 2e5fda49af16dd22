/*
 * byway.directions_via(): a route through several points.
 */
#include "pg/compat.h"

#include "engine/queries/through.h"
#include "pg/gis/point_query.h"
#include "pg/settings.h"

typedef struct Itinerary
{
    PointQuery query;
    ResultSet result;
    PointArray points;

    /* The stops in hand */
    ServerTask *task;
    PlaceSet stops;
    const Mark *marks;
    Passage *passages; /* NULL if each leg starts afresh */

    uint32 leg_count; /* so far, as are the next two */
    int32 row_count;
    Cost cost;
    Pieces pieces; /* of one leg */
    Trace trace;
} Itinerary;

static Place
place_of(const Itinerary *self, uint32 stop, Direction side)
{
    Place place = self->stops.places[stop];

    return self->passages != NULL ? passage_place(&self->passages[stop], place, side) : place;
}

/* `number` is that of a point in place_of(). */
static RouteEnd
end_at_stop(const Itinerary *self, uint32 stop, Direction side, uint32 number)
{
    const Passage *passage = self->passages != NULL ? &self->passages[stop] : NULL;
    RouteEnd end = {&place_of(self, stop, side).points[number], NULL};

    if (passage != NULL && passage->point_number != NO_POINT)
        number = side == FORWARD ? passage->departure_number : passage->point_number;
    end.mark =
        &self->marks[self->stops.places[stop].points - self->stops.places[0].points + number];
    return end;
}

/* From a stop to the next.  False if there is no route. */
static bool
add_leg(Itinerary *self, uint32 stop)
{
    PointQuery *query = &self->query;
    EdgeRoute way;

    do
    {
        Traveller traveller = workspace_get(query->router);

        self->pieces.count = 0;
        if (edge_route_find(&traveller, place_of(self, stop, FORWARD),
                            place_of(self, stop + 1, BACKWARD), true, &way) &&
            way.cost < INFINITE_COST)
            pieces_add_way(&self->pieces, &query->map, end_at_stop(self, stop, FORWARD, way.from),
                           end_at_stop(self, stop + 1, BACKWARD, way.to), &way, traveller.route);
    } while (point_query_must_repeat(query));

    self->leg_count++;
    for (uint32 i = 0; i < self->pieces.count; i++)
    {
        const Piece *piece = &self->pieces.items[i];
        Cost cost =
            piece->cost + (i == 0 && self->passages != NULL ? self->passages[stop].penalty : 0);
        Datum row[] = {Int32GetDatum(++self->row_count), Int32GetDatum(self->leg_count),
                       Int64GetDatum(piece->edge_id),    Float8GetDatum(cost),
                       Float8GetDatum(self->cost),       0};

        point_query_add_row(query, self->result, row, lengthof(row), piece, &self->trace);
        self->cost += cost;
    }
    if (self->pieces.count == 0)
        point_query_note_no_route(query, self->stops.places[stop], self->stops.places[stop + 1]);
    return self->pieces.count > 0;
}

/* False if there is no route. */
static bool
add_legs(Itinerary *self, const Probe *probes, uint32 count, bool is_through)
{
    PointQuery *query = &self->query;
    Task *task = &self->task->task;
    bool has_route = true;

    do
    {
        task_end(task);
        snap_all(&query->map, task, probes, count, &self->stops, &self->marks);
        server_task_check(self->task, query->router->graph_name);
    } while (point_query_must_repeat(query));

    if (is_through)
    {
        Traveller traveller = workspace_get(query->router);

        self->passages = task_alloc(task, count, sizeof(Passage));
        has_route = through_plan(task, &traveller, self->stops.places, count, self->passages) &&
                    self->passages[count - 1].cost < INFINITE_COST;
        workspace_check_with(query->router, self->task);
    }
    for (uint32 stop = 0; has_route && stop + 1 < count; stop++)
        has_route = add_leg(self, stop);
    return has_route;
}

/* So many stops are snapped at a time, unless one's passage depends on all others. */
#define BATCH 1000

PG_FUNCTION_INFO_V1(byway_directions_via);
PGDLLEXPORT Datum
byway_directions_via(PG_FUNCTION_ARGS)
{
    Itinerary self = {.result = result_begin(fcinfo),
                      .points = point_array_open(fcinfo, 1, "points")};
    uint32 left = self.points.count;
    bool is_through;
    uint32 room;
    Probe *probes;

    point_query_begin(&self.query, fcinfo, NEED_ROUTE, 2);
    self.task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    self.trace.task = self.query.map.task;
    is_through = argument_flag(fcinfo, 3) && states_have_turns(self.query.map.space);
    room = is_through ? left : Min(left, BATCH);
    probes = palloc(room * sizeof(Probe));

    /* A batch begins with the last stop of the one before. */
    for (uint32 kept = 0; left > 0; kept = 1)
    {
        uint32 count = Min(left, room - kept);

        point_array_read(&self.query, &self.points, count, probes + kept);
        left -= count;
        if (!add_legs(&self, probes, kept + count, is_through))
        {
            result_clear(self.result);
            break;
        }
        probes[0] = probes[kept + count - 1];
    }
    server_task_destroy(self.task);
    point_query_end(&self.query);
    return (Datum) 0;
}
