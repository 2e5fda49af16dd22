/*
 * Negative costs: every method takes them, and a negative cycle is refused by name.
 */
#include <stdlib.h>

#include "generate.h"
#include "harness.h"
#include "history.h"
#include "options.h"
#include "scene.h"
#include "trial.h"

#define NO_CYCLE INT64_MIN
#define SHUT INFINITE_COST
#define SIGNED(rows) ((Network){true, LENGTH_OF(rows), (rows), .negative_costs = true})

#define LONG_CHAIN 50000

static void
examine_routes(const Trial *trial)
{
    Router router = {trial->finder.method, trial->finder.graph,
                     .view = (void *) trial->finder.view};
    Reference reference = reference_make(trial->rows);

    verify_some_routes(&router, trial->search, &reference, trial->random);
    reference_free(&reference);
}

TEST(routes_match_the_reference_with_negative_costs)
{
    trial_negative_networks(150, examine_routes);
}

/* The id of the edge that the builder blames, or NO_CYCLE */
static int64_t
find_cycle(Network network)
{
    GraphBuilder builder;
    TestHost host;
    Image image;
    bool built;

    scene_network(&network);
    host_begin(&host, SIZE_MAX);
    graph_builder_begin(&builder, &host.task, network.directed);
    builder.negative_costs = true;
    for (size_t row = 0; row < network.edge_count; row++)
        CHECK(graph_builder_add(&builder, &network.edges[row]));
    built = graph_builder_finish(&builder, &image);
    CHECK(host.task.status == (built ? TASK_OK : TASK_NEGATIVE_CYCLE));
    host_end(&host);
    return built ? NO_CYCLE : builder.cycle_edge;
}

/* Tries every path that goes on from `here` and visits no vertex twice. */
/* NOLINTBEGIN(misc-no-recursion): ten calls deep at most */
static bool
returns_cheaper(const Reference *reference, size_t home, size_t here, double cost, uint32_t visited)
{
    if (here == home)
        return cost < 0;
    visited |= 1U << here;
    for (const Move *move = reference->moves; move < reference->moves + reference->move_count;
         move++)
    {
        if (move->from == here && !((visited >> move->to) & 1) &&
            returns_cheaper(reference, home, move->to, cost + move->cost, visited))
            return true;
    }
    return false;
}
/* NOLINTEND(misc-no-recursion) */

TEST(a_negative_cycle_is_found_and_the_named_edge_is_on_one)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 3000);)
    {
        Random random = random_from(seed);
        Edge edges[12];
        Network network = SIGNED(edges);
        uint32_t size = 2 + random_below(&random, 9);
        bool has_cycle = false;
        bool is_on_cycle = false;
        Reference reference;
        int64_t blamed;

        network.edge_count = 1 + random_below(&random, LENGTH_OF(edges));
        for (size_t row = 0; row < network.edge_count; row++)
        {
            edges[row] = (Edge){(int64_t) row, random_below(&random, size), .cost = {SHUT, SHUT}};
            edges[row].target = random_below(&random, size);
            for (int way = 0; way < 1 + random_one_in(&random, 4); way++)
                edges[row].cost[way] = random_below(&random, 10) - 3.0;
        }

        blamed = find_cycle(network);
        reference = reference_make(&network);
        for (const Move *move = reference.moves; move < reference.moves + reference.move_count;
             move++)
        {
            bool closes = returns_cheaper(&reference, move->from, move->to, move->cost, 0);

            has_cycle |= closes;
            is_on_cycle |= closes && move->edge_id == blamed;
        }
        CHECK(has_cycle ? is_on_cycle : blamed == NO_CYCLE);
        reference_free(&reference);
    }
}

TEST(a_negative_loop_is_a_cycle_and_so_is_a_negative_edge_without_direction)
{
    Edge loop[] = {{1, 1, 2, {5, 5}}, {2, 2, 2, {SHUT, -1e-300}}};
    Edge slope[] = {{1, 1, 2, {5, 5}}, {2, 2, 3, {-1, 4}}};
    Network undirected = SIGNED(slope);

    undirected.directed = false;
    CHECK(find_cycle(SIGNED(loop)) == 2);
    CHECK(find_cycle(SIGNED(slope)) == NO_CYCLE);
    CHECK(find_cycle(undirected) == 2);
}

TEST(a_cycle_of_large_whole_costs_is_judged_exactly)
{
    Edge edges[] = {{1, 1, 2, {-1e15, SHUT}}, {2, 2, 3, {-1e15, SHUT}}, {3, 3, 1, {2e15, SHUT}}};

    CHECK(find_cycle(SIGNED(edges)) == NO_CYCLE);
    edges[2].cost[FORWARD]--;
    CHECK(find_cycle(SIGNED(edges)) != NO_CYCLE);
}

/* The rounding of the large costs is far greater than any of the small. */
TEST(a_cycle_that_is_free_but_for_rounding_is_not_negative)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 1000);)
    {
        Random random = random_from(seed);
        Edge edges[6];
        uint32_t place = random_below(&random, LENGTH_OF(edges));
        double tenths = 0;

        for (uint32_t i = 0; i < LENGTH_OF(edges); i++)
        {
            double cost = random_below(&random, random_one_in(&random, 2) ? 10 : 100000000);

            cost = i + 1 == LENGTH_OF(edges) ? -tenths : i == 0 ? -cost : cost;
            tenths += cost;
            place = (place + 1) % LENGTH_OF(edges);
            edges[i] = (Edge){i, place, (place + 1) % LENGTH_OF(edges), {cost / 10, SHUT}};
        }
        CHECK(find_cycle(SIGNED(edges)) == NO_CYCLE);
        edges[0].cost[FORWARD] -= 0.001;
        CHECK(find_cycle(SIGNED(edges)) != NO_CYCLE);
    }
}

/* Adding the same fraction again and again rounds the same way each time. */
TEST(rounding_along_a_long_cycle_does_not_make_it_negative)
{
    static const double steps[] = {0.1, 0.3, 0.7};
    Network ring = {true, 4 * LONG_CHAIN, harness_alloc(4 * LONG_CHAIN, sizeof(Edge)),
                    .negative_costs = true};
    int64_t last = (int64_t) ring.edge_count - 1;

    for (size_t i = 0; i < LENGTH_OF(steps); i++)
    {
        for (int64_t id = 0; id < last; id++)
            ring.edges[id] = (Edge){id, id, id + 1, {-steps[i], SHUT}};
        ring.edges[last] = (Edge){last, last, 0, {steps[i] * (double) last, SHUT}};
        CHECK(find_cycle(ring) == NO_CYCLE);
    }
    free(ring.edges);
}

/* The same rows in tenths, where free cycles are rounded either way */
TEST(fractional_negative_costs_give_the_costs_of_whole_ones)
{
    const Method *method = method_fastest_without_index();

    for (uint64_t seed = 0; harness_next_seed(&seed, 300);)
    {
        Random random = random_from(seed);
        Network network = generate_with_costs(&random, seed % SHAPE_COUNT, 20, COSTS_MOSTLY_ZERO);
        Reference reference;
        StoredGraph stored;
        Workspace workspace;

        network.directed = true;
        generate_tilt(&network, 4 * random_below(&random, 1000) + 2);
        reference = reference_make(&network);
        for (size_t i = 0; i < 2 * network.edge_count; i++)
            network.edges[i / 2].cost[i % 2] /= 10;
        stored = stored_graph_make(&network);
        workspace_begin(&workspace, stored.graph.vertex_count);
        for (size_t to = 0; to < reference.vertex_count; to++)
        {
            Vertex start = graph_find_vertex(&stored.graph, reference.ids[0]);
            Vertex end = graph_find_vertex(&stored.graph, reference.ids[to]);
            double expected = reference_distance(&reference, 0, to) / 10;
            double cost;

            CHECK(router_query(&(Router){method, .graph = &stored.graph}, &workspace.search, start,
                               end));
            cost = graph_own_distance(&stored.graph, start, end, workspace.search.cost);
            CHECK_THAT(cost == expected || fabs(cost - expected) < 1e-8,
                       "the cost is %.17g, not %.17g", cost, expected);
        }
        workspace_end(&workspace);
        stored_graph_free(&stored);
        reference_free(&reference);
        free(network.edges);
    }
}

TEST(costs_that_overflow_when_reweighted_are_refused)
{
    Edge tables[][2] = {{{1, 1, 2, {-1e308, SHUT}}, {2, 2, 3, {-1e308, SHUT}}},
                        {{1, 1, 2, {-1e308, SHUT}}, {2, 3, 2, {1e308, SHUT}}}};

    for (size_t i = 0; i < LENGTH_OF(tables); i++)
    {
        TestHost host;
        Image image;

        host_begin(&host, SIZE_MAX);
        CHECK(!fixture_build_graph(&host.task, &SIGNED(tables[i]), &image));
        CHECK(host.task.status == TASK_TOO_LARGE);
        host_end(&host);
    }
}

/* The host is asked once in so many steps, which makes it a measure of the work. */
static uint64_t
calls_for_chain(Direction downhill, Cost slope)
{
    Network chain = generate_chain(LONG_CHAIN);
    TestHost host;
    Image image;

    chain.negative_costs = true;
    for (size_t row = 0; row < chain.edge_count; row++)
    {
        chain.edges[row].cost[downhill] = slope;
        chain.edges[row].cost[opposite(downhill)] = SHUT;
    }
    host_begin(&host, SIZE_MAX);
    CHECK(fixture_build_graph(&host.task, &chain, &image));
    host_end(&host);
    free(chain.edges);
    return host.calls;
}

TEST(a_long_chain_is_reweighted_in_linear_time_either_way)
{
    for (Direction downhill = FORWARD; downhill <= BACKWARD; downhill++)
    {
        uint64_t extra = calls_for_chain(downhill, -1) - calls_for_chain(downhill, 1);

        CHECK(extra > 0 && extra <= 3 * LONG_CHAIN / 4096);
    }
}

static bool
deltas(const StoredGraph *stored, const Network *network, size_t row, Cost cost)
{
    Change changes[] = {{network->edges[row], -1}, {network->edges[row], 1}};
    TestHost host;
    Graph graph;
    bool applied;

    changes[1].edge.cost[FORWARD] = cost;
    host_begin(&host, SIZE_MAX);
    applied = delta_apply(&host.task, &stored->graph, true, changes, 2, &graph);
    CHECK(task_ok(&host.task));
    host_end(&host);
    return applied;
}

TEST(a_delta_is_refused_only_if_an_arc_falls_below_the_potentials)
{
    Edge edges[] = {{1, 1, 2, {-5, SHUT}}, {2, 2, 3, {2, SHUT}}, {3, 3, 1, {9, SHUT}}};
    Network network = SIGNED(edges);
    StoredGraph stored = stored_graph_make(&network);

    CHECK(deltas(&stored, &network, 0, -4) && deltas(&stored, &network, 0, SHUT));
    CHECK(!deltas(&stored, &network, 0, -6));
    CHECK(deltas(&stored, &network, 2, 3));
    CHECK(!deltas(&stored, &network, 2, 2));
    stored_graph_free(&stored);
}
