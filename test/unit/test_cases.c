/*
 * Small inputs that have broken other routers, each standing for a kind of fault.
 */
#include <float.h>

#include "harness.h"
#include "options.h"
#include "verify.h"

/* Enough draws to meet every choice, and each number at its minimum */
#define OPTION_DRAWS 24

/* A few edges need a few kilobytes, whatever their ids. */
#define LITTLE_MEMORY 16384

#define DIRECTED(rows) ((Network){true, LENGTH_OF(rows), .edges = (rows)})

typedef struct Answer
{
    Cost cost;
    uint32_t length;
    int64_t edge_ids[3];
} Answer;

static const Answer no_route = {.cost = INFINITE_COST};

static void
check_answer(const Graph *graph, const Search *search, const Answer *answer)
{
    CHECK_THAT(search->cost == answer->cost, "the cost is %.17g, not %.17g", search->cost,
               answer->cost);
    if (isinf(answer->cost))
        return;
    CHECK(route_of(search)->length == answer->length);
    for (uint32_t i = 0; i < answer->length; i++)
        CHECK(graph->edge_ids[route_of(search)->arc_ids[i]] == answer->edge_ids[i]);
}

/* Every method gives this answer, and agrees with the reference on all other pairs. */
static void
expect(Network network, int64_t from, int64_t to, Answer answer)
{
    Reference reference = reference_make(&network);

    for (uint64_t seed = 0; harness_next_seed(&seed, OPTION_DRAWS);)
    {
        Random random = random_from(seed);
        StoredGraph stored = stored_graph_make(&network);
        const Graph *graph = &stored.graph;
        Workspace workspace;

        workspace_begin(&workspace, graph->vertex_count);
        for (int m = 0; m < method_count; m++)
        {
            Router router =
                router_make(methods[m], seed == 1 ? options_default(methods[m], graph)
                                                  : options_draw(methods[m], graph, &random));

            verify_route(&router, &workspace.search, &reference,
                         reference_position(&reference, from), reference_position(&reference, to));
            check_answer(graph, &workspace.search, &answer);
            verify_all_routes(&router, &workspace.search, &reference);
            CHECK(stored.image.size + router.image.size + workspace.host.peak_bytes <
                  LITTLE_MEMORY);
            router_free(&router);
        }
        workspace_end(&workspace);
        stored_graph_free(&stored);
    }
    reference_free(&reference);
}

TEST(the_cheaper_parallel_edge_is_taken)
{
    Edge edges[] = {{1, 5, 6, {7, CLOSED}}, {2, 5, 6, {3, CLOSED}}};

    expect(DIRECTED(edges), 5, 6, (Answer){3, 1, {2}});
}

TEST(two_searches_go_on_past_their_first_meeting)
{
    Edge edges[] = {{1, 1, 2, {4, 4}}, {2, 2, 3, {4, 4}}, {3, 3, 1, {7, 7}}};

    expect(DIRECTED(edges), 3, 1, (Answer){7, 1, {3}});
}

TEST(free_cycles_are_left_out)
{
    Edge edges[] = {{1, 1, 2, {0, CLOSED}},
                    {2, 2, 1, {0, CLOSED}},
                    {3, 2, 2, {0, CLOSED}},
                    {4, 2, 3, {5, CLOSED}}};

    expect(DIRECTED(edges), 1, 3, (Answer){5, 2, {1, 4}});
    expect(DIRECTED(edges), 2, 2, (Answer){.cost = 0});
}

TEST(large_costs_do_not_overflow)
{
    Edge edges[] = {{1, 1, 2, {3e9, CLOSED}}, {2, 2, 3, {3e9, CLOSED}}, {3, 3, 4, {3e9, CLOSED}}};

    expect(DIRECTED(edges), 1, 4, (Answer){9e9, 3, {1, 2, 3}});
}

TEST(a_detour_of_infinite_cost_does_no_harm)
{
    Edge edges[] = {
        {1, 1, 2, {DBL_MAX, CLOSED}}, {2, 2, 3, {DBL_MAX, CLOSED}}, {3, 1, 3, {1, CLOSED}}};

    expect(DIRECTED(edges), 1, 3, (Answer){1, 1, {3}});
}

TEST(far_apart_ids_take_little_memory)
{
    const int64_t far = INT64_C(9000000000000000000);
    Edge edges[] = {{1, 0, -7, {1, CLOSED}}, {2, -7, far, {1, CLOSED}}};
    Network network = DIRECTED(edges);
    TestHost host;
    Image image;

    host_begin(&host, LITTLE_MEMORY);
    CHECK(fixture_build_graph(&host.task, &network, &image));
    host_end(&host);
    expect(network, 0, far, (Answer){2, 2, {1, 2}});
}

/* The engine has no NULL: the server threads one over as a closed direction. */
TEST(closed_edges_give_no_route_and_no_error)
{
    Edge edges[] = {
        {1, 1, 2, {-1, CLOSED}}, {2, 2, 3, {CLOSED, CLOSED}}, {3, 3, 4, {INFINITE_COST, CLOSED}}};

    for (int64_t from = 1; from <= 4; from++)
    {
        for (int64_t to = 1; to <= 4; to++)
            expect(DIRECTED(edges), from, to, from == to ? (Answer){.cost = 0} : no_route);
    }
}

TEST(islands_have_routes_within_and_none_between)
{
    Edge edges[] = {{1, 1, 2, {1, 1}}, {2, 8, 9, {1, 1}}};

    expect(DIRECTED(edges), 9, 8, (Answer){1, 1, {2}});
    expect(DIRECTED(edges), 1, 8, no_route);
}

TEST(an_undirected_edge_has_its_lower_cost_both_ways)
{
    Edge edges[] = {{1, 1, 2, {9, 2}}, {2, 3, 2, {5, CLOSED}}};

    expect((Network){false, LENGTH_OF(edges), .edges = edges}, 1, 3, (Answer){7, 2, {1, 2}});
    expect(DIRECTED(edges), 1, 3, no_route);
}
