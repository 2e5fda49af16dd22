/*
 * Partitions have the regions that were asked for, or fewer, and cut where they say they do.
 */
#include <stdlib.h>
#include <string.h>

#include "engine/methods/arcflags/arcflags.h"
#include "engine/methods/partition/partition.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"

#define SIDE 12

/* For its options alone */
static const Method *const method = &arcflags_method;

/* A graph and its latest partition */
typedef struct Map
{
    StoredGraph stored;
    Point *points; /* all zero at first */
    TestHost host;
    Partition partition;
    uint32_t region_count;
    uint32_t sizes[MAX_REGIONS + MAX_IMPORTANT];
} Map;

static void
map_begin(Map *map, Network network)
{
    map->stored = stored_graph_make(&network);
    map->points = harness_alloc(map->stored.graph.vertex_count, sizeof(Point));
    host_begin(&map->host, SIZE_MAX);
}

/* A square town, with each vertex at its column and row */
static void
map_begin_town(Map *map)
{
    Random random = random_from(1);
    Network town = generate_town(&random, SIDE);

    map_begin(map, town);
    for (Vertex v = 0; v < SIDE * SIDE; v++)
    {
        lldiv_t position = lldiv(map->stored.graph.vertex_ids[v], SIDE);

        map->points[v] = (Point){{position.rem, position.quot}};
    }
    free(town.edges);
}

static void
map_end(Map *map)
{
    host_end(&map->host);
    stored_graph_free(&map->stored);
    free(map->points);
}

/* Checks that every vertex is in a region, and that no region is empty. */
static void
map_divide(Map *map, BuildInput input, uint32_t subregions)
{
    CHECK(partition_build(&map->host.task, &input, subregions, &map->partition));
    CHECK(partition_check(&map->partition, input.graph));

    map->region_count = map->partition.size->regions;
    memset(map->sizes, 0, sizeof(map->sizes));
    for (Vertex v = 0; v < input.graph->vertex_count; v++)
        map->sizes[map->partition.places[v].region]++;
    for (uint32_t region = 0; region < map->region_count; region++)
        CHECK_THAT(map->sizes[region] > 0, "region %u is empty", region);
}

/* Divides it by its own points, and returns into how many regions. */
static uint32_t
map_cut(Map *map, const char *partition, uint32_t regions)
{
    BuildInput input = method_default_input(method, &map->stored.graph);

    options_choose(method, &input, "partition", partition);
    options_set(method, &input, "regions", regions);
    input.points = method_needs_points(method, &input) ? map->points : NULL;
    map_divide(map, options_noted(method, input), 0);
    CHECK(map->region_count <= regions);
    return map->region_count;
}

static uint32_t
region_of(const Map *map, int64_t id)
{
    return map->partition.places[graph_find_vertex(&map->stored.graph, id)].region;
}

/* Returns how many different ones there are in the graph. */
static uint32_t
check_important(const Map *map, const BuildInput *input)
{
    uint32_t count = 0;

    for (int64_t i = 0; i < input->options[OPT_IMPORTANT]; i++)
    {
        int64_t id = input->lists[OPT_IMPORTANT][i];

        if (graph_find_vertex(input->graph, id) == NO_VERTEX)
            continue;
        CHECK(map->sizes[region_of(map, id)] == 1 && region_of(map, id) <= count);
        count += region_of(map, id) == count;
    }
    return count;
}

/* The subregions of each region are numbered from 0, without a gap. */
static void
check_subregions(const Map *map, uint32_t subregions)
{
    uint32_t most = 0;

    for (uint32_t region = 0; region < map->region_count; region++)
    {
        uint32_t used = 0;

        for (Vertex v = 0; v < map->stored.graph.vertex_count; v++)
        {
            Membership place = map->partition.places[v];

            CHECK(place.subregion == 0 || place.subregion < subregions);
            used |= place.region == region ? 1U << place.subregion : 0;
        }
        CHECK((used & (used + 1)) == 0);
        most |= used;
    }
    CHECK(map->partition.size->subregions ==
          (subregions > 1 ? (uint32_t) __builtin_popcount(most) : 0));
}

TEST(regions_are_within_bounds_and_important_vertices_are_alone)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 600);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 100);
        uint32_t subregions = random_below(&random, 6);
        BuildInput input;
        Map map;

        map_begin(&map, network);
        input = options_draw(method, &map.stored.graph, &random);
        map_divide(&map, input, subregions);
        CHECK(map.region_count <= input.options[OPT_REGIONS] + check_important(&map, &input));
        check_subregions(&map, subregions);
        map_end(&map);
        free(network.edges);
    }
}

TEST(one_region_holds_all_and_too_many_hold_one_vertex_each)
{
    Map map;

    map_begin_town(&map);
    for (const char *const *name = partition_names; *name != NULL; name++)
    {
        CHECK(map_cut(&map, *name, 1) == 1);
        CHECK(map_cut(&map, *name, MAX_REGIONS) == SIDE * SIDE);
    }
    map_end(&map);
}

TEST(a_graph_without_arcs_is_divided_evenly)
{
    Edge edges[SIDE * SIDE];
    Map map;

    for (int i = 0; i < SIDE * SIDE; i++)
        edges[i] = (Edge){i, i, i, {CLOSED, CLOSED}};
    map_begin(&map, (Network){true, LENGTH_OF(edges), .edges = edges});
    for (int i = 0; i < SIDE * SIDE; i++)
        map.points[i] = (Point){{div(i, SIDE).rem, div(i, SIDE).quot}};

    for (const char *const *name = partition_names; *name != NULL; name++)
    {
        CHECK(map_cut(&map, *name, 4) == 4);
        for (int region = 0; region < 4; region++)
            CHECK(map.sizes[region] == SIDE * SIDE / 4);
    }
    map_end(&map);
}

TEST(vertices_on_one_point_are_divided_by_the_kd_tree_alone)
{
    Map map;

    map_begin_town(&map);
    for (Vertex v = 0; v < SIDE * SIDE; v++)
        map.points[v] = (Point){{7, -7}};
    CHECK(map_cut(&map, "grid", 4) == 1);
    CHECK(map_cut(&map, "quadtree", 4) == 1);
    CHECK(map_cut(&map, "kdtree", 4) == 4);
    map_end(&map);
}

TEST(geometric_partitions_cut_a_square_into_its_quarters)
{
    static const char *const names[] = {"grid", "quadtree", "kdtree"};
    Map map;

    map_begin_town(&map);
    for (size_t i = 0; i < LENGTH_OF(names); i++)
    {
        CHECK(map_cut(&map, names[i], 4) == 4);
        for (int id = 0; id < SIDE * SIDE; id++)
        {
            int corner_row = id / SIDE < SIDE / 2 ? 0 : SIDE - 1;
            int corner_column = id % SIDE < SIDE / 2 ? 0 : SIDE - 1;

            CHECK(region_of(&map, id) == region_of(&map, corner_row * SIDE + corner_column));
        }
    }
    map_end(&map);
}

/* Four strips would cut three streets of each row. */
TEST(metis_cuts_a_town_evenly_and_across_few_streets)
{
    uint32_t crossings = 0;
    Map map;

    map_begin_town(&map);
    CHECK(map_cut(&map, "metis", 4) == 4);
    for (int region = 0; region < 4; region++)
        CHECK(map.sizes[region] <= 1.1 * SIDE * SIDE / 4);
    for (Vertex v = 0; v < SIDE * SIDE; v++)
    {
        for_each_arc (arc, &map.stored.graph.adjacency[FORWARD], v)
            crossings += map.partition.places[v].region != map.partition.places[arc->head].region;
    }
    CHECK_THAT(crossings / 2 < 3 * SIDE, "%u arcs cross", crossings);
    map_end(&map);
}

/* A cut may be off by one for rounding and one for the vertex on its line; later cuts share it. */
TEST(a_kd_tree_is_balanced_however_the_points_crowd)
{
    Map map;

    map_begin_town(&map);
    for (uint64_t seed = 0; harness_next_seed(&seed, 100);)
    {
        Random random = random_from(seed);
        uint32_t regions = 1 + random_below(&random, 18);

        for (Vertex v = 0; v < SIDE * SIDE; v++)
        {
            for (int axis = 0; axis < 2; axis++)
                map.points[v].at[axis] = pow(random_word(&random), 8);
        }
        CHECK(map_cut(&map, "kdtree", regions) == regions);
        for (uint32_t region = 0; region < regions; region++)
            CHECK(fabs(map.sizes[region] - (double) SIDE * SIDE / regions) < 4);
    }
    map_end(&map);
}

/*
 * Halves vertices 0 to 5, which lie at the digits of `xs` and are joined by the pairs of digits in
 * `pairs`.  `sides` has a 'w' or an 'e' for each.
 */
static void
expect_halves(const char *xs, const char *pairs, const char *sides)
{
    Edge edges[16];
    Network network = {true, .edges = edges};
    Map map;

    for (int id = 0; id < 6; id++)
        edges[network.edge_count++] = (Edge){0, id, id, {CLOSED, CLOSED}};
    for (size_t i = 0; i < strlen(pairs); i += 3)
        edges[network.edge_count++] = (Edge){0, pairs[i] - '0', pairs[i + 1] - '0', {1, CLOSED}};
    map_begin(&map, network);
    for (int id = 0; id < 6; id++)
        map.points[graph_find_vertex(&map.stored.graph, id)].at[0] = xs[id];

    CHECK(map_cut(&map, "kdtree", 2) == 2);
    for (int id = 0; id < 6; id++)
        CHECK_THAT((region_of(&map, id) == region_of(&map, 0)) == (sides[id] == sides[0]),
                   "vertex %d is on the wrong side with edges \"%s\"", id, pairs);
    map_end(&map);
}

TEST(a_vertex_on_the_line_of_a_kd_tree_joins_its_neighbours)
{
    expect_halves("012345", "13 32", "wwwwee");
    expect_halves("013345", "20 35", "wwweee");
    expect_halves("013345", "25 30", "wwewee");

    /* Not if it has none, has one on its own side, or is off the line. */
    expect_halves("012345", "", "wwweee");
    expect_halves("012345", "23 34", "wwweee");
    expect_halves("012345", "04 25", "wwweee");
}
