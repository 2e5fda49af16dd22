/*
 * A damaged image is refused or is safe to search.  Its answers may be wrong, since finding that
 * out is the checksum's job, but each query ends and stays within its arrays.
 */
#include <stdlib.h>
#include <string.h>

#include "engine/methods/ch/ch.h"
#include "engine/methods/guided/guided.h"
#include "engine/methods/labels/labels.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "history.h"
#include "options.h"
#include "scene.h"

#define DAMAGES_PER_IMAGE 100
#define QUERIES_PER_DAMAGE 12

/* Changes one 32-bit word, mostly to a value at or near the edge of what is valid. */
static void
damage_word(Image image, const Graph *graph, Random *random)
{
    /* The last three are the high halves of infinity, NaN and -1. */
    const uint32_t edges[] = {0,          UINT32_MAX, graph->vertex_count, graph->arc_count,
                              0x7ff00000, 0x7ff80000, 0xbff00000};
    uint32_t *words = (uint32_t *) image.bytes;
    uint32_t count = image.size / sizeof(uint32_t);
    uint32_t *word = &words[random_below(random, count)];

    /* Much of a small image is padding, so look for a word that is in use. */
    for (int tries = 0; tries < 3 && *word == 0; tries++)
        word = &words[random_below(random, count)];

    switch (random_below(random, 4))
    {
        case 0:
            *word ^= UINT32_C(1) << random_below(random, 32);
            break;
        case 1:
            *word += random_one_in(random, 2) ? 1 : UINT32_MAX;
            break;
        case 2:
            *word = words[random_below(random, count)];
            break;
        default:
            *word = edges[random_below(random, LENGTH_OF(edges))];
    }
}

/* Unpacking would replace the cost that a method has looked up. */
static void
look_up_safely(const Router *router, Search *search, Vertex start, Vertex end, Random *random)
{
    search->task->simd = random_below(random, simd_best_level() + 1);
    CHECK(finder_find_pair(router_finder(router), search, start, end));
    CHECK(search->cost >= 0);
    router->method->recall(router->view, search);
}

/* Asks as the server does: by id, and reading every arc of the answer. */
static void
query_safely(const Router *router, Search *search, Random *random)
{
    const Graph *graph = router->graph;
    Vertex ends[2];

    for (int i = 0; i < 2; i++)
    {
        int64_t id = graph_vertex_id(graph, random_below(random, graph->vertex_count));

        ends[i] = graph_find_vertex(graph, id);
        if (ends[i] == NO_VERTEX)
            return;
    }

    if (method_can(router->method, METHOD_LOOKS_UP_COSTS))
        look_up_safely(router, search, ends[0], ends[1], random);
    if (!router_query(router, search, ends[0], ends[1]))
    {
        CHECK(search->task->status == TASK_DAMAGED);
        search->task->status = TASK_OK;
        return;
    }
    CHECK(search->cost >= 0);
    for (uint32_t i = 0; isfinite(search->cost) && i < route_of(search)->length; i++)
        CHECK(graph_arc(graph, route_of(search)->arc_ids[i]).head < graph->vertex_count);
}

static void
query_often(const Router *router, Search *search, Random *random)
{
    for (int i = 0; i < QUERIES_PER_DAMAGE && router->graph->vertex_count > 0; i++)
        query_safely(router, search, random);
}

static void
query_delta(const Router *index, const Graph *changed, Task *task, Random *random)
{
    const Method *method = index->method;
    Router router = router_copy(index);
    Workspace workspace;
    Guide guide;

    router.graph = changed;
    workspace_begin(&workspace, router_extent(&router));
    if (method_is_customizable(method))
        CHECK(method->customize_partially(router.view, task, index->graph, changed,
                                          &guide.uncovered));
    else
        CHECK(guided_find_uncovered(task, changed, &guide.uncovered));
    guide = guide_make(method, router.view, guide.uncovered);

    query_often(&(Router){&guided_method, changed, .view = &guide}, &workspace.search, random);
    if (method_is_customizable(method) && changed->vertex_count == index->graph->vertex_count)
        query_often(&router, &workspace.search, random);
    workspace_end(&workspace);
    router_free(&router);
}

/* A damaged graph may lack the rows that the changes take away. */
static void
query_after_changes(const Router *index, const History *history, Random *random)
{
    TestHost host;
    Graph changed;

    host_begin(&host, SIZE_MAX);
    if (delta_apply(&host.task, index->graph, history->rows.directed, history->changes,
                    history->change_count, &changed))
        query_delta(index, &changed, &host.task, random);
    CHECK(task_ok(&host.task));
    host_end(&host);
}

/*
 * Damages `image`, which is the graph's or the router's, in many ways, and mends it after each.
 * Unless `history` is NULL, the queries are made with its changes.
 */
static void
damage_image(Image image, const StoredGraph *stored, Router router, const History *history,
             Random *random)
{
    Image sound = fixture_copy_image(image, image.size);
    Workspace workspace;
    Graph graph;

    router.graph = &graph;
    workspace_begin(&workspace, stored->graph.vertex_count);
    for (int damage = 1; damage <= DAMAGES_PER_IMAGE; damage++)
    {
        scene_note(NOTE_FAULT, "damage %d to the %s", damage,
                   image.bytes == stored->image.bytes ? "graph" : "index");
        do
            damage_word(image, &stored->graph, random);
        while (random_one_in(random, 3));

        if (graph_attach(&graph, image_split(stored->image)) && graph_check(&graph) &&
            router_attach(&router))
        {
            if (history != NULL)
                query_after_changes(&router, history, random);
            else
                query_often(&router, &workspace.search, random);
        }
        memcpy(image.bytes, sound.bytes, image.size);
    }
    workspace_end(&workspace);
    free(sound.bytes);
}

TEST(a_damaged_image_is_refused_or_safe_to_search)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 500);)
    {
        Random random = random_from(seed);
        Network network =
            seed % 10 == 0 ? generate_whole(&random, 20) : generate_network(&random, 20);
        StoredGraph stored;

        if (seed % 10 == 0)
            generate_tilt(&network, random_word(&random));
        stored = stored_graph_make(&network);
        for (int m = 0; m < method_count; m++)
        {
            Router router =
                router_make(methods[m], options_draw(methods[m], &stored.graph, &random));

            damage_image(stored.image, &stored, router, NULL, &random);
            if (methods[m]->build != NULL)
                damage_image(router.image, &stored, router, NULL, &random);
            router_free(&router);
        }
        stored_graph_free(&stored);
        free(network.edges);
    }
}

/* Damages only the last arrays of an index. */
static void
damage_tail(const Method *method, const StoredGraph *stored, uint32_t arrays, Random *random)
{
    Router router = router_make(method, options_default(method, &stored->graph));
    const ImageHeader *header = (const ImageHeader *) router.image.bytes;
    size_t size = 0;

    for (uint32_t i = header->array_count - arrays; i < header->array_count; i++)
        size += (header->array_sizes[i] + 63) / 64 * 64;
    damage_image((Image){router.image.bytes + router.image.size - size, size}, stored, router, NULL,
                 random);
    router_free(&router);
}

TEST(a_damaged_transit_or_label_is_refused_or_safe_to_search)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 200);)
    {
        Random random = random_from(seed);
        Network network = generate_shape(&random, seed % 2 ? SHAPE_GRID : SHAPE_DENSE,
                                         4 + random_below(&random, 16));
        StoredGraph stored = stored_graph_make(&network);

        damage_tail(&ch_method, &stored, 2, &random);
        damage_tail(&labels_method, &stored, graph_has_symmetric_distances(&stored.graph) ? 3 : 5,
                    &random);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

TEST(a_damaged_image_is_refused_or_safe_under_a_delta)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 60);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 12);
        StoredGraph stored = stored_graph_make(&network);
        History history = history_begin(&network);

        history_edit(&history, 8, EDIT_KIND_COUNT, &random);
        for (int m = 0; m < method_count; m++)
        {
            Router router;

            if (!method_is_hierarchy(methods[m]))
                continue;
            router = router_make(methods[m], options_draw(methods[m], &stored.graph, &random));
            damage_image(stored.image, &stored, router, &history, &random);
            damage_image(router.image, &stored, router, &history, &random);
            router_free(&router);
        }
        history_end(&history);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

/* Attaches a copy of the index or, if the method has none, of the graph. */
static bool
attaches(const Router *router, Image copy)
{
    Graph graph;
    bool attached =
        router->method->build != NULL
            ? image_attach(&router->method->image, router->view, router->graph, image_split(copy))
            : graph_attach(&graph, image_split(copy));

    free(copy.bytes);
    return attached;
}

TEST(an_image_of_another_size_or_format_is_refused)
{
    Network network = generate_chain(10);
    StoredGraph stored = stored_graph_make(&network);

    for (int m = 0; m < method_count; m++)
    {
        Router router = router_make(methods[m], options_default(methods[m], &stored.graph));
        Image image = methods[m]->build != NULL ? router.image : stored.image;

        for (size_t size = 0; size < 2 * image.size; size++)
            CHECK(attaches(&router, fixture_copy_image(image, size)) == (size == image.size));
        for (size_t byte = 0; byte < offsetof(ImageHeader, id); byte++)
        {
            Image copy = fixture_copy_image(image, image.size);

            copy.bytes[byte] ^= 1;
            CHECK(!attaches(&router, copy));
        }
        router_free(&router);
    }
    stored_graph_free(&stored);
    free(network.edges);
}
