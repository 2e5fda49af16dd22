/*
 * After a query, every method can say which vertices it has settled, and by which arcs.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "engine/methods/acyclic/acyclic.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "verify.h"

#define QUERIES_PER_INDEX 6

static Reference
reversed_reference(const Network *network)
{
    Network reversed = *network;
    Reference reference;

    reversed.edges = harness_alloc(network->edge_count, sizeof(Edge));
    for (size_t i = 0; i < network->edge_count; i++)
    {
        reversed.edges[i] = network->edges[i];
        reversed.edges[i].source = network->edges[i].target;
        reversed.edges[i].target = network->edges[i].source;
    }
    reference = reference_make(&reversed);
    free(reversed.edges);
    return reference;
}

/* The arc as one side travels it: the backward side against its direction */
static Move
move_along(const Graph *graph, const Reference *reference, Direction side, ArcId arc_id)
{
    size_t ends[2];

    CHECK(arc_id < graph->arc_count);
    ends[0] = reference_position(reference, graph->vertex_ids[graph_tail(graph, arc_id)]);
    ends[1] = reference_position(reference, graph->vertex_ids[graph_arc(graph, arc_id).head]);
    return (Move){ends[side], ends[opposite(side)], graph_arc(graph, arc_id).cost,
                  graph->edge_ids[arc_id]};
}

/* Returns how many vertices that side has settled.  The reference runs in its direction. */
static uint64_t
check_side(const Router *router, const Search *search, Direction side, Reference *reference,
           size_t origin)
{
    const Frontier *frontier = &search->frontiers[side];
    bool *seen = harness_alloc(reference->vertex_count, sizeof(bool));
    uint64_t count = 0;

    for (uint32_t i = 0; i < frontier->reached_count; i++)
    {
        Vertex vertex = frontier->reached[i];
        Cost cost = frontier_cost(frontier, vertex);
        Move move = {origin, origin, 0, 0};
        Cost least;

        if (!frontier_is_settled(frontier, vertex))
            continue;
        if (frontier_parent(frontier, vertex) != NO_VERTEX)
        {
            move = move_along(
                router->graph, reference, side,
                router->method->arrival(router->view, router->graph, search, side, vertex));
            CHECK(reference_allows(reference, move));
        }
        CHECK_THAT(!seen[move.to], "%" PRId64 " is settled twice", reference->ids[move.to]);
        seen[move.to] = true;
        count++;

        /* A search that leaves out arcs may settle a vertex too dearly, but never too cheaply. */
        least = reference_distance(reference, origin, move.from) + move.cost;
        CHECK_THAT(cost >= least || reference_agrees(reference, cost, least),
                   "%" PRId64 " is settled at %.17g, but by that arc it costs %.17g or more",
                   reference->ids[move.to], cost, least);
    }
    CHECK(seen[origin] == (count > 0));
    free(seen);
    return count;
}

static void
check_query(const Router *router, Search *search, Reference references[2], Random *random)
{
    size_t from = random_below(random, references->vertex_count);
    size_t to = random_below(random, references->vertex_count);
    uint64_t count;

    verify_route(router, search, &references[FORWARD], from, to);
    if (router->method->recall != NULL)
        router->method->recall(router->view, search);
    count = check_side(router, search, FORWARD, &references[FORWARD], from) +
            check_side(router, search, BACKWARD, &references[BACKWARD], to);

    /* That method counts only the vertices that pass through its queue. */
    CHECK(router->method == &acyclic_method ? count >= search->settled : count == search->settled);
    CHECK(count > 0 || from == to || isinf(search->cost));
}

TEST(each_settled_vertex_is_reached_by_a_real_arc_and_counted_once)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 200);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 40);
        StoredGraph stored = stored_graph_make(&network);
        Reference references[] = {reference_make(&network), reversed_reference(&network)};
        Workspace workspace;

        workspace_begin(&workspace, stored.graph.vertex_count);
        for (int m = 0; m < method_count; m++)
        {
            Router router =
                router_make(methods[m], options_draw(methods[m], &stored.graph, &random));

            for (int i = 0; i < QUERIES_PER_INDEX && stored.graph.vertex_count > 0; i++)
                check_query(&router, &workspace.search, references, &random);
            router_free(&router);
        }
        workspace_end(&workspace);
        reference_free(&references[FORWARD]);
        reference_free(&references[BACKWARD]);
        stored_graph_free(&stored);
        free(network.edges);
    }
}
