/*
 * Reading the arguments of SQL functions.
 *
 * Until ALTER EXTENSION UPDATE, a function is called as an earlier release declared it.  So an
 * argument that was added since may be absent, and then counts as null.  Read it with these.
 */
#ifndef BYWAY_ARGUMENTS_H
#define BYWAY_ARGUMENTS_H

#include "storage/lockdefs.h"

#include "pg/catalog/definition.h"

extern void argument_refuse_null(FunctionCallInfo fcinfo, int number) __attribute__((noreturn));

static inline bool
argument_is_null(FunctionCallInfo fcinfo, int number)
{
    return number >= PG_NARGS() || PG_ARGISNULL(number);
}

/* Raises an error that names the argument if it is null. */
static inline Datum
argument_required(FunctionCallInfo fcinfo, int number)
{
    if (argument_is_null(fcinfo, number))
        argument_refuse_null(fcinfo, number);
    return PG_GETARG_DATUM(number);
}

extern char *argument_string(FunctionCallInfo fcinfo, int number);

/* NULL if it is null. */
extern char *argument_optional_string(FunctionCallInfo fcinfo, int number);

/* The elements of a bigint[] that are not null, and their number.  A null array has none. */
extern int64_t *argument_ids(FunctionCallInfo fcinfo, int number, int *count);

/* Null counts as false. */
static inline bool
argument_flag(FunctionCallInfo fcinfo, int number)
{
    return !argument_is_null(fcinfo, number) && PG_GETARG_BOOL(number);
}

/*
 * The graph that the first argument names, for a function that changes it: checks that the
 * transaction may write and that the user owns the table, and locks that.
 */
extern GraphDef *argument_own_graph(FunctionCallInfo fcinfo, LOCKMODE mode, bool missing_ok);

/* Raises an error unless the function being called may write. */
extern void check_writable(FunctionCallInfo fcinfo);

#endif
