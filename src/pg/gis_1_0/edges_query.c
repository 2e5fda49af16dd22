/*
 * byway._query_edges(): lets version 1.0 of byway_postgis write its queries once, for the table of
 * any graph.  This folder serves that version until ALTER EXTENSION UPDATE.
 *
 * PL/pgSQL's EXECUTE would plan them at each call, which takes longer than finding a route.  Here a
 * backend keeps the plans by their full text, and the server renews them when a table changes.
 * They run as the current user, who gains nothing that a plain SELECT would not give.
 */
#include "pg/compat.h"

#include "executor/spi.h"
#include "executor/tstoreReceiver.h"
#include "funcapi.h"
#include "lib/ilist.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/gis_1_0/geom_column.h"
#include "pg/sql/arguments.h"

/* A graph takes four. */
#define MAX_PLANS 64

enum
{
    ARG_GRAPH,
    ARG_QUERY,
    ARG_PARAMETERS
};

typedef struct KeptPlan
{
    dlist_node node;
    SPIPlanPtr plan;
    char sql[FLEXIBLE_ARRAY_MEMBER];
} KeptPlan;

/* The most recently used comes first.  A plan that is running is not here, so it is never freed. */
static dlist_head idle_plans = DLIST_STATIC_INIT(idle_plans);
static int idle_count;

static const char *
column(const GraphDef *def, ColumnRole role)
{
    return def->columns[role] != 0 ? quote_identifier(definition_column_name(def, role)) : "NULL";
}

/* As edge_has_arc() has it, but with NULL for a closed direction */
static char *
open_cost(const GraphDef *def, ColumnRole role)
{
    const char *cost = column(def, role);

    if (def->negative_costs)
        return psprintf("NULLIF(%s::float8, 'Infinity')", cost);
    return psprintf("CASE WHEN %s::float8 >= 0 THEN NULLIF(%s::float8, 'Infinity') END", cost,
                    cost);
}

/* Ids keep their types, so that the table's indexes apply. */
static char *
with_edges(const GraphDef *def, const char *query)
{
    char *forward = open_cost(def, COLUMN_COST);
    char *backward = open_cost(def, COLUMN_REVERSE_COST);

    if (!def->directed)
        forward = backward = psprintf("LEAST(%s, %s)", forward, backward);
    return psprintf("WITH edges (id, source, target, cost, reverse_cost, geom) AS NOT MATERIALIZED "
                    "(SELECT %s, %s, %s, %s, %s, %s FROM %s) %s",
                    column(def, COLUMN_ID), column(def, COLUMN_SOURCE), column(def, COLUMN_TARGET),
                    forward, backward, column(def, COLUMN_GEOM), ref_table_name(def->table), query);
}

static ParamListInfo
read_parameters(FunctionCallInfo fcinfo)
{
    ParamListInfo list = makeParamList(PG_NARGS() - ARG_PARAMETERS);

    for (int i = 0; i < list->numParams; i++)
        list->params[i] =
            (ParamExternData){PG_GETARG_DATUM(ARG_PARAMETERS + i), PG_ARGISNULL(ARG_PARAMETERS + i),
                              0, get_fn_expr_argtype(fcinfo->flinfo, ARG_PARAMETERS + i)};
    return list;
}

static bool
plan_fits(const KeptPlan *kept, const char *sql, ParamListInfo parameters)
{
    bool fits = strcmp(kept->sql, sql) == 0 && SPI_getargcount(kept->plan) == parameters->numParams;

    for (int i = 0; fits && i < parameters->numParams; i++)
        fits = SPI_getargtypeid(kept->plan, i) == parameters->params[i].ptype;
    return fits;
}

static KeptPlan *
plan_make(const char *sql, ParamListInfo parameters)
{
    Oid *types = palloc(parameters->numParams * sizeof(Oid));
    size_t size = strlen(sql) + 1;
    SPIPlanPtr plan;
    KeptPlan *kept;

    for (int i = 0; i < parameters->numParams; i++)
        types[i] = parameters->params[i].ptype;
    plan = SPI_prepare_cursor(sql, parameters->numParams, types, CURSOR_OPT_GENERIC_PLAN);
    if (plan == NULL)
        elog(ERROR, "could not prepare a query: %s", SPI_result_code_string(SPI_result));

    kept = MemoryContextAlloc(TopMemoryContext, offsetof(KeptPlan, sql) + size);
    memcpy(kept->sql, sql, size);
    kept->plan = plan;
    SPI_keepplan(plan);
    return kept;
}

static KeptPlan *
plan_borrow(const char *sql, ParamListInfo parameters)
{
    dlist_iter iterator;

    dlist_foreach (iterator, &idle_plans)
    {
        KeptPlan *kept = dlist_container(KeptPlan, node, iterator.cur);

        if (plan_fits(kept, sql, parameters))
        {
            dlist_delete(&kept->node);
            idle_count--;
            return kept;
        }
    }
    for (; idle_count >= MAX_PLANS; idle_count--)
    {
        KeptPlan *oldest = dlist_tail_element(KeptPlan, node, &idle_plans);

        dlist_delete(&oldest->node);
        SPI_freeplan(oldest->plan);
        pfree(oldest);
    }
    return plan_make(sql, parameters);
}

static void
plan_give_back(KeptPlan *kept)
{
    dlist_push_head(&idle_plans, &kept->node);
    idle_count++;
}

static void
execute(const char *sql, const SPIExecuteOptions *options)
{
    KeptPlan *volatile kept = plan_borrow(sql, options->params);

    PG_TRY();
    {
        int status = SPI_execute_plan_extended(kept->plan, options);

        if (status < 0)
            elog(ERROR, "could not run a query: %s", SPI_result_code_string(status));
    }
    PG_CATCH();
    {
        plan_give_back(kept);
        PG_RE_THROW();
    }
    PG_END_TRY();
    plan_give_back(kept);
}

PG_FUNCTION_INFO_V1(byway_query_edges);
PGDLLEXPORT Datum
byway_query_edges(PG_FUNCTION_ARGS)
{
    const ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
    char *sql = with_edges(geom_column_open(fcinfo), argument_string(fcinfo, ARG_QUERY));
    SPIExecuteOptions options = {.params = read_parameters(fcinfo),
                                 .read_only = true,
                                 .dest = CreateDestReceiver(DestTuplestore)};

    InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
    SetTuplestoreDestReceiverParams(options.dest, result->setResult, CurrentMemoryContext, false,
                                    result->setDesc, "the query returns other columns than listed");
    SPI_connect();
    execute(sql, &options);
    SPI_finish();
    return (Datum) 0;
}
