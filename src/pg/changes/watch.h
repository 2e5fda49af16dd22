/*
 * Are all changes to a graph's table reaching the change log?
 *
 * They do while its triggers are enabled on its members: the table, or those that the view reads,
 * and all that inherit from them.  A trigger may have been off for a while, though, a partition can
 * arrive full of rows, a table can be rewritten, and a computed column can get another formula.  So
 * each image records a signature of that arrangement, and the log counts only while it is the same.
 *
 * A signature is a hash of the versions of catalog rows, not of their contents, so undoing a change
 * does not bring it back.  The one way back is for a child to come and go again, since that leaves
 * no row behind.  The log sees to that case; see log.h.
 */
#ifndef BYWAY_WATCH_H
#define BYWAY_WATCH_H

#include "storage/lockdefs.h"

#include "pg/catalog/members.h"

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

static inline Watch
watch_blinded(Watch watch)
{
    return (Watch){WATCH_BLIND, watch.is_partial, 0, watch.members};
}

/*
 * Version 1.0 could lose changes, so what it stored is not trusted.  Only its signatures are odd.
 */
static inline bool
signature_is_from_1_0(uint64 signature)
{
    return signature % 2 == 1;
}

/* Under the active snapshot, and without locking the table. */
extern Watch watch_inspect(const GraphDef *def);

/* The same for the present, which is what writes obey. */
extern Watch watch_inspect_present(const GraphDef *def);

/*
 * For whoever has just scanned the table: is the signature still that of `watch`?  No lock keeps a
 * child from being attached meanwhile, but the scan's own keeps one that it has read from leaving.
 */
extern bool watch_still_holds(const GraphDef *def, const Watch *watch);

/* For a writer of the table.  The answer holds for all that this transaction writes to it. */
extern bool watch_has_member(const GraphDef *def, Oid table);

/*
 * Locks the members.  Has one of them been truncated or rewritten since the active snapshot was
 * taken?  The snapshot then sees none of its rows.
 */
extern bool watch_was_rewritten(const GraphDef *def);

/* Without `wait`, false if a member's lock is not free. */
extern bool watch_lock_members(const GraphDef *def, LOCKMODE mode, bool wait);

/* Creates the triggers of a graph with its turn rules, or of its lines. */
extern void watch_install(const GraphDef *def);

/* Tells the user what cannot be watched, if anything. */
extern void watch_report_gaps(const GraphDef *def);

/* Does so again if some are missing.  Without `wait`, false if that would wait for a writer. */
extern bool watch_repair(const GraphDef *def, bool wait);

#endif
