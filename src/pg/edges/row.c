#include "pg/compat.h"

#include "executor/executor.h"
#include "executor/spi.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/catalog/rights.h"
#include "pg/catalog/virtual.h"
#include "pg/edges/columns.h"
#include "pg/edges/geometry.h"
#include "pg/edges/remedies.h"
#include "pg/edges/row.h"
#include "pg/number.h"
#include "pg/subtransaction.h"
#include "pg/wording.h"

void
row_format_init(RowFormat *format, const GraphDef *def, TupleDesc descriptor)
{
    *format = (RowFormat){.def = def};
    for (ColumnRole role = 0; role < definition_role_count(def); role++)
    {
        const char *name = definition_column_name(def, role);
        int column;

        if (name == NULL)
            continue;
        column = SPI_fnumber(descriptor, name);
        if (column <= 0 || !columns_type_suits(def, role, SPI_gettypeid(descriptor, column)))
            ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                    errmsg("column \"%s\" of graph \"%s\" no longer has a suitable type", name,
                           def->name));
        format->columns[role] = column;
        format->types[role] = getBaseType(SPI_gettypeid(descriptor, column));
    }
    if (format->columns[COLUMN_GEOM] != 0)
    {
        format->line_task = server_task_create(CurrentMemoryContext, SIZE_MAX, NULL);
        format->line = palloc0(sizeof(Trace));
        format->line->task = &format->line_task->task;
    }
}

void
row_format_init_stored(RowFormat *format, const GraphDef *def, TupleDesc descriptor)
{
    row_format_init(format, def, descriptor);
    for (ColumnRole role = 0; role < definition_role_count(def); role++)
    {
        format->formulas[role] = virtual_prepare(def->table, def->columns[role], descriptor);
        if (format->formulas[role] != NULL && format->context == NULL)
            format->context = CreateStandaloneExprContext();
    }
}

/* A computed value lasts until the next one. */
static Datum
value_of(const RowFormat *format, TupleTableSlot *row, ColumnRole role, bool *is_null)
{
    if (likely(format->context == NULL || format->formulas[role] == NULL))
        return slot_getattr(row, format->columns[role], is_null);

    ResetExprContext(format->context);
    format->context->ecxt_scantuple = row;
    return ExecEvalExprSwitchContext(format->formulas[role], format->context, is_null);
}

Datum
row_value(const RowFormat *format, TupleTableSlot *row, int role, bool *is_null)
{
    *is_null = true;
    return format->columns[role] != 0 ? value_of(format, row, role, is_null) : 0;
}

Polyline
row_read_line(const RowFormat *format, TupleTableSlot *row, int32 *srid)
{
    bool is_null;
    Datum value = row_value(format, row, COLUMN_GEOM, &is_null);

    *srid = 0;
    if (is_null)
        return (Polyline){0};
    geometry_read_line(value, format->types[COLUMN_GEOM], srid, format->line);
    server_task_check(format->line_task, format->def->name);
    return format->line->line;
}

char *
row_value_text(const RowFormat *format, TupleTableSlot *row, int role)
{
    bool is_null;
    Datum value = value_of(format, row, role, &is_null);
    Oid output;
    bool is_varlena;

    if (is_null)
        return "null";
    getTypeOutputInfo(format->types[role], &output, &is_varlena);
    return OidOutputFunctionCall(output, value);
}

/* Text may be anything, so it is quoted unless it is an id. */
static char *
value_in_message(const RowFormat *format, TupleTableSlot *row, ColumnRole role)
{
    bool is_null;
    Datum value = value_of(format, row, role, &is_null);
    int64_t id;

    if (is_null || !is_text_type(format->types[role]))
        return row_value_text(format, row, role);
    if (number_to_integer(value, format->types[role], &id))
        return text_trimmed(value);
    return wording_quote(text_trimmed(value));
}

static int
hint_for_text_id(const GraphDef *def, ColumnRole role)
{
    if (role == COLUMN_ID)
        return remedy_for_id(def->table);
    return remedy_for_keys(def->table, definition_column_name(def, COLUMN_SOURCE),
                           definition_column_name(def, COLUMN_TARGET));
}

/* Like a failed constraint, this shows the row only to a user who could select it. */
static void
report_bad_value(const RowFormat *format, TupleTableSlot *row, ColumnRole role)
{
    const GraphDef *def = format->def;
    const char *column = definition_column_name(def, role);
    const char *where = psprintf("a row of table \"%s\"", get_rel_name(def->table));
    const char *value = "a value";
    bool is_text = is_text_type(format->types[role]);

    if (format->is_for_image || rights_sees_all_rows(def))
    {
        where = psprintf("edge %s (from %s to %s) of table \"%s\"",
                         value_in_message(format, row, COLUMN_ID),
                         value_in_message(format, row, COLUMN_SOURCE),
                         value_in_message(format, row, COLUMN_TARGET), get_rel_name(def->table));
        value = value_in_message(format, row, role);
    }

    if (role >= COLUMN_COST && (def->negative_costs || is_text))
        ereport(
            ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s has %s in column \"%s\", which is no valid cost", where, value, column),
            errdetail("Graph \"%s\" takes its costs from that column.", def->name),
            is_text
                ? errhint(
                      "Write a number such as 1234.5.  To close a direction, use NULL or Infinity.")
                : errhint("To close a direction, use NULL or Infinity."));
    if (role >= COLUMN_COST)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s has NaN in column \"%s\"", where, column),
                errdetail("Graph \"%s\" takes its costs from that column.", def->name),
                errhint("To close a direction, use NULL, Infinity or a negative cost."));
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s has %s in column \"%s\", which is no valid id", where, value, column),
            errdetail("The ids of graph \"%s\" must be whole numbers in the range of bigint.",
                      def->name),
            is_text ? hint_for_text_id(def, role) : 0);
}

/* Unless it is NULL, `culprit` gets the role of a bad value. */
static RowKind
examine(const RowFormat *format, TupleTableSlot *row, Edge *edge, ColumnRole *culprit)
{
    int64_t *ids[] = {&edge->id, &edge->source, &edge->target};
    bool complete = true;

    for (ColumnRole role = 0; role < EDGE_COLUMNS; role++)
    {
        bool is_null = true;
        Datum value = 0;
        bool valid;

        if (format->columns[role] != 0)
            value = value_of(format, row, role, &is_null);
        is_null = is_null || number_is_blank(value, format->types[role]);

        if (role < COLUMN_COST)
        {
            complete &= !is_null;
            valid = is_null || number_to_integer(value, format->types[role], ids[role]);
        }
        else
        {
            Cost *cost = &edge->cost[role - COLUMN_COST];

            *cost = is_null ? INFINITE_COST : number_to_double(value, format->types[role]);
            valid = !isnan(*cost) && !(format->def->negative_costs && *cost == -INFINITE_COST);
        }
        if (!valid && culprit != NULL)
            *culprit = role;
        if (!valid)
            return ROW_BAD;
    }
    return complete ? ROW_EDGE : ROW_LEFT_OUT;
}

typedef struct Examination
{
    const RowFormat *format;
    TupleTableSlot *row;
    Edge *edge;
    RowKind kind;
} Examination;

static void
run_examination(void *argument)
{
    Examination *self = argument;

    self->kind = examine(self->format, self->row, self->edge, NULL);
}

void
row_try(const RowFormat *format, void (*examine_row)(void *), void *argument)
{
    ErrorData *error = NULL;

    if (format->context == NULL)
        examine_row(argument);
    else
        error = subtransaction_try(examine_row, argument, true);
    if (error != NULL && ERRCODE_TO_CATEGORY(error->sqlerrcode) != ERRCODE_DATA_EXCEPTION)
        ReThrowError(error);
}

RowKind
row_examine(const RowFormat *format, TupleTableSlot *row, Edge *edge)
{
    Examination self = {format, row, edge, ROW_BAD};

    row_try(format, run_examination, &self);
    return self.kind;
}

bool
row_to_edge(const RowFormat *format, TupleTableSlot *row, Edge *edge)
{
    ColumnRole culprit = COLUMN_ID;
    RowKind kind = examine(format, row, edge, &culprit);

    if (kind == ROW_BAD)
        report_bad_value(format, row, culprit);
    return kind == ROW_EDGE;
}
