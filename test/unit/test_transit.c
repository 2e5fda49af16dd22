/*
 * The table on top of a hierarchy, in each method that has one.
 */
#include <stdlib.h>

#include "engine/methods/ch/ch.h"
#include "engine/methods/ch/hierarchy.h"
#include "engine/methods/chase/chase.h"
#include "engine/methods/labels/labels.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "scene.h"
#include "verify.h"

/* Their views begin with a Hierarchy. */
static const Method *const contracting[] = {&ch_method, &chase_method, &labels_method};

static Router
make_with_transit(const Method *method, BuildInput input, bool has_transit_table)
{
    options_set(method, &input, "summit", has_transit_table);
    return router_make(method, options_noted(method, input));
}

static const TransitTable *
transit_of(const Router *router)
{
    return &((const Hierarchy *) router->view)->transit;
}

/* Free cycles and rounding are what could make a route through the table visit a vertex twice. */
TEST(routes_match_the_reference_with_a_transit_and_without)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, (uint64_t) 3 * SHAPE_COUNT * COST_KIND_COUNT);)
    {
        Random random = random_from(seed);
        const Method *method = contracting[seed % LENGTH_OF(contracting)];
        Network network = generate_with_costs(
            &random, seed % SHAPE_COUNT, 20 + random_below(&random, 200), seed % COST_KIND_COUNT);
        StoredGraph stored = stored_graph_make(&network);
        BuildInput input = options_coarsen(method, options_default(method, &stored.graph));

        for (int has_transit_table = false; has_transit_table <= true; has_transit_table++)
        {
            Router router = make_with_transit(method, input, has_transit_table);

            CHECK((transit_of(&router)->count > 0) ==
                  (has_transit_table && stored.graph.vertex_count > 1));
            verify_router(&router, &network, &random);
            router_free(&router);
        }
        stored_graph_free(&stored);
        free(network.edges);
    }
}

static void
verify_routes_on_transit(const Router *router, const Network *network)
{
    const Hierarchy *hierarchy = router->view;
    Vertex lowest = hierarchy_transit_start(hierarchy);
    Reference reference = reference_make(network);
    Workspace workspace;

    workspace_begin(&workspace, router_extent(router));
    for (Vertex from = 0; from < reference.vertex_count; from++)
    {
        for (Vertex to = 0; hierarchy->rank[from] >= lowest && to < reference.vertex_count; to++)
        {
            if (hierarchy->rank[to] >= lowest)
                verify_route(router, &workspace.search, &reference,
                             reference_position(&reference, graph_vertex_id(router->graph, from)),
                             reference_position(&reference, graph_vertex_id(router->graph, to)));
        }
    }
    workspace_end(&workspace);
    reference_free(&reference);
}

/* A few vertices that are all joined, and trees that hang from them */
static Network
generate_knot(Random *random)
{
    Network network = generate_shape(random, SHAPE_DENSE, 8 + random_below(random, 10));
    size_t count = network.edge_count + 10 + random_below(random, 100);

    network.edges = realloc(network.edges, count * sizeof(Edge));
    CHECK(network.edges != NULL);
    for (; network.edge_count < count; network.edge_count++)
    {
        int64_t id = 1000 + (int64_t) network.edge_count;
        Edge edge = network.edges[random_below(random, network.edge_count)];

        network.edges[network.edge_count] =
            (Edge){id, edge.target, id, {edge.cost[FORWARD], edge.cost[BACKWARD]}};
    }
    return network;
}

/* A core stays out of the table only if it is too large for it. */
TEST(every_cell_of_a_transit_leads_to_a_route_even_across_a_core)
{
    uint32_t tabled_cores = 0;
    uint32_t other_cores = 0;

    for (uint64_t seed = 0; harness_next_seed(&seed, 300);)
    {
        Random random = random_from(seed);
        const Method *method = contracting[seed % LENGTH_OF(contracting)];
        Network network = generate_knot(&random);
        StoredGraph stored = stored_graph_make(&network);
        BuildInput input = options_coarsen(method, options_draw(method, &stored.graph, &random));
        Router router;

        options_set(method, &input, "core_degree", 2 + random_below(&random, 6));
        router = make_with_transit(method, input, true);
        if (*((const Hierarchy *) router.view)->core_start < stored.graph.vertex_count)
            ++*(transit_of(&router)->count > 0 ? &tabled_cores : &other_cores);
        verify_routes_on_transit(&router, &network);
        verify_router(&router, &network, &random);
        router_free(&router);
        stored_graph_free(&stored);
        free(network.edges);
    }
    CHECK_THAT(tabled_cores > 0 && other_cores > 0, "%u cores were in the table, and %u not",
               tabled_cores, other_cores);
}

/*
 * Each passes the check.  Parents stay among the transit nodes, but go round in circles or lack an
 * arc.
 */
TEST(wrong_parents_in_a_transit_are_reported_as_damage)
{
    Random random = random_from(1);
    Network town = generate_town(&random, 8);
    StoredGraph stored = stored_graph_make(&town);
    uint32_t vertex_count = stored.graph.vertex_count;

    for (uint32_t shift = 0; shift < 4; shift++)
    {
        Router router = router_make(&ch_method, options_default(&ch_method, &stored.graph));
        const TransitTable *transit = transit_of(&router);
        Workspace workspace;

        for (uint32_t cell = 0; cell < transit->count * transit->count; cell++)
            ((TransitNode *) transit->parents)[cell] =
                (cell % transit->count ^ shift) % transit->count;
        CHECK(router_attach(&router));
        workspace_begin(&workspace, vertex_count);
        for (Vertex v = 0; v < vertex_count; v++)
        {
            if (!router_query(&router, &workspace.search, v, vertex_count - 1 - v))
                break;
        }
        CHECK(workspace.host.task.status == TASK_DAMAGED);
        workspace_end(&workspace);
        router_free(&router);
    }
    stored_graph_free(&stored);
    free(town.edges);
}
