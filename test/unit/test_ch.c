/*
 * What is particular to contraction hierarchies.
 */
#include <stdlib.h>

#include "engine/ch/ch.h"
#include "engine/ch/hierarchy.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"

#define CHAIN_LENGTH 2000

/* A hierarchy that contracted nothing would still give the right routes. */
TEST(a_hierarchy_settles_few_vertices)
{
    Network chain = generate_chain(CHAIN_LENGTH);
    StoredGraph stored = stored_graph_make(&chain);
    Router router = router_make(&ch_method, options_default(&ch_method, &stored.graph));
    Workspace workspace;

    workspace_begin(&workspace, CHAIN_LENGTH);
    for (Vertex v = 0; v < CHAIN_LENGTH; v++)
    {
        CHECK(router_query(&router, &workspace.search, v, CHAIN_LENGTH - 1 - v));
        CHECK(workspace.search.settled <= 4 * log2(CHAIN_LENGTH));
    }
    workspace_end(&workspace);
    router_free(&router);
    stored_graph_free(&stored);
    free(chain.edges);
}

/*
 * Makes each shortcut stand for the one before it, twice.  That passes the check, and a route
 * doubles with each level, which damage to a few random words is unlikely to achieve.
 */
static void
double_shortcuts(const Hierarchy *hierarchy, const Graph *graph)
{
    for (uint32_t i = 1; i < hierarchy->shortcut_count; i++)
    {
        Link previous = graph->arc_count + i - 1;

        ((Shortcut *) hierarchy->shortcuts)[i] = (Shortcut){{previous, previous}};
    }
}

/* Shortcuts are nested less deeply than the stack allows in a short chain, and more in a long. */
TEST(endless_shortcuts_are_reported_as_damage)
{
    for (uint32_t length = 10; length <= 200; length++)
    {
        Network chain = generate_chain(length);
        StoredGraph stored = stored_graph_make(&chain);
        Router router = router_make(&ch_method, options_default(&ch_method, &stored.graph));
        Workspace workspace;

        double_shortcuts(router.view, &stored.graph);
        CHECK(router_attach(&router));
        workspace_begin(&workspace, length);
        for (Vertex v = 0; v < length; v++)
        {
            if (!router_query(&router, &workspace.search, v, length - 1 - v))
                break;
        }
        CHECK(workspace.host.task.status == TASK_DAMAGED);

        workspace_end(&workspace);
        router_free(&router);
        stored_graph_free(&stored);
        free(chain.edges);
    }
}
