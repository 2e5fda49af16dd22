/*
 * Rows in the binary format of COPY, which needs no quoting and no conversion of numbers to text.
 */
#ifndef BYWAY_COPY_H
#define BYWAY_COPY_H

#include "import/extract.h"

/*
 * The table and the columns are SQL.  Every snapshot sees frozen rows, so only a table that this
 * transaction has made may have them.
 */
extern void copy_begin(const char *table, const char *columns, bool freezes);
extern void copy_end(void);

/* Begins a row of so many of the fields below. */
extern void copy_row(int field_count);

extern void copy_null(void);
extern void copy_bool(bool value);
extern void copy_int8(int64 value);
extern void copy_float8(double value);
extern void copy_text(const char *value); /* may be NULL */
extern void copy_jsonb(const char *json);
extern void copy_int8_array(const int64 *values, uint32 count);

/* A LineString through the extract's points from `first` to `last` */
extern void copy_line(const Extract *extract, uint32 first, uint32 last);

#endif
