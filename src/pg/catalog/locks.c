#include "pg/compat.h"

#include "miscadmin.h"

#include "pg/catalog/locks.h"

/* Conflicts with itself and with ShareLock, which does not conflict with itself. */
#define WORKER_MODE ShareUpdateExclusiveLock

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
lock_holds_on_table(Oid table, LOCKMODE mode)
{
    LOCKTAG tag;

    SET_LOCKTAG_RELATION(tag, MyDatabaseId, table);
    return holds_lock(&tag, mode);
}

/* lock_is_held() would miss a worker that is between transactions. */
bool
lock_has_worker(Oid database, int32 graph)
{
    LOCKTAG tag = lock_tag(database, LOCK_WORKER, graph);

    if (LockAcquire(&tag, ShareLock, true, true) == LOCKACQUIRE_NOT_AVAIL)
        return true;
    LockRelease(&tag, ShareLock, true);
    return false;
}

bool
lock_claim_worker(Oid database, int32 graph)
{
    LOCKTAG tag = lock_tag(database, LOCK_WORKER, graph);

    /* The lock may be taken for a moment by somebody who is only looking. */
    while (LockAcquire(&tag, WORKER_MODE, true, true) == LOCKACQUIRE_NOT_AVAIL)
    {
        if (lock_has_worker(database, graph))
            return false;
        pg_usleep(100);
    }
    return true;
}

void
lock_resign_worker(Oid database, int32 graph)
{
    LOCKTAG tag = lock_tag(database, LOCK_WORKER, graph);

    LockRelease(&tag, WORKER_MODE, true);
}
