/*
 * A plan carries the graphs that it asks about in its list of dependencies, which is the one place
 * where a support function can leave something for the executor.  Their items have a cache id that
 * no catalog cache has, so the server ignores them.
 */
#include "pg/compat.h"

#include "common/hashfn.h"
#include "executor/executor.h"
#include "nodes/pathnodes.h"
#include "utils/memutils.h"
#include "utils/rls.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/rights.h"
#include "pg/changes/unlogged.h"
#include "pg/edges/hazard.h"
#include "pg/query/parallel_plans.h"

#define GRAPH_CACHE_ID (-0x6279) /* "by" */

/* In place of the hash of a name that is not known until the plan runs */
#define ANY_GRAPH 0

static ExecutorStart_hook_type next_start_hook;

static uint32
hash_name(const char *name)
{
    return hash_bytes((const unsigned char *) name, (int) strlen(name)) | 1;
}

static bool
has_item(const List *items, uint32 hash)
{
    ListCell *cell;

    foreach (cell, items)
    {
        const PlanInvalItem *item = lfirst(cell);

        if (item->cacheId == GRAPH_CACHE_ID && item->hashValue == hash)
            return true;
    }
    return false;
}

static bool
asks_about_graphs(const List *items)
{
    ListCell *cell;

    foreach (cell, items)
    {
        if (((PlanInvalItem *) lfirst(cell))->cacheId == GRAPH_CACHE_ID)
            return true;
    }
    return false;
}

void
parallel_plans_note_call(const SupportRequestSimplify *request)
{
    PlannerGlobal *global = request->root != NULL ? request->root->glob : NULL;
    const Const *name = linitial(request->fcall->args);
    uint32 hash = ANY_GRAPH;

    if (global == NULL || !global->parallelModeOK)
        return;
    if (IsA(name, Const) && !name->constisnull)
        hash = hash_name(TextDatumGetCString(name->constvalue));
    if (!has_item(global->invalItems, hash))
    {
        PlanInvalItem *item = makeNode(PlanInvalItem);

        item->cacheId = GRAPH_CACHE_ID;
        item->hashValue = hash;
        global->invalItems = lappend(global->invalItems, item);
    }
}

/*
 * A close look locks the graph's table, and fails if policies apply while row_security is off.  So
 * a graph that the plan may well not touch is judged by the quick test alone.
 */
static bool
is_hazardous(const GraphDef *def, const List *items)
{
    bool is_named = has_item(items, hash_name(def->name));

    if ((!is_named && !has_item(items, ANY_GRAPH)) || !definition_is_intact(def) ||
        !rights_may_read(def))
        return false;
    for_each_table (part, def)
    {
        if (is_named && row_security ? hazard_exists(part) : hazard_is_possible(part))
            return true;
    }
    return false;
}

static bool
has_hazardous_graph(const List *items)
{
    MemoryContext scratch;
    MemoryContext caller_context;
    List *defs;
    bool found = false;

    if (!asks_about_graphs(items))
        return false;

    scratch = AllocSetContextCreate(CurrentMemoryContext, "byway hazards", ALLOCSET_DEFAULT_SIZES);
    caller_context = MemoryContextSwitchTo(scratch);
    defs = definition_list();
    for (int i = 0; !found && i < list_length(defs); i++)
        found = is_hazardous(list_nth(defs, i), items);
    MemoryContextSwitchTo(caller_context);
    MemoryContextDelete(scratch);
    return found;
}

/* Workers cannot see the leader's queue of triggers, so they would miss unlogged writes. */
static void
start_executor(QueryDesc *query, int flags)
{
    if (query->plannedstmt->parallelModeNeeded && (flags & EXEC_FLAG_EXPLAIN_ONLY) == 0 &&
        (unlogged_writes_are_visible_anywhere() ||
         has_hazardous_graph(query->plannedstmt->invalItems)))
    {
        query->plannedstmt = copyObjectImpl(query->plannedstmt);
        query->plannedstmt->parallelModeNeeded = false;
    }
    (next_start_hook != NULL ? next_start_hook : standard_ExecutorStart)(query, flags);
}

void
parallel_plans_init(void)
{
    next_start_hook = ExecutorStart_hook;
    ExecutorStart_hook = start_executor;
}
