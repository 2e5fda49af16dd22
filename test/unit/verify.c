#include "verify.h"

#include <inttypes.h>
#include <stdlib.h>

#include "harness.h"
#include "scene.h"

/* Networks up to this size are asked for every route, and larger ones for a sample. */
#define MAX_EXHAUSTIVE_SIZE 12
#define SAMPLED_STARTS 6
#define SAMPLED_ENDS 20

void
verify_path(const Graph *graph, const Search *search, const Reference *reference, size_t from,
            size_t to)
{
    const Route *route = route_of(search);
    bool *visited = harness_alloc(reference->vertex_count, sizeof(bool));
    size_t here = from;
    double total = 0;
    double cost;

    CHECK(graph_vertex_id(graph, route->start) == reference->ids[from]);
    visited[from] = true;
    for (uint32_t step = 0; step < route->length; step++)
    {
        Arc arc = graph_arc(graph, route->arc_ids[step]);
        int64_t head_id = graph_vertex_id(graph, arc.head);
        Move move = {here, reference_position(reference, head_id), graph_own_cost(graph, arc.id),
                     graph_edge_id(graph, route->arc_ids[step])};

        CHECK(graph_vertex_id(graph, graph_tail(graph, route->arc_ids[step])) ==
              reference->ids[here]);
        CHECK_THAT(reference_allows(reference, move),
                   "no edge %" PRId64 " leads from %" PRId64 " to %" PRId64 " for %.17g",
                   move.edge_id, reference->ids[here], head_id, move.cost);
        CHECK_THAT(!visited[move.to], "the route visits %" PRId64 " twice", head_id);
        visited[move.to] = true;
        total += move.cost;
        here = move.to;
    }
    free(visited);

    CHECK_THAT(here == to, "the route ends at %" PRId64, reference->ids[here]);
    cost = graph_own_distance(graph, route->start, graph_find_vertex(graph, reference->ids[to]),
                              search->cost);
    CHECK_THAT(reference_agrees(reference, total, cost),
               "the route's edges add up to %.17g, not %.17g", total, cost);
}

void
verify_route(const Router *router, Search *search, Reference *reference, size_t from, size_t to)
{
    const Graph *graph = router->graph;
    double expected = reference_distance(reference, from, to);
    Vertex start = graph_find_vertex(graph, reference->ids[from]);
    Vertex end = graph_find_vertex(graph, reference->ids[to]);
    double cost;

    CHECK_THAT(router_query(router, search, start, end), "the query failed with status %d",
               search->task->status);
    cost = graph_own_distance(graph, start, end, search->cost);
    CHECK_THAT(reference_agrees(reference, cost, expected), "the cost is %.17g, not %.17g", cost,
               expected);
    if (isfinite(expected))
        verify_path(graph, search, reference, from, to);
}

void
verify_all_routes(const Router *router, Search *search, Reference *reference)
{
    for (size_t from = 0; from < reference->vertex_count; from++)
    {
        for (size_t to = 0; to < reference->vertex_count; to++)
            verify_route(router, search, reference, from, to);
    }
}

void
verify_some_routes(const Router *router, Search *search, Reference *reference, Random *random)
{
    if (reference->vertex_count <= MAX_EXHAUSTIVE_SIZE)
    {
        verify_all_routes(router, search, reference);
        return;
    }

    for (int i = 0; i < SAMPLED_STARTS; i++)
    {
        size_t from = random_below(random, reference->vertex_count);

        for (int j = 0; j < SAMPLED_ENDS; j++)
            verify_route(router, search, reference, from,
                         random_below(random, reference->vertex_count));
    }
}

void
verify_router(const Router *router, const Network *network, Random *random)
{
    Reference reference = reference_make(network);
    Workspace workspace;

    scene_network(network);
    workspace_begin(&workspace, router_extent(router));
    verify_some_routes(router, &workspace.search, &reference, random);
    workspace_end(&workspace);
    reference_free(&reference);
}
