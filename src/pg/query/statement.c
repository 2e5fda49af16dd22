/*
 * "The same statement" is not enough for reusing a lookup, since one statement can run a function
 * that writes, or that fetches from an old cursor.  What counts is that the same rows are visible
 * to the same user: an equal snapshot, no rollback to a savepoint, and no change to any table's
 * definition.
 */
#include "pg/compat.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/catalog/rights.h"
#include "pg/jobs/launcher.h"
#include "pg/query/statement.h"

#define MAX_USES 64

typedef struct Viewpoint
{
    TimestampTz statement;
    Oid user;
    int security_context;
    CommandId command;
    TransactionId xmin;
    TransactionId xmax;
    uint32 running_count;
    TransactionId *running;
} Viewpoint;

static MemoryContext context;
static bool is_valid;
static Viewpoint viewpoint;
static CacheKind uses = {"statement", .capacity = MAX_USES};
static uint64 last_serial;

static Viewpoint
present_viewpoint(void)
{
    Snapshot snapshot = GetActiveSnapshot();
    bool on_standby = snapshot->takenDuringRecovery; /* where all running ids are in subxip */
    Viewpoint present = {.statement = GetCurrentStatementStartTimestamp(),
                         .command = snapshot->curcid,
                         .xmin = snapshot->xmin,
                         .xmax = snapshot->xmax,
                         .running_count = on_standby ? (uint32) snapshot->subxcnt : snapshot->xcnt,
                         .running = on_standby ? snapshot->subxip : snapshot->xip};

    GetUserIdAndSecContext(&present.user, &present.security_context);
    return present;
}

static bool
same_viewpoint(const Viewpoint *a, const Viewpoint *b)
{
    return a->statement == b->statement && a->user == b->user &&
           a->security_context == b->security_context && a->command == b->command &&
           a->xmin == b->xmin && a->xmax == b->xmax && a->running_count == b->running_count &&
           (a->running_count == 0 ||
            memcmp(a->running, b->running, a->running_count * sizeof(TransactionId)) == 0);
}

static pg_noinline void
start_afresh(const Viewpoint *present)
{
    size_t running_size = present->running_count * sizeof(TransactionId);

    /* Taking a lock would do this, but answering from images takes none on the edge table. */
    AcceptInvalidationMessages();
    launcher_resume();

    is_valid = false;
    cache_retire_all(&uses);
    cache_sweep();
    MemoryContextReset(context);

    viewpoint = *present;
    viewpoint.running = MemoryContextAlloc(context, running_size);
    if (running_size > 0)
        memcpy(viewpoint.running, present->running, running_size);
    is_valid = true;
}

GraphUse *
statement_peek_graph(const text *name)
{
    Viewpoint present = present_viewpoint();

    if (!is_valid || !same_viewpoint(&viewpoint, &present))
        start_afresh(&present);
    return cache_peek(&uses, VARDATA_ANY(name), VARSIZE_ANY_EXHDR(name));
}

GraphUse *
statement_use_graph(const text *name)
{
    GraphUse *use = statement_peek_graph(name);
    MemoryContext caller_context;
    const GraphDef *def;

    if (use != NULL)
    {
        cache_pin(use, CurrentMemoryContext);
        return use;
    }

    use = cache_create(&uses, sizeof(GraphUse));
    caller_context = MemoryContextSwitchTo(cache_context(use));
    def = definition_by_name(text_to_cstring(name), false);
    rights_check_read(def);
    definition_check_intact(def);
    use->state = state_load(def);
    use->sees_all_rows = state_is_open_to_user(use->state);
    use->serial = ++last_serial;
    MemoryContextSwitchTo(caller_context);
    cache_publish(use, VARDATA_ANY(name), VARSIZE_ANY_EXHDR(name));
    return use;
}

static void
at_transaction_event(XactEvent event, void *argument)
{
    (void) event;
    (void) argument;
    is_valid = false;
}

static void
at_subtransaction_event(SubXactEvent event, SubTransactionId own, SubTransactionId parent,
                        void *argument)
{
    (void) own;
    (void) parent;
    (void) argument;
    if (event == SUBXACT_EVENT_ABORT_SUB)
        is_valid = false;
}

static void
at_table_change(Datum argument, Oid table)
{
    (void) argument;
    (void) table;
    is_valid = false;
}

void
statement_init(void)
{
    context = AllocSetContextCreate(TopMemoryContext, "byway viewpoint", ALLOCSET_SMALL_SIZES);
    RegisterXactCallback(at_transaction_event, NULL);
    RegisterSubXactCallback(at_subtransaction_event, NULL);
    CacheRegisterRelcacheCallback(at_table_change, 0);
}
