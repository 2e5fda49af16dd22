#include "pg/compat.h"

#include "access/xact.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/changes/writer.h"
#include "pg/settings.h"

typedef struct Tally
{
    int32 graph;
    int entries;
    CommandId bulk_from; /* the command of its bulk entry, or InvalidCommandId, the highest */
} Tally;

static List *tallies; /* in TopTransactionContext */
static RefreshHook ask_for_refresh;
static bool has_logged_bulk;
static uint32 rollbacks;

static Tally *
tally_for(int32 graph)
{
    MemoryContext caller_context;
    ListCell *cell;
    Tally *tally;

    foreach (cell, tallies)
    {
        if (((Tally *) lfirst(cell))->graph == graph)
            return lfirst(cell);
    }

    caller_context = MemoryContextSwitchTo(TopTransactionContext);
    tally = palloc(sizeof(Tally));
    *tally = (Tally){graph, 0, InvalidCommandId};
    tallies = lappend(tallies, tally);
    MemoryContextSwitchTo(caller_context);
    return tally;
}

/* Nested statements fire their triggers before the one around them, whose command is earlier. */
bool
writer_is_covered(const GraphDef *def, CommandId command)
{
    return command >= tally_for(def->id)->bulk_from;
}

void
writer_log(const GraphDef *def, CommandId command, Oid table, const RowChange *change)
{
    Tally *tally = tally_for(def->id);

    if (change != NULL && tally->entries++ < settings_bulk_rows)
        log_append(def->id, command, table != def->table ? table : InvalidOid, change);
    else
    {
        has_logged_bulk = true;
        log_append_bulk(def->id, command);
        tally->bulk_from = command;
    }
    if (def->auto_refresh)
        ask_for_refresh(definition_graph_id(def));
}

void
writer_start_afresh(void)
{
    list_free_deep(tallies);
    tallies = NIL;
}

uint64
writer_hidden_version(void)
{
    if (!has_logged_bulk)
        return 0;
    return mix_bits(U64FromFullTransactionId(GetTopFullTransactionId())) ^
           ((uint64) rollbacks << 32 | GetActiveSnapshot()->curcid);
}

static void
at_transaction_event(XactEvent event, void *argument)
{
    (void) event;
    (void) argument;
    tallies = NIL;
    has_logged_bulk = false;
}

/* A bulk entry may have gone with it.  Forgetting one is safe, and only costs more entries. */
static void
at_subtransaction_event(SubXactEvent event, SubTransactionId own, SubTransactionId parent,
                        void *argument)
{
    ListCell *cell;

    (void) own;
    (void) parent;
    (void) argument;
    if (event != SUBXACT_EVENT_ABORT_SUB)
        return;

    rollbacks++;
    foreach (cell, tallies)
    {
        Tally *tally = lfirst(cell);

        if (tally->bulk_from != InvalidCommandId)
            *tally = (Tally){tally->graph, 0, InvalidCommandId};
    }
}

void
writer_init(RefreshHook hook)
{
    ask_for_refresh = hook;
    RegisterXactCallback(at_transaction_event, NULL);
    RegisterSubXactCallback(at_subtransaction_event, NULL);
}
