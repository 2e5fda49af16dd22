/*
 * An image depends on the rows and the options: not on the order of the rows, nor on what memory
 * held before, nor on the threads, the instruction set or the preprocessor that computed it.
 */
#include <stdlib.h>

#include "engine/methods/arcflags/arcflags.h"
#include "engine/methods/cch/cch.h"
#include "engine/methods/ch/ch.h"
#include "engine/methods/labels/labels.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "scene.h"
#include "verify.h"

/* Its fresh memory differs in every bit from that of the fixtures. */
static void
begin_other_host(TestHost *host)
{
    host_begin(host, SIZE_MAX);
    host->filler = ~host->filler;
}

TEST(a_graph_is_the_same_whatever_the_order_of_rows)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 500);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 60);
        StoredGraph stored = stored_graph_make(&network);
        TestHost host;
        Image again;

        generate_shuffle(&random, &network);
        begin_other_host(&host);
        CHECK(fixture_build_graph(&host.task, &network, &again));
        CHECK(fixture_same_image(stored.image, again));

        host_end(&host);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

static void
check_rebuild(const Router *router, BuildInput input, uint32_t thread_limit, SimdLevel simd)
{
    TestHost host;
    Image again;

    scene_note(NOTE_FAULT, "built again by %u threads at vector level %d", thread_limit, simd);
    begin_other_host(&host);
    host.task.thread_limit = thread_limit;
    host.task.simd = simd;
    CHECK(method_build(router->method, &host.task, &input, &again));
    CHECK(fixture_same_image(router->image, again));
    host_end(&host);
}

/* Builds an index of each method, and has `rebuild` try for the same. */
static void
rebuild_indexes(uint64_t count, void (*rebuild)(const Router *router, BuildInput input))
{
    for (uint64_t seed = 0; harness_next_seed(&seed, count);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 60);
        StoredGraph stored = stored_graph_make(&network);

        for (int m = 0; m < method_count; m++)
        {
            BuildInput input = options_draw(methods[m], &stored.graph, &random);
            Router router = router_make(methods[m], input);

            if (methods[m]->build != NULL)
                rebuild(&router, input);
            router_free(&router);
        }
        stored_graph_free(&stored);
        free(network.edges);
    }
}

static void
rebuild_at_each_level(const Router *router, BuildInput input)
{
    for (SimdLevel simd = SIMD_PORTABLE; simd <= simd_best_level(); simd++)
        check_rebuild(router, input, 1, simd);
}

static void
rebuild_with_threads(const Router *router, BuildInput input)
{
    check_rebuild(router, input, 2, simd_best_level());
    check_rebuild(router, input, 5, simd_best_level());
}

TEST(an_index_is_the_same_when_built_again_with_any_instruction_set)
{
    rebuild_indexes(150, rebuild_at_each_level);
}

TEST(an_index_is_the_same_whatever_the_number_of_threads)
{
    rebuild_indexes(80, rebuild_with_threads);
}

/* In a small graph the first thread is done before the others start, and rows fill no vector. */
TEST(a_large_customization_is_the_same_with_any_threads_and_instruction_set)
{
    Random random = random_from(1);
    Network network = generate_with_costs(&random, SHAPE_GRID, 3000, COSTS_FRACTIONS);
    StoredGraph stored = stored_graph_make(&network);
    BuildInput input = method_default_input(&cch_method, &stored.graph);
    Router router;

    options_choose(&cch_method, &input, "customization", "perfect");
    router = router_make(&cch_method, options_noted(&cch_method, input));
    rebuild_with_threads(&router, input);
    rebuild_at_each_level(&router, input);
    router_free(&router);
    stored_graph_free(&stored);
    free(network.edges);
}

/* Triangles are bundled only with vector instructions, and the same one must win a tie. */
TEST(a_large_customization_breaks_ties_alike_with_any_instruction_set)
{
    Random random = random_from(1);
    Network town = generate_town(&random, 50);
    StoredGraph stored;
    BuildInput input;
    Router router;

    for (Edge *edge = town.edges; edge < town.edges + town.edge_count; edge++)
        edge->cost[FORWARD] = edge->cost[BACKWARD] = random_below(&random, 2);
    stored = stored_graph_make(&town);
    input = options_default(&cch_method, &stored.graph);
    router = router_make(&cch_method, input);
    rebuild_at_each_level(&router, input);
    router_free(&router);
    stored_graph_free(&stored);
    free(town.edges);
}

/* Where costs tie, vertices that leave in the same round could be each other's witnesses. */
TEST(a_large_hierarchy_is_right_and_the_same_with_any_threads)
{
    static const CostKind kinds[] = {COSTS_TIED, COSTS_TENTHS, COSTS_MOSTLY_ZERO};
    static const uint32_t thread_limits[] = {2, 3, 8};

    for (uint64_t seed = 0; harness_next_seed(&seed, 2 * LENGTH_OF(kinds));)
    {
        Random random = random_from(seed);
        const Method *method = seed <= 2 ? &labels_method : &ch_method;
        Network network =
            generate_with_costs(&random, SHAPE_ROADS, 8000, kinds[seed % LENGTH_OF(kinds)]);
        StoredGraph stored;
        BuildInput input;
        Router router;

        network.directed = seed % 2;
        network.edges[0].cost[FORWARD] = CLOSED;
        for (size_t row = 0; row < network.edge_count; row += 10)
            network.edges[row].cost[BACKWARD] = 2;
        stored = stored_graph_make(&network);
        CHECK(graph_is_symmetric(&stored.graph) == !network.directed);

        input = options_default(method, &stored.graph);
        router = router_make(method, input);
        verify_router(&router, &network, &random);
        for (size_t i = 0; i < LENGTH_OF(thread_limits); i++)
            check_rebuild(&router, input, thread_limits[i], simd_best_level());
        router_free(&router);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

static void
rebuild_with_each_preprocessor(BuildInput input)
{
    static const char *const plain[] = {"trees", "pruned"};
    static const char *const inits[] = {"infinite", "limited", "aborted"};
    static const char *const keys[] = {"tentative", "total", "domination"};
    const Method *method = &arcflags_method;
    Router router;

    options_choose(method, &input, "preprocessing", "phast");
    router = router_make(method, options_noted(method, input));
    for (size_t i = 0; i < LENGTH_OF(plain); i++)
    {
        options_choose(method, &input, "preprocessing", plain[i]);
        check_rebuild(&router, options_noted(method, input), 1, simd_best_level());
    }

    options_choose(method, &input, "preprocessing", "centralized");
    for (size_t i = 0; i < LENGTH_OF(inits) * LENGTH_OF(keys); i++)
    {
        options_choose(method, &input, "init", inits[i / LENGTH_OF(keys)]);
        options_choose(method, &input, "key", keys[i % LENGTH_OF(keys)]);
        check_rebuild(&router, options_noted(method, input), 1, simd_best_level());
    }
    router_free(&router);
}

/*
 * Where no sum is rounded, all find the same distances, and flag every shortest path.  The large
 * networks have boundaries that take several sweeps, and several centralized searches.
 */
TEST(arc_flags_are_the_same_from_every_preprocessor_if_costs_are_whole)
{
    static const CostKind whole[] = {COSTS_EQUAL, COSTS_ZERO,  COSTS_MOSTLY_ZERO,
                                     COSTS_TIED,  COSTS_WHOLE, COSTS_PAST_32_BITS};

    for (uint64_t seed = 0; harness_next_seed(&seed, 70);)
    {
        Random random = random_from(seed);
        bool large = seed % 10 == 0;
        CostKind costs = whole[random_below(&random, LENGTH_OF(whole))];
        Network network = generate_with_costs(&random, seed % SHAPE_COUNT, large ? 150 : 30, costs);
        StoredGraph stored = stored_graph_make(&network);
        BuildInput input = options_draw(&arcflags_method, &stored.graph, &random);

        options_set(&arcflags_method, &input, "regions", large ? 2 : 2 + random_below(&random, 6));
        rebuild_with_each_preprocessor(input);
        stored_graph_free(&stored);
        free(network.edges);
    }
}
