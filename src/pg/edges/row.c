#include "pg/compat.h"

#include "executor/spi.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/catalog/rights.h"
#include "pg/edges/row.h"
#include "pg/number.h"

void
row_format_init(RowFormat *format, const GraphDef *def, TupleDesc descriptor)
{
    *format = (RowFormat){.def = def};
    for (ColumnRole role = 0; role < EDGE_COLUMNS; role++)
    {
        const char *name = definition_column_name(def, role);
        int column;

        if (name == NULL)
            continue;
        column = SPI_fnumber(descriptor, name);
        if (column <= 0 || !is_number_type(SPI_gettypeid(descriptor, column)))
            ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                    errmsg("column \"%s\" of graph \"%s\" no longer has a number type", name,
                           def->name));
        format->columns[role] = column;
        format->types[role] = getBaseType(SPI_gettypeid(descriptor, column));
    }
}

static char *
value_text(const RowFormat *format, TupleTableSlot *row, ColumnRole role)
{
    bool is_null;
    Datum value = slot_getattr(row, format->columns[role], &is_null);
    Oid output;
    bool is_varlena;

    if (is_null)
        return "null";
    getTypeOutputInfo(format->types[role], &output, &is_varlena);
    return OidOutputFunctionCall(output, value);
}

/* Like a failed constraint, this shows the row only to a user who could select it. */
static void
report_bad_value(const RowFormat *format, TupleTableSlot *row, ColumnRole role)
{
    const GraphDef *def = format->def;
    const char *column = definition_column_name(def, role);
    const char *where = psprintf("a row of table \"%s\"", get_rel_name(def->table));
    const char *value = "a value";

    if (format->is_for_image || rights_sees_all_rows(def))
    {
        where = psprintf("edge %s (from %s to %s) of table \"%s\"",
                         value_text(format, row, COLUMN_ID), value_text(format, row, COLUMN_SOURCE),
                         value_text(format, row, COLUMN_TARGET), get_rel_name(def->table));
        value = value_text(format, row, role);
    }

    if (role >= COLUMN_COST && def->negative_costs)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s has %s in column \"%s\", which is no valid cost", where, value, column),
                errdetail("Graph \"%s\" takes its costs from that column.", def->name),
                errhint("To close a direction, use NULL or Infinity."));
    if (role >= COLUMN_COST)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s has NaN in column \"%s\"", where, column),
                errdetail("Graph \"%s\" takes its costs from that column.", def->name),
                errhint("To close a direction, use NULL, Infinity or a negative cost."));
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s has %s in column \"%s\", which is no valid id", where, value, column),
            errdetail("The ids of graph \"%s\" must be whole numbers in the range of bigint.",
                      def->name));
}

RowKind
row_examine(const RowFormat *format, TupleTableSlot *row, Edge *edge, ColumnRole *culprit)
{
    int64_t *ids[] = {&edge->id, &edge->source, &edge->target};
    bool complete = true;

    for (ColumnRole role = 0; role < EDGE_COLUMNS; role++)
    {
        bool is_null = true;
        Datum value = 0;
        bool valid;

        if (format->columns[role] != 0)
            value = slot_getattr(row, format->columns[role], &is_null);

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

bool
row_to_edge(const RowFormat *format, TupleTableSlot *row, Edge *edge)
{
    ColumnRole culprit = COLUMN_ID;
    RowKind kind = row_examine(format, row, edge, &culprit);

    if (kind == ROW_BAD)
        report_bad_value(format, row, culprit);
    return kind == ROW_EDGE;
}
