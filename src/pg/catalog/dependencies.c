/*
 * Walks the stored queries of the view and of the views that it reads.  Columns of the view that
 * the graph does not use are left out, so that a label made with to_char(), say, does no harm.
 */
#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/reloptions.h"
#include "access/transam.h"
#include "catalog/pg_class.h"
#include "catalog/pg_rewrite.h"
#include "commands/defrem.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteSupport.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "pg/catalog/callees.h"
#include "pg/catalog/catalog.h"
#include "pg/catalog/dependencies.h"
#include "pg/catalog/virtual.h"

typedef struct Known
{
    Oid view;
    AttrNumber columns[COLUMN_ROLES];
    ColumnRole role_count;
    Bitmapset *more; /* columns that count besides those of the roles */
    ViewDependencies dependencies;
} Known;

/* Any change to any table or function outdates all that is known. */
static MemoryContext context;
static List *known;
static bool is_outdated;

/* The walk through one view */
typedef struct Walk
{
    ViewDependencies *dependencies;
    Oid view;
    Oid reader;
    List *queries; /* those around the present node, the innermost first */
} Walk;

static Source *
note_source(const Walk *walk, Oid relation)
{
    Source *source;
    ListCell *cell;

    foreach (cell, walk->dependencies->sources)
    {
        source = lfirst(cell);
        if (source->relation == relation && source->reader == walk->reader)
            return source;
    }
    source = palloc(sizeof(Source));
    *source = (Source){.relation = relation, .reader = walk->reader};
    walk->dependencies->sources = lappend(walk->dependencies->sources, source);
    return source;
}

static bool
note_function(Oid function, void *dependencies_pointer)
{
    ViewDependencies *dependencies = dependencies_pointer;

    if (function >= FirstNormalObjectId)
        dependencies->functions = list_append_unique_oid(dependencies->functions, function);
    return false;
}

/* A function that takes a whole row reads its columns by name, whichever those are just now. */
static uint64
row_type_version(Oid relation)
{
    uint64 version = 0;
    HeapTuple tuple;

    for (int column = 1; (tuple = SearchSysCache2(ATTNUM, ObjectIdGetDatum(relation),
                                                  Int16GetDatum(column))) != NULL;
         column++)
    {
        Form_pg_attribute form = (Form_pg_attribute) GETSTRUCT(tuple);
        const Formula *formula = virtual_formula(relation, form->attnum);
        const char *name = NameStr(form->attname);

        version = hash_bytes_extended((const unsigned char *) name, (int) strlen(name),
                                      version + (formula != NULL ? formula->version : 0));
        version = mix_bits(version + ((uint64) form->atttypid << 32 | form->attcollation));
        ReleaseSysCache(tuple);
    }
    return version;
}

/* Returns the version of the formulas on the way from the source's inputs to its columns. */
static uint64
find_inputs(Source *source)
{
    uint64 version = bms_is_member(0, source->columns) ? row_type_version(source->relation) : 0;

    for (int column = -1; (column = bms_next_member(source->columns, column)) >= 0;)
    {
        const Formula *formula = virtual_formula(source->relation, (AttrNumber) column);

        version += formula != NULL ? formula->version : 0;
        source->inputs = formula != NULL ? bms_add_members(source->inputs, formula->inputs)
                                         : bms_add_member(source->inputs, column);
    }
    return version;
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

        walk.dependencies->depends_on_order |= query->hasWindowFuncs || query->hasAggs ||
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
            walk.dependencies->variation = "The view takes a sample of a table.";
        return false;
    }
    if (IsA(node, Var))
        walk_variable((Var *) node, walk);
    check_functions_in_node(node, note_function, walk.dependencies);
    return expression_tree_walker(node, walk_node, &walk);
}
/* NOLINTEND(misc-no-recursion) */

/* Leaves out the columns that have no say in the graph's, nor in which rows there are. */
static void
drop_unused_columns(Query *query, const Known *wanted)
{
    ListCell *cell;

    foreach (cell, query->targetList)
    {
        TargetEntry *entry = lfirst(cell);
        bool is_used = entry->ressortgroupref != 0 || query->hasTargetSRFs ||
                       bms_is_member(entry->resno, wanted->more);

        for (ColumnRole role = 0; role < wanted->role_count; role++)
            is_used |= wanted->columns[role] == entry->resno;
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

/* `wanted` is NULL for a view under the graph's. */
static void
walk_view(ViewDependencies *dependencies, HeapTuple view, const Known *wanted)
{
    Form_pg_class form = (Form_pg_class) GETSTRUCT(view);
    Walk walk = {dependencies, form->oid, is_invokers_view(view) ? InvalidOid : form->relowner,
                 NIL};
    HeapTuple rule = SearchSysCache2(RULERELNAME, ObjectIdGetDatum(form->oid),
                                     CStringGetDatum(ViewSelectRuleName));
    bool is_null;
    Query *query;

    if (rule == NULL)
        return;
    dependencies->version += catalog_row_version(rule);
    query = linitial(stringToNode(TextDatumGetCString(
        SysCacheGetAttr(RULERELNAME, rule, Anum_pg_rewrite_ev_action, &is_null))));
    ReleaseSysCache(rule);

    if (wanted != NULL)
        drop_unused_columns(query, wanted);
    walk_node((Node *) query, &walk);
    if (contain_mutable_functions((Node *) query))
        dependencies->variation =
            psprintf("View \"%s\" uses a function that is not IMMUTABLE.", NameStr(form->relname));
}

static void
examine(ViewDependencies *dependencies, Oid relation, const Known *wanted)
{
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));
    Form_pg_class form;

    if (tuple == NULL)
        return;
    form = (Form_pg_class) GETSTRUCT(tuple);
    if (form->relkind == RELKIND_VIEW)
        walk_view(dependencies, tuple, wanted);
    else if (form->relrowsecurity)
        dependencies->variation =
            psprintf("Table \"%s\" has row-level security.", NameStr(form->relname));
    else if (relation < FirstNormalObjectId)
        dependencies->variation =
            psprintf("Table \"%s\" is a system catalog.", NameStr(form->relname));
    ReleaseSysCache(tuple);
}

static Known *
trace(const GraphDef *def, const Bitmapset *more)
{
    Known *entry = palloc0(sizeof(Known));
    ViewDependencies *dependencies = &entry->dependencies;

    entry->view = def->table;
    entry->role_count = definition_role_count(def);
    memcpy(entry->columns, def->columns, sizeof(entry->columns));
    entry->more = bms_copy(more);
    examine(dependencies, def->table, entry);
    for (int i = 0; i < list_length(dependencies->sources); i++)
    {
        CHECK_FOR_INTERRUPTS();
        examine(dependencies, ((Source *) list_nth(dependencies->sources, i))->relation, NULL);
    }
    for (int i = 0; i < list_length(dependencies->sources); i++)
        dependencies->version += find_inputs(list_nth(dependencies->sources, i));
    dependencies->version += callees_version(dependencies->functions);
    return entry;
}

const ViewDependencies *
dependencies_of(const GraphDef *def)
{
    return dependencies_with(def, NULL);
}

const ViewDependencies *
dependencies_with(const GraphDef *def, const Bitmapset *more)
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
        if (entry->view == def->table && entry->role_count == definition_role_count(def) &&
            memcmp(entry->columns, def->columns, sizeof(entry->columns)) == 0 &&
            bms_equal(entry->more, more))
            return &entry->dependencies;
    }

    caller_context = MemoryContextSwitchTo(context);
    entry = trace(def, more);
    known = lappend(known, entry);
    MemoryContextSwitchTo(caller_context);
    return &entry->dependencies;
}

uint64
dependencies_version(const GraphDef *def)
{
    const ViewDependencies *dependencies = dependencies_of(def);
    uint64 version = 0;

    if (dependencies != NULL)
        return dependencies->version;
    for (ColumnRole role = 0; role < definition_role_count(def); role++)
    {
        const Formula *formula = virtual_formula(def->table, def->columns[role]);

        version += formula != NULL ? formula->version : 0;
    }
    return version;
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
dependencies_init(void)
{
    CacheRegisterRelcacheCallback(at_table_change, 0);
    CacheRegisterSyscacheCallback(PROCOID, at_function_change, 0);
}
