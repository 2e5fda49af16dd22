#include "pg/compat.h"

#include "miscadmin.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/locks.h"
#include "pg/jobs/launcher.h"
#include "pg/jobs/obstruction.h"

static bool
conflicts_with_own_lock(Oid table, LOCKMODE wanted)
{
    for (LOCKMODE held = AccessShareLock; held <= MaxLockMode; held++)
    {
        if (DoLockModesConflict(held, wanted) && lock_holds_on_table(table, held))
            return true;
    }
    return false;
}

/* The relations for which somebody is queued behind this transaction, in the way of `workers_mode`
 */
static List *
held_up_queues(LOCKMODE workers_mode)
{
    const LockData *locks = GetLockStatusData();
    List *relations = NIL;

    for (int i = 0; i < locks->nelements; i++)
    {
        const LockInstanceData *lock = &locks->locks[i];

        if (lock->locktag.locktag_type == LOCKTAG_RELATION &&
            lock->locktag.locktag_field1 == MyDatabaseId &&
            DoLockModesConflict(lock->waitLockMode, workers_mode) &&
            conflicts_with_own_lock(lock->locktag.locktag_field2, lock->waitLockMode))
            relations = lappend_oid(relations, lock->locktag.locktag_field2);
    }
    return relations;
}

/* By a lock of its own, or by one that makes a third party wait, whom the worker would be behind */
static bool
keeps_worker_from(const List *relations, LOCKMODE workers_mode)
{
    bool holds_any = false;
    ListCell *cell;

    foreach (cell, relations)
    {
        if (conflicts_with_own_lock(lfirst_oid(cell), workers_mode))
            return true;
        holds_any |= conflicts_with_own_lock(lfirst_oid(cell), AccessExclusiveLock);
    }
    foreach (cell, holds_any ? held_up_queues(workers_mode) : NIL)
    {
        if (list_member_oid(relations, lfirst_oid(cell)))
            return true;
    }
    return false;
}

void
obstruction_check(const Agenda *agenda, const List *own_relations)
{
    const GraphDef *def = agenda->state->def;
    LOCKTAG store = lock_tag(MyDatabaseId, LOCK_STORE, def->id);

    if (launcher_will_wake(def->id) ||
        lock_holds_on_table(catalog_relation("_job"), RowExclusiveLock) ||
        holds_lock(&store, ExclusiveLock) ||
        keeps_worker_from(agenda->state->watch.members,
                          agenda->needs_repair ? ShareRowExclusiveLock : AccessShareLock) ||
        keeps_worker_from(own_relations, RowExclusiveLock))
        ereport(ERROR, errcode(ERRCODE_ACTIVE_SQL_TRANSACTION),
                errmsg("cannot wait for graph \"%s\" in this transaction", def->name),
                errdetail("Its jobs cannot go ahead until this transaction has ended."),
                errhint("Commit first, or build with background => false."));
}
