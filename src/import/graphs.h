/*
 * A graph for each profile, over the imported tables.
 */
#ifndef BYWAY_IMPORT_GRAPHS_H
#define BYWAY_IMPORT_GRAPHS_H

#include "import/tables.h"

/* Fails if a user has given one of them other turn rules.  Call it before the tables change. */
extern void graphs_check(const Tables *tables);

/*
 * Defines them and queues their indexes.  A graph of an earlier import keeps its own.  Fails if a
 * user has chosen other columns for its snapping or its rules.
 */
extern void graphs_define(const Tables *tables, bool is_rehearsal);

/* Waits for the indexes, after the commit. */
extern void graphs_wait(const Tables *tables);

#endif
