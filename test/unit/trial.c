#include "trial.h"

#include <stdlib.h>

#include "engine/methods/ch/ch.h"
#include "engine/queries/planner.h"
#include "generate.h"
#include "harness.h"
#include "history.h"
#include "options.h"
#include "scene.h"

/* One state of the table */
typedef struct Stage
{
    Trial trial;
    Reference reference;
    const Graph *graph;
    Examination *examine;
} Stage;

Vertex
trial_vertex(const Trial *trial, size_t position)
{
    Vertex vertex = graph_find_vertex(trial->finder.graph, trial->reference->ids[position]);

    CHECK(vertex != NO_VERTEX);
    return vertex;
}

size_t
trial_position(const Trial *trial, Vertex vertex)
{
    CHECK(vertex < trial->finder.graph->vertex_count);
    return reference_position(trial->reference, graph_vertex_id(trial->finder.graph, vertex));
}

static void
stage_begin(Stage *stage, Trial trial, const Graph *graph, Examination *examine)
{
    size_t count;
    double *distances;

    *stage = (Stage){trial, reference_make(trial.rows), graph, examine};
    count = stage->reference.vertex_count;
    distances = harness_alloc(count * count, sizeof(double));
    for (size_t from = 0; from < count; from++)
    {
        for (size_t to = 0; to < count; to++)
            distances[from * count + to] = reference_distance(&stage->reference, from, to);
    }
    stage->trial.reference = &stage->reference;
    stage->trial.distances = distances;
}

static void
stage_end(Stage *stage)
{
    free((double *) stage->trial.distances);
    reference_free(&stage->reference);
}

static void
stage_examine(const Stage *stage, const char *manner, const Method *method, const void *view)
{
    Trial trial = stage->trial;
    Workspace workspace;

    if (stage->reference.vertex_count == 0)
        return;
    scene_network(trial.rows);
    scene_note(NOTE_FAULT, "%s", manner);
    workspace_begin(&workspace, method_extent(method, view, stage->graph));
    trial.finder = (Finder){method, view, stage->graph};
    trial.search = &workspace.search;
    stage->examine(&trial);
    workspace_end(&workspace);
}

static void
examine_with_delta(const Stage *edited, const Router *index, Task *task)
{
    const Method *method = index->method;
    Router copy = router_copy(index);
    UncoveredArcs uncovered;
    SearchPlan plan;

    if (method_is_customizable(method))
        CHECK(
            method->customize_partially(copy.view, task, index->graph, edited->graph, &uncovered));
    else
        CHECK(guided_find_uncovered(task, edited->graph, &uncovered));
    CHECK(plan_with_delta(&plan, method, copy.view, edited->graph, uncovered));
    stage_examine(edited, "with a delta", plan.method, plan_finder(&plan).view);
    router_free(&copy);
}

static void
examine_method(const Stage *stored, const Stage *edited, const Method *method, BuildInput input)
{
    Router router = router_make(method, input);
    TestHost host;

    host_begin(&host, SIZE_MAX);
    stage_examine(stored, "as stored", method, router.view);
    if (!method_has_index(method))
        stage_examine(edited, "with a delta", method, router.view);
    else if (method_is_hierarchy(method))
        examine_with_delta(edited, &router, &host.task);
    host_end(&host);
    router_free(&router);
}

static History
draw_history(const Network *network, Random *random)
{
    History history = history_begin(network);
    EditKind kinds = random_one_in(random, 2) ? EDITS_IN_PLACE : EDIT_KIND_COUNT;

    history_edit(&history, 1 + random_below(random, 12), kinds, random);
    return history;
}

/*
 * With negative costs, a delta is refused if it does not suit the stored graph's Johnson
 * potentials.
 */
static void
keep_what_deltas(History *history, const Graph *stored)
{
    TestHost host;
    Graph graph;

    host_begin(&host, SIZE_MAX);
    while (!delta_apply(&host.task, stored, true, history->changes, history->change_count, &graph))
        history_roll_back(history, history->change_count - 1);
    host_end(&host);
}

/* Ends the history. */
static void
trial_history(History history, Examination *examine, Random *random)
{
    const Network *network = history.original;
    StoredGraph image = stored_graph_make(network);
    BuildInput with_core = method_default_input(&ch_method, &image.graph);
    Trial trial = {.random = random, .rows = network, .stored_rows = network};
    TestHost host;
    Graph overlaid;
    Stage stored;
    Stage edited;

    host_begin(&host, SIZE_MAX);
    if (network->negative_costs)
        keep_what_deltas(&history, &image.graph);
    overlaid = history_delta(&history, &host.task, &image.graph, random);
    stage_begin(&stored, trial, &image.graph, examine);
    trial.rows = &history.rows;
    stage_begin(&edited, trial, &overlaid, examine);

    for (int m = 0; m < method_count; m++)
        examine_method(&stored, &edited, methods[m],
                       options_draw(methods[m], &image.graph, random));
    options_set(&ch_method, &with_core, "core_degree", 2 + random_below(random, 3));
    examine_method(&stored, &edited, &ch_method, options_noted(&ch_method, with_core));

    stage_end(&edited);
    stage_end(&stored);
    host_end(&host);
    history_end(&history);
    stored_graph_free(&image);
}

void
trial_network(const Network *network, Examination *examine, Random *random)
{
    trial_history(draw_history(network, random), examine, random);
}

void
trial_networks(uint64_t count, Examination *examine)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, count);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, seed % 8 == 0 ? 90 : seed % 2 ? 8 : 30);

        trial_network(&network, examine, &random);
        free(network.edges);
    }
}

void
trial_negative_networks(uint64_t count, Examination *examine)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, count);)
    {
        Random random = random_from(seed);
        Network network = generate_whole(&random, seed % 8 == 0 ? 60 : seed % 2 ? 8 : 25);
        History history = draw_history(&network, &random);
        uint32_t salt = random_word(&random);

        generate_tilt(&network, salt);
        generate_tilt(&history.rows, salt);
        for (uint32_t i = 0; i < history.change_count; i++)
            generate_tilt_edge(&history.changes[i].edge, salt);
        trial_history(history, examine, &random);
        free(network.edges);
    }
}
