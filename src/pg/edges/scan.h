/*
 * Runs a query over an edge table under the active snapshot, so that rights, row-level security and
 * inheritance work as they always do.
 */
#ifndef BYWAY_SCAN_H
#define BYWAY_SCAN_H

#include "executor/tuptable.h"

#include "pg/catalog/definition.h"
#include "pg/host.h"

typedef enum ScanPurpose
{
    SCAN_FOR_USER, /* the rows that the current user sees */
    SCAN_FOR_IMAGE /* as the owner, and of a table all rows, whatever its policies */
} ScanPurpose;

/* What it allocates lasts for the one row.  It returns false if the task has failed. */
typedef bool (*RowConsumer)(TupleTableSlot *row, void *argument);

/* Locks the table, and with that its name and those of its columns. */
extern void scan_lock(const GraphDef *def);

/*
 * `columns` is a select list, and `condition` SQL too, or NULL.  Returns the number of rows, which
 * go straight to the consumer.  Both may use any column of the table, by its bare name: a view is
 * read as its owner on a user's behalf only if none of those could be different for the user.
 */
extern int64 scan_table(const GraphDef *def, ScanPurpose purpose, const char *columns,
                        const char *condition, ServerTask *task, RowConsumer consume,
                        void *argument);

/* Is this call from a user's function that a scan is running? */
extern bool scan_is_running(void);

#endif
