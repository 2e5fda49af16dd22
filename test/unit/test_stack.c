/*
 * Nothing recurses along a route or keeps a graph's worth of data on the stack.
 */
#include <stdlib.h>
#include <sys/resource.h>

#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"

/* The stack has less than a byte for each vertex. */
#define CHAIN_LENGTH 150000
#define STACK_BYTES (128 * 1024)

static void
travel_chain(const Router *router, Search *search, const Network *chain)
{
    const Graph *graph = router->graph;
    Cost total = 0;

    CHECK(router_query(router, search, graph_find_vertex(graph, 0),
                       graph_find_vertex(graph, CHAIN_LENGTH - 1)));
    CHECK(isfinite(search->cost) && search->route.length == chain->edge_count);
    for (size_t i = 0; i < chain->edge_count; i++)
    {
        CHECK(graph->edge_ids[search->route.links[i]] == chain->edges[i].id);
        total += chain->edges[i].cost[FORWARD];
    }
    CHECK(search->cost == total);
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
        travel_chain(&router, &workspace.search, &chain);
        router_free(&router);
    }
    workspace_end(&workspace);
    stored_graph_free(&stored);
    free(chain.edges);
}
