/*
 * The costs and routes between sets of vertices match the reference, by whichever plan.
 */
#include <stdlib.h>

#include "engine/queries/matrix.h"
#include "generate.h"
#include "harness.h"
#include "scene.h"
#include "trial.h"

/* Has more vertices than any method without a hierarchy prefers pairs for. */
#define TOWN_SIDE 7

/* In any order.  The caller frees them. */
static VertexSet
draw_vertices(const Trial *trial, uint32_t count)
{
    uint32_t all = trial->reference->vertex_count;
    Vertex *vertices = harness_alloc(all, sizeof(Vertex));

    for (uint32_t i = 0; i < all; i++)
    {
        uint32_t place = random_below(trial->random, i + 1);

        vertices[i] = vertices[place];
        vertices[place] = trial_vertex(trial, i);
    }
    return (VertexSet){MIN_OF(count, all), vertices};
}

/* Of any size, but often of one or two, or none */
static VertexSet
draw_set(const Trial *trial)
{
    uint32_t bound = random_one_in(trial->random, 3) ? 3 : trial->reference->vertex_count + 3;

    return draw_vertices(trial, random_below(trial->random, bound));
}

static Vertex
draw_vertex(const Trial *trial)
{
    return trial_vertex(trial, random_below(trial->random, trial->reference->vertex_count));
}

static double
distance(const Trial *trial, Vertex start, Vertex end)
{
    return trial_distance(trial, trial_position(trial, start), trial_position(trial, end));
}

static TerminalSet
terminals_of(const Trial *trial, Direction side, VertexSet set)
{
    return fixture_terminals(trial->search->task, trial->finder.graph, side, set);
}

static Terminal
start_at(const Trial *trial, Vertex vertex)
{
    return terminals_of(trial, FORWARD, (VertexSet){1, &vertex}).terminals[0];
}

static void
check_cost(const Trial *trial, Vertex start, Vertex end, Cost searched)
{
    Cost cost = graph_own_distance(trial->finder.graph, start, end, searched);
    double expected = distance(trial, start, end);

    CHECK_THAT(reference_agrees(trial->reference, cost, expected),
               "from vertex %u to %u costs %.17g, not %.17g", start, end, cost, expected);
}

/* Frees the sets. */
static MatrixPlan
check_matrix(const Trial *trial, VertexSet starts, VertexSet ends, size_t buffer_size)
{
    TestHost host;
    Matrix matrix;

    scene_note(NOTE_QUERY, "%u by %u in %zu bytes", starts.count, ends.count, buffer_size);
    host_begin(&host, SIZE_MAX);
    host.task.simd = random_below(trial->random, host.task.simd + 1);
    CHECK(matrix_begin(&matrix, &host.task, trial->finder, trial->search,
                       terminals_of(trial, FORWARD, starts), terminals_of(trial, BACKWARD, ends),
                       buffer_size));
    if (matrix.plan != PLAN_SWEEPS && matrix.plan != PLAN_BUCKETS)
        CHECK(host.task.memory_used <= MAX_OF(buffer_size, ends.count * sizeof(Cost)));

    for (uint32_t i = 0; i < starts.count; i++)
    {
        const Cost *costs = matrix_next_row(&matrix);

        CHECK(costs != NULL);
        for (uint32_t j = 0; j < ends.count; j++)
            check_cost(trial, starts.vertices[i], ends.vertices[j], costs[j]);
    }
    host_end(&host);
    free((Vertex *) starts.vertices);
    free((Vertex *) ends.vertices);
    return matrix.plan;
}

/* Pairs take a query for each cell, so large ones are left to the test of plans. */
static void
examine_matrices(const Trial *trial)
{
    for (int i = 0; i < 3; i++)
    {
        VertexSet starts = draw_set(trial);
        VertexSet ends = draw_set(trial);

        if (!method_is_hierarchy(trial->finder.method) &&
            matrix_prefers_pairs(trial->finder, ends.count))
            starts.count = MIN_OF(starts.count, 5);
        check_matrix(trial, starts, ends, random_one_in(trial->random, 3) ? 100 : SIZE_MAX);
    }
}

TEST(matrices_match_the_reference)
{
    trial_networks(240, examine_matrices);
}

TEST(matrices_match_the_reference_with_negative_costs)
{
    trial_negative_networks(60, examine_matrices);
}

static MatrixPlan
plan_for(const Trial *trial, uint32_t rows, uint32_t columns, size_t buffer_size)
{
    VertexSet starts = draw_vertices(trial, rows);

    return check_matrix(trial, starts, draw_vertices(trial, columns), buffer_size);
}

static bool
has_transit_table(Finder finder)
{
    return method_can(finder.method, METHOD_CONTRACTED) &&
           ((const Hierarchy *) finder.view)->transit.count > 0;
}

static void
examine_plans(const Trial *trial)
{
    const Method *method = trial->finder.method;
    size_t whole = 40 * 2 * sizeof(Cost);
    MatrixPlan fixed = method_can(method, METHOD_LOOKS_UP_COSTS) ? PLAN_PAIRS
                       : has_transit_table(trial->finder)        ? PLAN_BUCKETS
                       : method_is_hierarchy(method)             ? PLAN_SWEEPS
                       : method_can(method, METHOD_GROWS_TREES)  ? PLAN_OWN_ROWS
                                                                 : PLAN_PAIRS;
    bool has_index = method_has_index(method);

    CHECK(plan_for(trial, 1, 1, SIZE_MAX) == fixed);
    CHECK(plan_for(trial, 2, 40, SIZE_MAX) == (has_index ? fixed : PLAN_TREES));
    CHECK(plan_for(trial, 40, 2, whole) == (has_index ? fixed : PLAN_BACKWARD_TREES));
    CHECK(plan_for(trial, 40, 2, whole - 1) ==
          (has_index || method_can(method, METHOD_HIERARCHY | METHOD_GUIDED) ? fixed : PLAN_TREES));
    for (uint32_t rows = SWEEP_LANES - 1; rows <= SWEEP_LANES + 1; rows++)
        plan_for(trial, rows, 3, 0);
}

TEST(each_plan_is_taken_where_it_suits)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 4);)
    {
        Random random = random_from(seed);
        Network town = generate_town(&random, TOWN_SIDE);

        trial_network(&town, examine_plans, &random);
        free(town.edges);
    }
}

static void
examine_large_plans(const Trial *trial)
{
    if (!has_transit_table(trial->finder))
        return;
    CHECK(plan_for(trial, 250, 200, 0) == PLAN_BUCKETS);
    CHECK(plan_for(trial, 200, 400, 0) == PLAN_SWEEPS);
}

TEST(buckets_give_way_to_sweeps_where_the_ends_are_many)
{
    Random random = random_from(1);
    Network town = generate_town(&random, 20);

    trial_network(&town, examine_large_plans, &random);
    free(town.edges);
}

/* Is it among the `wanted` nearest, or as near?  Where sums are rounded, ties are not certain. */
static bool
must_be_found(const Trial *trial, Vertex start, VertexSet ends, uint32_t wanted, Vertex end)
{
    const Reference *reference = trial->reference;
    double own = distance(trial, start, end);
    uint32_t ahead = 0;

    for (uint32_t i = 0; i < ends.count; i++)
    {
        double other = distance(trial, start, ends.vertices[i]);

        ahead += other < own || (!reference->exact && ends.vertices[i] != end &&
                                 reference_agrees(reference, other, own));
    }
    return ahead < wanted;
}

static void
examine_nearest(const Trial *trial)
{
    for (int round = 0; round < 4; round++)
    {
        Vertex start = draw_vertex(trial);
        VertexSet ends = draw_set(trial);
        uint32_t wanted = 1 + random_below(trial->random, round == 0 ? ends.count + 2 : 3);
        uint32_t reachable = 0;
        uint32_t found = 0;
        const Cost *costs;
        TestHost host;

        scene_note(NOTE_QUERY, "%u of %u from vertex %u", wanted, ends.count, start);
        host_begin(&host, SIZE_MAX);
        costs = matrix_nearest(&host.task, trial->finder, trial->search, start_at(trial, start),
                               terminals_of(trial, BACKWARD, ends), wanted);
        CHECK(costs != NULL);
        for (uint32_t i = 0; i < ends.count; i++)
        {
            if (isfinite(costs[i]) || must_be_found(trial, start, ends, wanted, ends.vertices[i]))
                check_cost(trial, start, ends.vertices[i], costs[i]);
            reachable += isfinite(distance(trial, start, ends.vertices[i])) != 0;
            found += isfinite(costs[i]) != 0;
        }
        CHECK(found >= MIN_OF(wanted, reachable));
        host_end(&host);
        free((Vertex *) ends.vertices);
    }
}

TEST(the_nearest_ends_match_the_reference)
{
    trial_networks(240, examine_nearest);
}

TEST(the_nearest_ends_match_the_reference_with_negative_costs)
{
    trial_negative_networks(60, examine_nearest);
}

/* With free edges, an end can tie with one that was settled before it was even reached. */
TEST(the_nearest_ends_include_all_that_tie)
{
    static const CostKind tied[] = {COSTS_EQUAL, COSTS_ZERO, COSTS_MOSTLY_ZERO, COSTS_TIED};

    for (uint64_t seed = 0; harness_next_seed(&seed, 16);)
    {
        Random random = random_from(seed);
        Network network = generate_with_costs(&random, SHAPE_GRID, 60, tied[seed % 4]);

        trial_network(&network, examine_nearest, &random);
        free(network.edges);
    }
}

static void
examine_tree_routes(const Trial *trial)
{
    const Graph *graph = trial->finder.graph;
    Search *search = trial->search;
    Vertex start = draw_vertex(trial);
    VertexSet ends = draw_set(trial);
    TerminalSet goals = terminals_of(trial, BACKWARD, ends);

    scene_note(NOTE_QUERY, "from vertex %u to %u ends", start, ends.count);
    CHECK(tree_find_goals(search, graph, FORWARD, start_at(trial, start), goals, ends.count,
                          UINT64_MAX));
    for (uint32_t i = 0; i < ends.count; i++)
    {
        CHECK(tree_unpack(search, graph, goals.terminals[i], route_of(search)));
        check_cost(trial, start, ends.vertices[i], search->cost);
        if (isfinite(search->cost))
            verify_path(graph, search, trial->reference, trial_position(trial, start),
                        trial_position(trial, ends.vertices[i]));
    }
    free((Vertex *) ends.vertices);
}

TEST(one_tree_yields_the_routes_to_all_its_goals)
{
    trial_networks(60, examine_tree_routes);
    trial_negative_networks(10, examine_tree_routes);
}
