/*
 * Turns a row into what the lines keep of it.
 */
#ifndef BYWAY_LINE_ROW_H
#define BYWAY_LINE_ROW_H

#include "pg/edges/row.h"

/*
 * `format` is for a graph's lines, and the line lasts until its next.  A bad id raises no error,
 * since that is for the graph to do.
 */
extern RowKind line_row_examine(const RowFormat *format, TupleTableSlot *row, LineRow *result,
                                Polyline *line);

#endif
