/*
 * The top-down order is the greedy cover of shortest paths, or on large graphs good enough.
 */
#include <stdlib.h>

#include "engine/methods/ch/ch.h"
#include "engine/methods/ch/cover.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "verify.h"

#define MAX_SIZE 32

/* The trees of more vertices than 1500 do not all fit into the forest. */
#define SAMPLED_SIZE 1600
#define WHEEL_SIZE 10000

typedef struct Paths
{
    size_t count;
    double distances[MAX_SIZE][MAX_SIZE];
    bool is_covered[MAX_SIZE][MAX_SIZE];
} Paths;

/* How many paths that are not covered yet pass a vertex.  With `take`, it covers them. */
static uint32_t
paths_through(Paths *paths, size_t via, bool take)
{
    uint32_t count = 0;

    for (size_t from = 0; from < paths->count; from++)
    {
        for (size_t to = 0; to < paths->count; to++)
        {
            double direct = paths->distances[from][to];

            if (paths->is_covered[from][to] || isinf(direct) ||
                paths->distances[from][via] + paths->distances[via][to] != direct)
                continue;
            paths->is_covered[from][to] = take;
            count++;
        }
    }
    return count;
}

static void
check_greedy(const Graph *graph, Reference *reference, const uint32_t *importances)
{
    Paths paths = {.count = reference->vertex_count};
    size_t chosen[MAX_SIZE + 1] = {0};
    uint64_t taken = 0;

    CHECK(paths.count <= MAX_SIZE);
    for (size_t from = 0; from < paths.count; from++)
    {
        uint32_t importance = importances[graph_find_vertex(graph, reference->ids[from])];

        CHECK(importance >= 1 && importance <= paths.count && !((taken >> importance) & 1));
        taken |= UINT64_C(1) << importance;
        chosen[importance] = from;
        for (size_t to = 0; to < paths.count; to++)
            paths.distances[from][to] = reference_distance(reference, from, to);
    }
    for (size_t importance = paths.count; importance > 0; importance--)
    {
        uint32_t most = 0;

        for (size_t v = 0; v < paths.count; v++)
        {
            uint32_t score = paths_through(&paths, v, false);

            most = MAX_OF(most, score);
        }
        CHECK(paths_through(&paths, chosen[importance], true) == most);
    }
}

/* Costs from so wide a range make the shortest paths unique. */
TEST(each_vertex_of_a_small_graph_covers_the_most_paths_in_its_turn)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 200);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 16);
        StoredGraph stored;
        Reference reference;
        TestHost host;

        for (size_t i = 0; i < 2 * network.edge_count; i++)
        {
            Cost *cost = &network.edges[i / 2].cost[i % 2];

            *cost = *cost >= 0 ? 1.0 + random_word(&random) : CLOSED;
        }
        stored = stored_graph_make(&network);
        reference = reference_make(&network);
        host_begin(&host, SIZE_MAX);
        check_greedy(&stored.graph, &reference, cover_importances(&host.task, &stored.graph));

        host_end(&host);
        reference_free(&reference);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

/* A chain with a few chords, whose trees are quick to grow */
TEST(a_sampled_order_gives_right_routes_and_small_searches)
{
    Random random = random_from(1);
    Network network = generate_chain(SAMPLED_SIZE + 20);
    StoredGraph stored;
    Workspace workspace;
    BuildInput input;
    Router router;

    for (size_t row = SAMPLED_SIZE - 1; row < network.edge_count; row++)
    {
        network.edges[row].source = random_below(&random, SAMPLED_SIZE);
        network.edges[row].target = random_below(&random, SAMPLED_SIZE);
        network.edges[row].cost[BACKWARD] = CLOSED;
    }
    stored = stored_graph_make(&network);
    input = method_default_input(&ch_method, &stored.graph);
    options_choose(&ch_method, &input, "order", "top_down");
    router = router_make(&ch_method, options_noted(&ch_method, input));
    verify_router(&router, &network, &random);

    workspace_begin(&workspace, SAMPLED_SIZE);
    for (Vertex v = 0; v < SAMPLED_SIZE; v++)
    {
        CHECK(router_query(&router, &workspace.search, v, random_below(&random, SAMPLED_SIZE)));
        CHECK(workspace.search.settled < SAMPLED_SIZE / 20);
    }
    workspace_end(&workspace);
    router_free(&router);
    stored_graph_free(&stored);
    free(network.edges);
}

/* The host is asked once in so many arcs, which makes it a measure of the work. */
TEST(a_hub_is_not_scanned_for_each_tree_and_the_cover_stops_when_told)
{
    Network wheel = {true, 2 * WHEEL_SIZE, .edges = harness_alloc(2 * WHEEL_SIZE, sizeof(Edge))};
    StoredGraph stored;
    const uint32_t *importances;
    TestHost host;

    for (int64_t i = 0; i < WHEEL_SIZE; i++)
    {
        wheel.edges[2 * i] = (Edge){2 * i, i, (i + 1) % WHEEL_SIZE, {3, CLOSED}};
        wheel.edges[2 * i + 1] = (Edge){2 * i + 1, i, -1, {2, 2}};
    }
    stored = stored_graph_make(&wheel);
    host_begin(&host, SIZE_MAX);
    importances = cover_importances(&host.task, &stored.graph);
    CHECK(importances[graph_find_vertex(&stored.graph, -1)] == WHEEL_SIZE + 1);
    CHECK(host.calls < (uint64_t) WHEEL_SIZE * WHEEL_SIZE / 4096 / 4);
    host_end(&host);

    host_begin(&host, SIZE_MAX);
    host.stopping_call = 3;
    CHECK(cover_importances(&host.task, &stored.graph) == NULL);
    CHECK(host.task.status == TASK_STOPPED && host.calls == 3);
    host_end(&host);
    stored_graph_free(&stored);
    free(wheel.edges);
}
