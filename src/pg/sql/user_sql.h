/*
 * Commands that byway runs for a user, on that user's own tables.
 *
 * They run with the user's rights and search path, as the tables' triggers expect.  So they have to
 * give the schema of every table, type, function and operator.
 */
#ifndef BYWAY_USER_SQL_H
#define BYWAY_USER_SQL_H

#include "nodes/primnodes.h"

/* Returns the bigint in the first row of a SELECT, and otherwise 0. */
extern int64 user_sql_execute(const char *sql);

/*
 * Reads the name of a table as a cast to regclass does, and gives it the schema in which CREATE
 * TABLE would put it.
 */
extern RangeVar *user_sql_table_name(const char *name);

#endif
