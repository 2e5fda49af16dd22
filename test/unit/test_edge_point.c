/*
 * A way between points on edges costs as much as a route in rows that were cut at those points.
 */
#include <float.h>
#include <inttypes.h>
#include <stdlib.h>

#include "engine/queries/edge_point.h"
#include "harness.h"
#include "scene.h"
#include "trial.h"

/* No generated vertex has this id or the next. */
#define CUT_ID 777777777

/* A point on all rows that have this one's id and ends */
typedef struct Spot
{
    Edge edge;
    double fraction;
} Spot;

static double
row_cost(const Network *rows, const Edge *edge, Direction direction)
{
    double costs[2];

    for (int way = 0; way < 2; way++)
        costs[way] = edge->cost[way] >= 0 || rows->negative_costs ? edge->cost[way] : INFINITY;
    return rows->directed ? costs[direction] : fmin(costs[0], costs[1]);
}

static bool
is_alike(const Edge *a, const Edge *b)
{
    return a->id == b->id && a->source == b->source && a->target == b->target;
}

/* What the rows say about an id, with the ends of `model` or with any */
static EdgePointStatus
look_up(const Network *rows, const Edge *model, bool has_ends, Edge *found)
{
    EdgePointStatus status = EDGE_POINT_MISSING;

    for (int closed = 0; closed < 2 && status == EDGE_POINT_MISSING; closed++)
    {
        for (const Edge *edge = rows->edges; edge < rows->edges + rows->edge_count; edge++)
        {
            double costs[] = {row_cost(rows, edge, FORWARD), row_cost(rows, edge, BACKWARD)};

            if ((has_ends ? !is_alike(edge, model) : edge->id != model->id) ||
                (isinf(costs[0]) && isinf(costs[1])) != closed)
                continue;
            if (status == EDGE_POINT_MISSING)
                *found = (Edge){edge->id, edge->source, edge->target, {INFINITY, INFINITY}};
            if (!is_alike(edge, found))
                return EDGE_POINT_AMBIGUOUS;
            status = EDGE_POINT_FOUND;
            for (int way = 0; way < 2; way++)
                found->cost[way] = fmin(found->cost[way], costs[way]);
        }
    }
    return status;
}

/* False unless the edge point is found. */
static bool
check_located(const Trial *trial, Spot place, bool has_ends, EdgePoint *point)
{
    const Graph *graph = trial->finder.graph;
    Edge expected = {0};
    EdgePointStatus status = look_up(trial->rows, &place.edge, has_ends, &expected);

    scene_note(NOTE_QUERY, "edge %" PRId64 "%s", place.edge.id, has_ends ? " with its ends" : "");
    *point = (EdgePoint){place.edge.id, {NO_VERTEX, NO_VERTEX}, .fraction = place.fraction};
    if (has_ends)
    {
        point->ends[0] = graph_find_vertex(graph, place.edge.source);
        point->ends[1] = graph_find_vertex(graph, place.edge.target);
        if (point->ends[0] == NO_VERTEX || point->ends[1] == NO_VERTEX)
            return false;
    }
    CHECK(edge_point_locate(graph, point) == status);
    if (status != EDGE_POINT_FOUND)
        return false;

    CHECK(graph_vertex_id(graph, point->ends[0]) == expected.source);
    CHECK(graph_vertex_id(graph, point->ends[1]) == expected.target);
    CHECK(point->cost[FORWARD] == expected.cost[FORWARD]);
    CHECK(point->cost[BACKWARD] == expected.cost[BACKWARD]);
    return true;
}

/* Also the rows that a delta has taken away.  No index is involved, so one method will do. */
static void
examine_locations(const Trial *trial)
{
    const Network *tables[] = {trial->rows, trial->stored_rows};
    EdgePoint point;

    if (trial->finder.method != method_fastest_without_index())
        return;
    for (int t = 0; t < 2; t++)
    {
        for (size_t row = 0; row < MIN_OF(tables[t]->edge_count, 60); row++)
        {
            Spot place = {.edge = tables[t]->edges[tables[t]->edge_count - 1 - row]};

            check_located(trial, place, false, &point);
            check_located(trial, place, true, &point);
        }
    }
    CHECK(!check_located(trial, (Spot){.edge.id = CUT_ID}, false, &point));
}

static bool
is_inside(Spot place)
{
    return place.fraction > 0 && place.fraction < 1;
}

static int64_t
id_at(const Spot *places, int which)
{
    Spot place = places[which];

    if (!is_inside(place))
        return place.fraction == 0 ? place.edge.source : place.edge.target;
    return CUT_ID + (which == 1 && !(is_alike(&places[0].edge, &place.edge) &&
                                     places[0].fraction == place.fraction));
}

static void
add_piece(Network *cut, const Network *rows, const Edge *edge, int64_t source, int64_t target,
          double share)
{
    Edge *piece = &cut->edges[cut->edge_count++];

    *piece = (Edge){edge->id, source, target, {CLOSED, CLOSED}};
    for (Direction way = FORWARD; way <= BACKWARD; way++)
        piece->cost[way] = share * row_cost(rows, edge, way);
}

static double
cost_when_cut(const Network *rows, const Spot *places)
{
    Network cut = {true, 0, harness_alloc(3 * rows->edge_count, sizeof(Edge)),
                   rows->negative_costs};
    int first = places[1].fraction < places[0].fraction;
    Reference reference;
    double cost;

    for (const Edge *edge = rows->edges; edge < rows->edges + rows->edge_count; edge++)
    {
        int64_t source = edge->source;
        double done = 0;

        for (int i = 0; i < 2; i++)
        {
            Spot place = places[i ^ first];

            if (!is_alike(edge, &place.edge) || !is_inside(place) || place.fraction == done)
                continue;
            add_piece(&cut, rows, edge, source, id_at(places, i ^ first), place.fraction - done);
            source = id_at(places, i ^ first);
            done = place.fraction;
        }
        add_piece(&cut, rows, edge, source, edge->target, 1 - done);
    }

    reference = reference_make(&cut);
    cost = reference_distance(&reference, reference_position(&reference, id_at(places, 0)),
                              reference_position(&reference, id_at(places, 1)));
    reference_free(&reference);
    free(cut.edges);
    return cost;
}

/* Shares of the tiniest costs have hardly any precision. */
static bool
is_close(double a, double b)
{
    return a == b || fabs(a - b) <= 1e-9 * fmin(a, b) + DBL_MIN;
}

static bool
passes_over(const Graph *graph, ArcId arc_id, const EdgePoint *point)
{
    LooseArc arc = graph_describe(graph, arc_id);
    Vertex ends[] = {arc.tail, arc.head};

    return edge_point_vertex(point) == NO_VERTEX && arc.edge_id == point->edge_id &&
           ends[arc.reversed] == point->ends[0] && ends[!arc.reversed] == point->ends[1];
}

/* Adds up the parts of a way, which must join, and come to neither edge point twice. */
static Cost
cost_of_parts(const Trial *trial, const EdgePoint *start, const EdgePoint *end, EdgeRoute way)
{
    const Graph *graph = trial->finder.graph;
    Search *search = trial->search;

    if (way.is_direct)
    {
        CHECK(start->edge_id == end->edge_id && start->ends[0] == end->ends[0] &&
              start->ends[1] == end->ends[1]);
        return edge_point_cost(start, start->fraction, end->fraction);
    }

    search->cost = 0;
    for (uint32_t step = 0; step < route_of(search)->length; step++)
    {
        ArcId arc_id = route_of(search)->arc_ids[step];

        CHECK(!passes_over(graph, arc_id, start) && !passes_over(graph, arc_id, end));
        search->cost += graph_arc(graph, arc_id).cost;
    }
    verify_path(graph, search, trial->reference, trial_position(trial, start->ends[way.exit]),
                trial_position(trial, end->ends[way.entry]));
    return edge_point_cost(start, start->fraction, way.exit) +
           graph_own_distance(graph, start->ends[way.exit], end->ends[way.entry], search->cost) +
           edge_point_cost(end, way.entry, end->fraction);
}

/* From a vertex to itself, not even a free loop is taken. */
static bool
stays_put(const Trial *trial, const EdgePoint *start, const EdgePoint *end, EdgeRoute way)
{
    if (way.is_direct)
        return start->fraction == end->fraction;
    return way.exit == start->fraction && route_of(trial->search)->length == 0 &&
           way.entry == end->fraction;
}

static void
check_edge_route(const Trial *trial, const Spot *places)
{
    double expected = cost_when_cut(trial->rows, places);
    EdgePoint start;
    EdgePoint end;
    EdgeRoute way;

    CHECK(check_located(trial, places[0], true, &start));
    CHECK(check_located(trial, places[1], true, &end));
    scene_note(NOTE_QUERY, "%.17g of edge %" PRId64 " to %.17g of edge %" PRId64, start.fraction,
               start.edge_id, end.fraction, end.edge_id);
    CHECK(fixture_edge_route(trial->finder, trial->search, &start, &end, &way));
    CHECK_THAT(is_close(way.cost, expected), "the cost is %.17g, not %.17g", way.cost, expected);
    if (isfinite(expected))
        CHECK(is_close(cost_of_parts(trial, &start, &end, way), expected));
    if (id_at(places, 0) == id_at(places, 1))
        CHECK(stays_put(trial, &start, &end, way));
}

/* Often on one of the last rows, which are those that were edited */
static Spot
draw_place(const Trial *trial)
{
    static const double fractions[] = {0, 0, 1, 1, 0.25, 0.5, 0.5, 0.75, 0.1, 1e-300, 1 - 0x1p-53};
    const Network *rows = trial->rows;
    size_t among = random_one_in(trial->random, 3) ? MIN_OF(rows->edge_count, 4) : rows->edge_count;
    Spot place = {.edge = rows->edges[rows->edge_count - 1 - random_below(trial->random, among)]};

    /* Rounding in the pieces could make a cycle negative. */
    place.fraction = rows->negative_costs
                         ? random_below(trial->random, 5) / 4.0
                         : fractions[random_below(trial->random, LENGTH_OF(fractions))];
    return place;
}

static void
examine_edge_points(const Trial *trial)
{
    examine_locations(trial);
    for (int round = 0; round < (trial->rows->edge_count < 30 ? 8 : 2); round++)
    {
        Spot places[2];

        places[0] = draw_place(trial);
        places[1] = draw_place(trial);
        if (round % 2 == 0)
            places[1].edge = places[0].edge;
        check_edge_route(trial, places);
    }
}

TEST(edge_points_and_their_edge_routes_match_the_reference)
{
    trial_networks(400, examine_edge_points);
}

TEST(edge_points_and_their_edge_routes_match_the_reference_with_negative_costs)
{
    trial_negative_networks(80, examine_edge_points);
}

/* The first row is the one that the ways start on. */
static void
examine_all_ways(const Trial *trial)
{
    const Network *rows = trial->rows;

    examine_locations(trial);
    for (size_t row = 0; row < MIN_OF(rows->edge_count, 2); row++)
    {
        for (int from = 0; from <= 3; from++)
        {
            for (int to = 0; to <= 3; to++)
                check_edge_route(
                    trial, (Spot[]){{rows->edges[0], from / 3.0}, {rows->edges[row], to / 3.0}});
        }
    }
}

TEST(edge_routes_on_awkward_edges_match_the_reference)
{
    Edge tables[][3] = {
        {{1, 1, 2, {100, CLOSED}}, {2, 2, 1, {30, CLOSED}}, {3, 8, 9, {1, 1}}},
        {{1, 1, 2, {1000, 1000}}, {2, 2, 3, {5, 5}}, {3, 3, 1, {5, 5}}},
        {{1, 1, 2, {CLOSED, 9}}, {2, 2, 3, {6, CLOSED}}, {3, 3, 1, {3, 3}}},
        {{1, 1, 2, {CLOSED, CLOSED}}, {2, 2, 3, {6, 6}}, {3, 3, 1, {3, 3}}},
        {{1, 1, 1, {9, 30}}, {2, 1, 1, {CLOSED, 6}}, {3, 1, 2, {3, 3}}},
        {{1, 1, 1, {0, 0}}, {2, 1, 2, {0, 0}}, {3, 2, 1, {0, 0}}},
        {{1, 1, 2, {0, 0}}, {2, 4, 3, {0, 0}}, {3, 2, 3, {5, 5}}},
        {{1, 1, 2, {0, 0}}, {2, 3, 4, {0, 0}}, {3, 2, 4, {5, 5}}},
        {{1, 1, 2, {9, 3}}, {1, 1, 2, {6, 12}}, {1, 1, 2, {CLOSED, CLOSED}}},
        {{1, 1, 2, {9, 9}}, {1, 2, 1, {3, CLOSED}}, {1, 2, 3, {CLOSED, CLOSED}}},
    };

    for (uint64_t seed = 0; harness_next_seed(&seed, 2 * LENGTH_OF(tables));)
    {
        Random random = random_from(seed);
        Network network = {seed % 2, 3, .edges = tables[seed / 2 % LENGTH_OF(tables)]};

        trial_network(&network, examine_all_ways, &random);
    }
}
