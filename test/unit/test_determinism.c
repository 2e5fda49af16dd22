/*
 * An image depends on the rows and the options: not on the order of the rows, nor on what memory
 * held before.
 */
#include <stdlib.h>

#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"

/* Its fresh memory differs in every bit from that of the fixtures. */
static void
begin_other_host(TestHost *host)
{
    host_begin(host, SIZE_MAX);
    host->filler = ~host->filler;
}

TEST(a_graph_is_the_same_whatever_the_order_of_rows)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 500);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 60);
        StoredGraph stored = stored_graph_make(&network);
        TestHost host;
        Image again;

        generate_shuffle(&random, &network);
        begin_other_host(&host);
        CHECK(fixture_build_graph(&host.task, &network, &again));
        CHECK(fixture_same_image(stored.image, again));

        host_end(&host);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

static void
build_twice(const Method *method, BuildInput input)
{
    Router router = router_make(method, input);
    TestHost host;
    Image again;

    begin_other_host(&host);
    CHECK(method_build(method, &host.task, &input, &again));
    CHECK(fixture_same_image(router.image, again));
    host_end(&host);
    router_free(&router);
}

TEST(an_index_is_the_same_when_built_twice)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 200);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 60);
        StoredGraph stored = stored_graph_make(&network);

        for (int m = 0; m < method_count; m++)
        {
            if (method_has_index(methods[m]))
                build_twice(methods[m], options_draw(methods[m], &stored.graph, &random));
        }
        stored_graph_free(&stored);
        free(network.edges);
    }
}
