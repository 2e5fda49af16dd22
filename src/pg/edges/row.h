/*
 * Turns one row of an edge table into an edge, for the reader and for the triggers.
 */
#ifndef BYWAY_ROW_H
#define BYWAY_ROW_H

#include "executor/tuptable.h"

#include "engine/core/graph_builder.h"
#include "pg/catalog/definition.h"

/* Where in a row each role's value is, and of which type */
typedef struct RowFormat
{
    const GraphDef *def;
    AttrNumber columns[EDGE_COLUMNS]; /* 0 for a role that has none */
    Oid types[EDGE_COLUMNS];          /* no domains */
    bool is_for_image; /* may be set: an error will only reach those who may see the row */
} RowFormat;

/* Finds the graph's columns by name, since an inheriting table may order them differently. */
extern void row_format_init(RowFormat *format, const GraphDef *def, TupleDesc descriptor);

typedef enum RowKind
{
    ROW_EDGE,
    ROW_LEFT_OUT,
    ROW_BAD /* it has NaN, or an id that is no whole number */
} RowKind;

/* Unless it is NULL, `culprit` gets the role of a bad value. */
extern RowKind row_examine(const RowFormat *format, TupleTableSlot *row, Edge *edge,
                           ColumnRole *culprit);

/* False for a row that is left out.  An error for a bad one. */
extern bool row_to_edge(const RowFormat *format, TupleTableSlot *row, Edge *edge);

#endif
