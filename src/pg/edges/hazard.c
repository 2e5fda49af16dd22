#include "pg/compat.h"

#include "access/parallel.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "catalog/pg_proc.h"
#include "nodes/nodeFuncs.h"
#include "tcop/tcopprot.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/family.h"
#include "pg/edges/hazard.h"

/* The worst that has been found */
typedef struct Hazard
{
    char level;        /* one of the PROPARALLEL values */
    const char *cause; /* a sentence, unless it is safe */
} Hazard;

static void
note_hazard(Hazard *hazard, char level, const char *cause)
{
    if (hazard->level != PROPARALLEL_UNSAFE)
        *hazard = (Hazard){level, cause};
}

static bool
note_function(Oid function, void *hazard)
{
    char level = func_parallel(function);

    if (level != PROPARALLEL_SAFE)
        note_hazard(hazard, level,
                    psprintf("Reading them calls %s(), which is not PARALLEL SAFE.",
                             get_func_name(function)));
    return false;
}

/* A worker sees no temporary rows, nor what the leader has done on a foreign server. */
static bool
is_for_leader_only(Oid table)
{
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
    Form_pg_class form;
    bool result;

    if (tuple == NULL)
        return false;
    form = (Form_pg_class) GETSTRUCT(tuple);
    result = form->relpersistence == RELPERSISTENCE_TEMP || form->relkind == RELKIND_FOREIGN_TABLE;
    ReleaseSysCache(tuple);
    return result;
}

static void
note_tables(Hazard *hazard, const List *tables)
{
    ListCell *cell;

    foreach (cell, tables)
    {
        if (is_for_leader_only(lfirst_oid(cell)))
            note_hazard(hazard, PROPARALLEL_RESTRICTED,
                        "Some are in a temporary or foreign table.");
    }
}

/* Not the planner's max_parallel_hazard(), to which any subquery or window is a hazard. */
/* NOLINTBEGIN(misc-no-recursion): the server's tree walkers work so, and check the stack */
static bool
walk_node(Node *node, void *hazard)
{
    if (node == NULL)
        return false;
    if (IsA(node, Query))
    {
        if (((Query *) node)->rowMarks != NIL)
            note_hazard(hazard, PROPARALLEL_UNSAFE, "Reading them locks rows.");
        return query_tree_walker((Query *) node, walk_node, hazard, QTW_EXAMINE_RTES_BEFORE);
    }
    if (IsA(node, RangeTblEntry))
    {
        const RangeTblEntry *entry = (RangeTblEntry *) node;

        if (entry->rtekind == RTE_RELATION)
            note_tables(hazard,
                        entry->inh ? family_of(entry->relid) : list_make1_oid(entry->relid));
        return false;
    }
    check_functions_in_node(node, note_function, hazard);
    return expression_tree_walker(node, walk_node, hazard);
}
/* NOLINTEND(misc-no-recursion) */

bool
hazard_is_possible(const GraphDef *def)
{
    Hazard hazard = {PROPARALLEL_SAFE, NULL};

    note_tables(&hazard, family_of(def->table));
    return hazard.level != PROPARALLEL_SAFE || get_rel_relkind(def->table) == RELKIND_VIEW ||
           check_enable_rls(def->table, InvalidOid, true) == RLS_ENABLED;
}

/* The rewriter brings in all views and policies, those of the tables in policies too. */
static Hazard
find_hazard(const GraphDef *def)
{
    Hazard hazard = {PROPARALLEL_SAFE, NULL};
    const char *sql;

    if (!hazard_is_possible(def))
        return hazard;
    sql = psprintf("SELECT FROM %s", ref_table_name(def->table));
    walk_node((Node *) pg_analyze_and_rewrite_fixedparams(linitial(pg_parse_query(sql)), sql, NULL,
                                                          0, NULL),
              &hazard);
    return hazard;
}

bool
hazard_exists(const GraphDef *def)
{
    return find_hazard(def).level != PROPARALLEL_SAFE;
}

void
hazard_check(const GraphDef *def)
{
    Hazard hazard = IsInParallelMode() ? find_hazard(def) : (Hazard){PROPARALLEL_SAFE, NULL};

    if (hazard.level == PROPARALLEL_UNSAFE ||
        (hazard.level == PROPARALLEL_RESTRICTED && IsParallelWorker()))
        ereport(ERROR, errcode(ERRCODE_INVALID_TRANSACTION_STATE),
                errmsg("cannot read the edges of graph \"%s\" during a parallel query", def->name),
                errdetail("%s", hazard.cause),
                catalog_is_outdated()
                    ? errhint("Run ALTER EXTENSION byway UPDATE, and the same for byway_postgis.")
                    : errhint("Declare the function that calls byway PARALLEL UNSAFE, or set "
                              "max_parallel_workers_per_gather to 0."));
}
