/*
 * The planner asks a function's support for an estimate before it makes any path, and so loads this
 * library in time even for a connection's first query.
 *
 * A row scan takes the place of a Function Scan with the same costs.  The rarer uses are left to
 * the Function Scan: ordinality, several functions side by side, subqueries that depend on the row
 * among the arguments, and references to the whole row, which locking and updating make too.
 */
#include "pg/compat.h"

#include "nodes/supportnodes.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "utils/lsyscache.h"

#include "pg/query/parallel_plans.h"
#include "pg/results/estimates.h"
#include "pg/results/planner.h"
#include "pg/results/row_scan.h"

static set_rel_pathlist_hook_type next_pathlist_hook;

/* The support of the functions that ask about a graph, but do not return their rows to a row scan
 */
PG_FUNCTION_INFO_V1(byway_plan_call);
PGDLLEXPORT Datum
byway_plan_call(PG_FUNCTION_ARGS)
{
    Node *request = (Node *) PG_GETARG_POINTER(0);

    if (IsA(request, SupportRequestSimplify))
        parallel_plans_note_call((SupportRequestSimplify *) request);
    PG_RETURN_POINTER(NULL);
}

PG_FUNCTION_INFO_V1(byway_plan_query);
PGDLLEXPORT Datum
byway_plan_query(PG_FUNCTION_ARGS)
{
    Node *request = (Node *) PG_GETARG_POINTER(0);

    if (IsA(request, SupportRequestRows) && estimate_rows((SupportRequestRows *) request))
        PG_RETURN_POINTER(request);
    return byway_plan_call(fcinfo);
}

static bool
is_query_function(Oid function)
{
    Oid support = get_func_support(function);
    FmgrInfo info;

    if (!OidIsValid(support))
        return false;
    fmgr_info(support, &info);
    return info.fn_addr == byway_plan_query;
}

/* NULL unless the entry is a plain call of a query function. */
static FuncExpr *
query_call(const RangeTblEntry *entry)
{
    const RangeTblFunction *function;
    FuncExpr *call;

    if (entry->rtekind != RTE_FUNCTION || list_length(entry->functions) != 1 ||
        entry->funcordinality)
        return NULL;

    function = linitial(entry->functions);
    call = (FuncExpr *) function->funcexpr;
    if (!IsA(call, FuncExpr) || function->funccolcount > ROW_BUFFER_MAX_COLUMNS ||
        !is_query_function(call->funcid) || contain_subplans((Node *) call))
        return NULL;
    return call;
}

/* The Vars of the path's relation that its output and its filter refer to */
static List *
columns_needed(const Path *path)
{
    List *clauses = path->parent->baserestrictinfo;
    List *columns = NIL;
    List *vars;
    ListCell *cell;

    if (path->param_info != NULL)
        clauses = list_concat_copy(clauses, path->param_info->ppi_clauses);
    vars = pull_var_clause(
        (Node *) list_make2(path->pathtarget->exprs, extract_actual_clauses(clauses, false)),
        PVC_RECURSE_PLACEHOLDERS);

    foreach (cell, vars)
    {
        if ((Index) lfirst_node(Var, cell)->varno == path->parent->relid)
            columns = list_append_unique(columns, lfirst(cell));
    }
    return columns;
}

/* A whole row is not, nor is a bigint on a machine of 32 bits. */
static bool
are_passed_by_value(const List *columns)
{
    ListCell *cell;

    foreach (cell, columns)
    {
        if (!get_typbyval(lfirst_node(Var, cell)->vartype))
            return false;
    }
    return true;
}

static Plan *
make_plan(PlannerInfo *root, RelOptInfo *relation, CustomPath *path, List *targets, List *clauses,
          List *children)
{
    CustomScan *plan = makeNode(CustomScan);

    (void) root;
    (void) relation;
    (void) children;
    plan->scan.plan.targetlist = targets;
    plan->scan.plan.qual = extract_actual_clauses(clauses, false);
    plan->flags = path->flags;
    plan->custom_exprs = path->custom_private;
    plan->custom_scan_tlist = add_to_flat_tlist(NIL, columns_needed(&path->path));
    plan->methods = &row_scan_methods;
    return &plan->scan.plan;
}

static const CustomPathMethods path_methods = {.CustomName = "byway", .PlanCustomPath = make_plan};

static Path *
row_scan_path(const Path *function_scan, FuncExpr *call)
{
    CustomPath *path = makeNode(CustomPath);

    path->path = *function_scan;
    path->path.type = T_CustomPath;
    path->path.pathtype = T_CustomScan;
    path->flags = CUSTOMPATH_SUPPORT_BACKWARD_SCAN | CUSTOMPATH_SUPPORT_PROJECTION;
    path->custom_private = list_make1(call);
    path->methods = &path_methods;
    return &path->path;
}

static void
replace_function_scans(PlannerInfo *root, RelOptInfo *relation, Index number, RangeTblEntry *entry)
{
    FuncExpr *call;
    ListCell *cell;

    if (next_pathlist_hook != NULL)
        next_pathlist_hook(root, relation, number, entry);
    if ((call = query_call(entry)) == NULL)
        return;

    foreach (cell, relation->pathlist)
    {
        const Path *path = lfirst(cell);

        if (path->pathtype == T_FunctionScan && are_passed_by_value(columns_needed(path)))
            lfirst(cell) = row_scan_path(path, call);
    }
}

void
planner_init(void)
{
    RegisterCustomScanMethods(&row_scan_methods);
    next_pathlist_hook = set_rel_pathlist_hook;
    set_rel_pathlist_hook = replace_function_scans;
}
