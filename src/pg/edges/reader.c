/*
 * The table is read by a query, so that rights, row-level security and inheritance work as they
 * always do.  Its rows go straight from the executor to the graph builder.
 */
#include "pg/compat.h"

#include "executor/spi.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/edges/reader.h"
#include "pg/edges/row.h"

typedef struct EdgeReceiver
{
    DestReceiver receiver;
    const GraphDef *def;
    RowFormat format;
    MemoryContext row_context;
    GraphBuilder builder;
    int64 rows;
} EdgeReceiver;

static void
receiver_start(DestReceiver *receiver, int operation, TupleDesc descriptor)
{
    EdgeReceiver *self = (EdgeReceiver *) receiver;

    (void) operation;
    row_format_init(&self->format, self->def, descriptor);
}

static bool
receiver_take(TupleTableSlot *row, DestReceiver *receiver)
{
    EdgeReceiver *self = (EdgeReceiver *) receiver;
    MemoryContext caller_context = MemoryContextSwitchTo(self->row_context);
    Edge edge;
    bool is_edge = row_to_edge(&self->format, row, &edge);

    MemoryContextSwitchTo(caller_context);
    MemoryContextReset(self->row_context);
    if (is_edge && !graph_builder_add(&self->builder, &edge))
        return false;
    return ++self->rows % 4096 != 0 || task_proceed(self->builder.task, "reading the table", 0);
}

static void
receiver_finish(DestReceiver *receiver)
{
    (void) receiver;
}

static char *
edge_query(const GraphDef *def)
{
    StringInfoData sql;

    initStringInfo(&sql);
    for (ColumnRole role = 0; role < EDGE_COLUMNS; role++)
    {
        const char *name = definition_column_name(def, role);

        if (name != NULL)
            appendStringInfo(&sql, "%s %s", role == 0 ? "SELECT" : ",", quote_identifier(name));
    }
    appendStringInfo(&sql, " FROM %s", ref_table_name(def->table));
    return sql.data;
}

void
reader_read_graph(const GraphDef *def, ServerTask *task, Reading *reading)
{
    EdgeReceiver self = {
        .receiver = {receiver_take, receiver_start, receiver_finish, receiver_finish, DestNone},
        .def = def};
    SPIExecuteOptions options = {.read_only = true, .dest = &self.receiver};
    SPIPlanPtr plan;
    int status;

    /* With the lock, the names in the query stay those of this table and these columns. */
    LockRelationOid(def->table, AccessShareLock);
    graph_builder_begin(&self.builder, &task->task, def->directed);

    SPI_connect();
    self.row_context =
        AllocSetContextCreate(CurrentMemoryContext, "byway row", ALLOCSET_SMALL_SIZES);

    /* A prepared plan is not a parallel one, in which a progress hook could do very little. */
    plan = SPI_prepare(edge_query(def), 0, NULL);
    status = plan != NULL ? SPI_execute_plan_extended(plan, &options) : SPI_result;
    if (status < 0)
        elog(ERROR, "could not read graph \"%s\": %s", def->name, SPI_result_code_string(status));
    SPI_finish();

    reading->skipped_rows = self.rows - (int64) self.builder.edge_count;
    if (task_ok(&task->task) && graph_builder_finish(&self.builder, &reading->image))
        graph_attach(&reading->graph, reading->image);
    server_task_check(task, def->name);
}
