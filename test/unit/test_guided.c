/*
 * The guided search finds the routes of a delta with any hierarchy of the stored graph, and with
 * little effort.
 */
#include <stdlib.h>

#include "engine/methods/cch/cch.h"
#include "engine/methods/ch/ch.h"
#include "engine/methods/guided/guided.h"
#include "generate.h"
#include "harness.h"
#include "history.h"
#include "options.h"
#include "scene.h"
#include "verify.h"

#define TOWN_SIDE 40
#define TOWN_SIZE (TOWN_SIDE * TOWN_SIDE)

/* The guide must not move while the router is in use. */
static Router
guide_through(const Graph *graph, const Router *index, Task *task, Guide *guide)
{
    *guide = guide_make(index->method, index->view, (UncoveredArcs){0});
    CHECK(guided_find_uncovered(task, graph, &guide->uncovered));
    return (Router){.method = &guided_method, .graph = graph, .view = guide};
}

static void
verify_guided(const Router *index, const Graph *graph, const Network *rows, Task *task,
              Random *random)
{
    Guide guide;
    Router router = guide_through(graph, index, task, &guide);

    verify_router(&router, rows, random);
}

static void
verify_edited(const Router *index, const Network *network, Random *random)
{
    History history = history_begin(network);
    Graph graph = *index->graph;
    TestHost host;

    host_begin(&host, SIZE_MAX);
    if (!random_one_in(random, 8))
    {
        uint32_t most = random_one_in(random, 3) ? 40 : 6;

        history_edit(&history, random_below(random, most), EDIT_KIND_COUNT, random);
        graph = history_delta(&history, &host.task, index->graph, random);
        verify_guided(index, &graph, &history.rows, &host.task, random);
    }
    if (graph.delta == NULL || random_one_in(random, 3))
    {
        Avoidance avoidance = history_draw_avoidance(&history, random);
        Graph avoiding;

        scene_note(NOTE_FAULT, "%u ids avoided", avoidance.count);
        CHECK(delta_avoid(&host.task, &graph, avoidance.ids, avoidance.count, &avoiding));
        verify_guided(index, &avoiding, &avoidance.rows, &host.task, random);
        free(avoidance.rows.edges);
    }
    host_end(&host);
    history_end(&history);
}

TEST(guided_routes_match_the_reference_with_every_hierarchy)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 400);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, seed % 20 == 0 ? 200 : seed % 2 ? 8 : 40);
        StoredGraph stored = stored_graph_make(&network);

        for (int m = 0; m < method_count; m++)
        {
            Router index;

            if (!method_is_hierarchy(methods[m]))
                continue;
            index = router_make(methods[m], options_draw(methods[m], &stored.graph, &random));
            verify_edited(&index, &network, &random);
            router_free(&index);
        }
        stored_graph_free(&stored);
        free(network.edges);
    }
}

/* The limit is lowered until some of the grid is left uncontracted. */
TEST(guided_routes_match_the_reference_across_a_core)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 100);)
    {
        Random random = random_from(seed);
        Network network = generate_shape(&random, SHAPE_GRID, 50);
        StoredGraph stored = stored_graph_make(&network);
        BuildInput input = method_default_input(&ch_method, &stored.graph);
        Router index;

        for (int degree = 4 + seed % 2;; degree--)
        {
            options_set(&ch_method, &input, "core_degree", degree);
            index = router_make(&ch_method, options_noted(&ch_method, input));
            if (ch_method.upward(index.view).core_start < stored.graph.vertex_count)
                break;
            router_free(&index);
            CHECK(degree > 1);
        }
        verify_edited(&index, &network, &random);
        router_free(&index);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

/* Looks at the searches in an edited town. */
typedef void Survey(const Router *router, Search *search, Reference *reference);

static void
survey_town(const History *history, Survey *survey)
{
    Random random = random_from(1);
    StoredGraph stored = stored_graph_make(history->original);
    Reference reference = reference_make(&history->rows);
    TestHost host;
    Graph graph;

    host_begin(&host, SIZE_MAX);
    graph = history_delta(history, &host.task, &stored.graph, &random);
    for (int m = 0; m < method_count; m++)
    {
        Workspace workspace;
        Router index;
        Router router;
        Guide guide;

        /* Flags add nothing to an upward graph. */
        if (!method_is_hierarchy(methods[m]) || method_can(methods[m], METHOD_PARTITIONED))
            continue;
        index = router_make(methods[m], options_default(methods[m], &stored.graph));
        router = guide_through(&graph, &index, &host.task, &guide);
        workspace_begin(&workspace, router_extent(&router));
        survey(&router, &workspace.search, &reference);
        workspace_end(&workspace);
        router_free(&index);
    }
    host_end(&host);
    reference_free(&reference);
    stored_graph_free(&stored);
}

static void
expect_straight_searches(const Router *router, Search *search, Reference *reference)
{
    uint64_t settled = 0;
    uint64_t steps = 0;

    for (size_t to = 0; to < reference->vertex_count; to += 37)
    {
        verify_route(router, search, reference, 0, to);
        settled += search->settled;
        steps += route_of(search)->length;
    }
    CHECK_THAT(settled < 2 * steps, "%g vertices for each step", (double) settled / steps);
}

/* A search without potentials would still give the right routes. */
TEST(a_guided_search_settles_little_more_than_the_route)
{
    Random random = random_from(1);
    Network town = generate_town(&random, TOWN_SIDE);
    History history = history_begin(&town);

    history_edit(&history, 20, EDIT_KIND_COUNT, &random);
    survey_town(&history, expect_straight_searches);
    history_end(&history);
    free(town.edges);
}

/* Each end may have to climb the elimination tree first. */
static void
expect_early_end(const Router *router, Search *search, Reference *reference)
{
    verify_route(router, search, reference, 0, TOWN_SIZE - 1);
    CHECK(isinf(search->cost) && search->settled < TOWN_SIZE / 8);
    verify_route(router, search, reference, TOWN_SIZE - 1, 0);
    CHECK(isinf(search->cost) && search->settled < TOWN_SIZE / 8);
}

TEST(a_guided_search_soon_notices_an_end_that_is_cut_off)
{
    Random random = random_from(1);
    Network town = generate_town(&random, TOWN_SIDE);
    History history = history_begin(&town);

    /* The last three vertices stay joined to one another. */
    for (size_t row = town.edge_count; row-- > 0;)
    {
        if (town.edges[row].source < TOWN_SIZE - 3 && town.edges[row].target >= TOWN_SIZE - 3)
            history_delete(&history, row);
    }
    survey_town(&history, expect_early_end);
    history_end(&history);
    free(town.edges);
}

/* The last edges get far dearer, so the potentials are no help. */
TEST(a_customizable_guide_skips_what_has_not_changed)
{
    Random random = random_from(1);
    Network town = generate_town(&random, 2 * TOWN_SIDE);
    StoredGraph stored = stored_graph_make(&town);
    Router index = router_make(&cch_method, options_default(&cch_method, &stored.graph));
    History history = history_begin(&town);
    size_t end = stored.graph.vertex_count - 1;
    Reference reference;
    Workspace workspace;
    uint64_t skipping;
    Router router;
    Graph graph;
    Guide guide;

    for (size_t row = 0; row < town.edge_count; row++)
    {
        Edge edge = town.edges[row];

        edge.cost[FORWARD] = edge.cost[BACKWARD] = 1e6;
        if (edge.source == (int64_t) end || edge.target == (int64_t) end)
            history_update(&history, row, edge);
    }
    reference = reference_make(&history.rows);
    workspace_begin(&workspace, stored.graph.vertex_count);
    graph = history_delta(&history, &workspace.host.task, &stored.graph, &random);
    router = guide_through(&graph, &index, &workspace.host.task, &guide);

    verify_route(&router, &workspace.search, &reference, 0, end);
    skipping = workspace.search.settled;
    guide.metric = NULL;
    verify_route(&router, &workspace.search, &reference, 0, end);
    CHECK_THAT(skipping < workspace.search.settled / 2, "%g against %g", (double) skipping,
               (double) workspace.search.settled);

    workspace_end(&workspace);
    reference_free(&reference);
    history_end(&history);
    router_free(&index);
    stored_graph_free(&stored);
    free(town.edges);
}

/* No vertex is settled twice, or more cheaply than the arc by which it came allows. */
static void
check_arrivals(const Router *router, const Search *search, Direction side, Reference *reference,
               size_t origin)
{
    const Graph *graph = router->graph;
    const Frontier *frontier = &search->frontiers[side];
    bool *seen = harness_alloc(reference->vertex_count, sizeof(bool));

    for (uint32_t i = 0; i < frontier->reached_count; i++)
    {
        Vertex vertex = frontier->reached[i];
        LooseArc arc;
        Move move;
        Cost least;

        if (!frontier_is_settled(frontier, vertex) ||
            search_parent(search, side, vertex) == NO_VERTEX)
            continue;
        arc =
            graph_describe(graph, guided_method.arrival(router->view, graph, search, side, vertex));
        move = (Move){reference_position(reference, graph_vertex_id(graph, arc.tail)),
                      reference_position(reference, graph_vertex_id(graph, arc.head)), arc.cost,
                      arc.edge_id};
        least = side == FORWARD ? reference_distance(reference, origin, move.from)
                                : reference_distance(reference, move.to, origin);
        CHECK(reference_allows(reference, move));
        CHECK(frontier_cost(frontier, vertex) >= least + arc.cost ||
              reference_agrees(reference, frontier_cost(frontier, vertex), least + arc.cost));
        CHECK(!seen[side == FORWARD ? move.to : move.from]);
        seen[side == FORWARD ? move.to : move.from] = true;
    }
    free(seen);
}

static void
expect_real_arrivals(const Router *router, Search *search, Reference *reference)
{
    for (size_t from = 0; from < reference->vertex_count; from += 7)
    {
        size_t to = reference->vertex_count - 1 - from;

        verify_route(router, search, reference, from, to);
        check_arrivals(router, search, FORWARD, reference, from);
        check_arrivals(router, search, BACKWARD, reference, to);
    }
}

TEST(a_guided_search_tells_by_which_arcs_it_came)
{
    Random random = random_from(1);
    Network town = generate_town(&random, 12);
    History history = history_begin(&town);

    history_edit(&history, 6, EDIT_KIND_COUNT, &random);
    survey_town(&history, expect_real_arrivals);
    history_end(&history);
    free(town.edges);
}

static void
expect_bounded_searches(const Router *router, Search *search, Reference *reference)
{
    for (size_t from = 0; from < TOWN_SIZE; from += 401)
    {
        verify_route(router, search, reference, from, TOWN_SIZE);
        CHECK(search->settled < 10 * TOWN_SIZE);
    }
}

/*
 * Beside such potentials the town's own costs round away, so vertices are settled out of order, and
 * again and again.  The host checks that progress is still reported within its range.
 */
TEST(a_guided_search_copes_with_a_huge_cost_before_the_end)
{
    Random random = random_from(1);
    Network town = generate_town(&random, TOWN_SIDE);
    History tolled = history_begin(&town);
    History history;

    history_insert(&tolled, (Edge){-1, TOWN_SIZE - 1, TOWN_SIZE, {1e19, 1e19}});
    history = history_begin(&tolled.rows);
    history_update(&history, town.edge_count, (Edge){-1, TOWN_SIZE - 1, TOWN_SIZE, {3e19, 3e19}});
    survey_town(&history, expect_bounded_searches);
    history_end(&history);
    history_end(&tolled);
    free(town.edges);
}
