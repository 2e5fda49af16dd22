/*
 * A private view that follows a series of deltas has the costs of a fresh customization, and the
 * routes of the changed rows.
 */
#include <stdlib.h>

#include "engine/methods/cch/cch.h"
#include "engine/methods/cch/customize.h"
#include "engine/methods/guided/guided.h"
#include "generate.h"
#include "harness.h"
#include "history.h"
#include "options.h"
#include "scene.h"
#include "verify.h"

/* A view that is brought along as the server does it, which keeps only the last delta. */
typedef struct Follower
{
    const Router *index;
    History history;
    Router router;
    UncoveredArcs uncovered;
    TestHost host; /* of the view */

    uint32_t steps;
    Graph graphs[2]; /* by the parity of the step, as are the hosts that own them */
    TestHost graph_hosts[2];
} Follower;

static void
follower_begin(Follower *follower, const Router *index, const Network *network)
{
    *follower = (Follower){index, history_begin(network), .router = router_copy(index)};
    host_begin(&follower->host, SIZE_MAX);
    host_begin(&follower->graph_hosts[0], SIZE_MAX);
    host_begin(&follower->graph_hosts[1], SIZE_MAX);
}

static void
follower_end(Follower *follower)
{
    host_end(&follower->graph_hosts[0]);
    host_end(&follower->graph_hosts[1]);
    host_end(&follower->host);
    router_free(&follower->router);
    history_end(&follower->history);
}

static void
catch_up(Follower *follower, Random *random)
{
    uint32_t turn = ++follower->steps % 2;
    Router *router = &follower->router;
    Graph *to = &follower->graphs[turn];

    scene_note(NOTE_FAULT, "step %u, with %u changes", follower->steps,
               follower->history.change_count);
    *to = history_delta(&follower->history, &follower->graph_hosts[turn].task,
                        follower->index->graph, random);
    CHECK(router->method->customize_partially(router->view, &follower->host.task, router->graph, to,
                                              &follower->uncovered));
    CHECK(task_ok(&follower->host.task));
    router->graph = to;
    host_end(&follower->graph_hosts[1 - turn]);
}

typedef void Inspection(const Follower *follower, Random *random);

/* The index itself must stay as it is, since the server maps it read-only. */
static void
follow_edits(const Router *index, const Network *network, uint32_t steps, Inspection *inspect,
             Random *random)
{
    Image before = fixture_copy_image(index->image, index->image.size);
    EditKind kinds = random_one_in(random, 2) ? EDITS_IN_PLACE : EDIT_KIND_COUNT;
    Follower follower;
    History *history = &follower.history;

    follower_begin(&follower, index, network);
    while (follower.steps < steps)
    {
        if (random_one_in(random, 5))
            history_roll_back(history, random_below(random, history->change_count));
        history_edit(history, random_below(random, 4), kinds, random);
        catch_up(&follower, random);
        inspect(&follower, random);
    }
    history_roll_back(history, 0);
    catch_up(&follower, random);
    inspect(&follower, random);

    CHECK(fixture_same_image(index->image, before));
    follower_end(&follower);
    free(before.bytes);
}

/* The topology of some indexes is that of a larger graph, whose vertices may then come back. */
static void
follow_network(BuildInput input, uint32_t steps, Inspection *inspect, Random *random)
{
    Network network = generate_network(random, random_one_in(random, 3) ? 10 : 50);
    StoredGraph first = stored_graph_make(&network);
    History earlier = history_begin(&network);
    StoredGraph stored;
    Router previous;
    Router index;

    input.graph = &first.graph;
    previous = router_make(&cch_method, options_noted(&cch_method, input));
    history_edit(&earlier, random_one_in(random, 2) ? 0 : 8, EDITS_IN_PLACE, random);
    stored = stored_graph_make(&earlier.rows);
    input.graph = &stored.graph;
    input.previous = previous.view;
    index = router_make(&cch_method, input);
    follow_edits(&index, &earlier.rows, steps, inspect, random);

    router_free(&index);
    router_free(&previous);
    stored_graph_free(&stored);
    stored_graph_free(&first);
    history_end(&earlier);
    free(network.edges);
}

static void
follow_with_every_option(uint64_t count, uint32_t steps, Inspection *inspect)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, count);)
    {
        Random random = random_from(seed);
        BuildInput input = options_least(&cch_method, NULL);

        do
            follow_network(input, steps, inspect, &random);
        while (options_next_choices(&cch_method, &input));
    }
}

static void
compare_rows(const Follower *follower, Random *random)
{
    const Metric *customized = follower->router.view;
    const Topology *topology = &customized->topology;
    Metric fresh = *(const Metric *) follower->index->view;
    TestHost host;

    (void) random;
    host_begin(&host, SIZE_MAX);
    fresh.settings = &(CchSettings){.is_perfect = false};
    CHECK(customize(&host.task, follower->router.graph, &fresh));
    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        CHECK_THAT(memcmp(metric_row(customized, v), metric_row(&fresh, v),
                          topology_degree(topology, v) * sizeof(CostPair)) == 0,
                   "the row of rank %u differs", v);
    }
    for (uint32_t arc = 0; arc < topology->arc_count; arc++)
    {
        CHECK_THAT(memcmp(metric_vias(customized, arc), &fresh.vias[arc], sizeof(ViaPair)) == 0,
                   "the vias of arc %u differ", arc);
    }
    host_end(&host);
}

TEST(partial_customization_gives_the_rows_of_a_full_one)
{
    follow_with_every_option(12, 60, compare_rows);
}

static void
verify_guided(const Follower *follower, const Graph *graph, const Network *rows, Random *random)
{
    Guide guide = guide_make(&cch_method, follower->router.view, follower->uncovered);

    verify_router(&(Router){.method = &guided_method, .graph = graph, .view = &guide}, rows,
                  random);
}

static void
compare_routes(const Follower *follower, Random *random)
{
    const Graph *graph = follower->router.graph;

    if (follower->uncovered.count == 0 && graph->vertex_count == graph_stored_vertices(graph))
        verify_router(&follower->router, &follower->history.rows, random);
    else
        verify_guided(follower, graph, &follower->history.rows, random);

    if (random_one_in(random, 4))
    {
        Avoidance avoidance = history_draw_avoidance(&follower->history, random);
        TestHost host;
        Graph avoiding;

        host_begin(&host, SIZE_MAX);
        CHECK(delta_avoid(&host.task, graph, avoidance.ids, avoidance.count, &avoiding));
        verify_guided(follower, &avoiding, &avoidance.rows, random);
        host_end(&host);
        free(avoidance.rows.edges);
    }
}

TEST(partial_customization_gives_the_routes_of_the_changed_rows)
{
    follow_with_every_option(20, 10, compare_routes);
}

/* Otherwise the slower guided search would have to answer. */
TEST(changes_to_existing_edges_make_no_uncovered_and_take_bounded_memory)
{
    Random random = random_from(1);
    Network town = generate_town(&random, 8);
    StoredGraph stored = stored_graph_make(&town);
    Router index = router_make(&cch_method, options_default(&cch_method, &stored.graph));
    Follower follower;

    follower_begin(&follower, &index, &town);
    while (follower.steps < 500)
    {
        if (follower.history.change_count > 20)
            history_roll_back(&follower.history, random_below(&random, 20));
        history_edit(&follower.history, 2, EDITS_IN_PLACE, &random);
        catch_up(&follower, &random);
        CHECK(follower.uncovered.count == 0);
        CHECK(follower.host.live_bytes < 2 * index.image.size);
    }
    follower_end(&follower);
    router_free(&index);
    stored_graph_free(&stored);
    free(town.edges);
}

TEST(one_change_gives_a_view_few_rows_of_its_own)
{
    Random random = random_from(1);
    Network chain = generate_chain(2000);
    StoredGraph stored = stored_graph_make(&chain);
    Router index = router_make(&cch_method, options_default(&cch_method, &stored.graph));
    uint32_t own_rows = 0;
    Follower follower;

    follower_begin(&follower, &index, &chain);
    history_delete(&follower.history, 700);
    catch_up(&follower, &random);
    for (Vertex v = 0; v < stored.graph.vertex_count; v++)
        own_rows += ((const Metric *) follower.router.view)->own.starts[v] != 0;
    CHECK(own_rows > 0 && own_rows < 3 * log2(stored.graph.vertex_count));

    follower_end(&follower);
    router_free(&index);
    stored_graph_free(&stored);
    free(chain.edges);
}
