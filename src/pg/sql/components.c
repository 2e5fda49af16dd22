/*
 * byway.components(), and the function by which mark_islands() tells an island.
 */
#include "pg/compat.h"

#include "miscadmin.h"

#include "engine/graph/components.h"
#include "pg/host.h"
#include "pg/results/result.h"
#include "pg/settings.h"
#include "pg/sql/query.h"

static const Router *
router_of(FunctionCallInfo fcinfo)
{
    return router_choose(DatumGetTextPP(argument_required(fcinfo, 0)), NULL, NEED_MANY_ENDS);
}

/*
 * Puts the members of each component in the order of their ids, and returns those of all in that
 * order.
 */
static const Vertex *
sort_members(Task *task, const Graph *graph, const Components *components, uint32 *sizes)
{
    int64_t *ids = task_alloc(task, graph->vertex_count, sizeof(int64_t));
    const Vertex *by_id;

    for (Vertex v = 0; ids != NULL && v < graph->vertex_count; v++)
        ids[v] = graph_vertex_id(graph, v);
    by_id = sort_positions_by_id(task, ids, graph->vertex_count);
    for (uint32 i = 0; task_ok(task) && i < graph->vertex_count; i++)
    {
        uint32 component = components->of_vertex[by_id[i]];

        components->members[component + sizes[component]++] = by_id[i];
    }
    return by_id;
}

/*
 * A component is named after its lowest id.  A vertex that changes have taken away is alone in its
 * own.
 */
PG_FUNCTION_INFO_V1(byway_components);
PGDLLEXPORT Datum
byway_components(PG_FUNCTION_ARGS)
{
    const Router *router = router_of(fcinfo);
    const Graph *graph = router->roads;
    bool are_strong = DatumGetBool(argument_required(fcinfo, 1));
    ResultSet result = result_begin(fcinfo);
    ServerTask *task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    uint32 *sizes = task_alloc_zero(&task->task, graph->vertex_count, sizeof(uint32));
    const Vertex *by_id = NULL;
    Components components;

    if (components_find(&task->task, graph, are_strong, &components))
        by_id = sort_members(&task->task, graph, &components, sizes);
    server_task_check(task, router->graph_name);

    for (uint32 i = 0; by_id != NULL && i < graph->vertex_count; i++)
    {
        uint32 component = components.of_vertex[by_id[i]];
        const Vertex *members = components.members + component;
        int64 name = graph_vertex_id(graph, by_id[i]);

        if (members[0] != by_id[i] || graph_find_vertex(graph, name) != by_id[i])
            continue;
        for (uint32 j = 0; j < sizes[component]; j++)
        {
            CHECK_FOR_INTERRUPTS();
            result_add_row(result,
                           (Datum[]){Int64GetDatum(graph_vertex_id(graph, members[j])),
                                     Int64GetDatum(name), Int64GetDatum(sizes[component])},
                           NULL);
        }
    }
    server_task_destroy(task);
    return (Datum) 0;
}

typedef struct Mainland
{
    const Graph *graph;
    Components large;
} Mainland;

/* The graph and min_edges count as they are at the first call. */
PG_FUNCTION_INFO_V1(byway_is_island);
PGDLLEXPORT Datum
byway_is_island(PG_FUNCTION_ARGS)
{
    Mainland *mainland = fcinfo->flinfo->fn_extra;
    uint32 components[2];

    if (mainland == NULL)
    {
        MemoryContext caller_context = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
        const Router *router = router_of(fcinfo);
        ServerTask *task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);

        mainland = palloc(sizeof(Mainland));
        mainland->graph = router->roads;
        if (components_find(&task->task, mainland->graph, true, &mainland->large))
            components_keep_large(&task->task, mainland->graph, Max(PG_GETARG_INT32(1), 1),
                                  &mainland->large);
        server_task_check(task, router->graph_name);
        fcinfo->flinfo->fn_extra = mainland;
        MemoryContextSwitchTo(caller_context);
    }
    for (int end = 0; end < 2; end++)
    {
        Vertex vertex = graph_find_vertex(mainland->graph, PG_GETARG_INT64(2 + end));

        if (vertex == NO_VERTEX)
            PG_RETURN_NULL();
        components[end] = mainland->large.of_vertex[vertex];
    }
    PG_RETURN_BOOL(components[0] == NO_COMPONENT || components[0] != components[1]);
}
