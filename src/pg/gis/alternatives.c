/*
 * The SQL function point_alternatives.
 */
#include "pg/compat.h"

#include "pg/gis/point_query.h"
#include "pg/sql/more_routes.h"

enum
{
    ARG_GRAPH,
    ARG_START,
    ARG_END,
    ARG_K,
    ARG_MAX_DISTANCE = ARG_K + 3
};

/* A route that has been found, and is yet to be drawn */
typedef struct Sketch
{
    Cost cost;
    Pieces pieces;
} Sketch;

typedef struct Choice
{
    PointQuery query;
    AlternativeLimits limits;
    Snap ends[2];
    uint32 count;
    Sketch *sketches;
} Choice;

/* The way goes with the traveller's route. */
static void
add_sketch(Choice *self, const Traveller *traveller, const EdgeRoute *way)
{
    Sketch *sketch = &self->sketches[self->count++];

    *sketch = (Sketch){.cost = way->cost};
    pieces_add_way(&sketch->pieces, &self->query.map, route_end_of(&self->ends[0], way->from),
                   route_end_of(&self->ends[1], way->to), way, traveller->route);
}

static Vector
list_end_arcs(Task *task, const Place places[2])
{
    Vector arc_ids = {0};

    for (const Place *place = places; place < places + 2; place++)
    {
        for (uint32 i = 0; i < 2 * place->count; i++)
        {
            const EdgePoint *point = &place->points[i / 2];

            if (edge_point_vertex(point) == NO_VERTEX && point->cost[i % 2] < INFINITE_COST)
                vector_push(&arc_ids, task, point->arcs[i % 2]);
        }
    }
    arc_ids.count = sort_distinct(arc_ids.items, arc_ids.count);
    return arc_ids;
}

/* A way that takes no whole edge has no alternatives. */
static void
search_choice(Choice *self, const Probe probes[2])
{
    RoadMap *map = &self->query.map;
    Traveller traveller = workspace_get(self->query.router);
    OriginList lists[] = {{.task = map->task}, {.task = map->task}};
    PathSet paths = {.task = map->task};
    Terminal terminals[2];
    Place places[2];
    EdgeRoute way;

    self->count = 0;
    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        if (!snap_find(map, &probes[side], &self->ends[side]))
            return;
        places[side] = snap_place(&self->ends[side]);
        terminals[side] = place_terminal(&lists[side], map->space, places[side], side);
    }
    if (edge_route_local(map->space, places[FORWARD], places[BACKWARD]).cost < INFINITE_COST)
    {
        if (edge_route_find(&traveller, places[FORWARD], places[BACKWARD], true, &way))
            add_sketch(self, &traveller, &way);
        return;
    }

    self->limits.end_arcs = list_end_arcs(map->task, places);
    if (!task_ok(map->task) || !alternatives_find(&traveller, terminals, self->limits, &paths))
        return;
    for (uint32 i = 0; i < paths.count; i++)
    {
        way = (EdgeRoute){.cost = paths.paths[i].cost};
        if (!path_set_recall(&paths, i, traveller.finder.graph, traveller.route) ||
            !edge_route_complete(&traveller, places[FORWARD], places[BACKWARD], &way))
            return;
        add_sketch(self, &traveller, &way);
    }
}

static void
add_rows(Choice *self, ResultSet result)
{
    PointQuery *query = &self->query;
    Trace trace = {.task = query->map.task};

    for (uint32 i = 0; i < self->count; i++)
    {
        Datum row[] = {Int32GetDatum(i + 1), Float8GetDatum(self->sketches[i].cost), 0};

        pieces_join(query->map.lines, &self->sketches[i].pieces, &self->ends[0], &self->ends[1],
                    &trace);
        server_task_check(query->task, query->router->graph_name);
        row[2] = postgis_line(query->gis, query->frame, trace.line);
        result_add_row(result, row, NULL);
    }
    if (self->count == 0)
        point_query_note_no_route(query, snap_place(&self->ends[0]), snap_place(&self->ends[1]));
}

PG_FUNCTION_INFO_V1(byway_point_alternatives);
PGDLLEXPORT Datum
byway_point_alternatives(PG_FUNCTION_ARGS)
{
    ResultSet result = result_begin(fcinfo);
    Choice self = {0};
    PointQuery *query = &self.query;
    Probe probes[2];
    bool has_start;

    point_query_begin(query, fcinfo, NEED_MANY_ENDS, ARG_MAX_DISTANCE);
    self.limits = alternative_limits_read(fcinfo, ARG_K, query->router);
    self.sketches = palloc(self.limits.count * sizeof(Sketch));
    has_start = point_query_probe(query, ARG_START, "start_point", &probes[0]);
    if (point_query_probe(query, ARG_END, "end_point", &probes[1]) && has_start &&
        self.limits.count > 0)
    {
        do
            search_choice(&self, probes);
        while (point_query_must_repeat(query));
        add_rows(&self, result);
    }
    point_query_end(query);
    return (Datum) 0;
}
