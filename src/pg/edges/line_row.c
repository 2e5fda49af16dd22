#include "pg/compat.h"

#include "engine/geo/lines_builder.h"
#include "pg/edges/line_row.h"

typedef struct Examination
{
    const RowFormat *format;
    TupleTableSlot *row;
    Edge edge;
    LineRow *result;
    Polyline *line;
    RowKind kind;
} Examination;

static void
examine(void *argument)
{
    Examination *self = argument;
    bool is_null;
    bool is_snappable =
        DatumGetBool(row_value(self->format, self->row, LINE_COLUMN_SNAPPABLE, &is_null));
    int32 srid;

    *self->line = row_read_line(self->format, self->row, &srid);
    *self->result = line_row_make((RowKey){self->edge.id, {self->edge.source, self->edge.target}},
                                  *self->line, srid, is_null || is_snappable);
    self->kind = ROW_EDGE;
}

RowKind
line_row_examine(const RowFormat *format, TupleTableSlot *row, LineRow *result, Polyline *line)
{
    Examination self = {format, row, .result = result, .line = line, .kind = ROW_BAD};
    RowKind kind = row_examine(format, row, &self.edge);

    if (kind != ROW_EDGE)
        return kind;
    row_try(format, examine, &self);
    return self.kind;
}
