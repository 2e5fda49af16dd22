/*
 * Sweeps over a hierarchy against the reference.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "engine/methods/ch/ch.h"
#include "engine/methods/ch/hierarchy.h"
#include "engine/search/phast.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "reference.h"
#include "scene.h"

#define MAX_SIZE 40
#define RUNS_PER_SWEEP 4

/* The distances between all vertices of the graph, at [from * vertex_count + to] */
static Cost *
all_distances(const Graph *graph, Reference *reference)
{
    uint32_t count = graph->vertex_count;
    Cost *distances = harness_alloc((size_t) count * count, sizeof(Cost));

    for (Vertex from = 0; from < count; from++)
    {
        size_t origin = reference_position(reference, graph->vertex_ids[from]);

        for (Vertex to = 0; to < count; to++)
            distances[from * count + to] = reference_distance(
                reference, origin, reference_position(reference, graph->vertex_ids[to]));
    }
    return distances;
}

/* Selects a few vertices or none, which means all, and marks those whose costs will count. */
static void
draw_selection(Phast *sweep, uint32_t vertex_count, bool *wanted, Random *random)
{
    uint32_t count = random_one_in(random, 2) ? 0 : 1 + random_below(random, 4);

    for (Vertex v = 0; v < vertex_count; v++)
        wanted[v] = count == 0;
    phast_clear_selection(sweep);
    for (uint32_t i = 0; i < count; i++)
    {
        Vertex vertex = random_below(random, vertex_count);

        wanted[vertex] = true;
        phast_select(sweep, sweep->upward.rank[vertex]);
    }
    phast_finish_selection(sweep, NULL);
}

static void
check_run(Phast *sweep, const Graph *graph, const Reference *reference, const Cost *distances,
          Random *random)
{
    const Vertex *rank = sweep->upward.rank;
    uint32_t size = graph->vertex_count;
    uint32_t count = random_below(random, SWEEP_LANES + 1);
    bool *wanted = harness_alloc(size, sizeof(bool));
    Vertex roots[SWEEP_LANES];
    Vertex ranks[SWEEP_LANES];

    for (uint32_t lane = 0; lane < SWEEP_LANES; lane++)
    {
        roots[lane] = random_below(random, size);
        ranks[lane] = rank[roots[lane]];
    }
    draw_selection(sweep, size, wanted, random);
    phast_run(sweep, ranks, count);

    for (Vertex v = 0; v < size; v++)
    {
        for (uint32_t lane = 0; wanted[v] && lane < SWEEP_LANES; lane++)
        {
            Vertex from = sweep->direction == FORWARD ? roots[lane] : v;
            Vertex to = sweep->direction == FORWARD ? v : roots[lane];
            Cost expected = lane < count ? distances[from * size + to] : INFINITE_COST;
            Cost cost = sweep->costs[rank[v] * SWEEP_LANES + lane];

            CHECK_THAT(reference_agrees(reference, cost, expected),
                       "lane %u of %u has %.17g from %" PRId64 " to %" PRId64 ", not %.17g", lane,
                       count, cost, graph->vertex_ids[from], graph->vertex_ids[to], expected);
        }
    }
    free(wanted);
}

/* A sweep runs several times, so each run meets what the last one left behind. */
static void
check_sweeps(const Router *router, const Network *network, Random *random)
{
    Reference reference = reference_make(network);
    Cost *distances = all_distances(router->graph, &reference);
    UpwardGraph upward = hierarchy_upward(router->view);

    for (SimdLevel simd = SIMD_PORTABLE; simd <= simd_best_level(); simd++)
    {
        for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
        {
            TestHost host;
            Phast sweep;

            scene_note(NOTE_QUERY, "sweeps in direction %d at vector level %d", direction, simd);
            host_begin(&host, SIZE_MAX);
            host.task.simd = simd;
            CHECK(phast_init_for_thread(&sweep, &host.task, &upward, direction));
            for (int run = 0; run < RUNS_PER_SWEEP && reference.vertex_count > 0; run++)
                check_run(&sweep, router->graph, &reference, distances, random);
            host_end(&host);
        }
    }
    free(distances);
    reference_free(&reference);
}

TEST(sweeps_match_the_reference)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 200);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, MAX_SIZE);
        StoredGraph stored = stored_graph_make(&network);
        Router router = router_make(&ch_method, options_draw(&ch_method, &stored.graph, &random));

        check_sweeps(&router, &network, &random);
        router_free(&router);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

TEST(sweeps_match_the_reference_below_a_core)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 10);)
    {
        Random random = random_from(seed);
        Network network = generate_town(&random, 9);
        StoredGraph stored = stored_graph_make(&network);
        BuildInput input = method_default_input(&ch_method, &stored.graph);
        Router router;
        Vertex core_start;

        /* With hardly any witnesses, the remainder soon grows dense. */
        options_set(&ch_method, &input, "witness_limit", 1);
        options_set(&ch_method, &input, "core_degree", 4);
        router = router_make(&ch_method, options_noted(&ch_method, input));
        core_start = *((const Hierarchy *) router.view)->core_start;
        CHECK(core_start > 0 && core_start < stored.graph.vertex_count);

        check_sweeps(&router, &network, &random);
        router_free(&router);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

TEST(a_selection_leaves_out_most_of_a_chain)
{
    Network chain = generate_chain(1000);
    StoredGraph stored = stored_graph_make(&chain);
    Router router = router_make(&ch_method, options_default(&ch_method, &stored.graph));
    UpwardGraph upward = hierarchy_upward(router.view);
    TestHost host;
    Phast sweep;

    host_begin(&host, SIZE_MAX);
    CHECK(phast_init(&sweep, &host.task, &upward, FORWARD, 1));
    for (Vertex v = 0; v < stored.graph.vertex_count; v++)
    {
        phast_clear_selection(&sweep);
        phast_select(&sweep, v);
        phast_finish_selection(&sweep, NULL);
        CHECK(sweep.selection.count > 0 &&
              sweep.selection.count <= 2 * log2(stored.graph.vertex_count));
    }
    host_end(&host);
    router_free(&router);
    stored_graph_free(&stored);
    free(chain.edges);
}
