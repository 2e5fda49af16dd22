/*
 * A graph holds what its rows say.
 */
#include <stdlib.h>

#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "reference.h"

static void
check_vertices(const Graph *graph, const Reference *reference)
{
    CHECK(graph->vertex_count == reference->vertex_count);
    for (size_t i = 0; i < reference->vertex_count; i++)
    {
        int64_t id = reference->ids[i];
        Vertex vertex = graph_find_vertex(graph, id);

        CHECK(vertex < graph->vertex_count && graph->vertex_ids[vertex] == id);
        if (id > INT64_MIN && (i == 0 || reference->ids[i - 1] != id - 1))
            CHECK(graph_find_vertex(graph, id - 1) == NO_VERTEX);
    }
}

static void
check_arcs(const Graph *graph, const Reference *reference, Direction direction)
{
    CHECK(graph->adjacency[direction].arc_count == graph->arc_count);
    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        for_each_arc (arc, &graph->adjacency[direction], v)
        {
            size_t ends[2] = {reference_position(reference, graph->vertex_ids[v]),
                              reference_position(reference, graph->vertex_ids[arc->head])};
            Move move = {ends[direction], ends[opposite(direction)], arc->cost,
                         graph->edge_ids[arc->id]};

            CHECK(reference_allows(reference, move));
        }
    }
}

static Cost
least_cost(const Reference *reference)
{
    Cost least = INFINITE_COST;

    for (size_t i = 0; i < reference->move_count; i++)
    {
        if (reference->moves[i].from != reference->moves[i].to)
            least = fmin(least, reference->moves[i].cost);
    }
    return least;
}

TEST(a_graph_has_the_vertices_and_arcs_of_its_rows)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 500);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 60);
        StoredGraph stored = stored_graph_make(&network);
        Reference reference = reference_make(&network);

        CHECK(stored.graph.summary->edge_count == network.edge_count);
        CHECK(stored.graph.summary->least_cost == least_cost(&reference));
        CHECK(!network.directed || stored.graph.arc_count == reference.move_count);
        check_vertices(&stored.graph, &reference);
        check_arcs(&stored.graph, &reference, FORWARD);
        check_arcs(&stored.graph, &reference, BACKWARD);

        reference_free(&reference);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

TEST(an_empty_graph_has_no_vertex_and_takes_any_index)
{
    StoredGraph stored = stored_graph_make(&(Network){.directed = true});

    CHECK(stored.graph.vertex_count == 0 && stored.graph.arc_count == 0);
    CHECK(graph_find_vertex(&stored.graph, 0) == NO_VERTEX);
    for (int m = 0; m < method_count; m++)
    {
        Router router = router_make(methods[m], options_default(methods[m], &stored.graph));

        CHECK((router.image.size > 0) == (methods[m]->build != NULL));
        router_free(&router);
    }
    stored_graph_free(&stored);
}

TEST(a_change_of_costs_leaves_the_topology_as_it_is)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 500);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 30);
        StoredGraph before = stored_graph_make(&network);
        StoredGraph after;

        for (size_t i = 0; i < 2 * network.edge_count; i++)
        {
            Cost *cost = &network.edges[i / 2].cost[i % 2];

            if (*cost >= 0 && isfinite(*cost))
                *cost = random_below(&random, 5);
        }
        generate_shuffle(&random, &network);
        after = stored_graph_make(&network);
        CHECK(image_split(before.image).topology.size > 0);
        CHECK(fixture_same_image(image_split(before.image).topology,
                                 image_split(after.image).topology));
        stored_graph_free(&before);
        stored_graph_free(&after);
        free(network.edges);
    }
}
