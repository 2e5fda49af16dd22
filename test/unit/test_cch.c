/*
 * What is particular to the costs and the queries of customizable hierarchies.
 */
#include <stdlib.h>

#include "engine/cch/cch.h"
#include "engine/cch/metric.h"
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
        const Arc *kept = arcs_find(adjacency_arcs(&metric->needed[way], tail), head);
        Cost cost = column != NO_COLUMN ? metric_row(metric, tail)[column].way[way] : INFINITE_COST;
        Cost distance = distance_between(metric, reference, from, to);

        CHECK(cost >= distance || reference_agrees(reference, cost, distance));
        if (kept != NULL)
            CHECK(kept->cost == cost && isfinite(cost) &&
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
