/*
 * As in a Function Scan, the function runs to its end when the first row is wanted, and again only
 * when a parameter of its arguments has changed.  So no query is under way between two rows, and
 * whatever else the statement does meanwhile cannot disturb it.
 */
#include "pg/compat.h"

#include "commands/explain.h"
#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"
#endif
#include "executor/executor.h"
#include "miscadmin.h"
#include "optimizer/clauses.h"
#include "pgstat.h"
#include "utils/ruleutils.h"

#include "pg/results/row_scan.h"

typedef struct RowScan
{
    CustomScanState base;
    SetExprState *call;
    ExprContext *call_context; /* for the arguments, and for what the function allocates */
    Bitmapset *parameters;     /* of the arguments */
    bool has_rows;
    RowBuffer rows;
    int64 position; /* of the last row returned; from -1 to rows.count */
} RowScan;

static const CustomExecMethods exec_methods;

RowBuffer *
row_scan_buffer(FunctionCallInfo fcinfo)
{
    Node *caller = fcinfo->context;

    if (caller == NULL || !IsA(caller, CustomScanState) ||
        ((CustomScanState *) caller)->methods != &exec_methods)
        return NULL;
    return &((RowScan *) caller)->rows;
}

static void
begin_scan(CustomScanState *node, EState *estate, int flags)
{
    RowScan *scan = (RowScan *) node;
    const CustomScan *plan = castNode(CustomScan, node->ss.ps.plan);
    ListCell *cell;

    (void) flags;
    scan->call_context = CreateExprContext(estate);
    scan->parameters = pull_paramids(linitial(plan->custom_exprs));

    /* This checks the right to execute the function. */
    scan->call =
        ExecInitTableFunctionResult(linitial(plan->custom_exprs), scan->call_context, &node->ss.ps);

    row_buffer_init(&scan->rows);
    foreach (cell, plan->custom_scan_tlist)
        scan->rows.columns[scan->rows.width++] =
            castNode(Var, lfirst_node(TargetEntry, cell)->expr)->varattno - 1;
    scan->position = -1;
}

/* False if the function is not to be called with them. */
static bool
evaluate_arguments(const RowScan *scan, FunctionCallInfo fcinfo)
{
    bool has_nulls = false;
    ListCell *cell;

    foreach (cell, scan->call->args)
    {
        NullableDatum *argument = &fcinfo->args[foreach_current_index(cell)];

        argument->value = ExecEvalExpr(lfirst(cell), scan->call_context, &argument->isnull);
        has_nulls |= argument->isnull;
    }
    return !has_nulls || !fcinfo->flinfo->fn_strict;
}

static pg_noinline void
call_function(RowScan *scan)
{
    MemoryContext caller_context = MemoryContextSwitchTo(scan->call_context->ecxt_per_tuple_memory);
    FunctionCallInfo fcinfo = scan->call->fcinfo;
    PgStat_FunctionCallUsage usage;

    /* Without a ReturnSetInfo, a function that knows of no other way raises an error. */
    fcinfo->context = (Node *) scan;
    fcinfo->resultinfo = NULL;
    row_buffer_clear(&scan->rows);
    if (evaluate_arguments(scan, fcinfo))
    {
        pgstat_init_function_usage(fcinfo, &usage);
        (void) FunctionCallInvoke(fcinfo);
        pgstat_end_function_usage(&usage, true);
    }
    scan->has_rows = true;

    MemoryContextSwitchTo(caller_context);
    ResetExprContext(scan->call_context);
}

/* Takes a step in the direction of the scan.  False if that leads past the rows. */
static pg_attribute_always_inline bool
fetch_row(RowScan *scan, TupleTableSlot *slot)
{
    int64 position =
        scan->position + (ScanDirectionIsBackward(scan->base.ss.ps.state->es_direction) ? -1 : 1);

    CHECK_FOR_INTERRUPTS();
    ExecClearTuple(slot);
    if (position < 0 || position >= scan->rows.count)
    {
        scan->position = position < 0 ? -1 : scan->rows.count;
        return false;
    }
    scan->position = position;
    row_buffer_get(&scan->rows, position, slot->tts_values, slot->tts_isnull);
    ExecStoreVirtualTuple(slot);
    return true;
}

/* Not by ExecScan(), which during a recheck takes a node without a scanrelid for a remote join. */
static TupleTableSlot *
next_row(CustomScanState *node)
{
    RowScan *scan = (RowScan *) node;
    PlanState *state = &node->ss.ps;
    TupleTableSlot *slot = node->ss.ss_ScanTupleSlot;

    if (unlikely(!scan->has_rows))
        call_function(scan);
    if (state->qual == NULL && state->ps_ProjInfo == NULL)
        return fetch_row(scan, slot) ? slot : NULL;

    while (fetch_row(scan, slot))
    {
        ResetExprContext(state->ps_ExprContext);
        state->ps_ExprContext->ecxt_scantuple = slot;
        if (ExecQual(state->qual, state->ps_ExprContext))
            return state->ps_ProjInfo != NULL ? ExecProject(state->ps_ProjInfo) : slot;
        InstrCountFiltered1(state, 1);
    }
    return NULL;
}

static void
restart_scan(CustomScanState *node)
{
    RowScan *scan = (RowScan *) node;

    if (bms_overlap(node->ss.ps.chgParam, scan->parameters))
        scan->has_rows = false;
    scan->position = -1;
}

static void
end_scan(CustomScanState *node)
{
    row_buffer_clear(&((RowScan *) node)->rows);
}

static void
explain_scan(CustomScanState *node, List *ancestors, ExplainState *explain)
{
    CustomScan *plan = castNode(CustomScan, node->ss.ps.plan);
    List *context = set_deparse_context_plan(explain->deparse_cxt, &plan->scan.plan, ancestors);

    ExplainPropertyText("Function Call",
                        deparse_expression(linitial(plan->custom_exprs), context, true, false),
                        explain);
}

static const CustomExecMethods exec_methods = {
    .CustomName = "byway",
    .BeginCustomScan = begin_scan,
    .ExecCustomScan = next_row,
    .EndCustomScan = end_scan,
    .ReScanCustomScan = restart_scan,
    .ExplainCustomScan = explain_scan,
};

static Node *
create_state(CustomScan *plan)
{
    RowScan *scan = palloc0(sizeof(RowScan));

    (void) plan;
    NodeSetTag(scan, T_CustomScanState);
    scan->base.methods = &exec_methods;
    return (Node *) scan;
}

const CustomScanMethods row_scan_methods = {
    .CustomName = "byway",
    .CreateCustomScanState = create_state,
};
