/*
 * Every method against the reference, on random networks and with random options.
 */
#include <stdlib.h>

#include "generate.h"
#include "harness.h"
#include "options.h"
#include "verify.h"

#define SHARED_CAPACITY 1000

/*
 * Mostly uses the shared workspace, as a backend would, with whatever other graphs and methods left
 * in it.  Its spare room would hide an overrun, so now and then one of the exact size stands in.
 */
static void
compare_methods(const Network *network, Search *shared, Random *random)
{
    StoredGraph stored = stored_graph_make(network);
    Reference reference = reference_make(network);
    Workspace tight;

    workspace_begin(&tight, stored.graph.vertex_count);
    for (int m = 0; m < method_count; m++)
    {
        Router router = router_make(methods[m], options_draw(methods[m], &stored.graph, random));
        Search *search = random_one_in(random, 4) ? &tight.search : shared;

        verify_some_routes(&router, search, &reference, random);
        router_free(&router);
    }
    workspace_end(&tight);
    reference_free(&reference);
    stored_graph_free(&stored);
}

static void
compare_on_networks(uint64_t count, Network (*generate)(Random *random))
{
    Workspace shared;

    workspace_begin(&shared, SHARED_CAPACITY);
    for (uint64_t seed = 0; harness_next_seed(&seed, count);)
    {
        Random random = random_from(seed);
        Network network = generate(&random);

        compare_methods(&network, &shared.search, &random);
        free(network.edges);
    }
    workspace_end(&shared);
}

static Network
tiny_network(Random *random)
{
    return generate_network(random, 10);
}

static Network
small_network(Random *random)
{
    return generate_network(random, 60);
}

static Network
road_network(Random *random)
{
    Shape shape = random_one_in(random, 4) ? SHAPE_GRID : SHAPE_ROADS;

    return generate_shape(random, shape, 150 + random_below(random, 400));
}

/* Large enough for its centre to be too busy to contract, even with default options */
static Network
star_network(Random *random)
{
    return generate_shape(random, SHAPE_STAR, 150 + random_below(random, 150));
}

TEST(routes_match_the_reference_on_tiny_networks)
{
    compare_on_networks(4000, tiny_network);
}

TEST(routes_match_the_reference_on_small_networks)
{
    compare_on_networks(1500, small_network);
}

TEST(routes_match_the_reference_on_roads_and_grids)
{
    compare_on_networks(150, road_network);
}

TEST(routes_match_the_reference_on_large_stars)
{
    compare_on_networks(40, star_network);
}

/* A backend may map a graph again, and keep its view of the index. */
TEST(a_view_does_not_point_into_its_graph)
{
    Random random = random_from(1);
    Network town = generate_town(&random, 5);
    StoredGraph second = stored_graph_make(&town);

    for (int m = 0; m < method_count; m++)
    {
        StoredGraph first = stored_graph_make(&town);
        Router router = router_make(methods[m], options_default(methods[m], &first.graph));

        stored_graph_free(&first);
        router.graph = &second.graph;
        verify_router(&router, &town, &random);
        router_free(&router);
    }
    stored_graph_free(&second);
    free(town.edges);
}
