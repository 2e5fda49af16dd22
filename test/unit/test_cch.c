/*
 * What is particular to the costs and the queries of customizable hierarchies.
 */
#include <stdlib.h>

#include "engine/methods/cch/cch.h"
#include "engine/methods/cch/metric.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "verify.h"

static Router
customized(const Graph *graph, const char *customization, const char *query)
{
    BuildInput input = method_default_input(&cch_method, graph);

    options_choose(&cch_method, &input, "customization", customization);
    options_choose(&cch_method, &input, "query", query);
    return router_make(&cch_method, options_noted(&cch_method, input));
}

static Cost
distance_between(const Metric *metric, Reference *reference, Vertex from, Vertex to)
{
    return reference_distance(reference, reference_position(reference, metric->topology.ids[from]),
                              reference_position(reference, metric->topology.ids[to]));
}

/* An arc that is dearer by no more than rounding might explain may be kept or not. */
static void
check_arcs_from(const Metric *metric, Reference *reference, Vertex from)
{
    for (Vertex to = 0; to < metric->topology.vertex_count; to++)
    {
        Vertex tail = MIN_OF(from, to);
        Vertex head = MAX_OF(from, to);
        Direction way = from < to ? FORWARD : BACKWARD;
        uint32_t column = topology_column(&metric->topology, tail, head);
        Arc kept = arcs_find(adjacency_arcs(&metric->needed[way], tail), head);
        Cost cost = column != NO_COLUMN ? metric_row(metric, tail)[column].way[way] : INFINITE_COST;
        Cost distance = distance_between(metric, reference, from, to);

        CHECK(cost >= distance || reference_agrees(reference, cost, distance));
        if (kept.head != NO_VERTEX)
            CHECK(kept.cost == cost && isfinite(cost) &&
                  cost <= distance * (1 + 2 * COST_TOLERANCE));
        else
            CHECK(isinf(cost) || cost > distance);
    }
}

TEST(a_perfect_customization_keeps_just_the_arcs_that_are_shortest_paths)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 300);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 40);
        StoredGraph stored = stored_graph_make(&network);
        Reference reference = reference_make(&network);
        Router router = customized(&stored.graph, "perfect", "tree");

        for (Vertex from = 0; from < stored.graph.vertex_count; from++)
            check_arcs_from(router.view, &reference, from);
        router_free(&router);
        reference_free(&reference);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

static uint64_t
arcs_relaxed(const Graph *graph, const char *customization, const char *query)
{
    Router router = customized(graph, customization, query);
    uint64_t relaxed = 0;
    Workspace workspace;

    workspace_begin(&workspace, graph->vertex_count);
    for (Vertex v = 0; v < graph->vertex_count; v += 7)
    {
        CHECK(router_query(&router, &workspace.search, v, graph->vertex_count - 1 - v));
        CHECK(workspace.search.settled < graph->vertex_count / 3);
        relaxed += workspace.search.relaxed;
    }
    workspace_end(&workspace);
    router_free(&router);
    return relaxed;
}

TEST(perfect_customization_and_stalling_each_relax_fewer_arcs)
{
    Random random = random_from(1);
    Network town = generate_town(&random, 25);
    StoredGraph stored = stored_graph_make(&town);
    const Graph *graph = &stored.graph;
    uint64_t plain = arcs_relaxed(graph, "basic", "dijkstra");

    CHECK(arcs_relaxed(graph, "perfect", "tree") < 0.8 * arcs_relaxed(graph, "basic", "tree"));
    CHECK(arcs_relaxed(graph, "perfect", "dijkstra") < 0.8 * plain);
    CHECK(arcs_relaxed(graph, "basic", "stalling") < plain);
    stored_graph_free(&stored);
    free(town.edges);
}

/* Unpacking asks the host every few thousand steps, far more than a path here can have. */
static void
unpack_freely(Network network, Random *random)
{
    StoredGraph stored;
    Reference reference;
    BuildInput input;

    for (size_t i = 0; i < network.edge_count; i++)
        network.edges[i].cost[FORWARD] = network.edges[i].cost[BACKWARD] = 0;
    stored = stored_graph_make(&network);
    reference = reference_make(&network);
    input = options_least(&cch_method, &stored.graph);
    do
    {
        Router router = router_make(&cch_method, options_noted(&cch_method, input));
        Workspace workspace;

        workspace_begin(&workspace, stored.graph.vertex_count);
        workspace.host.stopping_call = 1;
        verify_some_routes(&router, &workspace.search, &reference, random);
        workspace_end(&workspace);
        router_free(&router);
    } while (options_next_choices(&cch_method, &input));
    reference_free(&reference);
    stored_graph_free(&stored);
    free(network.edges);
}

TEST(routes_in_a_free_clique_or_grid_unpack_quickly)
{
    Random random = random_from(1);

    unpack_freely(generate_shape(&random, SHAPE_DENSE, 24), &random);
    unpack_freely(generate_town(&random, 20), &random);
}

static void
verify_at_every_level(const Router *router, const Network *network, Random *random)
{
    Reference reference = reference_make(network);
    Workspace workspace;

    workspace_begin(&workspace, router_extent(router));
    for (SimdLevel simd = SIMD_PORTABLE; simd <= simd_best_level(); simd++)
    {
        workspace.host.task.simd = simd;
        verify_some_routes(router, &workspace.search, &reference, random);
    }
    workspace_end(&workspace);
    reference_free(&reference);
}

/* As on a graph so large that its vias cannot tell */
TEST(routes_unpack_with_any_of_the_vias_untold)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 300);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 80);
        StoredGraph stored = stored_graph_make(&network);
        Router router = customized(&stored.graph, "basic", "tree");
        const Metric *metric = router.view;

        for (uint32_t i = 0; i < 2 * metric->topology.arc_count; i++)
        {
            if (random_one_in(&random, 1 + seed % 3))
                ((ViaPair *) metric->vias)[i / 2].way[i % 2] = VIA_UNTOLD;
        }
        verify_at_every_level(&router, &network, &random);
        router_free(&router);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

TEST(routes_unpack_from_rows_too_long_for_their_vias)
{
    const uint32_t size = VIA_GAPS + 20;
    Random random = random_from(1);
    Network clique = generate_chain(size * size);
    StoredGraph stored;
    Router router;

    clique.edge_count = 0;
    for (uint32_t v = 0; v < size; v++)
    {
        for (uint32_t other = 0; other < v; other++, clique.edge_count++)
            clique.edges[clique.edge_count] =
                (Edge){(int64_t) clique.edge_count,
                       v,
                       other,
                       {1 + random_below(&random, 1000), 1 + random_below(&random, 1000)}};
    }
    stored = stored_graph_make(&clique);
    router = customized(&stored.graph, "basic", "tree");
    verify_at_every_level(&router, &clique, &random);
    router_free(&router);
    stored_graph_free(&stored);
    free(clique.edges);
}

TEST(a_via_tells_the_sides_that_are_within_its_reach)
{
    const uint32_t arcs[] = {VIA_REACH - 1, VIA_REACH, 5 * VIA_REACH + 7, MAX_ARCS - 1};
    const uint32_t distances[] = {VIA_GAPS, VIA_REACH / 2, VIA_REACH - 1};

    for (size_t i = 0; i < LENGTH_OF(arcs) * LENGTH_OF(distances); i++)
    {
        uint32_t arc = arcs[i / LENGTH_OF(distances)];
        uint32_t to_tail = arc - distances[i % LENGTH_OF(distances)];

        for (uint32_t gap = 1; gap < VIA_GAPS; gap++)
        {
            Via via = via_of_side(to_tail) + gap;

            CHECK(via_can_tell(arc, to_tail, to_tail + gap) && via > VIA_UNTOLD);
            CHECK(via_sides(via, arc).to_tail == to_tail);
            CHECK(via_sides(via, arc).to_head == to_tail + gap);
        }
        CHECK(!via_can_tell(arc, to_tail, to_tail + VIA_GAPS));
        CHECK(!via_can_tell(arc, arc - VIA_REACH, arc - VIA_REACH + 1));
    }
    CHECK(via_of_arc(VIA_TRIANGLE + 1, MAX_ARCS) == VIA_UNTOLD);
}
