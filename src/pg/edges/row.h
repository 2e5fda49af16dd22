/*
 * Reads one row of a graph's table, and turns it into an edge, for the reader and for the triggers.
 */
#ifndef BYWAY_ROW_H
#define BYWAY_ROW_H

#include "nodes/execnodes.h"

#include "engine/geo/lines.h"
#include "engine/graph/graph_builder.h"
#include "pg/catalog/definition.h"
#include "pg/host.h"

/* Where in a row each role's value is, and of which type */
typedef struct RowFormat
{
    const GraphDef *def;
    AttrNumber columns[COLUMN_ROLES];  /* 0 for a role that has none */
    Oid types[COLUMN_ROLES];           /* no domains */
    ExprState *formulas[COLUMN_ROLES]; /* for the virtual columns of stored rows; else NULL */
    ExprContext *context;              /* NULL if there are no formulas */
    ServerTask *line_task;             /* for reading lines, if the graph takes them; else NULL */
    Trace *line;
    bool is_for_image; /* may be set: an error will only reach those who may see the row */
} RowFormat;

/* Finds the graph's columns by name, since an inheriting table may order them differently. */
extern void row_format_init(RowFormat *format, const GraphDef *def, TupleDesc descriptor);

/* The same for rows as a table stores them, which is how triggers get them. */
extern void row_format_init_stored(RowFormat *format, const GraphDef *def, TupleDesc descriptor);

typedef enum RowKind
{
    ROW_EDGE,
    ROW_LEFT_OUT,
    ROW_BAD /* a cost is no number, an id no whole number, or a formula fails for it */
} RowKind;

/* Raises no error, whatever the row holds. */
extern RowKind row_examine(const RowFormat *format, TupleTableSlot *row, Edge *edge);

/* False for a row that is left out.  An error for a bad one. */
extern bool row_to_edge(const RowFormat *format, TupleTableSlot *row, Edge *edge);

/* The value in a role's column; null if it has none.  A computed one lasts until the next. */
extern Datum row_value(const RowFormat *format, TupleTableSlot *row, int role, bool *is_null);
extern char *row_value_text(const RowFormat *format, TupleTableSlot *row, int role);

/* The line in its geometry column, which may be empty.  It lasts until the next. */
extern Polyline row_read_line(const RowFormat *format, TupleTableSlot *row, int32 *srid);

/*
 * Runs an examination.  If a formula fails for the row, say by dividing by zero, that ends it
 * quietly.
 */
extern void row_try(const RowFormat *format, void (*examine_row)(void *), void *argument);

#endif
