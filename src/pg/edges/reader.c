#include "pg/compat.h"

#include "access/table.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "engine/geo/lines_builder.h"
#include "engine/graph/expansion.h"
#include "engine/graph/junction.h"
#include "pg/catalog/rights.h"
#include "pg/edges/columns.h"
#include "pg/edges/geometry.h"
#include "pg/edges/line_row.h"
#include "pg/edges/reader.h"
#include "pg/edges/rule_row.h"

typedef struct Reader
{
    RowFormat format;
    GraphBuilder builder;
    RuleSet rules;
    LinesBuilder lines;
    int64 skipped_turns;
} Reader;

static bool
add_rules(Reader *self, const RowRules *rules)
{
    for (int i = 0; i < rules->count; i++)
        rules_add(&self->rules, self->builder.task, rules->rules[i], rules->path);
    return task_ok(self->builder.task);
}

static bool
take_edge(TupleTableSlot *row, void *argument)
{
    Reader *self = argument;
    RowRules line;
    Edge edge;

    if (!row_to_edge(&self->format, row, &edge))
        return true;
    line.count = 0;
    if (self->format.columns[COLUMN_GEOM] != 0)
        rule_row_line(&self->format, row, &edge, &line);
    return graph_builder_add(&self->builder, &edge) && add_rules(self, &line);
}

static bool
take_rule(TupleTableSlot *row, void *argument)
{
    Reader *self = argument;
    RowRules rules;

    self->skipped_turns += !rule_row_read(&self->format, row, &rules);
    return add_rules(self, &rules);
}

/*
 * Adds the columns of a table's roles to a select list, in which there are `count` already.
 * Returns the new count.
 */
static AttrNumber
select_roles(RowFormat *format, const GraphDef *def, StringInfo sql, AttrNumber count)
{
    Relation table = table_open(def->table, NoLock);

    row_format_init(format, def, RelationGetDescr(table));
    table_close(table, NoLock);
    for (ColumnRole role = 0; role < definition_role_count(def); role++)
    {
        if (def->columns[role] == 0)
            continue;
        appendStringInfo(sql, "%s%s", count == 0 ? "" : ", ",
                         quote_identifier(definition_column_name(def, role)));
        format->columns[role] = ++count;
    }
    return count;
}

/* Returns the number of rows. */
static int64
read_rows(Reader *self, const GraphDef *def, ScanPurpose purpose, ServerTask *task,
          RowConsumer take)
{
    StringInfo sql = makeStringInfo();
    int64 count;

    select_roles(&self->format, def, sql, 0);
    self->format.is_for_image = purpose == SCAN_FOR_IMAGE;

    /* Routes take no right to the lines, of which the graph keeps only whether two are the same. */
    if (definition_uses_lines(def) && get_rel_relkind(def->table) != RELKIND_VIEW &&
        rights_sees_all_rows(def))
        purpose = SCAN_FOR_IMAGE;
    count = scan_table(def, purpose, sql->data, NULL, task, take, self);
    if (self->format.line_task != NULL)
        server_task_destroy(self->format.line_task);
    return count;
}

/* Replaces the images of the roads with those that have their states too. */
static void
expand_turns(Reader *self, const GraphDef *def, ScanPurpose purpose, ServerTask *task,
             Reading *reading)
{
    uint32 idle = 0;

    if (def->rules != NULL)
        read_rows(self, def->rules, purpose, task, take_rule);
    if (expansion_build(&task->task, &reading->contents.space.roads, def->turn_policy, &self->rules,
                        &reading->image))
    {
        image_attach(&states_image_kind, &reading->contents.space, NULL,
                     image_split(reading->image));
        task_keep_only(&task->task, reading->image.bytes);
        if (purpose == SCAN_FOR_IMAGE && def->rules != NULL)
            junction_count_idle_rules(&task->task, &reading->contents.space, &idle);
    }
    server_task_check(task, def->name);
    reading->skipped_turns = self->skipped_turns + idle;
}

static void
read_graph(const GraphDef *def, ScanPurpose purpose, ServerTask *task, Reading *reading)
{
    Reader self = {0};

    graph_builder_begin(&self.builder, &task->task, def->directed);
    self.builder.negative_costs = def->negative_costs;
    reading->skipped_rows = read_rows(&self, def, purpose, task, take_edge);
    reading->edge_count = (int64) self.builder.edge_count;
    reading->skipped_rows -= reading->edge_count;
    if (graph_builder_finish(&self.builder, &reading->image))
        image_attach(&states_image_kind, &reading->contents.space, NULL,
                     image_split(reading->image));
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
    reading->vertex_count = reading->contents.space.roads.vertex_count;
    if (def->has_turns)
        expand_turns(&self, def, purpose, task, reading);
}

static bool
take_line(TupleTableSlot *row, void *argument)
{
    Reader *self = argument;
    LineRow found;
    Polyline line;

    return line_row_examine(&self->format, row, &found, &line) != ROW_EDGE ||
           lines_builder_add(&self->lines, found, line.ordinates);
}

static void
read_lines(const GraphDef *def, ScanPurpose purpose, ServerTask *task, Reading *reading)
{
    Reader self = {.lines.task = &task->task};

    read_rows(&self, def, purpose, task, take_line);
    if (lines_builder_finish(&self.lines,
                             geometry_frame(self.format.types[COLUMN_GEOM], self.lines.srids[0]),
                             &reading->image))
        image_attach(&lines_image_kind, &reading->contents.lines, NULL,
                     image_split(reading->image));
    server_task_check(task, def->name);
}

void
reader_read(const GraphDef *def, ScanPurpose purpose, ServerTask *task, Reading *reading)
{
    for_each_table (part, def)
        scan_lock(part);
    definition_check_intact(def);
    *reading = (Reading){0};
    (definition_is_lines(def) ? read_lines : read_graph)(def, purpose, task, reading);
}

typedef struct CostsReader
{
    RowFormat edges;
    RowFormat lines;
    CostsConsumer consume;
    void *argument;
} CostsReader;

static bool
take_costs(TupleTableSlot *row, void *argument)
{
    const CostsReader *self = argument;
    const GraphDef *def = self->edges.def;
    RowCosts costs;
    LineRow found;
    Polyline line;
    Edge edge;

    if (row_examine(&self->edges, row, &edge) != ROW_EDGE ||
        line_row_examine(&self->lines, row, &found, &line) != ROW_EDGE)
        return true;
    costs.hash = found.hash;
    for (Direction way = FORWARD; way <= BACKWARD; way++)
        edge_has_arc(&edge, def->directed, def->negative_costs, way, &costs.cost[way]);
    self->consume(found.key, costs, self->argument);
    return true;
}

/* Ids that are numbers keep their type, so that an index on them applies. */
void
reader_read_costs(const GraphDef *def, const int64_t *ids, int count, ServerTask *task,
                  CostsConsumer consume, void *argument)
{
    CostsReader self = {.consume = consume, .argument = argument};
    StringInfo columns = makeStringInfo();
    StringInfo condition = makeStringInfo();

    scan_lock(def);
    select_roles(&self.lines, def->lines, columns, select_roles(&self.edges, def, columns, 0));
    appendStringInfo(condition, "%s OPERATOR(pg_catalog.=) ANY ('{",
                     columns_id_sql(def, COLUMN_ID));
    for (int i = 0; i < count; i++)
        appendStringInfo(condition, "%s%lld", i > 0 ? "," : "", (long long) ids[i]);
    appendStringInfoString(condition, "}'::pg_catalog.int8[])");
    scan_table(def->lines, SCAN_FOR_USER, columns->data, condition->data, task, take_costs, &self);
}
