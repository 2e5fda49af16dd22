/*
 * Virtual generated columns, which PostgreSQL has from version 18 on.
 *
 * A stored row holds NULL in such a column.  Its value is computed on reading, by the formula of
 * the table that the query names, even for a row of a child that has another.  And SET EXPRESSION
 * changes all values without touching a row.
 */
#ifndef BYWAY_VIRTUAL_H
#define BYWAY_VIRTUAL_H

#include "access/attnum.h"
#include "nodes/bitmapset.h"
#include "nodes/execnodes.h"

typedef struct Formula
{
    uint64 version;    /* differs for each formula that the column has ever had */
    Bitmapset *inputs; /* the columns that it reads, by number */
    Node *expression;
} Formula;

/* NULL unless the column is virtual.  By the present definitions, and takes no lock. */
extern Formula *virtual_formula(Oid table, AttrNumber column);

/*
 * Prepares a column's formula for scan tuples of the table or of one below it; NULL unless the
 * column is virtual.  Locks the table, so that the formula stays until the transaction ends.
 */
extern ExprState *virtual_prepare(Oid table, AttrNumber column, TupleDesc rows);

#endif
