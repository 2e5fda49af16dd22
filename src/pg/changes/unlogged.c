#include "pg/compat.h"

#include "access/xact.h"
#include "commands/trigger.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/locks.h"
#include "pg/changes/unlogged.h"

/* A graph that this transaction has written to */
typedef struct Written
{
    int32 graph;
    CommandId clean_command; /* of the last statement that began with no unlogged writes */
} Written;

static List *written; /* in TopTransactionContext */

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
        if (((Written *) lfirst(cell))->graph == graph)
            return lfirst(cell);
    }
    return NULL;
}

bool
unlogged_writes_are_visible(int32 graph, const List *members)
{
    const Written *note;
    ListCell *cell;

    if (!TransactionIdIsValid(GetTopTransactionIdIfAny()))
        return false;

    /* A statement does not see its own rows. */
    note = find_written(graph);
    if (note != NULL && note->clean_command == GetActiveSnapshot()->curcid)
        return false;

    foreach (cell, members)
    {
        if (has_unlogged_rows(lfirst_oid(cell)))
            return true;
    }
    return false;
}

void
unlogged_writes_note_statement(const GraphDef *def)
{
    Written *note = find_written(def->id);

    if (note == NULL)
    {
        MemoryContext caller_context = MemoryContextSwitchTo(TopTransactionContext);

        note = palloc(sizeof(Written));
        *note = (Written){def->id, InvalidCommandId};
        written = lappend(written, note);
        MemoryContextSwitchTo(caller_context);
    }
    if (ActiveSnapshotSet() && !unlogged_writes_are_visible(def->id, members_of_all(def)))
        note->clean_command = GetActiveSnapshot()->curcid;
}

/* A statement that names a table above a graph's own leaves no note. */
bool
unlogged_writes_are_visible_anywhere(void)
{
    List *defs = TransactionIdIsValid(GetTopTransactionIdIfAny()) && catalog_exists()
                     ? definition_list()
                     : NIL;
    ListCell *cell;

    foreach (cell, defs)
    {
        const GraphDef *def = lfirst(cell);

        if (unlogged_writes_are_visible(def->id, members_of_all(def)))
            return true;
    }
    return false;
}

static void
at_transaction_event(XactEvent event, void *argument)
{
    (void) event;
    (void) argument;
    written = NIL;
}

void
unlogged_writes_init(void)
{
    RegisterXactCallback(at_transaction_event, NULL);
}
