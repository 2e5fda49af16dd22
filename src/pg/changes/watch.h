/*
 * Are all changes to a graph's table reaching the change log?
 *
 * They do while its triggers are enabled on its members: the table, or those that the view reads,
 * and all that inherit from them.  A trigger may have been off for a while, though, a partition can
 * arrive full of rows, and a table can be rewritten.  So each image records a signature of that
 * arrangement, and the log counts only while it is the same.
 */
#ifndef BYWAY_WATCH_H
#define BYWAY_WATCH_H

#include "storage/lockdefs.h"

#include "pg/catalog/definition.h"

/* From best to worst */
typedef enum WatchState
{
    WATCH_COMPLETE,
    WATCH_REPAIRABLE, /* triggers are missing, as on a new partition */
    WATCH_BLIND       /* they are disabled, or rows can change without them */
} WatchState;

typedef struct Watch
{
    WatchState state;
    bool is_partial; /* a member is a materialized view or foreign: it counts as it was last read */
    uint64 signature; /* 0 unless complete */
    List *members;    /* as they are now, whatever the snapshot; views too */
} Watch;

/* Under the active snapshot, and without locking the table. */
extern Watch watch_inspect(const GraphDef *def);

/* The same for the present, which is what writes obey. */
extern Watch watch_inspect_present(const GraphDef *def);

/* The members as they are now. */
extern List *watch_members(const GraphDef *def);

/*
 * Locks the members.  Has one of them been truncated or rewritten since the active snapshot was
 * taken?  The snapshot then sees none of its rows.
 */
extern bool watch_was_rewritten(const GraphDef *def);

/* Without `wait`, false if a member's lock is not free. */
extern bool watch_lock_members(const GraphDef *def, LOCKMODE mode, bool wait);

/* Creates the triggers of a new graph. */
extern void watch_install(const GraphDef *def);

/* Tells the user what cannot be watched, if anything. */
extern void watch_report_gaps(const GraphDef *def);

/* Does so again if some are missing.  Without `wait`, false if that would wait for a writer. */
extern bool watch_repair(const GraphDef *def, bool wait);

#endif
