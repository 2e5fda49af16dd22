/*
 * Nothing recurses along a route or keeps a graph's worth of data on the stack.
 */
#include <stdlib.h>
#include <sys/resource.h>

#include "engine/methods/acyclic/acyclic.h"
#include "engine/methods/astar/astar.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"

/* The stack has less than a byte for each vertex. */
#define CHAIN_LENGTH 150000
#define DEEP_LENGTH 1000000
#define STACK_BYTES (128 * 1024)

static void
travel_chain(const Router *router, Search *search, const Network *chain, uint32_t length)
{
    const Graph *graph = router->graph;
    Vertex start = graph_find_vertex(graph, 0);
    Vertex end = graph_find_vertex(graph, length - 1);
    Cost total = 0;

    CHECK(router_query(router, search, start, end));
    CHECK(isfinite(search->cost) && route_of(search)->length == length - 1);
    for (size_t i = 0; i < length - 1; i++)
    {
        CHECK(graph->edge_ids[route_of(search)->arc_ids[i]] == chain->edges[i].id);
        total += chain->edges[i].cost[FORWARD];
    }
    CHECK(graph_own_distance(graph, start, end, search->cost) == total);
}

TEST(a_long_chain_needs_little_stack)
{
    Network chain = generate_chain(CHAIN_LENGTH);
    StoredGraph stored;
    Workspace workspace;

    CHECK(setrlimit(RLIMIT_STACK, &(struct rlimit){STACK_BYTES, STACK_BYTES}) == 0);
    stored = stored_graph_make(&chain);
    workspace_begin(&workspace, CHAIN_LENGTH);
    for (int m = 0; m < method_count; m++)
    {
        BuildInput input = options_default(methods[m], &stored.graph);
        Router router;

        if (methods[m]->objection != NULL && methods[m]->objection(&input) != NULL)
            continue;
        router = router_make(methods[m], options_coarsen(methods[m], input));
        travel_chain(&router, &workspace.search, &chain, CHAIN_LENGTH);
        router_free(&router);
    }
    workspace_end(&workspace);
    stored_graph_free(&stored);
    free(chain.edges);
}

/* One way and all downhill, which takes reweighting to its full depth, and perhaps back up */
static void
travel_downhill(bool is_ring, const Method *const *travellers, size_t count)
{
    Network rows = {true, DEEP_LENGTH - !is_ring, harness_alloc(DEEP_LENGTH, sizeof(Edge)),
                    .negative_costs = true};
    StoredGraph stored;
    Workspace workspace;

    for (int64_t i = 0; i < DEEP_LENGTH; i++)
        rows.edges[i] = (Edge){i, i, (i + 1) % DEEP_LENGTH, {-1, INFINITE_COST}};
    rows.edges[DEEP_LENGTH - 1].cost[FORWARD] = DEEP_LENGTH;

    CHECK(setrlimit(RLIMIT_STACK, &(struct rlimit){STACK_BYTES, STACK_BYTES}) == 0);
    stored = stored_graph_make(&rows);
    workspace_begin(&workspace, DEEP_LENGTH);
    for (size_t i = 0; i < count; i++)
    {
        Router router = router_make(travellers[i], options_default(travellers[i], &stored.graph));

        travel_chain(&router, &workspace.search, &rows, DEEP_LENGTH);
        router_free(&router);
    }
    workspace_end(&workspace);
    stored_graph_free(&stored);
    free(rows.edges);
}

TEST(a_million_components_need_little_stack)
{
    travel_downhill(false, (const Method *[]){&acyclic_method}, 1);
}

TEST(a_ring_of_a_million_needs_little_stack)
{
    travel_downhill(true, (const Method *[]){&acyclic_method, &astar_method}, 2);
}
