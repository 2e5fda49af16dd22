/*
 * What is reached from some origins is a forest of shortest paths, whether it was grown or swept.
 */
#include <stdlib.h>

#include "engine/methods/ch/ch.h"
#include "engine/queries/reach.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "scene.h"
#include "trial.h"

#define MAX_ORIGINS 4

/* Some vertex's distance from another, so that it ties with others, or infinity */
static Cost
draw_distance(const Trial *trial)
{
    size_t from = random_below(trial->random, trial->reference->vertex_count);

    return trial_distance(trial, from, random_below(trial->random, trial->reference->vertex_count));
}

/* From the origins at `root`, or from all if that is NO_VERTEX */
static double
least_cost(const Trial *trial, const Reach *reach, Vertex root, size_t position)
{
    double least = INFINITY;

    for (const Origin *origin = reach->origins; origin < reach->origins + reach->origin_count;
         origin++)
    {
        size_t ends[] = {trial_position(trial, origin->vertex), position};

        if (root == NO_VERTEX || root == origin->vertex)
            least = fmin(least, origin->cost + trial_distance(trial, ends[reach->direction],
                                                              ends[opposite(reach->direction)]));
    }
    return least;
}

static void
check_root(const Trial *trial, const Reach *reach, Reached it)
{
    bool is_origin = false;

    for (uint32_t i = 0; i < reach->origin_count; i++)
        is_origin |= reach->origins[i].vertex == it.vertex &&
                     reference_agrees(trial->reference, reach->origins[i].cost, it.cost);
    CHECK_THAT(is_origin, "vertex %u has no parent", it.vertex);
    CHECK(it.root == it.vertex);
}

static void
check_branch(const Trial *trial, const Reach *reach, Reached parent, Reached it)
{
    const Graph *graph = trial->finder.graph;
    Arc arc = arcs_find(graph_arcs(graph, reach->direction, parent.vertex), it.vertex);
    size_t ends[] = {trial_position(trial, parent.vertex), trial_position(trial, it.vertex)};

    CHECK_THAT(arc.head != NO_VERTEX, "no arc joins vertex %u to its parent", it.vertex);
    CHECK(reference_allows(trial->reference,
                           (Move){ends[reach->direction], ends[opposite(reach->direction)],
                                  graph_own_cost(graph, arc.id), graph_edge_id(graph, arc.id)}));
    CHECK(reference_agrees(trial->reference, parent.cost + graph_own_cost(graph, arc.id), it.cost));
    CHECK(it.root == parent.root);
}

static void
check_forest(const Trial *trial, const Reach *reach)
{
    const Reference *reference = trial->reference;
    bool *listed = harness_alloc(reference->vertex_count, sizeof(bool));
    Reached *found = harness_alloc(reference->vertex_count, sizeof(Reached));

    for (uint32_t i = 0; i < reach->count; i++)
    {
        Reached it = reach->reached[i];
        size_t position = trial_position(trial, it.vertex);
        double expected = least_cost(trial, reach, NO_VERTEX, position);

        CHECK_THAT(!listed[position], "vertex %u is listed twice", it.vertex);
        CHECK_THAT(reference_agrees(reference, it.cost, expected),
                   "vertex %u costs %.17g, not %.17g", it.vertex, it.cost, expected);
        CHECK(isfinite(it.cost) && it.cost <= reach->limit);
        CHECK(reference_agrees(reference, it.cost, least_cost(trial, reach, it.root, position)));
        if (it.parent == NO_VERTEX)
            check_root(trial, reach, it);
        else if (listed[trial_position(trial, it.parent)])
            check_branch(trial, reach, found[trial_position(trial, it.parent)], it);
        else
        {
            Reached parent = {
                it.parent, .root = it.root,
                .cost = least_cost(trial, reach, NO_VERTEX, trial_position(trial, it.parent))};

            CHECK(trial->rows->negative_costs && parent.cost > reach->limit);
            check_branch(trial, reach, parent, it);
        }
        listed[position] = true;
        found[position] = it;
    }

    /* Rounding may put a vertex that is at the limit on either side of it. */
    for (size_t position = 0; position < reference->vertex_count; position++)
    {
        double cost = least_cost(trial, reach, NO_VERTEX, position);

        CHECK_THAT(listed[position] || isinf(cost) || cost > reach->limit ||
                       (!reference->exact && reference_agrees(reference, cost, reach->limit)),
                   "vertex %u is left out", trial_vertex(trial, position));
    }
    free(found);
    free(listed);
}

static void
check_reach(const Trial *trial, Reach *reach)
{
    scene_note(NOTE_QUERY, "%s %u origins within %.17g",
               reach->direction == FORWARD ? "from" : "to", reach->origin_count, reach->limit);
    CHECK(reach_find(reach, trial->finder, trial->search));
    check_forest(trial, reach);
}

static void
examine_reaches(const Trial *trial)
{
    Random *random = trial->random;

    for (int round = 0; round < 6; round++)
    {
        Origin origins[MAX_ORIGINS];
        Reach reach = {origins, random_below(random, MAX_ORIGINS + 1), .direction = round % 2};
        bool has_costs = random_one_in(random, 2);

        reach.limit = random_one_in(random, 3) ? INFINITE_COST : draw_distance(trial);
        for (uint32_t i = 0; i < reach.origin_count; i++)
        {
            origins[i].vertex =
                trial_vertex(trial, random_below(random, trial->reference->vertex_count));
            origins[i].cost = has_costs ? draw_distance(trial) : 0;
        }
        check_reach(trial, &reach);
    }
}

TEST(what_is_reached_matches_the_reference)
{
    trial_networks(300, examine_reaches);
}

TEST(what_is_reached_matches_the_reference_with_negative_costs)
{
    trial_negative_networks(100, examine_reaches);
}

TEST(what_is_reached_matches_the_reference_where_sums_are_rounded)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 30);)
    {
        Random random = random_from(seed);
        Network network =
            generate_with_costs(&random, SHAPE_ROADS, 50, seed % 2 ? COSTS_TENTHS : COSTS_ABSORBED);

        trial_network(&network, examine_reaches, &random);
        free(network.edges);
    }
}

/* A tree settles all that it reaches.  One that gives way to a sweep does not. */
static void
examine_effort(const Trial *trial)
{
    if (method_can(trial->finder.method, METHOD_GROWS_TREES))
        return;
    for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
    {
        Origin origin = {trial_vertex(trial, trial->reference->vertex_count / 2), 0};
        Reach near = {&origin, 1, direction, .limit = 300};
        Reach far = {&origin, 1, direction, .limit = INFINITE_COST};

        check_reach(trial, &near);
        CHECK(trial->search->settled == near.count);
        check_reach(trial, &far);
        if (far.count > trial->reference->vertex_count / 2)
            CHECK((trial->search->settled < far.count) ==
                  method_is_hierarchy(trial->finder.method));
    }
}

TEST(a_hierarchy_sweeps_when_much_is_reached)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 4);)
    {
        Random random = random_from(seed);
        Network town = generate_town(&random, 10);

        trial_network(&town, examine_effort, &random);
        free(town.edges);
    }
}

/* Beside such sums a relative tolerance would take the arc that is dearer by 1 for tight. */
TEST(a_sweep_tells_large_whole_costs_apart)
{
    Edge edges[] = {
        {1, 1, 2, {1e15, CLOSED}}, {2, 1, 3, {1e15 + 2, CLOSED}}, {3, 2, 3, {1, CLOSED}}};
    Network network = {true, LENGTH_OF(edges), .edges = edges};
    StoredGraph stored = stored_graph_make(&network);
    const Graph *graph = &stored.graph;
    Router router = router_make(&ch_method, options_default(&ch_method, graph));
    Origin origin = {graph_find_vertex(graph, 1), 0};
    Reach reach = {&origin, 1, FORWARD, .limit = INFINITE_COST};
    Workspace workspace;

    workspace_begin(&workspace, router_extent(&router));
    CHECK(reach_find(&reach, (Finder){&ch_method, router.view, graph}, &workspace.search));
    CHECK(reach.count == 3 && workspace.search.settled < 3);
    CHECK(reach.reached[2].vertex == graph_find_vertex(graph, 3) &&
          reach.reached[2].parent == graph_find_vertex(graph, 2));
    workspace_end(&workspace);
    router_free(&router);
    stored_graph_free(&stored);
}
