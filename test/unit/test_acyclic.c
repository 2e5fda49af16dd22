/*
 * Method "acyclic" is exact on graphs with few cycles, and queues only their triggers.
 */
#include <stdlib.h>

#include "engine/methods/acyclic/acyclic.h"
#include "engine/queries/matrix.h"
#include "engine/queries/reach.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "verify.h"

#define MAX_ORIGINS 4

typedef struct Outcome
{
    uint64_t most_settled; /* by any one search */
    bool has_all_pairs;
} Outcome;

static Vertex
vertex_at(const Router *router, const Reference *reference, size_t position)
{
    return graph_find_vertex(router->graph, reference->ids[position]);
}

/* From several origins with costs, without a limit or with one that ties with some vertex */
static void
verify_reach(const Router *router, Search *search, Reference *reference, Direction direction,
             Random *random)
{
    size_t count = reference->vertex_count;
    double *least = harness_alloc(count, sizeof(double));
    size_t positions[MAX_ORIGINS];
    Origin origins[MAX_ORIGINS];
    Reach reach = {origins, 1 + random_below(random, MAX_ORIGINS), .direction = direction};
    uint32_t within = 0;

    for (uint32_t i = 0; i < reach.origin_count; i++)
    {
        positions[i] = random_below(random, count);
        origins[i] = (Origin){vertex_at(router, reference, positions[i]), random_below(random, 20)};
    }
    for (size_t v = 0; v < count; v++)
    {
        least[v] = INFINITY;
        for (uint32_t i = 0; i < reach.origin_count; i++)
            least[v] = fmin(least[v], origins[i].cost +
                                          (direction == FORWARD
                                               ? reference_distance(reference, positions[i], v)
                                               : reference_distance(reference, v, positions[i])));
    }
    reach.limit = random_one_in(random, 2) ? INFINITE_COST : least[random_below(random, count)];
    for (size_t v = 0; v < count; v++)
        within += isfinite(least[v]) && least[v] <= reach.limit;

    CHECK(reach_find(&reach, (Finder){router->method, router->view, router->graph}, search));
    CHECK(reach.count == within);
    for (uint32_t i = 0; i < reach.count; i++)
    {
        Reached it = reach.reached[i];

        CHECK(it.cost ==
              least[reference_position(reference, router->graph->vertex_ids[it.vertex])]);
    }
    free(least);
}

static void
verify_matrix(const Router *router, Search *search, Reference *reference)
{
    uint32_t count = reference->vertex_count;
    Vertex *all = harness_alloc(count, sizeof(Vertex));
    TestHost host;
    Matrix matrix;

    for (uint32_t i = 0; i < count; i++)
        all[i] = vertex_at(router, reference, i);
    host_begin(&host, SIZE_MAX);
    CHECK(matrix_begin(
        &matrix, &host.task, (Finder){router->method, router->view, router->graph}, search,
        fixture_terminals(&host.task, router->graph, FORWARD, (VertexSet){count, all}),
        fixture_terminals(&host.task, router->graph, BACKWARD, (VertexSet){count, all}), SIZE_MAX));
    for (uint32_t from = 0; from < count; from++)
    {
        const Cost *costs = matrix_next_row(&matrix);

        CHECK(costs != NULL);
        for (uint32_t to = 0; to < count; to++)
            CHECK(costs[to] == reference_distance(reference, from, to));
    }
    host_end(&host);
    free(all);
}

/* Asks in every way.  Frees the network, which must have whole costs and a vertex. */
static Outcome
verify_network(Network network, Random *random)
{
    StoredGraph stored = stored_graph_make(&network);
    Router router = router_make(&acyclic_method, options_default(&acyclic_method, &stored.graph));
    Reference reference = reference_make(&network);
    Outcome outcome = {0};
    Workspace workspace;
    Search *search = &workspace.search;

    workspace_begin(&workspace, stored.graph.vertex_count);
    for (int round = 0; round < 4; round++)
    {
        size_t from = random_below(random, reference.vertex_count);

        for (size_t to = 0; to < reference.vertex_count; to++)
        {
            verify_route(&router, search, &reference, from, to);
            outcome.most_settled = MAX_OF(outcome.most_settled, search->settled);
        }
        verify_reach(&router, search, &reference, round % 2, random);
        outcome.most_settled = MAX_OF(outcome.most_settled, search->settled);
    }
    verify_matrix(&router, search, &reference);
    outcome.has_all_pairs = acyclic_method.all_costs(router.view, &stored.graph, search, 0) != NULL;

    workspace_end(&workspace);
    reference_free(&reference);
    router_free(&router);
    stored_graph_free(&stored);
    free(network.edges);
    return outcome;
}

static Network
no_rows(size_t capacity)
{
    return (Network){true, .edges = harness_alloc(capacity, sizeof(Edge))};
}

/* The ids are scattered, so that their order is not topological. */
static void
add_arc(Network *network, int64_t tail, int64_t head, Random *random)
{
    int64_t id = (int64_t) network->edge_count++;

    network->edges[id] =
        (Edge){id, tail * 37 % 101, head * 37 % 101, {random_below(random, 10), CLOSED}};
}

/* Arcs that lead up or are loops, and so many that lead down, of which half retrace one of those */
static Network
nearly_acyclic(uint32_t size, uint32_t descents, Random *random)
{
    uint32_t ascents = 1 + random_below(random, 3 * size);
    Network network = no_rows(ascents + descents);

    for (uint32_t i = 0; i < ascents + descents; i++)
    {
        uint32_t low = random_below(random, size);
        uint32_t high = low + random_below(random, i < ascents ? 5 : size - low);

        add_arc(&network, i < ascents ? low : high, i < ascents ? high : low, random);
    }
    for (uint32_t i = ascents; i < ascents + descents; i += 2)
    {
        Edge ascent = network.edges[random_below(random, ascents)];

        network.edges[i].source = ascent.target;
        network.edges[i].target = ascent.source;
    }
    return network;
}

TEST(an_acyclic_graph_needs_no_queue_and_no_hubs)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 100);)
    {
        Random random = random_from(seed);
        Outcome outcome =
            verify_network(nearly_acyclic(seed % 10 == 0 ? 90 : 20, 0, &random), &random);

        CHECK(outcome.most_settled == 0 && outcome.has_all_pairs);
    }
}

TEST(a_graph_with_few_cycles_matches_the_reference_by_way_of_hubs)
{
    uint32_t with_cycles = 0;
    uint32_t count = 0;

    for (uint64_t seed = 0; harness_next_seed(&seed, 200); count++)
    {
        Random random = random_from(seed);
        Outcome outcome = verify_network(
            nearly_acyclic(seed % 10 == 0 ? 90 : 20, 1 + seed % 6, &random), &random);

        with_cycles += outcome.most_settled > 0 && outcome.has_all_pairs;
    }
    CHECK(with_cycles >= count / 2);
}

/* No vertex of a ring is entered twice from within, and most origins are not the one chosen. */
TEST(each_bare_ring_has_one_trigger)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 100);)
    {
        Random random = random_from(seed);
        uint32_t rings = 1 + seed % 4;
        uint32_t length = 2 + random_below(&random, 8);
        Network network = no_rows((size_t) rings * (length + 3));
        Outcome outcome;

        for (uint32_t first = 0; first < rings * length; first += length)
        {
            for (uint32_t i = 0; i < length; i++)
                add_arc(&network, first + i, first + (i + 1) % length, &random);
            for (int i = 0; i < 3 && first > 0; i++)
            {
                uint32_t tail = random_below(&random, first);

                add_arc(&network, tail, first + random_below(&random, length), &random);
            }
        }
        outcome = verify_network(network, &random);
        CHECK(outcome.most_settled <= rings && outcome.has_all_pairs);
    }
}

TEST(a_town_has_too_many_hubs_and_is_searched_instead)
{
    Random random = random_from(1);
    Outcome outcome = verify_network(generate_town(&random, 8), &random);

    CHECK(outcome.most_settled > 0 && !outcome.has_all_pairs);
}
