#include "pg/compat.h"

#include "utils/builtins.h"

#include "pg/edges/reader.h"
#include "pg/edges/row.h"
#include "pg/edges/scan.h"

typedef struct EdgeReader
{
    const GraphDef *def;
    RowFormat format; /* known from the first row on */
    GraphBuilder builder;
} EdgeReader;

static bool
take_edge(TupleTableSlot *row, void *argument)
{
    EdgeReader *self = argument;
    Edge edge;

    if (self->format.def == NULL)
        row_format_init(&self->format, self->def, row->tts_tupleDescriptor);
    return !row_to_edge(&self->format, row, &edge) || graph_builder_add(&self->builder, &edge);
}

static char *
edge_columns(const GraphDef *def)
{
    StringInfoData sql;

    initStringInfo(&sql);
    for (ColumnRole role = 0; role < EDGE_COLUMNS; role++)
    {
        const char *name = definition_column_name(def, role);

        if (name != NULL)
            appendStringInfo(&sql, "%s%s", role == 0 ? "" : ", ", quote_identifier(name));
    }
    return sql.data;
}

void
reader_read_graph(const GraphDef *def, ServerTask *task, Reading *reading)
{
    EdgeReader self = {.def = def};
    int64 rows;

    scan_lock(def);
    graph_builder_begin(&self.builder, &task->task, def->directed);
    rows = scan_table(def, edge_columns(def), task, take_edge, &self);

    reading->skipped_rows = rows - (int64) self.builder.edge_count;
    if (graph_builder_finish(&self.builder, &reading->image))
        graph_attach(&reading->graph, reading->image);
    server_task_check(task, def->name);
}
