/*
 * A damaged image is refused or is safe to search.  Its answers may be wrong, since finding that
 * out is the checksum's job, but each query ends and stays within its arrays.
 */
#include <stdlib.h>
#include <string.h>

#include "fixture.h"
#include "generate.h"
#include "harness.h"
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

/* Asks as the server does: by id, and reading every arc of the answer. */
static void
query_safely(const Router *router, Search *search, Random *random)
{
    const Graph *graph = router->graph;
    Vertex ends[2];

    for (int i = 0; i < 2; i++)
    {
        int64_t id = graph->vertex_ids[random_below(random, graph->vertex_count)];

        ends[i] = graph_find_vertex(graph, id);
        if (ends[i] == NO_VERTEX)
            return;
    }

    if (!router_query(router, search, ends[0], ends[1]))
    {
        CHECK(search->task->status == TASK_DAMAGED);
        search->task->status = TASK_OK;
        return;
    }
    CHECK(search->cost >= 0);
    for (uint32_t i = 0; isfinite(search->cost) && i < search->route.length; i++)
        CHECK(graph_arc(graph, search->route.links[i])->head < graph->vertex_count);
}

/* Damages `image`, which is the graph's or the router's, in many ways, and mends it after each. */
static void
damage_image(Image image, const StoredGraph *stored, Router router, Random *random)
{
    Image sound = fixture_copy_image(image, image.size);
    Workspace workspace;
    Graph graph;

    router.graph = &graph;
    workspace_begin(&workspace, stored->graph.vertex_count);
    for (int damage = 1; damage <= DAMAGES_PER_IMAGE; damage++)
    {
        scene_note(NOTE_FAULT, "damage %d to the %s", damage,
                   image.bytes == router.image.bytes ? "index" : "graph");
        do
            damage_word(image, &stored->graph, random);
        while (random_one_in(random, 3));

        if (graph_attach(&graph, stored->image) && graph_check(&graph) && router_attach(&router))
        {
            for (int i = 0; i < QUERIES_PER_DAMAGE && graph.vertex_count > 0; i++)
                query_safely(&router, &workspace.search, random);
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
        Network network = generate_network(&random, 20);
        StoredGraph stored = stored_graph_make(&network);

        for (int m = 0; m < method_count; m++)
        {
            Router router =
                router_make(methods[m], options_draw(methods[m], &stored.graph, &random));

            damage_image(stored.image, &stored, router, &random);
            if (method_has_index(methods[m]))
                damage_image(router.image, &stored, router, &random);
            router_free(&router);
        }
        stored_graph_free(&stored);
        free(network.edges);
    }
}

/* Attaches a copy of the index or, if the method has none, of the graph. */
static bool
attaches(const Router *router, Image copy)
{
    Graph graph;
    bool attached = method_has_index(router->method)
                        ? method_attach(router->method, router->view, router->graph, copy)
                        : graph_attach(&graph, copy);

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
        Image image = method_has_index(methods[m]) ? router.image : stored.image;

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
