/*
 * The topology of a customizable hierarchy has the shape that its queries and its schedule rely on.
 */
#include <stdlib.h>

#include "engine/methods/cch/order.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "history.h"

/* More vertices than dissection.c leaves to METIS in one piece */
#define LARGE 31000

static void
check_edges(const Topology *topology, const Graph *graph, const Vertex *rank)
{
    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        CHECK(rank[v] < topology->vertex_count && topology->ids[rank[v]] == graph->vertex_ids[v]);
        for_each_arc (arc, &graph->adjacency[FORWARD], v)
            CHECK(arc->head == v || topology_joins(topology, rank[v], rank[arc->head]));
    }
}

/* By induction, all upper neighbours of a vertex are then joined to one another. */
static void
check_chordal(const Topology *topology)
{
    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        for (uint32_t i = 1; i < topology_degree(topology, v); i++)
            CHECK(topology_joins(topology, topology_parent(topology, v),
                                 topology_heads(topology, v)[i]));
    }
}

/* Each subtree takes up the ranks right below its root. */
static void
check_postorder(const Topology *topology)
{
    uint32_t *descendants = harness_alloc(topology->vertex_count, sizeof(uint32_t));

    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        if (topology_parent(topology, v) != NO_VERTEX)
            descendants[topology_parent(topology, v)] += descendants[v] + 1;
    }
    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        Vertex parent = topology_parent(topology, v);

        CHECK(parent == NO_VERTEX || v - descendants[v] >= parent - descendants[parent]);
    }
    free(descendants);
}

static void
check_lower_arcs(const Topology *topology)
{
    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        for (uint32_t i = topology->first_lower[v]; i < topology->first_lower[v + 1]; i++)
        {
            LowerArc arc = topology->lower[i];

            CHECK(topology_heads(topology, arc.tail)[arc.column] == v);
            CHECK(i == topology->first_lower[v] || topology->lower[i - 1].tail < arc.tail);
        }
    }
}

static Topology
checked_topology(Task *task, const Network *network, const Topology *previous)
{
    StoredGraph stored = stored_graph_make(network);
    Vertex *rank = harness_alloc(stored.graph.vertex_count, sizeof(Vertex));
    Topology topology;

    CHECK(topology_build(task, &stored.graph, NULL, previous, &topology, rank));
    CHECK(topology_check(&topology));
    check_edges(&topology, &stored.graph, rank);
    check_chordal(&topology);
    check_postorder(&topology);
    check_lower_arcs(&topology);
    free(rank);
    stored_graph_free(&stored);
    return topology;
}

TEST(a_topology_is_chordal_and_in_postorder_whether_new_or_repaired)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 400);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, seed % 10 == 0 ? 400 : 40);
        History history = history_begin(&network);
        Topology first;
        TestHost host;

        host_begin(&host, SIZE_MAX);
        first = checked_topology(&host.task, &network, NULL);
        history_edit(&history, 10, EDIT_KIND_COUNT, &random);
        checked_topology(&host.task, &history.rows, &first);
        host_end(&host);
        history_end(&history);
        free(network.edges);
    }
}

static uint32_t
tree_height(const Topology *topology)
{
    uint32_t *depth = harness_alloc(topology->vertex_count, sizeof(uint32_t));
    uint32_t height = 0;

    for (Vertex v = topology->vertex_count; v-- > 0;)
    {
        Vertex parent = topology_parent(topology, v);

        depth[v] = parent != NO_VERTEX ? depth[parent] + 1 : 1;
        height = MAX_OF(height, depth[v]);
    }
    free(depth);
    return height;
}

/* Any order would give the right routes, but only a good one a low tree.  Frees the network. */
static void
expect_potential(Network network, double most)
{
    Topology topology;
    TestHost host;

    host_begin(&host, SIZE_MAX);
    topology = checked_topology(&host.task, &network, NULL);
    CHECK(topology.vertex_count >= LARGE);
    CHECK_THAT(tree_height(&topology) <= most, "the tree is %u high", tree_height(&topology));
    host_end(&host);
    free(network.edges);
}

TEST(a_large_grid_is_dissected)
{
    Random random = random_from(1);
    uint32_t side = (uint32_t) ceil(sqrt(LARGE));

    expect_potential(generate_town(&random, side), 4 * side);
}

/* Every so many edges turn into loops, and the chain falls apart there. */
static Network
broken_chain(uint32_t piece_size)
{
    Network chain = generate_chain(LARGE + 1);

    for (size_t i = piece_size - 1; i < chain.edge_count; i += piece_size)
        chain.edges[i].target = chain.edges[i].source;
    return chain;
}

TEST(a_large_graph_in_pieces_is_dissected)
{
    expect_potential(broken_chain(LARGE - 100), 2 * log2(LARGE));
    expect_potential(broken_chain(10), 10);
}

/* Nothing can be peeled off these, so METIS gets them. */
TEST(a_large_graph_of_separate_cliques_is_dissected)
{
    const int64_t size = 8;
    Network cliques = generate_chain(LARGE * size);

    cliques.edge_count = 0;
    for (int64_t v = 0; v < LARGE; v++)
    {
        for (int64_t other = v - v % size; other < v; other++)
        {
            cliques.edges[cliques.edge_count].source = v;
            cliques.edges[cliques.edge_count++].target = other;
        }
    }
    expect_potential(cliques, (double) size);
}

TEST(a_large_graph_with_nothing_but_loops_is_dissected)
{
    expect_potential(broken_chain(1), 1);
}

TEST(a_tree_is_peeled_to_a_low_one_with_few_shortcuts)
{
    Random random = random_from(1);
    Network tree = generate_chain(LARGE);
    Topology topology;
    TestHost host;

    for (size_t i = 0; i < tree.edge_count; i++)
        tree.edges[i].source = (int64_t) i - random_below(&random, MIN_OF(i + 1, 3));
    host_begin(&host, SIZE_MAX);
    topology = checked_topology(&host.task, &tree, NULL);
    CHECK(topology.arc_count < 2 * tree.edge_count);
    host_end(&host);
    expect_potential(tree, 3 * log2(LARGE));
}

TEST(a_large_star_is_dissected)
{
    Network star = generate_chain(LARGE);

    for (size_t i = 0; i < star.edge_count; i++)
        star.edges[i].source = 0;
    expect_potential(star, 2);
}
