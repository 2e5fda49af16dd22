/*
 * byway.reachable(): the vertices within a cost of some starts, as a forest.
 */
#include "pg/compat.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/array.h"

#include "engine/queries/reach_turns.h"
#include "pg/host.h"
#include "pg/results/result.h"
#include "pg/settings.h"
#include "pg/sql/query.h"

enum
{
    ARG_GRAPH,
    ARG_STARTS,
    ARG_MAX_COST,
    ARG_START_COSTS,
    ARG_INBOUND,
    ARG_METHOD,
    ARG_MISSING_OK
};

typedef struct Elements
{
    int count;
    Datum *values;
    bool *nulls;
} Elements;

/* For an array of 8-byte numbers */
static Elements
elements_of(FunctionCallInfo fcinfo, int argument, Oid type)
{
    Elements elements = {0};

    if (!PG_ARGISNULL(argument))
        deconstruct_array(PG_GETARG_ARRAYTYPE_P(argument), type, 8, FLOAT8PASSBYVAL,
                          TYPALIGN_DOUBLE, &elements.values, &elements.nulls, &elements.count);
    return elements;
}

/* A start whose id or cost is null is left out. */
static void
read_origins(FunctionCallInfo fcinfo, const Router *router, Reach *reach)
{
    Elements ids = elements_of(fcinfo, ARG_STARTS, INT8OID);
    Elements costs = elements_of(fcinfo, ARG_START_COSTS, FLOAT8OID);
    bool has_costs = !PG_ARGISNULL(ARG_START_COSTS);
    Origin *origins = MemoryContextAllocHuge(CurrentMemoryContext, ids.count * sizeof(Origin));

    if (has_costs && !PG_ARGISNULL(ARG_STARTS) && costs.count != ids.count)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("start_costs must have one cost for each start"),
                errdetail("It has %d, and start_vids has %d.", costs.count, ids.count));

    for (int i = 0; i < ids.count; i++)
    {
        Origin *origin = &origins[reach->origin_count];

        CHECK_FOR_INTERRUPTS();
        if (ids.nulls[i] || (has_costs && costs.nulls[i]))
            continue;
        origin->cost = has_costs ? query_check_cost(router->roads, DatumGetFloat8(costs.values[i]),
                                                    "start_costs")
                                 : 0;
        origin->vertex = router_find_vertex(router, DatumGetInt64(ids.values[i]),
                                            argument_flag(fcinfo, ARG_MISSING_OK));
        reach->origin_count += origin->vertex != NO_VERTEX;
    }
    reach->origins = origins;
}

/* Without `arcs`, each is looked for at the child, or a hub's would all be read for each child. */
static void
add_rows(ResultSet result, const Graph *graph, const Reach *reach, const Arc *arcs)
{
    for (uint32 i = 0; i < reach->count; i++)
    {
        Reached it = reach->reached[i];
        ArcRange arrivals = graph_arcs(graph, opposite(reach->direction), it.vertex);
        bool is_root = it.parent == NO_VERTEX;
        ArcId arc_id = is_root        ? NO_ARC
                       : arcs != NULL ? arcs[i].id
                                      : arcs_find(arrivals, it.parent).id;
        Datum row[] = {Int64GetDatum(graph_vertex_id(graph, it.root)),
                       Int64GetDatum(graph_vertex_id(graph, is_root ? it.vertex : it.parent)),
                       Int64GetDatum(graph_vertex_id(graph, it.vertex)),
                       Int64GetDatum(is_root ? -1 : graph_edge_id(graph, arc_id)),
                       Float8GetDatum(is_root        ? 0
                                      : arcs != NULL ? arcs[i].cost
                                                     : graph_own_cost(graph, arc_id)),
                       Float8GetDatum(it.cost)};

        CHECK_FOR_INTERRUPTS();
        result_add_row(result, row, NULL);
    }
}

PG_FUNCTION_INFO_V1(byway_reachable);
PGDLLEXPORT Datum
byway_reachable(PG_FUNCTION_ARGS)
{
    double max_cost = DatumGetFloat8(argument_required(fcinfo, ARG_MAX_COST));
    const Router *router = query_router(fcinfo, ARG_METHOD, NEED_MANY_ENDS);
    Reach reach = {.direction = argument_flag(fcinfo, ARG_INBOUND) ? BACKWARD : FORWARD,
                   .limit = query_check_cost(router->roads, max_cost, "max_cost")};
    Traveller traveller = workspace_get(router);
    ServerTask *task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    const Arc *arcs = NULL;

    read_origins(fcinfo, router, &reach);
    if (states_have_turns(router->space))
        reach_vertices(&task->task, &traveller, &reach, &arcs);
    else
        reach_find(&reach, traveller.finder, traveller.search);
    workspace_check_with(router, task);

    add_rows(result_begin(fcinfo), router->roads, &reach, arcs);
    server_task_destroy(task);
    return (Datum) 0;
}
