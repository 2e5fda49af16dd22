/*
 * The locks by which backends and workers coordinate.  They stand in for shared memory, which an
 * extension has only if it is preloaded.  pg_locks shows them as advisory locks.
 */
#ifndef BYWAY_LOCKS_H
#define BYWAY_LOCKS_H

#include "nodes/pg_list.h"
#include "storage/lock.h"

typedef enum LockPurpose
{
    LOCK_STORE,       /* a transaction is changing which images a graph has */
    LOCK_WORKER,      /* a worker is serving the graph */
    LOCK_DOORBELL,    /* a transaction is about to commit work for that worker */
    LOCK_HURRY_QUICK, /* somebody is waiting for that worker to start a refresh; see agenda.h */
    LOCK_HURRY_SLOW,
    LOCK_SEAT, /* one of byway.max_workers, by number, in no database */
    LOCK_FILE, /* a cache file is being written; the key is part of the image's id */
    LOCK_SHARE /* of byway.total_build_memory, by number, in no database; see budget.h */
} LockPurpose;

/* The key is a graph's id unless stated otherwise. */
static inline LOCKTAG
lock_tag(Oid database, LockPurpose purpose, uint32 key)
{
    LOCKTAG tag;

    /* Users' advisory locks have 1 or 2 in the last field; this is "by". */
    SET_LOCKTAG_ADVISORY(tag, database, purpose, key, 0x6279);
    return tag;
}

/* These lock in the current database, until lock_release() or the end of the transaction. */
extern void lock_acquire(LockPurpose purpose, uint32 key, LOCKMODE mode);
extern bool lock_try(LockPurpose purpose, uint32 key, LOCKMODE mode);
extern void lock_release(LockPurpose purpose, uint32 key, LOCKMODE mode);

/* Does another transaction hold the lock?  Never makes anybody wait. */
extern bool lock_is_held(LockPurpose purpose, uint32 key);

/* Locks a list of OIDs.  Without `wait`, false if one is not free. */
extern bool lock_tables(const List *tables, LOCKMODE mode, bool wait);

/* Does this transaction hold exactly this lock? */
extern bool lock_holds_on_table(Oid table, LOCKMODE mode);

/* Becomes the graph's one worker, unless there is another.  Needs no connection to the database. */
extern bool lock_claim_worker(Oid database, int32 graph);
extern void lock_resign_worker(Oid database, int32 graph);
extern bool lock_has_worker(Oid database, int32 graph);

/* A worker needs one of `count` seats, which all databases share.  False if all are taken. */
extern bool lock_claim_seat(int count);
extern void lock_resign_seat(void);
extern bool lock_has_free_seat(int count);

/* Likewise for a share of memory.  False if another worker has it. */
extern bool lock_claim_share(int share);
extern void lock_resign_share(int share);

#endif
