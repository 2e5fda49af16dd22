/*
 * The change log: what has happened to an edge table since its images were read.
 *
 * A writer appends entries, which commit or roll back with its rows.  A reading of the table
 * seals the entries that its snapshot sees with the number of its epoch, and commits that together
 * with the graph image.  Invariant: under any snapshot, an image of epoch e lacks exactly the
 * visible changes whose epoch is above e.  A bulk entry stands for changes that it does not spell
 * out, so an image that lacks one cannot be brought up to date from the log.
 */
#ifndef BYWAY_LOG_H
#define BYWAY_LOG_H

#include "engine/core/overlay.h"

#define UNSEALED PG_INT64_MAX

/* With more entries than this, it is about as quick to read the table. */
#define LOG_MAX_USEFUL 20000

/* The entries that an image lacks */
typedef struct Backlog
{
    int64 entries;
    bool has_bulk;
    uint64 digest; /* a hash of which they are; 0 if there are none */
} Backlog;

/* An entry for one row.  It becomes visible together with the rows that `command` wrote. */
extern void log_append(int32 graph, CommandId command, const Change *changes, int count);

/* A bulk entry, in place of this transaction's other unsealed ones. */
extern void log_append_bulk(int32 graph, CommandId command);

/* The rest work under the active snapshot. */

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

/* Reads a useful backlog into `changes`, which has room for two an entry.  Returns their number. */
extern uint32 log_read(int32 graph, int64 epoch, Backlog backlog, Change *changes);

/* For these two, the caller holds the graph's store lock. */
extern void log_seal(int32 graph, int64 epoch);

/* Deletes the entries up to `oldest_epoch`, and collapses other sealed ones that are of no use. */
extern void log_trim(int32 graph, int64 oldest_epoch);

#endif
