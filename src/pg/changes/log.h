/*
 * The change log: what has happened to an edge table since its images were read.
 *
 * A writer appends entries, which commit or roll back with its rows.  A reading of the table
 * seals the entries that its snapshot sees with the number of its epoch, and commits that together
 * with the graph image.  Invariant: under any snapshot, an image of epoch e lacks exactly the
 * visible changes whose epoch is above e.  A bulk entry stands for changes that it does not spell
 * out, so an image that lacks one cannot be brought up to date from the log.
 *
 * An entry for a row of a partition or child names that table.  If the table has come and gone
 * since an image was read, the image's signature is good again, but the entry is about a row that
 * the graph no longer has.
 */
#ifndef BYWAY_LOG_H
#define BYWAY_LOG_H

#include "nodes/pg_list.h"

#include "pg/changes/entry.h"
#include "pg/settings.h"

#define UNSEALED PG_INT64_MAX

/* The entries that an image lacks */
typedef struct Backlog
{
    int64 entries;
    bool has_bulk;
    uint64 digest; /* a hash of which they are; 0 if there are none */
} Backlog;

/*
 * An entry for one row, of `child` unless that is invalid.  It becomes visible together with the
 * rows that `command` wrote.
 */
extern void log_append(int32 graph, CommandId command, Oid child, const RowChange *change);

/* A bulk entry, in place of this transaction's other unsealed ones. */
extern void log_append_bulk(int32 graph, CommandId command);

/* The rest work under the active snapshot. */

/* Could maintenance of the log have removed entries that it sees?  Only ever on a standby. */
extern bool log_may_lack_entries(void);

/* The highest epoch of any entry; 0 if there is none. */
extern int64 log_last_epoch(int32 graph);

extern Backlog log_backlog(int32 graph, int64 epoch);

static inline bool
backlog_is_useful(Backlog backlog)
{
    return !backlog.has_bulk && backlog.entries <= LOG_MAX_USEFUL;
}

/* Does it slow queries down? */
static inline bool
backlog_is_long(Backlog backlog)
{
    return backlog.entries > LOG_MAX_USEFUL / 8;
}

/*
 * Reads a useful backlog into the task's memory.  False if that has failed, or if an entry is from
 * a table that is not among the graph's `members`.
 */
extern bool log_read(int32 graph, int64 epoch, Backlog backlog, const List *members, Task *task,
                     Changes *changes);

/* The same for the log of the lines, into two builders that have one task */
extern bool log_read_lines(int32 graph, int64 epoch, Backlog backlog, const List *members,
                           LinesBuilder *come, LinesBuilder *gone);

/* For the next three, the caller holds the graph's store lock. */

/* With `avoids_index` it also finds the entries that the log's index lacks. */
extern void log_seal(int32 graph, int64 epoch, bool avoids_index);

/* Deletes the entries up to `oldest_epoch`, and collapses other sealed ones that are of no use. */
extern void log_trim(int32 graph, int64 oldest_epoch);

/* Deletes all entries, whatever the snapshot. */
extern void log_clear(int32 graph);

#endif
