/*
 * The SQL type byway._ref: a table, or one of its columns, by number.
 */
#ifndef BYWAY_REF_H
#define BYWAY_REF_H

#include "access/attnum.h"

/* The column of a reference that was restored without its table or column */
#define LOST_COLUMN (-1)

/* Column 0 is the table itself. */
static inline Datum
ref_make(Oid table, AttrNumber column)
{
    return Int64GetDatum((int64) table << 16 | (uint16) column);
}

static inline Oid
ref_table(Datum ref)
{
    return (Oid) (DatumGetInt64(ref) >> 16);
}

static inline AttrNumber
ref_column(Datum ref)
{
    return (AttrNumber) (DatumGetInt64(ref) & 0xffff);
}

/* The column's name, or NULL if it or its table is gone. */
extern char *ref_column_name(Oid table, AttrNumber column);

/* The quoted name with its schema, or NULL if the table is gone. */
extern char *ref_table_name(Oid table);

#endif
