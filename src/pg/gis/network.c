/*
 * byway.build_network().
 *
 * The lines are read once, since a view need not give the same rows twice.  Their geometry goes to
 * the engine, and their other columns wait in a tuplestore.  Edges come back in the order of their
 * lines, so one pass brings the two together again.
 */
#include "pg/compat.h"

#include "access/relation.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "engine/geo/noding.h"
#include "pg/catalog/catalog.h"
#include "pg/edges/columns.h"
#include "pg/gis/attributes.h"
#include "pg/gis/network_table.h"
#include "pg/gis/ruler.h"
#include "pg/host.h"
#include "pg/number.h"
#include "pg/settings.h"
#include "pg/sql/query.h"
#include "pg/sql/user_sql.h"

enum
{
    ARG_LINES,
    ARG_EDGES,
    ARG_TOLERANCE,
    ARG_SPLIT,
    ARG_LEVEL,
    ARG_ONEWAY,
    ARG_FORWARD,
    ARG_BACKWARD,
    ARG_SPEED,
    ARG_GEOM
};

/* Rows are fetched so many at a time. */
#define BATCH 100

/* Both byway and pgRouting take this cost to close a direction. */
#define CLOSED (-1.0)

#define SECONDS_PER_METRE_AT_1_KMH 3.6

typedef struct Network
{
    RangeVar *name;
    Attribute level;
    Attribute speed;
    Attribute geom; /* the last column of the query */
    OneWay oneway;
    char *query;

    ServerTask *task;
    MemoryContext row_context;
    Mesh mesh;
    Trace points; /* of the parts of the line in hand */
    Vector starts;

    TupleTableSlot *row;
    Tuplestorestate *rows; /* those that have lines, with NULL in their place */
    uint32 row_count;
    int64 rows_without_lines;
    int64 rows_with_edges;
    int64 one_way_edges;
} Network;

static Split
parse_split(const char *name)
{
    static const char *const names[] = {
        [SPLIT_ENDS] = "ends", [SPLIT_VERTICES] = "vertices", [SPLIT_CROSSINGS] = "crossings"};

    for (size_t i = 0; i < lengthof(names); i++)
    {
        if (strcmp(name, names[i]) == 0)
            return (Split) i;
    }
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("invalid value for split: \"%s\"", name),
            errhint("Valid values: \"ends\", \"vertices\" and \"crossings\"."));
}

static double
read_tolerance(FunctionCallInfo fcinfo)
{
    double tolerance = DatumGetFloat8(argument_required(fcinfo, ARG_TOLERANCE));

    if (isinf(query_check_cost(NULL, tolerance, "tolerance")))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("tolerance must be finite"));
    return tolerance;
}

static bool
may_hold_speeds(Oid type)
{
    return is_number_type(type) || is_text_type(type);
}

/* `selected` has the names of the query's columns.  Column 0 gives no attribute. */
static Attribute
attribute_at(Relation table, AttrNumber column, const List *selected)
{
    Attribute attribute = {0};
    ListCell *cell;

    if (column == 0)
        return attribute;
    attribute.name = get_attname(RelationGetRelid(table), column, false);
    attribute.type = getBaseType(get_atttype(RelationGetRelid(table), column));
    foreach (cell, selected)
    {
        if (strcmp(lfirst(cell), attribute.name) == 0)
            attribute.column = foreach_current_index(cell) + 1;
    }
    return attribute;
}

static AttrNumber
optional_column(Relation table, const char *name, const char *argument, bool (*suits)(Oid type))
{
    return name != NULL && name[0] != '\0' ? columns_require(table, name, argument, suits) : 0;
}

static ArrayType *
optional_array(FunctionCallInfo fcinfo, int number)
{
    return argument_is_null(fcinfo, number) ? NULL : PG_GETARG_ARRAYTYPE_P(number);
}

/* Levels and directions may be of any type, but for the one column that is not kept. */
static bool
is_no_geometry(Oid type)
{
    return !columns_type_suits(&(GraphDef){0}, COLUMN_GEOM, type);
}

static void
choose_columns(Network *self, FunctionCallInfo fcinfo)
{
    Oid lines = DatumGetObjectId(argument_required(fcinfo, ARG_LINES));
    Relation table = try_relation_open(lines, AccessShareLock);
    StringInfo query = makeStringInfo();
    List *selected = NIL;
    AttrNumber geom;
    AttrNumber level;
    AttrNumber oneway;
    AttrNumber speed;
    ListCell *cell;

    if (table == NULL)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
                errmsg("relation with OID %u does not exist", lines));
    geom = columns_require_geom(table, argument_optional_string(fcinfo, ARG_GEOM));
    level = optional_column(table, argument_optional_string(fcinfo, ARG_LEVEL), "level",
                            is_no_geometry);
    oneway = optional_column(table, argument_optional_string(fcinfo, ARG_ONEWAY), "oneway",
                             is_no_geometry);
    speed = optional_column(table, argument_optional_string(fcinfo, ARG_SPEED), "speed",
                            may_hold_speeds);

    for (int column = 1; column <= RelationGetNumberOfAttributes(table); column++)
    {
        if (column != geom && ref_column_name(lines, column) != NULL)
            selected = lappend(selected, ref_column_name(lines, column));
    }
    selected = lappend(selected, ref_column_name(lines, geom));
    foreach (cell, selected)
        appendStringInfo(query, "%s %s", query->len == 0 ? "SELECT" : ",",
                         quote_identifier(lfirst(cell)));
    self->query = psprintf("%s FROM %s", query->data, ref_table_name(lines));

    self->geom = attribute_at(table, geom, selected);
    self->level = attribute_at(table, level, selected);
    self->speed = attribute_at(table, speed, selected);
    self->oneway =
        oneway_prepare(attribute_at(table, oneway, selected), optional_array(fcinfo, ARG_FORWARD),
                       optional_array(fcinfo, ARG_BACKWARD));
    relation_close(table, NoLock);
}

/* server_task_check() would speak of a graph, so it is left only the errors that were kept. */
static void
check_task(const Network *self)
{
    const Task *task = &self->task->task;
    const char *table = self->name->relname;

    if (self->task->error != NULL || task->status == TASK_OK)
        server_task_check(self->task, table);
    else if (task->status == TASK_MEMORY_LIMIT)
        ereport(
            ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
            errmsg("making table \"%s\" needs more memory than byway.build_memory allows", table),
            errdetail("The limit is %zu kB.", task->memory_limit / 1024),
            errhint("Raise byway.build_memory."));
    else if (task->status == TASK_TOO_LARGE)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("the lines for table \"%s\" have too many points", table));
    else
        ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
                errdetail("Failed while making table \"%s\".", table));
}

static void
check_srid(Network *self, int32 srid)
{
    if (self->row_count > 0 && srid != self->mesh.frame.srid)
        ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
                errmsg("the lines in column \"%s\" have more than one SRID", self->geom.name),
                errdetail("Some have %d, and some %d.", (int) self->mesh.frame.srid, srid),
                errhint("Bring them into one with ST_Transform() or ST_SetSRID()."));
    self->mesh.frame.srid = srid;
}

/* Adds each part of the row's geometry to the mesh.  False if that has no line. */
static bool
add_parts(Network *self)
{
    uint32 old_count = self->mesh.line_count;
    int64 level = attribute_level(&self->level, self->row);
    bool is_null;
    Datum value = slot_getattr(self->row, self->geom.column, &is_null);
    int32 srid;

    if (is_null)
        return false;
    geometry_read_parts(value, self->geom.type, &srid, &self->points, &self->starts);
    for (uint32 i = 0; i + 1 < self->starts.count; i++)
    {
        Polyline part = self->points.line;

        part.ordinates += self->starts.items[i] * polyline_stride(part);
        part.count = self->starts.items[i + 1] - self->starts.items[i];
        mesh_add_line(&self->mesh, part, self->row_count, level);
    }
    check_task(self);
    if (self->mesh.line_count > old_count)
        check_srid(self, srid);
    return self->mesh.line_count > old_count;
}

/* Bad values are found here, before the work of noding. */
static void
take_row(Network *self, HeapTuple tuple)
{
    TupleTableSlot *row = ExecClearTuple(self->row);
    bool is_open[2];

    heap_deform_tuple(tuple, row->tts_tupleDescriptor, row->tts_values, row->tts_isnull);
    ExecStoreVirtualTuple(row);
    if (!add_parts(self))
    {
        self->rows_without_lines++;
        return;
    }
    oneway_read(&self->oneway, row, is_open);
    if (self->speed.column != 0)
        attribute_speed(&self->speed, row);
    row->tts_isnull[self->geom.column - 1] = true;
    tuplestore_putvalues(self->rows, row->tts_tupleDescriptor, row->tts_values, row->tts_isnull);
    self->row_count++;
}

static void
read_lines(Network *self)
{
    MemoryContext caller_context = CurrentMemoryContext;
    Portal cursor;
    uint64 count;

    SPI_connect();
    cursor = SPI_cursor_open_with_args(NULL, self->query, 0, NULL, NULL, NULL, true,
                                       CURSOR_OPT_NO_SCROLL);
    MemoryContextSwitchTo(caller_context);
    self->row = MakeSingleTupleTableSlot(CreateTupleDescCopy(cursor->tupDesc), &TTSOpsVirtual);
    do
    {
        SPITupleTable *batch;

        SPI_cursor_fetch(cursor, true, BATCH);
        batch = SPI_tuptable;
        count = SPI_processed;
        MemoryContextSwitchTo(self->row_context);
        for (uint64 i = 0; i < count; i++)
        {
            take_row(self, batch->vals[i]);
            MemoryContextReset(self->row_context);
        }
        SPI_freetuptable(batch);
    } while (count > 0);
    SPI_cursor_close(cursor);
    SPI_finish();
    oneway_check(&self->oneway);
}

/* Sets the costs by Direction. */
static void
price_edge(Network *self, TupleTableSlot *row, double length, Datum *costs)
{
    double speed = self->speed.column != 0 ? attribute_speed(&self->speed, row) : NAN;
    double cost = speed > 0 ? length * SECONDS_PER_METRE_AT_1_KMH / speed : length;
    bool is_open[2];

    oneway_read(&self->oneway, row, is_open);
    self->one_way_edges += is_open[FORWARD] != is_open[BACKWARD];
    for (Direction way = FORWARD; way <= BACKWARD; way++)
        costs[way] = Float8GetDatum(is_open[way] && speed != 0 ? cost : CLOSED);
}

/* Returns the number of vertices. */
static uint32
write_edges(Network *self, Ruler *ruler, TupleDesc type, Tuplestorestate *result)
{
    TupleTableSlot *row =
        MakeSingleTupleTableSlot(self->row->tts_tupleDescriptor, &TTSOpsMinimalTuple);
    NodedEdges edges = {&self->mesh, .trace.task = self->mesh.task};
    Datum *values = palloc(type->natts * sizeof(Datum));
    bool *nulls = palloc0(type->natts * sizeof(bool));
    uint32 rows_read = 0;

    while (noding_next_edge(&edges))
    {
        MemoryContext caller_context;
        double length;

        self->rows_with_edges += rows_read <= edges.row;
        for (; rows_read <= edges.row; rows_read++)
            tuplestore_gettupleslot(self->rows, true, false, row);
        caller_context = MemoryContextSwitchTo(self->row_context);
        for (int i = NETWORK_COLUMNS; i < type->natts; i++)
            values[i] = slot_getattr(row, i - NETWORK_COLUMNS + 1, &nulls[i]);

        values[NETWORK_ID] = Int64GetDatum(tuplestore_tuple_count(result) + 1);
        values[NETWORK_SOURCE] = Int64GetDatum(edges.ends[0]);
        values[NETWORK_TARGET] = Int64GetDatum(edges.ends[1]);
        values[NETWORK_GEOM] = postgis_line(ruler->gis, &ruler->frame, edges.trace.line);
        length = ruler_measure(ruler, edges.trace.line, values[NETWORK_GEOM]);
        values[NETWORK_LENGTH] = Float8GetDatum(length);
        price_edge(self, row, length, values + NETWORK_COST);
        tuplestore_putvalues(result, type, values, nulls);
        MemoryContextSwitchTo(caller_context);
        MemoryContextReset(self->row_context);
    }
    ExecDropSingleTupleTableSlot(row);
    check_task(self);
    return edges.vertex_count;
}

static void
report(const Network *self, int64 edge_count, uint32 vertex_count)
{
    int64 shrunk = self->row_count - self->rows_with_edges;

    if (self->rows_without_lines > 0)
        ereport(WARNING,
                errmsg_plural("%lld row has no line, and is left out",
                              "%lld rows have no line, and are left out", self->rows_without_lines,
                              (long long) self->rows_without_lines),
                errdetail("Such a geometry is NULL or empty, has no length, is of another type, or "
                          "has coordinates that are not finite."));
    ereport(NOTICE,
            errmsg("table \"%s\" has %lld edges, %lld of them one-way, and %u vertices",
                   self->name->relname, (long long) edge_count, (long long) self->one_way_edges,
                   vertex_count),
            shrunk > 0 ? errdetail_plural("The tolerance has shrunk %lld line to a vertex.",
                                          "The tolerance has shrunk %lld lines to vertices.",
                                          shrunk, (long long) shrunk)
                       : 0);
}

PG_FUNCTION_INFO_V1(byway_build_network);
PGDLLEXPORT Datum
byway_build_network(PG_FUNCTION_ARGS)
{
    Network self = {.mesh.tolerance = read_tolerance(fcinfo)};
    Split split = parse_split(argument_string(fcinfo, ARG_SPLIT));
    Tuplestorestate *edges;
    TupleDesc type;
    Ruler ruler;
    uint32 vertex_count;
    Oid table;

    check_writable(fcinfo);
    self.name = user_sql_table_name(argument_string(fcinfo, ARG_EDGES));
    network_table_check(self.name);
    choose_columns(&self, fcinfo);
    self.task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    self.mesh.task = self.points.task = &self.task->task;
    self.row_context =
        AllocSetContextCreate(self.task->context, "byway row", ALLOCSET_DEFAULT_SIZES);
    self.rows = tuplestore_begin_heap(false, false, work_mem);

    /* The rows may point to values that are stored apart, which last only as long as the snapshot.
     */
    catalog_push_snapshot();
    read_lines(&self);
    self.mesh.frame = geometry_frame(self.geom.type, (int32) self.mesh.frame.srid);
    ruler = ruler_for(postgis_create(geometry_type_beside(self.geom.type), self.task->context),
                      &self.mesh);
    noding_run(&self.mesh, split);
    check_task(&self);

    type = network_table_describe(self.row->tts_tupleDescriptor, ruler.gis->type);
    edges = tuplestore_begin_heap(false, false, work_mem);
    vertex_count = write_edges(&self, &ruler, type, edges);
    tuplestore_end(self.rows);
    table = network_table_create(self.name, type, edges, &self.mesh);
    PopActiveSnapshot();

    report(&self, tuplestore_tuple_count(edges), vertex_count);
    tuplestore_end(edges);
    ExecDropSingleTupleTableSlot(self.row);
    server_task_destroy(self.task);
    PG_RETURN_OID(table);
}
