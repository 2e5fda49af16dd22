/*
 * What is particular to contraction hierarchies.
 */
#include <stdlib.h>

#include "engine/methods/ch/ch.h"
#include "engine/methods/ch/hierarchy.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "verify.h"

#define CHAIN_LENGTH 2000
#define STAR_SIZE 50000

/* A hierarchy that contracted nothing would still give the right routes. */
TEST(a_hierarchy_settles_few_vertices)
{
    Network chain = generate_chain(CHAIN_LENGTH);
    StoredGraph stored = stored_graph_make(&chain);
    Router router = router_make(&ch_method, options_default(&ch_method, &stored.graph));
    Workspace workspace;

    workspace_begin(&workspace, CHAIN_LENGTH);
    for (Vertex v = 0; v < CHAIN_LENGTH; v++)
    {
        CHECK(router_query(&router, &workspace.search, v, CHAIN_LENGTH - 1 - v));
        CHECK(workspace.search.settled <= 4 * log2(CHAIN_LENGTH));
    }
    workspace_end(&workspace);
    router_free(&router);
    stored_graph_free(&stored);
    free(chain.edges);
}

/*
 * Makes each shortcut stand for the one before it, twice.  That passes the check, and a route
 * doubles with each level, which damage to a few random words is unlikely to achieve.
 */
static void
double_shortcuts(const Hierarchy *hierarchy, const Graph *graph)
{
    for (uint32_t i = 1; i < hierarchy->shortcut_count; i++)
    {
        ArcId previous = graph->arc_count + i - 1;

        ((Shortcut *) hierarchy->shortcuts)[i] = (Shortcut){{previous, previous}};
    }
}

/* Shortcuts are nested less deeply than the stack allows in a short chain, and more in a long. */
TEST(endless_shortcuts_are_reported_as_damage)
{
    for (uint32_t length = 10; length <= 200; length++)
    {
        Network chain = generate_chain(length);
        StoredGraph stored = stored_graph_make(&chain);
        Router router = router_make(&ch_method, options_default(&ch_method, &stored.graph));
        Workspace workspace;

        double_shortcuts(router.view, &stored.graph);
        CHECK(router_attach(&router));
        workspace_begin(&workspace, length);
        for (Vertex v = 0; v < length; v++)
        {
            if (!router_query(&router, &workspace.search, v, length - 1 - v))
                break;
        }
        CHECK(workspace.host.task.status == TASK_DAMAGED);

        workspace_end(&workspace);
        router_free(&router);
        stored_graph_free(&stored);
        free(chain.edges);
    }
}

/* Joins most sources of a grid to a few new vertices, at costs like those of its other edges. */
static Network
generate_grid_with_hubs(Random *random, uint32_t size, CostKind costs)
{
    Network network = generate_with_costs(random, SHAPE_GRID, size, costs);
    size_t count = network.edge_count;
    uint32_t hubs = 1 + random_below(random, 2);

    network.edges = realloc(network.edges, (2 * count + 1) * sizeof(Edge));
    CHECK(network.edges != NULL);
    for (size_t i = 0; i < count; i++)
    {
        Edge edge = network.edges[random_below(random, count)];

        edge.source = network.edges[i].source;
        edge.target = -100 - (int64_t) random_below(random, hubs);
        network.edges[network.edge_count++] = edge;
    }
    return network;
}

/* Long lists lose their arcs late, and witness searches see only a part of the longest. */
TEST(routes_match_the_reference_around_hubs)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, COST_KIND_COUNT);)
    {
        Random random = random_from(seed);
        Network network =
            generate_grid_with_hubs(&random, seed % 4 == 0 ? 2000 : 600, seed % COST_KIND_COUNT);
        StoredGraph stored = stored_graph_make(&network);
        Router router = router_make(&ch_method, options_default(&ch_method, &stored.graph));

        verify_router(&router, &network, &random);
        router_free(&router);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

/* The centre is a hub until the arcs of removed vertices have left its lists. */
TEST(a_large_star_is_contracted_to_the_last_vertex)
{
    Network star = generate_chain(STAR_SIZE);
    StoredGraph stored;
    Router router;

    for (size_t i = 0; i < star.edge_count; i++)
        star.edges[i].source = 0;
    stored = stored_graph_make(&star);
    router = router_make(&ch_method, options_default(&ch_method, &stored.graph));
    CHECK(*((const Hierarchy *) router.view)->core_start == STAR_SIZE);
    router_free(&router);
    stored_graph_free(&stored);
    free(star.edges);
}
