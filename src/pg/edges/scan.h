/*
 * Runs a query over an edge table, as the current user and under the active snapshot.  So rights,
 * row-level security and inheritance work as they always do.
 */
#ifndef BYWAY_SCAN_H
#define BYWAY_SCAN_H

#include "executor/tuptable.h"

#include "pg/catalog/definition.h"
#include "pg/host.h"

/* What it allocates lasts for the one row.  It returns false if the task has failed. */
typedef bool (*RowConsumer)(TupleTableSlot *row, void *argument);

/* Locks the table, and with that its name and those of its columns. */
extern void scan_lock(const GraphDef *def);

/* `columns` is a select list.  Returns the number of rows, which go straight to the consumer. */
extern int64 scan_table(const GraphDef *def, const char *columns, ServerTask *task,
                        RowConsumer consume, void *argument);

#endif
