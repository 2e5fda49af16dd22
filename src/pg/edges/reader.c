#include "pg/compat.h"

#include "access/table.h"
#include "utils/builtins.h"
#include "utils/rel.h"

#include "pg/edges/reader.h"
#include "pg/edges/row.h"

typedef struct EdgeReader
{
    RowFormat format;
    GraphBuilder builder;
} EdgeReader;

static bool
take_edge(TupleTableSlot *row, void *argument)
{
    EdgeReader *self = argument;
    Edge edge;

    return !row_to_edge(&self->format, row, &edge) || graph_builder_add(&self->builder, &edge);
}

/* Returns the select list, and the format of the rows that it yields. */
static char *
select_edges(const GraphDef *def, RowFormat *format)
{
    Relation table = table_open(def->table, NoLock);
    StringInfoData sql;

    row_format_init(format, def, RelationGetDescr(table));
    table_close(table, NoLock);

    /* Only the last role can be without a column. */
    initStringInfo(&sql);
    for (ColumnRole role = 0; role < EDGE_COLUMNS && def->columns[role] != 0; role++)
    {
        format->columns[role] = (AttrNumber) (role + 1);
        appendStringInfo(&sql, "%s%s", role == 0 ? "" : ", ",
                         quote_identifier(definition_column_name(def, role)));
    }
    return sql.data;
}

void
reader_read_graph(const GraphDef *def, ScanPurpose purpose, ServerTask *task, Reading *reading)
{
    EdgeReader self;
    const char *columns;
    int64 rows;

    scan_lock(def);
    definition_check_intact(def);
    graph_builder_begin(&self.builder, &task->task, def->directed);
    self.builder.negative_costs = def->negative_costs;
    columns = select_edges(def, &self.format);
    self.format.is_for_image = purpose == SCAN_FOR_IMAGE;
    rows = scan_table(def, purpose, columns, task, take_edge, &self);

    reading->skipped_rows = rows - (int64) self.builder.edge_count;
    if (graph_builder_finish(&self.builder, &reading->image))
        graph_attach(&reading->graph, reading->image);
    if (task->task.status == TASK_NEGATIVE_CYCLE)
        ereport(
            ERROR, errcode(ERRCODE_DATA_EXCEPTION),
            errmsg("graph \"%s\" has a negative cycle through edge %lld", def->name,
                   (long long) self.builder.cycle_edge),
            errdetail("Going round it again would make any route cheaper."),
            def->directed
                ? 0
                : errhint("In a graph that is not directed, any negative edge is such a cycle."));
    server_task_check(task, def->name);
}
