/*
 * Turns rows into Rules: those of a table of turn rules, and the lines of one-way edges.
 */
#ifndef BYWAY_RULE_ROW_H
#define BYWAY_RULE_ROW_H

#include "pg/edges/row.h"

/* What one row comes to.  The rules share their path. */
typedef struct RowRules
{
    int count;
    Rule rules[2];
    int64_t path[MAX_RULE_LENGTH];
} RowRules;

/* Raises no error.  A row is bad if it has NaN, or its path is too long. */
extern RowKind rule_row_examine(const RowFormat *format, TupleTableSlot *row, RowRules *result);

/* False for a row that is left out.  An error for a bad one. */
extern bool rule_row_read(const RowFormat *format, TupleTableSlot *row, RowRules *result);

/*
 * For the row of an edge: its RULE_LINE, if the graph uses lines and it is one-way.  Else nothing.
 */
extern void rule_row_line(const RowFormat *format, TupleTableSlot *row, const Edge *edge,
                          RowRules *result);

#endif
