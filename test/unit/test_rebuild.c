/*
 * A customizable index that is built with its predecessor keeps as much of the topology as it can.
 */
#include <stdlib.h>

#include "engine/methods/cch/cch.h"
#include "engine/methods/cch/metric.h"
#include "generate.h"
#include "harness.h"
#include "history.h"
#include "options.h"
#include "verify.h"

#define TOWN_SIDE 24
#define TOWN_SIZE (TOWN_SIDE * TOWN_SIDE)

/* A graph and its index, which need nothing of their predecessors */
typedef struct Edition
{
    StoredGraph stored;
    Router router;
} Edition;

/* The metric is not stored, so it must follow from the graph and the topology alone. */
static void
check_derivation(const Router *router)
{
    ImagePair built = image_split(router->image);
    ImageWriter writer = {0};
    TestHost host;
    Image derived;

    host_begin(&host, SIZE_MAX);
    CHECK(cch_method.image.derive(&host.task, router->graph, built.topology, &writer));
    CHECK(image_assemble(&host.task, &writer, &derived));
    CHECK(fixture_same_image(derived, built.metric));
    host_end(&host);
}

/* Builds it with drawn options, and verifies its routes.  `previous` may be NULL. */
static Edition *
edition_make(const Network *rows, const Edition *previous, Random *random)
{
    Edition *edition = harness_alloc(1, sizeof(Edition));
    BuildInput input;

    edition->stored = stored_graph_make(rows);
    input = options_draw(&cch_method, &edition->stored.graph, random);
    input.previous = previous != NULL ? previous->router.view : NULL;
    edition->router = router_make(&cch_method, input);
    verify_router(&edition->router, rows, random);
    check_derivation(&edition->router);
    return edition;
}

static void
edition_free(Edition *edition)
{
    router_free(&edition->router);
    stored_graph_free(&edition->stored);
    free(edition);
}

static const Topology *
topology_of(const Edition *edition)
{
    return &((const Metric *) edition->router.view)->topology;
}

static Image
topology_bytes(const Edition *edition)
{
    Image image = image_split(edition->router.image).topology;
    char *start = (char *) topology_of(edition)->first_arc_count; /* after the drawn options */

    return (Image){start, image.bytes + image.size - start};
}

static bool
same_topology(const Edition *a, const Edition *b)
{
    return fixture_same_image(topology_bytes(a), topology_bytes(b));
}

/* Too few vertices go for the order to wear out.  They all come back in the end. */
TEST(changes_to_existing_edges_leave_the_topology_as_it_is)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 150);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, seed % 3 == 0 ? 60 : 16);
        History history = history_begin(&network);
        Edition *first = edition_make(&network, NULL, &random);
        EditKind kinds = first->stored.graph.vertex_count <= 16 ? EDITS_IN_PLACE : EDIT_ISOLATE;
        Edition *last = edition_make(&network, first, &random);

        for (int step = 0; step < 4; step++)
        {
            Edition *next;

            history_edit(&history, 4, kinds, &random);
            next = edition_make(step < 3 ? &history.rows : &network, last, &random);
            CHECK(same_topology(first, next));
            CHECK(router_extent(&next->router) == first->stored.graph.vertex_count);
            edition_free(last);
            last = next;
        }
        edition_free(last);
        edition_free(first);
        history_end(&history);
        free(network.edges);
    }
}

/* A postorder may swap whole subtrees, but not two vertices that are joined. */
static bool
keeps_order(const Edition *old, const Edition *new)
{
    const Topology *topology = topology_of(new);
    const Vertex *old_rank = ((const Metric *) old->router.view)->rank;

    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        Vertex tail = graph_find_vertex(&old->stored.graph, topology->ids[v]);

        for (uint32_t i = 0; tail != NO_VERTEX && i < topology_degree(topology, v); i++)
        {
            int64_t head_id = topology->ids[topology_heads(topology, v)[i]];
            Vertex head = graph_find_vertex(&old->stored.graph, head_id);

            if (head == NO_VERTEX || old_rank[head] < old_rank[tail])
                return false;
        }
    }
    return true;
}

typedef void Development(History *history, Random *random);

/* Either the order is kept, or the topology is that of a build from scratch. */
static void
develop_towns(Development *develop, bool order_is_kept)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 4);)
    {
        Random random = random_from(seed);
        Network town = generate_town(&random, TOWN_SIDE);
        History history = history_begin(&town);
        Edition *old = edition_make(&town, NULL, &random);
        Edition *new;
        Edition *fresh;

        develop(&history, &random);
        new = edition_make(&history.rows, old, &random);
        fresh = edition_make(&history.rows, NULL, &random);
        CHECK(!same_topology(old, new));
        CHECK(keeps_order(old, new) == order_is_kept);
        CHECK(same_topology(new, fresh) == !order_is_kept);

        edition_free(fresh);
        edition_free(new);
        edition_free(old);
        history_end(&history);
        free(town.edges);
    }
}

static void
add_street(History *history, int64_t source, int64_t target)
{
    history_insert(history, (Edge){-1, source, target, {5, 5}});
}

static void
add_few_diagonals(History *history, Random *random)
{
    for (int i = 0; i < 3; i++)
    {
        int64_t corner = TOWN_SIDE * (int64_t) random_below(random, TOWN_SIDE - 2);

        corner += random_below(random, TOWN_SIDE - 1);
        add_street(history, corner, corner + (i == 0 ? 2 * TOWN_SIDE : TOWN_SIDE) + 1);
    }
}

static void
add_dead_ends(History *history, int count, Random *random)
{
    for (int i = 0; i < count; i++)
        add_street(history, random_below(random, TOWN_SIZE), TOWN_SIZE + i);
}

static void
add_few_dead_ends(History *history, Random *random)
{
    add_dead_ends(history, 5, random);
}

TEST(a_few_new_edges_or_vertices_keep_the_order)
{
    develop_towns(add_few_diagonals, true);
    develop_towns(add_few_dead_ends, true);
}

static void
add_many_ferries(History *history, Random *random)
{
    for (int i = 0; i < TOWN_SIZE / 4; i++)
        add_street(history, i, random_below(random, TOWN_SIZE));
}

static void
add_many_dead_ends(History *history, Random *random)
{
    add_dead_ends(history, TOWN_SIZE / 2, random);
}

static void
demolish_half(History *history, Random *random)
{
    (void) random;
    for (size_t row = history->rows.edge_count; row-- > 0;)
    {
        if (history->rows.edges[row].target >= TOWN_SIZE / 2)
            history_delete(history, row);
    }
}

TEST(many_new_edges_or_new_or_lost_vertices_bring_a_new_order)
{
    develop_towns(add_many_ferries, false);
    develop_towns(add_many_dead_ends, false);
    develop_towns(demolish_half, false);
}

/* Wear is measured from the last new order, so small steps cannot pile it up for ever. */
TEST(a_long_chain_of_rebuilds_stays_right_and_lean)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 20);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 80);
        History history = history_begin(&network);
        Edition *last = edition_make(&network, NULL, &random);

        for (int step = 0; step < 50; step++)
        {
            Edition *next;
            const Topology *topology;

            history_edit(&history, 1 + random_below(&random, 8), EDIT_KIND_COUNT, &random);
            if (random_one_in(&random, 20))
                history_roll_back(&history, random_below(&random, history.change_count));
            next = edition_make(&history.rows, last, &random);
            topology = topology_of(next);
            CHECK(topology->arc_count <= 1.125 * *topology->first_arc_count + 16);
            CHECK(*topology->first_arc_count == topology->arc_count ||
                  *topology->first_arc_count == *topology_of(last)->first_arc_count);
            edition_free(last);
            last = next;
        }
        edition_free(last);
        history_end(&history);
        free(network.edges);
    }
}
