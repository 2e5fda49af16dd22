/*
 * Every combination of the choices of a method against the reference, each on networks of its own.
 */
#include <stdlib.h>

#include "engine/methods/arcflags/arcflags.h"
#include "engine/methods/chase/chase.h"
#include "engine/methods/containers/containers.h"
#include "engine/methods/multilevel/multilevel.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "verify.h"

/* Partitions, one or both directions, and three preprocessors beside nine centralized ones */
#define ARCFLAGS_COMBINATIONS (4 * 2 * (3 + 3 * 3))

/* Partitions and orders */
#define CHASE_COMBINATIONS (4 * 3)

/* Seeds take these in turn. */
static const CostKind cost_kinds[] = {COSTS_TIED, COSTS_MOSTLY_ZERO, COSTS_TENTHS, COSTS_ABSORBED};

/* The regions are few enough for METIS to take the job. */
static void
verify_choices(const Method *method, BuildInput input, CostKind costs, Random *random)
{
    Shape shape = random_below(random, SHAPE_COUNT);
    Network network = generate_with_costs(random, shape, shape == SHAPE_DENSE ? 12 : 32, costs);
    StoredGraph stored = stored_graph_make(&network);
    Reference reference = reference_make(&network);
    Workspace workspace;
    Router router;

    input.graph = &stored.graph;
    if (method_can(method, METHOD_PARTITIONED))
        options_set(method, &input, "regions", 2 + random_below(random, 4));
    router = router_make(method, options_complete(method, input, random));
    workspace_begin(&workspace, stored.graph.vertex_count);
    verify_some_routes(&router, &workspace.search, &reference, random);

    workspace_end(&workspace);
    router_free(&router);
    reference_free(&reference);
    stored_graph_free(&stored);
    free(network.edges);
}

static void
verify_arcflags(int64_t subregions, int64_t important)
{
    const Method *method = &arcflags_method;

    for (uint64_t seed = 0; harness_next_seed(&seed, 2 * LENGTH_OF(cost_kinds));)
    {
        Random random = random_from(100 * seed + 10 * subregions + important);
        BuildInput input = options_least(method, NULL);
        int count = 0;

        options_set(method, &input, "subregions", subregions);
        options_set(method, &input, "important", important);
        do
        {
            if (!options_has_choice(method, &input, "preprocessing", "centralized") &&
                (!options_has_choice(method, &input, "init", "infinite") ||
                 !options_has_choice(method, &input, "key", "tentative")))
                continue;
            verify_choices(method, input, cost_kinds[seed % LENGTH_OF(cost_kinds)], &random);
            count++;
        } while (options_next_choices(method, &input));
        CHECK(count == ARCFLAGS_COMBINATIONS);
    }
}

TEST(all_arc_flags_of_one_level_match_the_reference)
{
    verify_arcflags(0, 0);
}

TEST(all_arc_flags_of_two_levels_match_the_reference)
{
    verify_arcflags(3, 0);
}

TEST(all_arc_flags_of_one_level_with_important_vertices_match_the_reference)
{
    verify_arcflags(0, 4);
}

TEST(all_arc_flags_of_two_levels_with_important_vertices_match_the_reference)
{
    verify_arcflags(3, 4);
}

/* Within every sixteen seeds, each kind of costs comes with and without both extras. */
TEST(chase_matches_the_reference_with_every_partition)
{
    const Method *method = &chase_method;

    for (uint64_t seed = 0; harness_next_seed(&seed, 32);)
    {
        Random random = random_from(seed);
        BuildInput input = method_default_input(method, NULL);
        int count = 0;

        options_set(method, &input, "important", seed / 4 % 2 == 0 ? 0 : 4);
        options_set(method, &input, "core_degree", seed / 8 % 2 == 0 ? 64 : 2);
        do
        {
            verify_choices(method, input, cost_kinds[seed % LENGTH_OF(cost_kinds)], &random);
            count++;
        } while (options_next_choices(method, &input));
        CHECK(count == CHASE_COMBINATIONS);
    }
}

/* One or both directions, with a bound or without */
static void
verify_headings(const Method *method, BuildInput input, uint64_t seed)
{
    Random random = random_from(seed);
    int count = 0;

    options_set(method, &input, "bidirectional", false);
    do
    {
        verify_choices(method, input, seed % COST_KIND_COUNT, &random);
        count++;
    } while (options_next_choices(method, &input));
    CHECK(count == 2 * 2);
}

TEST(containers_match_the_reference_with_every_search)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 6 * COST_KIND_COUNT);)
        verify_headings(&containers_method, method_default_input(&containers_method, NULL), seed);
}

/* These make from one to five levels. */
TEST(levels_match_the_reference_with_every_search)
{
    static const int64_t fanouts[] = {2, 3, 16};
    static const int64_t cell_sizes[] = {2, 8};
    const Method *method = &multilevel_method;

    for (uint64_t seed = 0; harness_next_seed(&seed, 6 * COST_KIND_COUNT);)
    {
        BuildInput input = method_default_input(method, NULL);

        options_set(method, &input, "fanout", fanouts[seed / COST_KIND_COUNT % 3]);
        options_set(method, &input, "cell_size", cell_sizes[seed / COST_KIND_COUNT % 2]);
        verify_headings(method, input, seed);
    }
}
