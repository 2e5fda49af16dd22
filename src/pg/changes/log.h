/*
 * The change log: what has happened to an edge table since its images were read.
 *
 * A writer appends entries, which commit or roll back with its rows.  A reading of the table
 * seals the entries that its snapshot sees with the number of its epoch, and commits that together
 * with the graph image.  Invariant: under any snapshot, an image of epoch e lacks exactly the
 * visible changes whose epoch is above e.
 */
#ifndef BYWAY_LOG_H
#define BYWAY_LOG_H

#define UNSEALED PG_INT64_MAX

/* The entry becomes visible together with the rows that `command` wrote. */
extern void log_append(int32 graph, CommandId command);

/* The rest work under the active snapshot. */

/* The highest epoch of any entry; 0 if there is none. */
extern int64 log_last_epoch(int32 graph);

/* A hash of the set of changes that an image of this epoch lacks; 0 if there are none. */
extern uint64 log_digest(int32 graph, int64 epoch);

/* The caller holds the graph's store lock. */
extern void log_seal(int32 graph, int64 epoch);

#endif
