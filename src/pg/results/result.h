/*
 * Returning a set of rows from an SQL function: to a row scan if one is calling, and otherwise in a
 * tuplestore.
 */
#ifndef BYWAY_RESULT_H
#define BYWAY_RESULT_H

#include "nodes/execnodes.h"

#include "pg/results/row_buffer.h"

typedef struct ResultSet
{
    RowBuffer *buffer;         /* or NULL */
    const ReturnSetInfo *info; /* if there is no buffer */
} ResultSet;

/* Call it once, even if there are no rows.  The function's own return value is then ignored. */
extern ResultSet result_begin(FunctionCallInfo fcinfo);

/* Takes back all rows. */
extern void result_clear(ResultSet result);

extern void result_add_tuple(const ReturnSetInfo *info, Datum *values, bool *nulls);

/* `nulls` may be NULL. */
static inline void
result_add_row(ResultSet result, Datum *values, bool *nulls)
{
    if (result.buffer != NULL)
        row_buffer_add(result.buffer, values, nulls);
    else
        result_add_tuple(result.info, values, nulls);
}

#endif
