/*
 * byway.inspect().
 *
 * It reads the tables afresh, as the current user sees them, and nothing that byway has stored of
 * them.  So it tells a user no more than SELECT would, and is never out of date.
 */
#include "pg/compat.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "engine/base/sort.h"
#include "engine/geo/flaws.h"
#include "engine/graph/components.h"
#include "engine/graph/junction.h"
#include "engine/queries/one_way.h"
#include "pg/catalog/rights.h"
#include "pg/edges/columns.h"
#include "pg/edges/reader.h"
#include "pg/number.h"
#include "pg/results/result.h"
#include "pg/settings.h"
#include "pg/sql/arguments.h"
#include "pg/store/state.h"

#define MAX_EXAMPLES 10

/* The default of mark_islands() */
#define MAINLAND_EDGES 1000

typedef struct Finding
{
    int64 count;
    int example_count;
    int64 examples[MAX_EXAMPLES]; /* the lowest ids, in order */
} Finding;

typedef struct Inspection
{
    const GraphDef *def;
    const char *graph; /* its name, as a literal */
    ResultSet result;
    bool sees_lines;
    ServerTask *task;
    Reading reading;

    /* For the scan of the rows */
    Components large;
    int64_t *ids;
    uint32 id_count;
    Finding skipped;
    Finding islands;

    /* The edges that are closed both ways.  They outlast the graph, for its lines. */
    RowKey *closed;
    uint32 closed_count;
} Inspection;

static void
add_example(Finding *finding, int64 id)
{
    int at = finding->example_count;

    while (at > 0 && finding->examples[at - 1] > id)
        at--;
    if (at == MAX_EXAMPLES || (at > 0 && finding->examples[at - 1] == id))
        return;
    finding->example_count = Min(finding->example_count + 1, MAX_EXAMPLES);
    memmove(finding->examples + at + 1, finding->examples + at,
            (finding->example_count - at - 1) * sizeof(int64));
    finding->examples[at] = id;
}

static void
count_edge(Finding *finding, int64 id)
{
    finding->count++;
    add_example(finding, id);
}

static void
report(const Inspection *self, const char *name, Finding finding, const char *advice)
{
    Datum examples[MAX_EXAMPLES] = {0};

    if (finding.count == 0)
        return;
    for (int i = 0; i < finding.example_count; i++)
        examples[i] = Int64GetDatum(finding.examples[i]);
    result_add_row(
        self->result,
        (Datum[]){CStringGetTextDatum(name), Int64GetDatum(finding.count),
                  PointerGetDatum(construct_array(examples, finding.example_count, INT8OID,
                                                  sizeof(int64), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE)),
                  CStringGetTextDatum(advice)},
        NULL);
}

static bool
is_island(const Inspection *self, const int64_t ends[2])
{
    uint32 components[2];

    for (int end = 0; end < 2; end++)
    {
        Vertex vertex = graph_find_vertex(&self->reading.contents.space.roads, ends[end]);

        /* A view need not give the same rows twice. */
        if (vertex == NO_VERTEX)
            return false;
        components[end] = self->large.of_vertex[vertex];
    }
    return components[0] == NO_COMPONENT || components[0] != components[1];
}

/* The row has the id, source and target, and whether points snap to it. */
static bool
take_row(TupleTableSlot *row, void *argument)
{
    Inspection *self = argument;
    Task *task = &self->task->task;
    int64_t key[COLUMN_COST];
    bool is_there[COLUMN_COST];

    slot_getallattrs(row);
    for (int i = 0; i < COLUMN_COST; i++)
        is_there[i] =
            !row->tts_isnull[i] &&
            number_to_integer(row->tts_values[i],
                              getBaseType(TupleDescAttr(row->tts_tupleDescriptor, i)->atttypid),
                              &key[i]);
    if (!is_there[COLUMN_ID] || !is_there[COLUMN_SOURCE] || !is_there[COLUMN_TARGET])
    {
        self->skipped.count++;
        if (is_there[COLUMN_ID])
            add_example(&self->skipped, key[COLUMN_ID]);
        return true;
    }
    if (DatumGetBool(row->tts_values[COLUMN_COST]) && is_island(self, key + COLUMN_SOURCE))
        count_edge(&self->islands, key[COLUMN_ID]);
    self->ids = task_reserve(task, self->ids, (size_t) self->id_count + 1, sizeof(int64_t));
    if (task_ok(task))
        self->ids[self->id_count++] = key[COLUMN_ID];
    return task_ok(task);
}

static const char *
quoted_column(const GraphDef *def, ColumnRole role)
{
    return quote_identifier(definition_column_name(def, role));
}

/* Islands that no point snaps to have been seen to. */
static void
scan_rows(Inspection *self)
{
    const GraphDef *def = self->def;
    const Graph *roads = &self->reading.contents.space.roads;
    const char *is_snappable = "true";

    if (components_find(&self->task->task, roads, true, &self->large))
        components_keep_large(&self->task->task, roads, MAINLAND_EDGES, &self->large);
    server_task_check(self->task, def->name);
    if (self->sees_lines && def->lines->columns[LINE_COLUMN_SNAPPABLE] != 0)
        is_snappable =
            psprintf("%s IS NOT FALSE", quoted_column(def->lines, LINE_COLUMN_SNAPPABLE));
    scan_table(def, SCAN_FOR_USER,
               psprintf("%s, %s, %s, %s", quoted_column(def, COLUMN_ID),
                        quoted_column(def, COLUMN_SOURCE), quoted_column(def, COLUMN_TARGET),
                        is_snappable),
               NULL, self->task, take_row, self);
}

static Finding
find_repeated_ids(const Inspection *self)
{
    const uint32 *order = sort_positions_by_id(&self->task->task, self->ids, self->id_count);
    Finding finding = {0};

    server_task_check(self->task, self->def->name);
    for (uint32 i = 1; i < self->id_count; i++)
    {
        int64 id = self->ids[order[i]];

        CHECK_FOR_INTERRUPTS();
        if (id == self->ids[order[i - 1]] && (i == 1 || id != self->ids[order[i - 2]]))
            count_edge(&finding, id);
    }
    return finding;
}

static void
inspect_rows(Inspection *self)
{
    bool is_one_way = one_way_throughout(&self->task->task, &self->reading.contents.space.roads);

    scan_rows(self);
    report(self, "no edge has a way back",
           (Finding){.count = is_one_way ? self->reading.edge_count : 0},
           "Every edge is one-way. If they run both ways, create the graph with directed => false, "
           "or give it a reverse_cost.");
    report(
        self, "islands", self->islands,
        self->sees_lines
            ? psprintf("These edges cannot be both reached from the main network and left for it. "
                       "Join them to it, or keep points off them with byway.mark_islands(%s).",
                       self->graph)
            : psprintf("These edges cannot be both reached from the main network and left for it. "
                       "byway.components(%s) lists the parts.",
                       self->graph));
    report(
        self, "repeated ids", find_repeated_ids(self),
        "Several rows have each of these ids, so a join from a route to the table repeats steps, "
        "and avoid closes them all. Give the graph a unique column as its id.");
    report(self, "skipped rows", self->skipped,
           "These rows lack an id, a source or a target, and are not in the graph. Fill those in.");
}

static void
inspect_rules(const Inspection *self)
{
    uint32 idle = 0;

    if (self->def->rules == NULL)
        return;
    junction_count_idle_rules(&self->task->task, &self->reading.contents.space, &idle);
    server_task_check(self->task, self->def->name);
    report(self, "skipped turn rules", (Finding){.count = self->reading.skipped_turns + idle},
           "These rules have no effect. A path needs two or more edges of the graph, each of which "
           "joins the next, the first two at via.");
}

/* Rows may share their id and ends, and it will do if one of them is open. */
static bool
has_open_arc(const Graph *roads, int64 id, const Vertex ends[2])
{
    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        for (EdgeCursor it = graph_edge_cursor(roads, id, ends, way); edge_cursor_next(&it);)
        {
            if (it.arc.cost < INFINITE_COST)
                return true;
        }
    }
    return false;
}

static void
note_closed_edges(Inspection *self)
{
    const Graph *roads = &self->reading.contents.space.roads;

    self->closed =
        MemoryContextAllocHuge(CurrentMemoryContext, roads->closed_count * sizeof(RowKey));
    for (uint32 i = 0; i < roads->closed_count; i++)
    {
        LooseArc arc = roads->closed[i];

        CHECK_FOR_INTERRUPTS();
        if (!arc.reversed && !has_open_arc(roads, arc.edge_id, (Vertex[]){arc.tail, arc.head}))
            self->closed[self->closed_count++] = (RowKey){
                arc.edge_id, {graph_vertex_id(roads, arc.tail), graph_vertex_id(roads, arc.head)}};
    }
}

/* By row of the lines */
static const bool *
find_closed_rows(const Inspection *self)
{
    const Lines *lines = &self->reading.contents.lines;
    bool *is_closed = task_alloc_zero(&self->task->task, lines_row_count(lines), sizeof(bool));

    server_task_check(self->task, self->def->name);
    for (uint32 i = 0; i < self->closed_count; i++)
    {
        CHECK_FOR_INTERRUPTS();
        for (RowCursor it = lines_with_key(lines, self->closed[i]);
             row_cursor_next(&it) && !is_closed[it.row];)
            is_closed[it.row] = true;
    }
    return is_closed;
}

static void
inspect_lines(const Inspection *self)
{
    static const struct
    {
        const char *name;
        const char *advice;
    } kinds[FLAWS] = {
        [FLAW_NO_LINE] = {"missing lines",
                          "These edges have no line. Points do not snap to them, and the line of a "
                          "route goes straight across."},
        [FLAW_BACKWARD] =
            {"lines drawn backwards",
             "These lines run from their target to their source, and are turned round "
             "for routes. If one-way costs go by the way they are drawn, swap source "
             "and target; otherwise use ST_Reverse()."},
        [FLAW_MISSES_VERTEX] = {"lines that miss their vertex",
                                "These lines do not end where the others of their source or target "
                                "do, so routes jump. Correct those ids, or make new ones from the "
                                "lines with byway.build_network()."},
        [FLAW_NEARLY_MEETS] = {
            "ends that nearly meet",
            "These edges are dead ends within 2 m of another line. If they should "
            "join it, use byway.build_network() with a tolerance."}};
    const Lines *lines = &self->reading.contents.lines;
    Finding findings[FLAWS] = {0};
    const uint8 *flaws;

    if (lines->summary->other_srid != lines->frame->srid)
    {
        report(self, "more than one SRID", (Finding){.count = 1},
               "Queries from points fail. Bring the lines into one with ST_Transform() or "
               "ST_SetSRID().");
        return;
    }
    flaws = flaws_find(&self->task->task, lines, find_closed_rows(self));
    server_task_check(self->task, self->def->name);
    for (uint32 row = 0; row < lines_row_count(lines); row++)
    {
        for (Flaw flaw = 0; flaw < FLAWS; flaw++)
        {
            if (flaws[row] & 1 << flaw)
                count_edge(&findings[flaw], lines_row(lines, row)->key.id);
        }
    }
    for (Flaw flaw = 0; flaw < FLAWS; flaw++)
        report(self, kinds[flaw].name, findings[flaw], kinds[flaw].advice);
}

/* The view byway.indexes tells as much to whoever may read the graph. */
static void
inspect_indexes(const Inspection *self)
{
    List *indexes = definition_indexes(self->def);
    const GraphState *state = state_load(self->def);
    Finding unbuilt = {0};
    ListCell *cell;

    if (indexes == NIL)
        report(self, "missing indexes", (Finding){.count = 1},
               psprintf("The graph has no index, so each route searches much of it. Run "
                        "byway.create_index(%s).",
                        self->graph));
    foreach (cell, indexes)
        unbuilt.count += state_image(state, ((IndexDef *) lfirst(cell))->method) == NULL;
    report(self, "missing indexes", unbuilt,
           "These indexes have not been built. The view byway.jobs says whether they are on their "
           "way, or why not.");
}

/* Reads the graph or its lines into a new task, in place of what was there. */
static void
read_afresh(Inspection *self, const GraphDef *def)
{
    if (self->task != NULL)
        server_task_destroy(self->task);
    self->task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    reader_read(def, SCAN_FOR_USER, self->task, &self->reading);
}

PG_FUNCTION_INFO_V1(byway_inspect);
PGDLLEXPORT Datum
byway_inspect(PG_FUNCTION_ARGS)
{
    const GraphDef *def = definition_by_name(argument_string(fcinfo, 0), false);
    Inspection self = {def, quote_literal_cstr(def->name), .result = result_begin(fcinfo)};

    rights_check_read(def);
    scan_lock(def);
    self.sees_lines = columns_give_lines(def->lines) && rights_may_read_lines(def->lines);
    if (def->lines != NULL && !self.sees_lines)
        ereport(NOTICE, errmsg("the lines of graph \"%s\" are not inspected", def->name),
                columns_give_lines(def->lines)
                    ? errdetail("That takes SELECT on its geometry and snappable columns.")
                    : errdetail("Its geometry or snappable column is gone, or has another type."));

    read_afresh(&self, def);
    inspect_rows(&self);
    inspect_rules(&self);
    if (self.sees_lines)
    {
        note_closed_edges(&self);
        read_afresh(&self, def->lines);
        inspect_lines(&self);
    }
    inspect_indexes(&self);
    server_task_destroy(self.task);
    return (Datum) 0;
}
