/*
 * Searches that go by coordinates are exact whatever those mean, and save work if they mean much.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "engine/methods/astar/astar.h"
#include "engine/methods/containers/containers.h"
#include "engine/methods/dijkstra/dijkstra.h"
#include "engine/methods/multilevel/multilevel.h"
#include "generate.h"
#include "harness.h"
#include "history.h"
#include "options.h"
#include "scene.h"
#include "verify.h"

#define SIDE 20
#define SIZE (SIDE * SIDE)
#define STARTS 4
#define ENDS 15

typedef struct Map
{
    Network rows;
    StoredGraph stored;
    Point points[SIZE + 2];
} Map;

/* Takes over the rows, and places each vertex at `origin` + `scale` * its own place. */
static void
map_begin(Map *map, Network rows, Point origin, Point scale)
{
    map->rows = rows;
    map->stored = stored_graph_make(&rows);
    for (Vertex v = 0; v < map->stored.graph.vertex_count; v++)
    {
        Point place = generate_place(SIDE, map->stored.graph.vertex_ids[v]);

        for (int axis = 0; axis < 2; axis++)
            map->points[v].at[axis] = origin.at[axis] + scale.at[axis] * place.at[axis];
    }
}

static void
map_begin_plain(Map *map, Network rows)
{
    map_begin(map, rows, (Point){{0, 0}}, (Point){{1, 1}});
}

static void
map_end(Map *map)
{
    stored_graph_free(&map->stored);
    free(map->rows.edges);
}

static BuildInput
input_for(const Map *map, const Method *method)
{
    BuildInput input = method_default_input(method, &map->stored.graph);

    input.points = map->points;
    return input;
}

/* Verifies the same routes each time, and returns how many vertices they have settled. */
static uint64_t
effort_with(const Map *map, const Method *method, BuildInput input)
{
    Router router = router_make(method, options_noted(method, input));
    Reference reference = reference_make(&map->rows);
    Random random = random_from(1);
    Workspace workspace;
    uint64_t settled = 0;

    workspace_begin(&workspace, router_extent(&router));
    for (int i = 0; i < STARTS; i++)
    {
        size_t from = random_below(&random, SIZE);

        for (int j = 0; j < ENDS; j++)
        {
            verify_route(&router, &workspace.search, &reference, from, random_below(&random, SIZE));
            settled += workspace.search.settled;
        }
    }
    workspace_end(&workspace);
    reference_free(&reference);
    router_free(&router);
    return settled;
}

static uint64_t
effort(const Map *map, const Method *method)
{
    return effort_with(map, method, input_for(map, method));
}

/* Ends the map. */
static void
expect_saving(Map *map, double factor)
{
    uint64_t plain = effort(map, &bidirectional_method);
    uint64_t directed = effort(map, &astar_method);

    CHECK_THAT((double) directed * factor <= (double) plain,
               "%" PRIu64 " vertices are settled, against %" PRIu64, directed, plain);
    map_end(map);
}

TEST(astar_saves_work_in_any_unit)
{
    static const double units[] = {1e-200, 1, 1e200};
    static const double scales[] = {1e-300, -0.3, 1e306};

    for (uint64_t seed = 0; harness_next_seed(&seed, 9);)
    {
        Random random = random_from(seed);
        double scale = scales[seed / 3 % 3];
        Map map;

        map_begin(&map, generate_map(&random, SIDE, units[seed % 3]), (Point){{0, 0}},
                  (Point){{scale, scale}});
        expect_saving(&map, 2.5);
    }
}

/* Streets of a hundred metres, in whole metres */
TEST(astar_saves_work_in_degrees_at_any_latitude)
{
    for (int latitude = -80; latitude <= 60; latitude += 35)
    {
        Random random = random_from(1);
        Network rows = generate_map(&random, SIDE, 100);
        Map map;

        for (size_t i = 0; i < 2 * rows.edge_count; i++)
            rows.edges[i / 2].cost[i % 2] = round(rows.edges[i / 2].cost[i % 2]);
        map_begin(&map, rows, (Point){{-73.9, latitude}},
                  (Point){{0.0009 / cos(latitude * M_PI / 180), 0.0009}});
        expect_saving(&map, 2.5);
    }
}

TEST(astar_saves_work_despite_a_few_streets_that_are_free)
{
    Random random = random_from(1);
    Network rows = generate_map(&random, SIDE, 1);
    Map map;

    rows.edges[300].cost[FORWARD] = 0;
    rows.edges[700].cost[BACKWARD] = 0;
    map_begin_plain(&map, rows);
    expect_saving(&map, 1.5);
}

/* Beside so remote an island, the town is a speck. */
TEST(astar_saves_work_despite_a_stray_point)
{
    Random random = random_from(1);
    Network rows = generate_map(&random, SIDE, 1);
    Map map;

    rows.edges[rows.edge_count++] = (Edge){-1, SIZE, SIZE, {1, 1}};
    map_begin_plain(&map, rows);
    map.points[graph_find_vertex(&map.stored.graph, SIZE)] = (Point){{1e20, 1e20}};
    expect_saving(&map, 2.5);
}

TEST(astar_loses_nothing_if_all_points_are_the_same)
{
    Random random = random_from(1);
    Map map;

    map_begin(&map, generate_map(&random, SIDE, 1), (Point){{3, 4}}, (Point){{0, 0}});
    expect_saving(&map, 1);
}

/* Behind such tolls, keys have no room for the fractions of the potentials. */
TEST(astar_tells_large_whole_costs_apart)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 300);)
    {
        Random random = random_from(seed);
        Network rows = generate_map(&random, SIDE, 2);
        size_t kept = 0;
        Reference reference;
        Workspace workspace;
        Router router;
        Map map;

        for (size_t row = 0; row < rows.edge_count; row++)
        {
            Edge edge = rows.edges[row];

            edge.cost[FORWARD] = edge.cost[BACKWARD] = ceil(edge.cost[FORWARD]);
            if (edge.target < 3 * SIDE && edge.target % SIDE < 7 && edge.source % SIDE < 7)
                rows.edges[kept++] = edge;
        }
        rows.edges[kept++] = (Edge){-1, SIZE, 0, {0x1.8p52, CLOSED}};
        rows.edge_count = kept;
        map_begin_plain(&map, rows);
        router = router_make(&astar_method, input_for(&map, &astar_method));
        reference = reference_make(&rows);
        CHECK(reference.exact);
        workspace_begin(&workspace, SIZE);
        for (size_t to = 0; to < reference.vertex_count; to++)
            verify_route(&router, &workspace.search, &reference, reference.vertex_count - 1, to);

        workspace_end(&workspace);
        reference_free(&reference);
        router_free(&router);
        map_end(&map);
    }
}

/* From anywhere to anywhere for next to nothing, directly or by way of new vertices */
static void
add_ferry(History *history, int64_t first_id, Random *random)
{
    static const Cost fares[] = {0, 1e-9, 0.5, 5};
    int64_t here = random_below(random, SIZE);

    for (int64_t stops = random_below(random, 4); stops >= 0; stops--)
    {
        int64_t next = stops > 0 ? first_id + stops : random_below(random, SIZE);
        Cost fare = fares[random_below(random, LENGTH_OF(fares))];

        history_insert(history, (Edge){first_id + stops, here, next, {fare, 2 * fare}});
        here = next;
    }
}

TEST(astar_takes_the_ferries_of_a_delta)
{
    Random random = random_from(1);
    Router router;
    Map map;

    map_begin_plain(&map, generate_map(&random, SIDE, 1));
    router = router_make(&astar_method, input_for(&map, &astar_method));
    for (uint64_t seed = 0; harness_next_seed(&seed, 15);)
    {
        History history = history_begin(&map.rows);
        TestHost host;
        Graph graph;

        random = random_from(seed);
        for (uint32_t i = 0; i <= seed % 3; i++)
            add_ferry(&history, 10000 + 10 * (int64_t) i, &random);
        host_begin(&host, SIZE_MAX);
        graph = history_delta(&history, &host.task, &map.stored.graph, &random);
        router.graph = &graph;
        verify_router(&router, &history.rows, &random);
        host_end(&host);
        history_end(&history);
    }
    router_free(&router);
    map_end(&map);
}

/* Each search against the plain one of as many directions, and a bound against none */
static void
expect_savings(const Map *map, const Method *method, BuildInput input, double factor)
{
    for (int both_ends = 0; both_ends < 2; both_ends++)
    {
        uint64_t plain = effort(map, both_ends ? &bidirectional_method : &dijkstra_method);
        uint64_t settled[2];

        options_set(method, &input, "bidirectional", both_ends);
        for (int bounded = 0; bounded < 2; bounded++)
        {
            options_set(method, &input, "goal_directed", bounded);
            settled[bounded] = effort_with(map, method, input);
        }
        CHECK_THAT((double) settled[false] * factor <= (double) plain &&
                       settled[true] < settled[false],
                   "%" PRIu64 " vertices are settled, with a bound %" PRIu64 ", against %" PRIu64,
                   settled[false], settled[true], plain);
    }
}

TEST(containers_save_work)
{
    Random random = random_from(1);
    Map map;

    map_begin_plain(&map, generate_map(&random, SIDE, 1));
    expect_savings(&map, &containers_method, input_for(&map, &containers_method), 3);
    map_end(&map);
}

TEST(levels_save_work)
{
    Random random = random_from(1);
    BuildInput input;
    Map map;

    map_begin_plain(&map, generate_map(&random, SIDE, 1));
    input = input_for(&map, &multilevel_method);
    options_set(&multilevel_method, &input, "fanout", 4);
    options_set(&multilevel_method, &input, "cell_size", 30);
    expect_savings(&map, &multilevel_method, input, 1.15);
    map_end(&map);
}
