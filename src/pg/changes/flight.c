#include "pg/compat.h"

#include "access/xact.h"
#include "commands/trigger.h"
#include "executor/executor.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/catalog/locks.h"
#include "pg/changes/flight.h"

/* A graph that this transaction has written to */
typedef struct Written
{
    GraphDef def;      /* without its name */
    CommandId takeoff; /* of the last statement that began with nothing in flight */
} Written;

static List *written; /* in TopTransactionContext */
static ExecutorStart_hook_type next_start_hook;

static bool
has_unlogged_rows(Oid member)
{
    Relation table;
    bool in_use;

    if (!lock_holds_on_table(member, RowExclusiveLock) ||
        (table = RelationIdGetRelation(member)) == NULL)
        return false;

    /*
     * Deferred constraints are pending too, and for long.  Our triggers are only while a statement
     * has the table open, or while other triggers run after a foreign key's action.
     */
    in_use = table->rd_refcnt > 1 || DatumGetInt32(OidFunctionCall0(F_PG_TRIGGER_DEPTH)) > 0;
    RelationClose(table);
    return in_use && AfterTriggerPendingOnRel(member);
}

static Written *
find_written(int32 graph)
{
    ListCell *cell;

    foreach (cell, written)
    {
        if (((Written *) lfirst(cell))->def.id == graph)
            return lfirst(cell);
    }
    return NULL;
}

bool
flight_is_visible(int32 graph, const List *members)
{
    const Written *note;
    ListCell *cell;

    if (!TransactionIdIsValid(GetTopTransactionIdIfAny()))
        return false;

    /* A statement does not see its own rows. */
    note = find_written(graph);
    if (note != NULL && note->takeoff == GetActiveSnapshot()->curcid)
        return false;

    foreach (cell, members)
    {
        if (has_unlogged_rows(lfirst_oid(cell)))
            return true;
    }
    return false;
}

void
flight_note_statement(const GraphDef *def)
{
    Written *note = find_written(def->id);

    if (note == NULL)
    {
        MemoryContext caller_context = MemoryContextSwitchTo(TopTransactionContext);

        note = palloc(sizeof(Written));
        *note = (Written){*def, InvalidCommandId};
        note->def.name = NULL;
        written = lappend(written, note);
        MemoryContextSwitchTo(caller_context);
    }
    if (ActiveSnapshotSet() && !flight_is_visible(def->id, watch_members(def)))
        note->takeoff = GetActiveSnapshot()->curcid;
}

/* Parallel workers cannot see the queue of triggers, so during a flight there must be none. */
static void
start_executor(QueryDesc *query, int flags)
{
    ListCell *cell;

    foreach (cell, written)
    {
        const Written *note = lfirst(cell);

        if (query->plannedstmt->parallelModeNeeded &&
            flight_is_visible(note->def.id, watch_members(&note->def)))
        {
            query->plannedstmt = copyObjectImpl(query->plannedstmt);
            query->plannedstmt->parallelModeNeeded = false;
        }
    }
    (next_start_hook != NULL ? next_start_hook : standard_ExecutorStart)(query, flags);
}

static void
at_transaction_event(XactEvent event, void *argument)
{
    (void) event;
    (void) argument;
    written = NIL;
}

void
flight_init(void)
{
    next_start_hook = ExecutorStart_hook;
    ExecutorStart_hook = start_executor;
    RegisterXactCallback(at_transaction_event, NULL);
}
