/*
 * Flags take little room, and spare a search most of its work.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "engine/methods/arcflags/arcflags.h"
#include "engine/methods/arcflags/flags.h"
#include "engine/methods/ch/ch.h"
#include "engine/methods/chase/chase.h"
#include "engine/methods/dijkstra/dijkstra.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"

#define MAX_TABLE_ARCS 300
#define MAX_PALETTE 150

#define SIDE 30
#define QUERIES 100

/* `columns` has the flags of each arc as the bits of a word. */
static void
check_compression(const uint32_t *columns, uint32_t arc_count, uint32_t rows)
{
    uint32_t distinct = 0;
    BitTable by_arc;
    ArcFlags flags;
    TestHost host;

    host_begin(&host, SIZE_MAX);
    CHECK(bit_table_init(&by_arc, &host.task, rows, arc_count));
    for (uint32_t arc = 0; arc < arc_count; arc++)
    {
        for (uint32_t row = 0; row < rows; row++)
            bit_row(&by_arc, row)[arc / 64] |= (uint64_t) (columns[arc] >> row & 1) << (arc % 64);
    }
    CHECK(flags_compress(&host.task, &by_arc, rows, arc_count, &flags));

    for (uint32_t arc = 0; arc < arc_count; arc++)
    {
        uint32_t first = 0;

        while (columns[first] != columns[arc])
            first++;
        distinct += first == arc;
        CHECK(flags.patterns[arc] == flags.patterns[first] && flags.patterns[arc] < distinct);
        for (uint32_t row = 0; row < rows; row++)
            CHECK(bit_is_set(bit_row(&flags.table, row), flags.patterns[arc]) ==
                  (columns[arc] >> row & 1));
    }
    CHECK(flags.table.row_words <= distinct / 64 + 1);
    host_end(&host);
}

TEST(equal_patterns_of_flags_are_stored_once)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 200);)
    {
        Random random = random_from(seed);
        uint32_t rows = 1 + random_below(&random, 32);
        uint32_t arc_count = random_below(&random, MAX_TABLE_ARCS);
        uint32_t palette_size = 1 + random_below(&random, MAX_PALETTE);
        uint32_t palette[MAX_PALETTE] = {0};
        uint32_t columns[MAX_TABLE_ARCS];

        for (uint32_t i = 1; i < palette_size; i++)
            palette[i] = random_word(&random) >> (32 - rows);
        for (uint32_t arc = 0; arc < arc_count; arc++)
            columns[arc] = palette[random_below(&random, palette_size)];
        check_compression(columns, arc_count, rows);
    }
}

static StoredGraph
stored_town(void)
{
    Random random = random_from(1);
    Network town = generate_town(&random, SIDE);
    StoredGraph stored = stored_graph_make(&town);

    free(town.edges);
    return stored;
}

/* How many vertices a method settles for the same queries as any other */
static uint64_t
effort(const Method *method, BuildInput input)
{
    Router router = router_make(method, options_noted(method, input));
    Random random = random_from(1);
    Workspace workspace;
    uint64_t settled = 0;

    workspace_begin(&workspace, SIDE * SIDE);
    for (int i = 0; i < QUERIES; i++)
    {
        Vertex start = random_below(&random, SIDE * SIDE);

        CHECK(router_query(&router, &workspace.search, start, random_below(&random, SIDE * SIDE)));
        CHECK(isfinite(workspace.search.cost));
        settled += workspace.search.settled;
    }
    workspace_end(&workspace);
    router_free(&router);
    return settled;
}

static uint64_t
arcflags_effort(const Graph *graph, int64_t regions, int64_t subregions, bool bidirectional)
{
    BuildInput input = method_default_input(&arcflags_method, graph);

    options_set(&arcflags_method, &input, "regions", regions);
    options_set(&arcflags_method, &input, "subregions", subregions);
    options_set(&arcflags_method, &input, "bidirectional", bidirectional);
    return effort(&arcflags_method, input);
}

static void
check_speedup(uint64_t before, uint64_t after, double factor)
{
    CHECK_THAT(before >= factor * after, "%" PRIu64 " settled is not %g times less than %" PRIu64,
               after, factor, before);
}

/* Flags that were all set would still give the right routes. */
TEST(arc_flags_settle_few_vertices_and_each_refinement_fewer)
{
    StoredGraph stored = stored_town();
    const Graph *graph = &stored.graph;
    uint64_t plain = effort(&dijkstra_method, method_default_input(&dijkstra_method, graph));
    uint64_t flagged = arcflags_effort(graph, 16, 0, false);

    check_speedup(plain, flagged, 3);
    check_speedup(arcflags_effort(graph, 2, 0, false), arcflags_effort(graph, 2, 16, false), 1.5);
    check_speedup(flagged, arcflags_effort(graph, 16, 0, true), 1.5);
    stored_graph_free(&stored);
}

TEST(chase_settles_fewer_vertices_than_a_plain_hierarchy)
{
    StoredGraph stored = stored_town();
    const Graph *graph = &stored.graph;

    check_speedup(effort(&ch_method, method_default_input(&ch_method, graph)),
                  effort(&chase_method, method_default_input(&chase_method, graph)), 2);
    stored_graph_free(&stored);
}
