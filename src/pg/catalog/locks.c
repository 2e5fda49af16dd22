#include "pg/compat.h"

#include "miscadmin.h"
#include "storage/lmgr.h"

#include "pg/catalog/locks.h"

/* Conflicts with itself and with ShareLock, which does not conflict with itself. */
#define WORKER_MODE ShareUpdateExclusiveLock

static LOCKTAG own_seat;

void
lock_acquire(LockPurpose purpose, uint32 key, LOCKMODE mode)
{
    LOCKTAG tag = lock_tag(MyDatabaseId, purpose, key);

    LockAcquire(&tag, mode, false, false);
}

bool
lock_try(LockPurpose purpose, uint32 key, LOCKMODE mode)
{
    LOCKTAG tag = lock_tag(MyDatabaseId, purpose, key);

    return LockAcquire(&tag, mode, false, true) != LOCKACQUIRE_NOT_AVAIL;
}

void
lock_release(LockPurpose purpose, uint32 key, LOCKMODE mode)
{
    LOCKTAG tag = lock_tag(MyDatabaseId, purpose, key);

    LockRelease(&tag, mode, false);
}

bool
lock_is_held(LockPurpose purpose, uint32 key)
{
    LOCKTAG tag = lock_tag(MyDatabaseId, purpose, key);
    int holders;

    pfree(GetLockConflicts(&tag, AccessExclusiveLock, &holders));
    return holders > 0;
}

bool
lock_tables(const List *tables, LOCKMODE mode, bool wait)
{
    ListCell *cell;

    foreach (cell, tables)
    {
        if (wait)
            LockRelationOid(lfirst_oid(cell), mode);
        else if (!ConditionalLockRelationOid(lfirst_oid(cell), mode))
            return false;
    }
    return true;
}

bool
lock_holds_on_table(Oid table, LOCKMODE mode)
{
    LOCKTAG tag;

    SET_LOCKTAG_RELATION(tag, MyDatabaseId, table);
    return holds_lock(&tag, mode);
}

/* lock_is_held() would miss a worker that is between transactions. */
static bool
is_claimed(LOCKTAG tag)
{
    if (holds_lock(&tag, WORKER_MODE) ||
        LockAcquire(&tag, ShareLock, true, true) == LOCKACQUIRE_NOT_AVAIL)
        return true;
    LockRelease(&tag, ShareLock, true);
    return false;
}

static bool
claim(LOCKTAG tag)
{
    /* The lock may be taken for a moment by somebody who is only looking. */
    while (LockAcquire(&tag, WORKER_MODE, true, true) == LOCKACQUIRE_NOT_AVAIL)
    {
        if (is_claimed(tag))
            return false;
        pg_usleep(100);
    }
    return true;
}

bool
lock_has_worker(Oid database, int32 graph)
{
    return is_claimed(lock_tag(database, LOCK_WORKER, graph));
}

bool
lock_claim_worker(Oid database, int32 graph)
{
    return claim(lock_tag(database, LOCK_WORKER, graph));
}

void
lock_resign_worker(Oid database, int32 graph)
{
    LOCKTAG tag = lock_tag(database, LOCK_WORKER, graph);

    LockRelease(&tag, WORKER_MODE, true);
}

bool
lock_claim_seat(int count)
{
    for (int seat = 0; seat < count; seat++)
    {
        own_seat = lock_tag(InvalidOid, LOCK_SEAT, seat);
        if (claim(own_seat))
            return true;
    }
    return false;
}

void
lock_resign_seat(void)
{
    LockRelease(&own_seat, WORKER_MODE, true);
}

bool
lock_has_free_seat(int count)
{
    for (int seat = 0; seat < count; seat++)
    {
        if (!is_claimed(lock_tag(InvalidOid, LOCK_SEAT, seat)))
            return true;
    }
    return false;
}

bool
lock_claim_share(int share)
{
    return claim(lock_tag(InvalidOid, LOCK_SHARE, share));
}

void
lock_resign_share(int share)
{
    LOCKTAG tag = lock_tag(InvalidOid, LOCK_SHARE, share);

    LockRelease(&tag, WORKER_MODE, true);
}
