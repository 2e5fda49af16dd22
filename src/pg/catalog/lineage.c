/*
 * Walks the stored queries of the view and of the views that it reads.  Columns of the view that
 * the graph does not use are left out, so that a label made with to_char(), say, does no harm.
 */
#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/reloptions.h"
#include "access/table.h"
#include "access/transam.h"
#include "catalog/pg_class.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_rewrite.h"
#include "commands/defrem.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteSupport.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/lineage.h"

typedef struct Known
{
    Oid view;
    AttrNumber columns[EDGE_COLUMNS];
    Lineage lineage;
} Known;

/* Any change to any table or function outdates all that is known. */
static MemoryContext context;
static List *known;
static bool is_outdated;

/* The walk through one view */
typedef struct Walk
{
    Lineage *lineage;
    Oid view;
    Oid reader;
    List *queries; /* those around the present node, the innermost first */
} Walk;

static Source *
note_source(const Walk *walk, Oid relation)
{
    Source *source;
    ListCell *cell;

    foreach (cell, walk->lineage->sources)
    {
        source = lfirst(cell);
        if (source->relation == relation && source->reader == walk->reader)
            return source;
    }
    source = palloc(sizeof(Source));
    *source = (Source){relation, walk->reader, NULL};
    walk->lineage->sources = lappend(walk->lineage->sources, source);
    return source;
}

static bool
note_function(Oid function, void *lineage_pointer)
{
    Lineage *lineage = lineage_pointer;

    if (function >= FirstNormalObjectId)
        lineage->functions = list_append_unique_oid(lineage->functions, function);
    return false;
}

/* As far as the server knows: it does not look into bodies that are strings. */
static List *
add_callees(List *functions, Oid caller)
{
    Relation catalog = table_open(DependRelationId, AccessShareLock);
    ScanKeyData keys[2];
    SysScanDesc scan;
    HeapTuple tuple;

    ScanKeyInit(&keys[0], Anum_pg_depend_classid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(ProcedureRelationId));
    ScanKeyInit(&keys[1], Anum_pg_depend_objid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(caller));
    scan = systable_beginscan(catalog, DependDependerIndexId, true, NULL, 2, keys);
    while ((tuple = systable_getnext(scan)) != NULL)
    {
        Form_pg_depend form = (Form_pg_depend) GETSTRUCT(tuple);

        if (form->refclassid == ProcedureRelationId)
            functions = list_append_unique_oid(functions, form->refobjid);
        else if (form->refclassid == OperatorRelationId)
            functions = list_append_unique_oid(functions, get_opcode(form->refobjid));
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return functions;
}

static void
add_function_versions(Lineage *lineage)
{
    List *functions = list_copy(lineage->functions);

    for (int i = 0; i < list_length(functions); i++)
    {
        HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(list_nth_oid(functions, i)));

        if (tuple == NULL)
            continue;
        lineage->version += catalog_row_version(tuple);
        ReleaseSysCache(tuple);
        functions = add_callees(functions, list_nth_oid(functions, i));
    }
}

/* NOLINTBEGIN(misc-no-recursion): the server's tree walkers work so, and check the stack */
static bool walk_node(Node *node, void *walk_pointer);

static void
walk_variable(const Var *var, Walk walk)
{
    const RangeTblEntry *entry;

    walk.queries = list_copy_tail(walk.queries, (int) var->varlevelsup);
    entry = rt_fetch(var->varno, linitial_node(Query, walk.queries)->rtable);
    if (entry->rtekind == RTE_JOIN)
        walk_node(var->varattno > 0 ? list_nth(entry->joinaliasvars, var->varattno - 1)
                                    : (Node *) entry->joinaliasvars,
                  &walk);
    else if (entry->rtekind == RTE_RELATION)
    {
        Source *source = note_source(&walk, entry->relid);

        source->columns = bms_add_member(source->columns, Max(var->varattno, 0));
    }
}

static bool
walk_node(Node *node, void *walk_pointer)
{
    Walk walk = *(Walk *) walk_pointer;

    if (node == NULL)
        return false;
    if (IsA(node, Query))
    {
        const Query *query = (Query *) node;

        walk.lineage->depends_on_order |= query->hasWindowFuncs || query->hasAggs ||
                                          query->hasDistinctOn || query->limitCount != NULL ||
                                          query->limitOffset != NULL;
        walk.queries = lcons(node, list_copy(walk.queries));
        return query_tree_walker((Query *) node, walk_node, &walk,
                                 QTW_EXAMINE_RTES_BEFORE | QTW_IGNORE_JOINALIASES);
    }
    if (IsA(node, RangeTblEntry))
    {
        const RangeTblEntry *entry = (RangeTblEntry *) node;

        if (entry->rtekind == RTE_RELATION && entry->relid != walk.view)
            note_source(&walk, entry->relid);
        if (entry->tablesample != NULL)
            walk.lineage->variation = "The view takes a sample of a table.";
        return false;
    }
    if (IsA(node, Var))
        walk_variable((Var *) node, walk);
    check_functions_in_node(node, note_function, walk.lineage);
    return expression_tree_walker(node, walk_node, &walk);
}
/* NOLINTEND(misc-no-recursion) */

/* Leaves out the columns that have no say in the graph's, nor in which rows there are. */
static void
drop_unused_columns(Query *query, const GraphDef *def)
{
    ListCell *cell;

    foreach (cell, query->targetList)
    {
        TargetEntry *entry = lfirst(cell);
        bool is_used = entry->ressortgroupref != 0 || query->hasTargetSRFs;

        for (ColumnRole role = 0; role < EDGE_COLUMNS; role++)
            is_used |= def->columns[role] == entry->resno;
        if (!is_used)
            entry->expr = NULL;
    }
}

static bool
is_invokers_view(HeapTuple view)
{
    bool is_null;
    Datum stored = SysCacheGetAttr(RELOID, view, Anum_pg_class_reloptions, &is_null);
    List *options = is_null ? NIL : untransformRelOptions(stored);
    ListCell *cell;

    foreach (cell, options)
    {
        if (strcmp(((DefElem *) lfirst(cell))->defname, "security_invoker") == 0)
            return defGetBoolean(lfirst(cell));
    }
    return false;
}

/* `def` is NULL for a view under the graph's. */
static void
walk_view(Lineage *lineage, HeapTuple view, const GraphDef *def)
{
    Form_pg_class form = (Form_pg_class) GETSTRUCT(view);
    Walk walk = {lineage, form->oid, is_invokers_view(view) ? InvalidOid : form->relowner, NIL};
    HeapTuple rule = SearchSysCache2(RULERELNAME, ObjectIdGetDatum(form->oid),
                                     CStringGetDatum(ViewSelectRuleName));
    bool is_null;
    Query *query;

    if (rule == NULL)
        return;
    lineage->version += catalog_row_version(rule);
    query = linitial(stringToNode(TextDatumGetCString(
        SysCacheGetAttr(RULERELNAME, rule, Anum_pg_rewrite_ev_action, &is_null))));
    ReleaseSysCache(rule);

    if (def != NULL)
        drop_unused_columns(query, def);
    walk_node((Node *) query, &walk);
    if (contain_mutable_functions((Node *) query))
        lineage->variation =
            psprintf("View \"%s\" uses a function that is not IMMUTABLE.", NameStr(form->relname));
}

static void
examine(Lineage *lineage, Oid relation, const GraphDef *def)
{
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));
    Form_pg_class form;

    if (tuple == NULL)
        return;
    form = (Form_pg_class) GETSTRUCT(tuple);
    if (form->relkind == RELKIND_VIEW)
        walk_view(lineage, tuple, def);
    else if (form->relrowsecurity)
        lineage->variation =
            psprintf("Table \"%s\" has row-level security.", NameStr(form->relname));
    else if (relation < FirstNormalObjectId)
        lineage->variation = psprintf("Table \"%s\" is a system catalog.", NameStr(form->relname));
    ReleaseSysCache(tuple);
}

static Known *
trace(const GraphDef *def)
{
    Known *entry = palloc0(sizeof(Known));
    Lineage *lineage = &entry->lineage;

    entry->view = def->table;
    memcpy(entry->columns, def->columns, sizeof(entry->columns));
    examine(lineage, def->table, def);
    for (int i = 0; i < list_length(lineage->sources); i++)
    {
        CHECK_FOR_INTERRUPTS();
        examine(lineage, ((Source *) list_nth(lineage->sources, i))->relation, NULL);
    }
    add_function_versions(lineage);
    return entry;
}

const Lineage *
lineage_of(const GraphDef *def)
{
    MemoryContext caller_context;
    ListCell *cell;
    Known *entry;

    if (get_rel_relkind(def->table) != RELKIND_VIEW)
        return NULL;

    if (context == NULL || is_outdated)
    {
        if (context != NULL)
            MemoryContextSetParent(context, TopTransactionContext);
        context = NULL;
        known = NIL;
        is_outdated = false;
        context = AllocSetContextCreate(TopMemoryContext, "byway views", ALLOCSET_SMALL_SIZES);
    }
    foreach (cell, known)
    {
        entry = lfirst(cell);
        if (entry->view == def->table &&
            memcmp(entry->columns, def->columns, sizeof(entry->columns)) == 0)
            return &entry->lineage;
    }

    caller_context = MemoryContextSwitchTo(context);
    entry = trace(def);
    known = lappend(known, entry);
    MemoryContextSwitchTo(caller_context);
    return &entry->lineage;
}

static void
at_table_change(Datum argument, Oid table)
{
    (void) argument;
    (void) table;
    is_outdated = true;
}

static void
at_function_change(Datum argument, int cache, uint32 hash)
{
    (void) cache;
    (void) hash;
    at_table_change(argument, InvalidOid);
}

void
lineage_init(void)
{
    CacheRegisterRelcacheCallback(at_table_change, 0);
    CacheRegisterSyscacheCallback(PROCOID, at_function_change, 0);
}
