#include "pg/compat.h"

#include "executor/spi.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"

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

int64
scan_table(const GraphDef *def, const char *columns, ServerTask *task, RowConsumer consume,
           void *argument)
{
    RowReceiver self = {
        .receiver = {receiver_take, receiver_start, receiver_finish, receiver_finish, DestNone},
        .task = &task->task,
        .consume = consume,
        .argument = argument};
    SPIExecuteOptions options = {.read_only = true, .dest = &self.receiver};
    SPIPlanPtr plan;
    int status;

    SPI_connect();
    self.row_context =
        AllocSetContextCreate(CurrentMemoryContext, "byway row", ALLOCSET_SMALL_SIZES);

    /* A prepared plan is not a parallel one, in which a progress hook could do very little. */
    plan = SPI_prepare(psprintf("SELECT %s FROM %s", columns, ref_table_name(def->table)), 0, NULL);
    status = plan != NULL ? SPI_execute_plan_extended(plan, &options) : SPI_result;
    if (status < 0)
        elog(ERROR, "could not read graph \"%s\": %s", def->name, SPI_result_code_string(status));
    SPI_finish();

    server_task_check(task, def->name);
    return self.rows;
}
