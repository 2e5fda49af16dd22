/*
 * Every method and every plan of a matrix takes ends that are sets of vertices with starting costs.
 */
#include <stdlib.h>

#include "engine/queries/matrix.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "scene.h"
#include "trial.h"

#define MAX_ORIGINS 4
#define MAX_ENDS 10

/* Terminals, and the origins that they were made from */
typedef struct Ends
{
    Origin given[MAX_ENDS][MAX_ORIGINS];
    Origin origins[MAX_ENDS][MAX_ORIGINS];
    Terminal terminals[MAX_ENDS];
    TerminalSet set;
} Ends;

/*
 * Starting costs are distances, so that they make ties.  Some are infinite, and some vertices
 * repeat.
 */
static void
draw_ends(const Trial *trial, Direction side, Ends *ends)
{
    uint32_t size = trial->reference->vertex_count;
    Random *random = trial->random;

    ends->set = (TerminalSet){1 + random_below(random, MAX_ENDS), ends->terminals};
    for (uint32_t i = 0; i < ends->set.count; i++)
    {
        for (int j = 0; j < MAX_ORIGINS; j++)
        {
            size_t position = random_below(random, size);
            Cost cost = trial_distance(trial, position, random_below(random, size));

            cost = random_one_in(random, 4) ? 0 : random_one_in(random, 4) ? INFINITE_COST : cost;
            ends->origins[i][j] = ends->given[i][j] = (Origin){trial_vertex(trial, position), cost};
        }
        ends->terminals[i] =
            terminal_make(trial->finder.graph, side, ends->origins[i], MAX_ORIGINS);
    }
}

static double
least_cost(const Trial *trial, const Origin *start, const Origin *end)
{
    double least = INFINITY;

    for (const Origin *a = start; a < start + MAX_ORIGINS; a++)
    {
        for (const Origin *b = end; b < end + MAX_ORIGINS; b++)
        {
            least = fmin(least, a->cost + b->cost +
                                    trial_distance(trial, trial_position(trial, a->vertex),
                                                   trial_position(trial, b->vertex)));
        }
    }
    return least;
}

static void
check_cost(const Trial *trial, const Ends *ends, uint32_t i, uint32_t j, Cost searched)
{
    Cost cost =
        terminal_own_cost(ends[FORWARD].terminals[i], ends[BACKWARD].terminals[j], searched);
    double expected = least_cost(trial, ends[FORWARD].given[i], ends[BACKWARD].given[j]);

    CHECK_THAT(reference_agrees(trial->reference, cost, expected),
               "from terminal %u to %u costs %.17g, not %.17g", i, j, cost, expected);
}

/* With the cheapest origins at its two ends, the route comes to the search's cost. */
static void
check_route(const Trial *trial, const Ends *ends, uint32_t i, uint32_t j)
{
    Search *search = trial->search;
    const Route *route = route_of(search);
    Cost total = search->cost;
    Cost rest[2] = {INFINITE_COST, INFINITE_COST};

    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        Terminal terminal = ends[side].terminals[side == FORWARD ? i : j];

        for (uint32_t k = 0; k < terminal.count; k++)
        {
            if (terminal.origins[k].vertex == (side == FORWARD ? route->start : route_end(route)))
                rest[side] = cost_min(rest[side], terminal.origins[k].cost);
        }
    }
    search->cost = 0;
    for (uint32_t step = 0; step < route->length; step++)
        search->cost += graph_arc(route->graph, route->arc_ids[step]).cost;
    verify_path(route->graph, search, trial->reference, trial_position(trial, route->start),
                trial_position(trial, route_end(route)));
    CHECK(reference_agrees(trial->reference, rest[FORWARD] + search->cost + rest[BACKWARD], total));
}

static void
check_pairs(const Trial *trial, const Ends *ends)
{
    Search *search = trial->search;

    for (uint32_t i = 0; i < ends[FORWARD].set.count; i++)
    {
        uint32_t j = random_below(trial->random, ends[BACKWARD].set.count);

        CHECK(finder_find(trial->finder, search, ends[FORWARD].terminals[i],
                          ends[BACKWARD].terminals[j]));
        check_cost(trial, ends, i, j, search->cost);
        if (isinf(search->cost))
            continue;
        CHECK(finder_unpack(trial->finder, search, route_of(search)));
        check_route(trial, ends, i, j);
    }
}

static void
check_matrix(const Trial *trial, const Ends *ends)
{
    Matrix matrix;

    CHECK(matrix_begin(&matrix, trial->search->task, trial->finder, trial->search,
                       ends[FORWARD].set, ends[BACKWARD].set, SIZE_MAX));
    for (uint32_t i = 0; i < ends[FORWARD].set.count; i++)
    {
        const Cost *costs = matrix_next_row(&matrix);

        CHECK(costs != NULL);
        for (uint32_t j = 0; j < ends[BACKWARD].set.count; j++)
            check_cost(trial, ends, i, j, costs[j]);
    }
}

/* Whatever is found is right, and what is left out is no nearer than the nearest two. */
static void
check_nearest(const Trial *trial, const Ends *ends)
{
    TerminalSet goals = ends[BACKWARD].set;
    const Cost *costs = matrix_nearest(trial->search->task, trial->finder, trial->search,
                                       ends[FORWARD].terminals[0], goals, 2);

    CHECK(costs != NULL);
    for (uint32_t j = 0; j < goals.count; j++)
    {
        double expected = least_cost(trial, ends[FORWARD].given[0], ends[BACKWARD].given[j]);
        uint32_t nearer = 0;

        for (uint32_t k = 0; k < goals.count; k++)
            nearer += costs[k] < expected || reference_agrees(trial->reference, costs[k], expected);
        if (isfinite(costs[j]) || nearer < 2)
            check_cost(trial, ends, 0, j, costs[j]);
    }
}

static void
check_tree_routes(const Trial *trial, const Ends *ends)
{
    TerminalSet goals = ends[BACKWARD].set;
    Search *search = trial->search;

    CHECK(tree_find_goals(search, trial->finder.graph, FORWARD, ends[FORWARD].terminals[0], goals,
                          goals.count, UINT64_MAX));
    for (uint32_t j = 0; j < goals.count; j++)
    {
        CHECK(tree_unpack(search, trial->finder.graph, goals.terminals[j], route_of(search)));
        check_cost(trial, ends, 0, j, search->cost);
        if (isfinite(search->cost))
            check_route(trial, ends, 0, j);
    }
}

static void
examine_terminals(const Trial *trial)
{
    Ends ends[2] = {0};

    draw_ends(trial, FORWARD, &ends[FORWARD]);
    draw_ends(trial, BACKWARD, &ends[BACKWARD]);
    scene_note(NOTE_QUERY, "%u by %u terminals", ends[FORWARD].set.count, ends[BACKWARD].set.count);
    check_pairs(trial, ends);
    check_matrix(trial, ends);
    check_nearest(trial, ends);
    check_tree_routes(trial, ends);
}

TEST(queries_between_sets_of_origins_match_the_reference)
{
    trial_networks(300, examine_terminals);
    trial_negative_networks(60, examine_terminals);
}

/* Only the directories of the sparse arrays go by the graph, at a byte or so for each vertex. */
TEST(a_hierarchy_needs_little_more_scratch_than_it_searches)
{
    Network chain = generate_chain(100000);
    StoredGraph stored = stored_graph_make(&chain);
    uint32_t size = stored.graph.vertex_count;
    Random random = random_from(1);

    for (const char *const *name = (const char *const[]){"ch", "cch", NULL}; *name != NULL; name++)
    {
        const Method *method = methods[method_lookup(*name)];
        Router router = router_make(method, options_default(method, &stored.graph));
        Workspace workspace;

        workspace_begin(&workspace, router_extent(&router));
        for (int i = 0; i < 1000; i++)
            CHECK(finder_find_pair(router_finder(&router), &workspace.search,
                                   random_below(&random, size), random_below(&random, size)));
        CHECK_THAT(workspace.host.task.memory_used < 2 * size, "%zu bytes",
                   workspace.host.task.memory_used);
        workspace_end(&workspace);
        router_free(&router);
    }
    stored_graph_free(&stored);
    free(chain.edges);
}
