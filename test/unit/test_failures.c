/*
 * Work that runs out of memory or is told to stop ends with the right status, and leaks nothing.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "engine/methods/cch/cch.h"
#include "engine/methods/guided/guided.h"
#include "engine/methods/multilevel/multilevel.h"
#include "generate.h"
#include "harness.h"
#include "history.h"
#include "options.h"
#include "scene.h"
#include "verify.h"

#define MEMORY_LIMIT_STEPS 32

/* More than a build sets aside for METIS, for each vertex and each end of an arc */
#define METIS_BYTES_PER_ITEM 64

/* A build is stopped at each of this many first and last calls, and at as many in between. */
#define STOPS_PER_STRETCH 3

/* No loop may run over this many vertices without asking the host whether to go on. */
#define LONG_CHAIN 5000

/*
 * Builds the method's index or, without a method, the graph.  Given a history, it builds deltas
 * instead, and makes the index follow them.
 */
typedef struct Build
{
    const Network *network;
    const Method *method;
    BuildInput input;
    const History *history;
    const Router *index;
} Build;

/* Tries to make a build fail, given the host of a run in which it did not. */
typedef void Sabotage(const Build *build, const TestHost *sound);

/* To the changed rows, and back again */
static bool
follow_history(Task *task, const History *history, const Router *index)
{
    const Method *method = index->method;
    const Graph *stored = index->graph;
    bool directed = history->rows.directed;
    Router router = router_copy(index);
    int64_t avoided[] = {0, 1, 2};
    Graph changed;
    Graph restored;
    Graph avoiding;
    UncoveredArcs uncovered;
    bool followed =
        delta_apply(task, stored, directed, history->changes, history->change_count, &changed) &&
        delta_avoid(task, &changed, avoided, LENGTH_OF(avoided), &avoiding) &&
        guided_find_uncovered(task, &avoiding, &uncovered) &&
        method->customize_partially(router.view, task, stored, &changed, &uncovered) &&
        delta_apply(task, stored, directed, history->changes, 0, &restored) &&
        method->customize_partially(router.view, task, &changed, &restored, &uncovered);

    router_free(&router);
    return followed;
}

/* Runs the build on a host that has begun, ends the host, and returns the status. */
static TaskStatus
run_build(const Build *build, TestHost *host)
{
    Task *task = &host->task;
    Image image;
    bool built;

    if (build->history != NULL)
        built = follow_history(task, build->history, build->index);
    else if (build->method != NULL)
        built = method_build(build->method, task, &build->input, &image);
    else
        built = fixture_build_graph(task, build->network, &image);
    CHECK(built == task_ok(task));
    host_end(host);
    return task->status;
}

static void
fail_each_allocation(const Build *build, const TestHost *sound)
{
    for (uint64_t n = 1; n <= sound->allocations; n++)
    {
        TestHost host;

        scene_note(NOTE_FAULT, "allocation %" PRIu64 " fails", n);
        host_begin(&host, SIZE_MAX);
        host.failing_allocation = n;
        CHECK(run_build(build, &host) == TASK_NO_MEMORY);
    }
}

/* The host checks on each allocation that the limit is kept. */
static TaskStatus
run_within(const Build *build, size_t limit)
{
    TestHost host;

    scene_note(NOTE_FAULT, "memory is limited to %zu bytes", limit);
    host_begin(&host, limit);
    return run_build(build, &host);
}

/* The host cannot see what METIS allocates, so its callers need room beyond the peak. */
static size_t
unseen_bytes(const Build *build)
{
    const Graph *graph = build->input.graph;

    if (build->method == NULL ||
        (!method_can(build->method, METHOD_PARTITIONED) && !method_is_customizable(build->method) &&
         build->method != &multilevel_method))
        return 0;
    return METIS_BYTES_PER_ITEM *
           (graph->vertex_count + 2 * (size_t) graph->arc_count + graph->closed_count);
}

static void
limit_memory(const Build *build, const TestHost *sound)
{
    for (size_t step = 0; step < MEMORY_LIMIT_STEPS; step++)
    {
        TaskStatus status = run_within(build, sound->peak_bytes * step / MEMORY_LIMIT_STEPS);

        CHECK(status == TASK_MEMORY_LIMIT || (status == TASK_OK && step > 0));
    }
    CHECK(run_within(build, sound->peak_bytes + unseen_bytes(build)) == TASK_OK);
}

static void
stop_at_call(const Build *build, uint64_t call)
{
    TestHost host;

    scene_note(NOTE_FAULT, "the host says stop at call %" PRIu64, call);
    host_begin(&host, SIZE_MAX);
    host.stopping_call = call;
    CHECK(run_build(build, &host) == TASK_STOPPED);
    CHECK(host.calls == call);
}

static void
stop_at_each_call(const Build *build, const TestHost *sound)
{
    for (uint64_t call = 1; call <= sound->calls; call++)
        stop_at_call(build, call);
}

/* Each stop costs a build up to there, so trying all would take quadratic time. */
static void
stop_at_some_calls(const Build *build, const TestHost *sound)
{
    uint64_t stride = sound->calls / (STOPS_PER_STRETCH + 1) + 1;

    /* A few changes take little work, however large the graph is. */
    CHECK(sound->calls > 0 ||
          (build->history != NULL && build->history->change_count < LONG_CHAIN / 10));
    for (uint64_t call = 1; call <= sound->calls; call++)
    {
        if (call <= STOPS_PER_STRETCH || call % stride == 0 ||
            sound->calls - call < STOPS_PER_STRETCH)
            stop_at_call(build, call);
    }
}

static void
sabotage_build(Sabotage *sabotage, Build build)
{
    TestHost sound;

    host_begin(&sound, SIZE_MAX);
    CHECK(run_build(&build, &sound) == TASK_OK);
    sabotage(&build, &sound);
}

/* Applies it to both ways of bringing an index up to date: with deltas, and by a rebuild. */
static void
sabotage_update(Sabotage *sabotage, const History *history, const Graph *graph, Random *random)
{
    Router index = router_make(&cch_method, options_draw(&cch_method, graph, random));
    StoredGraph edited = stored_graph_make(&history->rows);
    BuildInput input = options_draw(&cch_method, &edited.graph, random);

    input.previous = index.view;
    sabotage_build(sabotage, (Build){.history = history, .index = &index});
    sabotage_build(sabotage, (Build){.method = &cch_method, .input = input});
    stored_graph_free(&edited);
    router_free(&index);
}

/* Applies it to the building of the graph and of every index.  Frees the network. */
static void
sabotage_network(Sabotage *sabotage, Network network, Random *random)
{
    StoredGraph stored = stored_graph_make(&network);
    History history = history_begin(&network);

    sabotage_build(sabotage, (Build){.network = &network});
    for (int m = 0; m < method_count; m++)
    {
        BuildInput input;

        if (methods[m]->build == NULL)
            continue;
        input = options_draw(methods[m], &stored.graph, random);

        /* A method that can object to a graph's size takes too long here. */
        if (stored.graph.vertex_count >= LONG_CHAIN && methods[m]->objection != NULL)
            continue;
        if (stored.graph.vertex_count >= LONG_CHAIN)
            input = options_coarsen(methods[m], input);
        sabotage_build(sabotage, (Build){.method = methods[m], .input = input});
    }
    history_edit(&history, random_below(random, 30), EDIT_KIND_COUNT, random);
    sabotage_update(sabotage, &history, &stored.graph, random);
    history_end(&history);
    stored_graph_free(&stored);
    free(network.edges);
}

static void
sabotage_networks(Sabotage *sabotage)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 25);)
    {
        Random random = random_from(seed);
        Network tilted;

        sabotage_network(sabotage, generate_network(&random, 40), &random);
        tilted = generate_whole(&random, 40);
        generate_tilt(&tilted, random_word(&random));
        sabotage_build(sabotage, (Build){.network = &tilted});
        free(tilted.edges);
    }
}

TEST(a_build_survives_the_failure_of_any_allocation)
{
    sabotage_networks(fail_each_allocation);
}

TEST(a_build_keeps_to_its_memory_limit)
{
    sabotage_networks(limit_memory);
}

TEST(a_small_build_stops_when_told)
{
    sabotage_networks(stop_at_each_call);
}

TEST(a_long_build_asks_the_host_and_stops_when_told)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 3);)
    {
        Random random = random_from(seed);

        sabotage_network(stop_at_some_calls, generate_chain(LONG_CHAIN), &random);
    }
}

TEST(long_deltas_and_partial_customizations_ask_the_host_and_stop_when_told)
{
    Network chain = generate_chain(LONG_CHAIN);
    StoredGraph stored = stored_graph_make(&chain);
    Router index = router_make(&cch_method, options_default(&cch_method, &stored.graph));
    History history = history_begin(&chain);
    int64_t *ids = harness_alloc(chain.edge_count, sizeof(int64_t));
    TestHost host;
    Graph graph;

    for (size_t row = chain.edge_count; row-- > 0;)
    {
        ids[row] = chain.edges[row].id;
        if (row % 4 == 0)
            history_delete(&history, row);
    }
    sabotage_build(stop_at_some_calls, (Build){.history = &history, .index = &index});

    for (int avoids = 0; avoids < 2; avoids++)
    {
        host_begin(&host, SIZE_MAX);
        host.stopping_call = 1;
        CHECK(avoids ? !delta_avoid(&host.task, &stored.graph, ids, chain.edge_count, &graph)
                     : !delta_apply(&host.task, &stored.graph, true, history.changes,
                                    history.change_count, &graph));
        CHECK(host.task.status == TASK_STOPPED);
        host_end(&host);
    }
    free(ids);
    history_end(&history);
    router_free(&index);
    stored_graph_free(&stored);
    free(chain.edges);
}

TEST(a_workspace_survives_the_failure_of_any_allocation)
{
    bool ready = false;

    for (uint64_t n = 1; !ready; n++)
    {
        TestHost host;
        Search search;

        host_begin(&host, SIZE_MAX);
        host.failing_allocation = n;
        ready = search_init(&search, &host.task, 10);
        CHECK(ready == (host.allocations < n));
        CHECK(host.task.status == (ready ? TASK_OK : TASK_NO_MEMORY));
        host_end(&host);
    }
}

TEST(a_size_that_overflows_is_refused)
{
    TestHost host;

    host_begin(&host, SIZE_MAX);
    CHECK(task_alloc(&host.task, SIZE_MAX / 8 + 2, 8) == NULL);
    CHECK(host.task.status == TASK_MEMORY_LIMIT);
    host_end(&host);
}

/* Stops a query along the whole chain, then asks again with what it left in the workspace. */
static void
stop_query(const Router *router, Reference *reference)
{
    const Graph *graph = router->graph;
    Workspace workspace;
    Search *search = &workspace.search;

    workspace_begin(&workspace, graph->vertex_count);
    workspace.host.stopping_call = 1;
    router_query(router, search, graph_find_vertex(graph, 0),
                 graph_find_vertex(graph, LONG_CHAIN - 1));
    CHECK(search->task->status == (workspace.host.calls > 0 ? TASK_STOPPED : TASK_OK));
    CHECK(search->settled < LONG_CHAIN - 1);

    workspace.host.stopping_call = 0;
    search->task->status = TASK_OK;
    verify_route(router, search, reference, 0, LONG_CHAIN / 2);
    workspace_end(&workspace);
}

/* The least options make the weakest index, and so the longest query. */
TEST(a_long_query_stops_when_told_and_spoils_nothing)
{
    Network network = generate_chain(LONG_CHAIN);
    StoredGraph stored = stored_graph_make(&network);
    Reference reference = reference_make(&network);

    for (int m = 0; m < method_count; m++)
    {
        Router router = router_make(methods[m], options_least(methods[m], &stored.graph));

        stop_query(&router, &reference);
        router_free(&router);
    }
    reference_free(&reference);
    stored_graph_free(&stored);
    free(network.edges);
}

/* The potentials know nothing of the higher cost at the end, so the search covers the chain. */
TEST(a_long_guided_query_stops_when_told_and_spoils_nothing)
{
    Random random = random_from(1);
    Network chain = generate_chain(LONG_CHAIN);
    StoredGraph stored = stored_graph_make(&chain);
    Router index = router_make(&cch_method, options_default(&cch_method, &stored.graph));
    History history = history_begin(&chain);
    Guide guide = guide_make(&cch_method, index.view, (UncoveredArcs){0});
    Edge last = chain.edges[chain.edge_count - 1];
    Reference reference;
    TestHost host;
    Graph graph;

    last.cost[FORWARD] = 1e6;
    history_update(&history, chain.edge_count - 1, last);
    reference = reference_make(&history.rows);
    host_begin(&host, SIZE_MAX);
    graph = history_delta(&history, &host.task, &stored.graph, &random);
    guide.metric = NULL; /* or it would skip most of it */
    stop_query(&(Router){&guided_method, &graph, .view = &guide}, &reference);

    host_end(&host);
    reference_free(&reference);
    history_end(&history);
    router_free(&index);
    stored_graph_free(&stored);
    free(chain.edges);
}
