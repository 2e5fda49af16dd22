/*
 * Distances, well-known binary, the nearest segment, and isochrones on their own.
 */
#include <stdlib.h>
#include <string.h>

#include "engine/geo/isochrone.h"
#include "engine/geo/line_hash.h"
#include "engine/geo/lines_builder.h"
#include "engine/geo/parts.h"
#include "fixture.h"
#include "harness.h"
#include "random.h"

#define SIDE 9
#define EDGES (2 * SIDE * (SIDE - 1))
#define BANDS 4

static const Frame plane = {1, 0, 1};
static const Frame globe = {4326, 360, 1};

static Position
at(double x, double y)
{
    return (Position){x, y, NAN, NAN};
}

/*
 * A degree of the equator, a quarter of a meridian, and a stretch on each side of where the method
 * changes
 */
TEST(distances_are_on_the_spheroid)
{
    CHECK(fabs(frame_distance(&globe, at(179.5, 0), at(-179.5, 0)) - 6378137 * PI / 180) < 1e-4);
    CHECK(fabs(frame_distance(&globe, at(7, 0), at(99, 90)) - 10001965.729) < 1e-2);
    CHECK(fabs(frame_distance(&globe, at(0, 0), at(0.05, 0)) - 6378137 * PI / 3600) < 1e-5);
    CHECK(fabs(frame_distance(&globe, at(0, 50), at(0, 50.08)) +
               frame_distance(&globe, at(0, 50.08), at(0, 50.16)) -
               frame_distance(&globe, at(0, 50), at(0, 50.16))) < 1e-4);
    CHECK(frame_distance(&(Frame){4807, 400, 1}, at(0, 0), at(0, 100)) ==
          frame_distance(&globe, at(0, 0), at(0, 90)));
}

TEST(lines_come_back_from_wkb_and_cut_ones_are_refused)
{
    double ordinates[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    Polyline line = {ordinates, 3, false, true};
    uint8_t wkb[128];
    size_t size = wkb_write_line(wkb, 27700, line);
    TestHost host;
    Trace trace = {.task = &host.task};
    int32_t srid;

    host_begin(&host, SIZE_MAX);
    CHECK(wkb_read_line((Bytes){wkb, size}, &srid, &trace) == WKB_FOUND && srid == 27700 &&
          line_hash(trace.line) == line_hash(line));
    while (size-- > 0)
        CHECK(wkb_read_line((Bytes){wkb, size}, &srid, &trace) == WKB_OTHER &&
              trace.line.count == 0);
    host_end(&host);
}

TEST(parts_are_joined_in_any_order_and_direction)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 20);)
    {
        Random random = random_from(seed);
        uint32_t count = 2 + random_below(&random, 400);
        TestHost host;
        Trace points = {.task = &host.task};
        Trace whole = {.task = &host.task};
        Trace joined = {.task = &host.task};
        Vector starts = {0};

        host_begin(&host, SIZE_MAX);
        for (uint32_t i = 0; i <= count; i++)
        {
            uint32_t part = (uint32_t) ((i * UINT64_C(7919) + seed) % count);
            uint32_t flip = random_below(&random, 2);

            CHECK(vector_push(&starts, &host.task, 2 * i) && trace_add(&whole, at(i, i % 3)));
            for (uint32_t end = 0; end < 2 && i < count; end++)
                CHECK(trace_add(&points, at(part + (end ^ flip), (part + (end ^ flip)) % 3)));
        }
        CHECK(parts_join(points.line, starts, &joined) && joined.line.count == count + 1);
        CHECK(line_hash_course(joined.line) == line_hash_course(whole.line));
        host_end(&host);
    }
}

/* A ragged grid of streets, some of them closed or one-way */
typedef struct City
{
    Edge edges[EDGES];
    double ordinates[EDGES][4];
    StateSpace space;
    Lines lines;
    TestHost hosts[2];
} City;

static void
city_draw(City *city, const Frame *frame, Position corner, double block, Random *random)
{
    Position junctions[SIDE * SIDE];
    Image image;

    for (int v = 0; v < SIDE * SIDE; v++)
    {
        int row = v / SIDE;

        junctions[v].x =
            frame_east(frame, 0, corner.x + (v % SIDE + random_below(random, 70) / 100.0) * block);
        junctions[v].y = corner.y + (row + random_below(random, 70) / 100.0) * block;
    }
    for (int i = 0; i < EDGES; i++)
    {
        int across = i / 2 / (SIDE - 1);
        int along = i / 2 % (SIDE - 1);
        int source = i % 2 == 0 ? across * SIDE + along : along * SIDE + across;
        int target = source + (i % 2 == 0 ? 1 : SIDE);

        city->edges[i] = (Edge){i, source, target, {INFINITY, INFINITY}};
        for (Direction way = FORWARD; way <= BACKWARD; way++)
            city->edges[i].cost[way] =
                random_one_in(random, 3) && i > 0 ? INFINITY : 1.0 + random_below(random, 5);
        memcpy(city->ordinates[i],
               (double[]){junctions[source].x, junctions[source].y, junctions[target].x,
                          junctions[target].y},
               sizeof(city->ordinates[i]));
    }
    host_begin(&city->hosts[0], SIZE_MAX);
    host_begin(&city->hosts[1], SIZE_MAX);
    CHECK(fixture_build_graph(&city->hosts[0].task, &(Network){true, EDGES, .edges = city->edges},
                              &image) &&
          image_attach(&states_image_kind, &city->space, NULL, image_split(image)));
}

static bool
city_store_lines(City *city, Task *task, const Frame *frame)
{
    LinesBuilder builder = {.task = task};
    Image image;

    for (int i = 0; i < EDGES; i++)
        lines_builder_add(&builder,
                          line_row_make((RowKey){i, {city->edges[i].source, city->edges[i].target}},
                                        (Polyline){city->ordinates[i], 2, false, false},
                                        (int32_t) frame->srid, true),
                          city->ordinates[i]);
    return lines_builder_finish(&builder, *frame, &image) &&
           image_attach(&lines_image_kind, &city->lines, NULL, image_split(image));
}

static void
city_end(City *city)
{
    host_end(&city->hosts[0]);
    host_end(&city->hosts[1]);
}

/* By thirds, since the distance to a segment has one least value */
static double
distance_to_edge(const City *city, int edge, Position point)
{
    const Frame *frame = city->lines.frame;
    const double *ends = city->ordinates[edge];
    double bounds[] = {0, 1};
    double distances[2];

    for (int round = 0; round < 50; round++)
    {
        double thirds[] = {(2 * bounds[0] + bounds[1]) / 3, (bounds[0] + 2 * bounds[1]) / 3};

        for (int i = 0; i < 2; i++)
            distances[i] =
                frame_distance(frame, point,
                               at(ends[0] + frame_east(frame, ends[0], ends[2]) * thirds[i],
                                  ends[1] + (ends[3] - ends[1]) * thirds[i]));
        bounds[distances[0] < distances[1]] = thirds[distances[0] < distances[1]];
    }
    return distances[0];
}

TEST(the_nearest_open_edge_is_found_anywhere_on_earth)
{
    static const double corners[][2] = {{14, 36}, {179.996, -17}, {-70, 84}, {500000, 6000000}};

    for (uint64_t seed = 0; harness_next_seed(&seed, 24);)
    {
        Random random = random_from(seed);
        const Frame *frame = seed % 4 == 3 ? &plane : &globe;
        Position corner = at(corners[seed % 4][0], corners[seed % 4][1]);
        double block = frame == &plane ? 100 : 0.001;
        City city;
        RoadMap map = {&city.hosts[1].task, &city.lines, .space = &city.space};
        Snap snap = {0};

        city_draw(&city, frame, corner, block, &random);
        CHECK(city_store_lines(&city, map.task, frame));
        for (int round = 0; round < 12; round++)
        {
            double spread = block * (round < 8 ? 10 : round < 10 ? 100 : 5000);
            Probe probe = {corner, INFINITY, NAN, CURB_ANY};
            double least = INFINITY;

            probe.point.x += (random_below(&random, 1000) / 1000.0 - 0.1) * spread;
            probe.point.y += (random_below(&random, 1000) / 1000.0 - 0.1) * spread;
            for (int i = 0; i < EDGES; i++)
                least = isinf(fmin(city.edges[i].cost[0], city.edges[i].cost[1]))
                            ? least
                            : fmin(least, distance_to_edge(&city, i, probe.point));
            CHECK(snap_find(&map, &probe, &snap));
            CHECK_THAT(fabs(snap.distance - least) < 1e-4 + least * (round < 10 ? 1e-6 : 1e-4),
                       "%.9g, not %.9g", snap.distance, least);
        }
        city_end(&city);
    }
}

static double
turn(Position a, Position b, Position c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

/* Do the points from this one to the next make a side? */
static bool
is_side(const Outline *outline, uint32_t point)
{
    return !sorted_contains(outline->ring_ends, outline->ring_count, point + 1);
}

/* The number of sides that a segment crosses */
static int
count_crossings(const Outline *outline, Position a, Position b)
{
    int count = 0;

    for (uint32_t i = 0; i + 1 < outline->points.count; i++)
    {
        Position c = polyline_point(outline->points, i);
        Position d = polyline_point(outline->points, i + 1);

        count += turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0 &&
                 is_side(outline, i);
    }
    return count;
}

static void
check_holds(const Outline *outline, Position a, Position b)
{
    CHECK(count_crossings(outline, a, at(-12345.678, -9876.543)) % 2 == 1 &&
          count_crossings(outline, a, b) == 0);
}

static void
check_band(const Area *area, Cost limit, const Outline *outline, const Outline *last)
{
    Trace trace = {.task = area->map->task};

    for (uint32_t i = 0; i + 1 < outline->points.count; i++)
        CHECK(!is_side(outline, i) || count_crossings(outline, polyline_point(outline->points, i),
                                                      polyline_point(outline->points, i + 1)) == 0);
    for (uint32_t i = 0; i + 1 < last->points.count; i++)
        check_holds(outline, polyline_point(last->points, i),
                    polyline_point(last->points, i + is_side(last, i)));
    for (uint32_t i = 0; i < area->count; i++)
    {
        Piece piece = entry_piece(&area->entries[i], limit);

        trace_begin(&trace, false, false);
        if (piece.agg_cost <= limit && piece_trace(area->map->lines, &piece, &trace))
            check_holds(outline, polyline_end(trace.line, 0).at, polyline_end(trace.line, 1).at);
    }
}

/* False if the task has failed. */
static bool
draw_isochrones(City *city, Task *task, Random random, bool checks)
{
    RoadMap map = {task, &city->lines, .space = &city->space};
    Probe probe = {at(random_below(&random, 900), 0), INFINITY, NAN, CURB_ANY};
    Snap snap = {0};
    Area area = {&map, &snap, .direction = random_below(&random, 2)};
    Isochrone isochrone = {&area, .margin = random_one_in(&random, 3) ? 25 : NAN};
    Outline last = {0};
    Workspace workspace;
    Cost limit = 0;
    bool is_done;

    probe.point.y = random_below(&random, 900);
    isochrone.start = probe.point;
    workspace_begin(&workspace, SIDE * SIDE + 1);
    is_done = snap_find(&map, &probe, &snap) &&
              area_find(&area,
                        &(Traveller){&city->space,
                                     {method_fastest_without_index(), NULL, &city->space.states},
                                     &workspace.search,
                                     &workspace.route},
                        10 * BANDS);
    workspace_end(&workspace);

    for (int band = 0; band < (checks ? BANDS : 2) && is_done; band++)
    {
        Outline outline;

        limit += random_below(&random, 1000) / (random_one_in(&random, 3) ? 1e4 : 1e2);
        if (!(is_done = isochrone_next(&isochrone, limit, &outline)) || !checks)
            continue;
        check_holds(&outline, probe.point, snap.at);
        check_band(&area, limit, &outline, &last);
        last = outline;
        last.points.ordinates =
            memcpy(task_alloc(task, outline.points.count, 2 * sizeof(double)),
                   outline.points.ordinates, outline.points.count * 2 * sizeof(double));
    }
    return is_done;
}

TEST(isochrones_are_simple_and_hold_their_roads_and_each_other)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 30);)
    {
        Random random = random_from(seed);
        City city;

        city_draw(&city, &plane, at(0, 0), 100, &random);
        CHECK(city_store_lines(&city, &city.hosts[1].task, &plane) &&
              draw_isochrones(&city, &city.hosts[1].task, random, true));
        city_end(&city);
    }
}

TEST(any_allocation_from_lines_to_isochrones_may_fail)
{
    Random random = random_from(1);
    bool is_done = false;
    City city;

    city_draw(&city, &plane, at(0, 0), 100, &random);
    for (uint64_t failing = 1; !is_done; failing++)
    {
        TestHost host;

        host_begin(&host, SIZE_MAX);
        host.failing_allocation = failing;
        is_done = city_store_lines(&city, &host.task, &plane) &&
                  draw_isochrones(&city, &host.task, random, false);
        CHECK(is_done ? host.allocations < failing : host.task.status == TASK_NO_MEMORY);
        host_end(&host);
    }
    city_end(&city);
}
