#include "pg/compat.h"

#include "catalog/pg_class.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "storage/lmgr.h"
#include "tcop/tcopprot.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/catalog/identity.h"
#include "pg/catalog/rights.h"
#include "pg/edges/hazard.h"
#include "pg/edges/scan.h"

typedef struct RowReceiver
{
    DestReceiver receiver;
    Task *task;
    RowConsumer consume;
    void *argument;
    MemoryContext row_context;
    int64 rows;
} RowReceiver;

typedef struct NamedColumns
{
    Oid table;
    Bitmapset *numbers;
} NamedColumns;

static int running_scans;

static void
receiver_start(DestReceiver *receiver, int operation, TupleDesc descriptor)
{
    (void) receiver;
    (void) operation;
    (void) descriptor;
}

static bool
receiver_take(TupleTableSlot *row, DestReceiver *receiver)
{
    RowReceiver *self = (RowReceiver *) receiver;
    MemoryContext caller_context = MemoryContextSwitchTo(self->row_context);
    bool goes_on = self->consume(row, self->argument);

    MemoryContextSwitchTo(caller_context);
    MemoryContextReset(self->row_context);
    return goes_on &&
           (++self->rows % 4096 != 0 || task_proceed(self->task, "reading the table", 0));
}

static void
receiver_finish(DestReceiver *receiver)
{
    (void) receiver;
}

void
scan_lock(const GraphDef *def)
{
    LockRelationOid(def->table, AccessShareLock);
}

bool
scan_is_running(void)
{
    return running_scans > 0;
}

/* NOLINTBEGIN(misc-no-recursion): the server's tree walkers work so, and check the stack */
static bool
note_columns(Node *node, void *argument)
{
    NamedColumns *self = argument;
    const Node *name;
    AttrNumber column;

    if (node == NULL)
        return false;
    if (!IsA(node, ColumnRef))
        return raw_expression_tree_walker(node, note_columns, self);

    name = llast(((ColumnRef *) node)->fields);
    column = IsA(name, String) ? get_attnum(self->table, strVal(name)) : InvalidAttrNumber;
    if (column <= 0)
        elog(ERROR, "a scan of relation %u names something other than its columns", self->table);
    self->numbers = bms_add_member(self->numbers, column);
    return false;
}
/* NOLINTEND(misc-no-recursion) */

/* The columns are taken from the query itself, so that no caller can leave one out. */
static bool
may_run_as_owner(const GraphDef *def, const char *sql)
{
    NamedColumns named = {def->table, NULL};

    if (get_rel_relkind(def->table) != RELKIND_VIEW)
        return false;
    note_columns(linitial_node(RawStmt, pg_parse_query(sql))->stmt, &named);
    return rights_may_read_as_owner(def, named.numbers);
}

/*
 * Policies are applied here.  Forced ones are waived for this step alone, which runs no user's
 * code: that could otherwise look behind the policies of other people's views.
 */
static Query *
rewrite(const char *sql, bool waives_policies)
{
    RawStmt *parsed = linitial(pg_parse_query(sql));
    List *queries;
    Oid user;
    int context;

    GetUserIdAndSecContext(&user, &context);
    SetUserIdAndSecContext(user, waives_policies ? context | SECURITY_NOFORCE_RLS : context);
    queries = pg_analyze_and_rewrite_fixedparams(parsed, sql, NULL, 0, NULL);
    SetUserIdAndSecContext(user, context);
    return linitial(queries);
}

/* Not by a parallel plan, in which a progress hook could do very little. */
static void
run(Query *query, const char *sql, DestReceiver *receiver)
{
    QueryDesc *execution =
        CreateQueryDesc(pg_plan_query(query, sql, 0, NULL), sql, GetActiveSnapshot(),
                        InvalidSnapshot, receiver, NULL, NULL, 0);

    ExecutorStart(execution, 0);
    executor_run_all(execution);
    ExecutorFinish(execution);
    ExecutorEnd(execution);
    FreeQueryDesc(execution);
}

int64
scan_table(const GraphDef *def, ScanPurpose purpose, const char *columns, const char *condition,
           ServerTask *task, RowConsumer consume, void *argument)
{
    MemoryContext context =
        AllocSetContextCreate(CurrentMemoryContext, "byway scan", ALLOCSET_DEFAULT_SIZES);
    MemoryContext caller_context = MemoryContextSwitchTo(context);
    RowReceiver self = {
        .receiver = {receiver_take, receiver_start, receiver_finish, receiver_finish, DestNone},
        .task = &task->task,
        .consume = consume,
        .argument = argument,
        .row_context = AllocSetContextCreate(context, "byway row", ALLOCSET_SMALL_SIZES)};
    const char *sql = psprintf("SELECT %s FROM %s WHERE %s", columns, ref_table_name(def->table),
                               condition != NULL ? condition : "true");
    bool as_owner = purpose == SCAN_FOR_IMAGE || may_run_as_owner(def, sql);
    Identity caller = as_owner ? identity_assume_owner(def->table) : (Identity){0};

    /* A view may cast a float to text.  That counts as immutable, but goes by this setting. */
    if (as_owner && get_rel_relkind(def->table) == RELKIND_VIEW)
        set_config_option("extra_float_digits", "1", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
                          true, 0, false);

    hazard_check(def);
    running_scans++;
    PG_TRY();
    {
        run(rewrite(sql, purpose == SCAN_FOR_IMAGE && get_rel_relkind(def->table) != RELKIND_VIEW),
            sql, &self.receiver);
    }
    PG_FINALLY();
    {
        running_scans--;
    }
    PG_END_TRY();

    if (as_owner)
        identity_resume(caller);
    MemoryContextSwitchTo(caller_context);
    MemoryContextDelete(context);
    server_task_check(task, def->name);
    return self.rows;
}
