#include "fixture.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"
#include "scene.h"

bool
fixture_build_graph(Task *task, const Network *network, Image *image)
{
    GraphBuilder builder;

    scene_network(network);
    graph_builder_begin(&builder, task, network->directed);
    builder.negative_costs = network->negative_costs;
    for (size_t i = 0; i < network->edge_count; i++)
    {
        if (!graph_builder_add(&builder, &network->edges[i]))
            return false;
    }
    return graph_builder_finish(&builder, image);
}

Image
fixture_copy_image(Image image, size_t size)
{
    Image copy = {harness_alloc(size, 1), size};

    memcpy(copy.bytes, image.bytes, size < image.size ? size : image.size);
    return copy;
}

bool
fixture_same_image(Image a, Image b)
{
    return a.size == b.size && memcmp(a.bytes, b.bytes, a.size) == 0;
}

StoredGraph
stored_graph_make(const Network *network)
{
    StoredGraph stored;
    TestHost host;
    Image image;

    host_begin(&host, SIZE_MAX);
    CHECK(fixture_build_graph(&host.task, network, &image) && task_ok(&host.task));
    CHECK_THAT(host.live_blocks == 1, "the builder kept more than the image");
    stored.image = fixture_copy_image(image, image.size);
    host_end(&host);

    CHECK(graph_attach(&stored.graph, image_split(stored.image)));
    CHECK(graph_check(&stored.graph));
    return stored;
}

void
stored_graph_free(StoredGraph *stored)
{
    free(stored->image.bytes);
}

bool
router_attach(const Router *router)
{
    const Method *method = router->method;

    return method->build == NULL ||
           (image_attach(&method->image, router->view, router->graph, image_split(router->image)) &&
            method->image.check(router->view, router->graph));
}

Router
router_make(const Method *method, BuildInput input)
{
    Router router = {.method = method, .graph = input.graph};
    TestHost host;
    Image image;

    if (method->build == NULL)
        return router;

    host_begin(&host, SIZE_MAX);
    CHECK(method_build(method, &host.task, &input, &image) && task_ok(&host.task));
    router.image = fixture_copy_image(image, image.size);
    host_end(&host);

    router.view = harness_alloc(1, method->image.view_size);
    CHECK(router_attach(&router));
    return router;
}

void
router_free(Router *router)
{
    free(router->image.bytes);
    free(router->view);
}

Router
router_copy(const Router *router)
{
    Router copy = {router->method, router->graph,
                   .view = harness_alloc(1, router->method->image.view_size)};

    memcpy(copy.view, router->view, router->method->image.view_size);
    return copy;
}

uint32_t
router_extent(const Router *router)
{
    return method_extent(router->method, router->view, router->graph);
}

void
workspace_begin(Workspace *workspace, uint32_t capacity)
{
    host_begin(&workspace->host, SIZE_MAX);
    CHECK(search_init(&workspace->search, &workspace->host.task, capacity));
    workspace->route = route_empty(&workspace->host.task);
}

Route *
route_of(const Search *search)
{
    return &((Workspace *) ((const char *) search - offsetof(Workspace, search)))->route;
}

TerminalSet
fixture_terminals(Task *task, const Graph *graph, Direction side, VertexSet set)
{
    TerminalSet terminals;

    CHECK(terminals_of_vertices(task, graph, side, set.vertices, set.count, &terminals));
    return terminals;
}

void
workspace_end(Workspace *workspace)
{
    host_end(&workspace->host);
}

bool
router_query(const Router *router, Search *search, Vertex start, Vertex end)
{
    const Graph *graph = router->graph;
    bool finished;

    CHECK(router_extent(router) <= search->capacity);
    CHECK(start < graph->vertex_count && end < graph->vertex_count);
    scene_note(NOTE_QUERY, "%" PRId64 " to %" PRId64, graph_vertex_id(graph, start),
               graph_vertex_id(graph, end));

    finished =
        finder_find_pair(router_finder(router), search, start, end) &&
        (isinf(search->cost) || finder_unpack(router_finder(router), search, route_of(search)));
    CHECK(finished == task_ok(search->task));
    return finished;
}

bool
fixture_edge_route(Finder finder, Search *search, const EdgePoint *start, const EdgePoint *end,
                   EdgeRoute *way)
{
    StateSpace space = {*finder.graph, .roads = *finder.graph};

    return edge_route_find(&(Traveller){&space, finder, search, route_of(search)},
                           (Place){1, start}, (Place){1, end}, true, way);
}
