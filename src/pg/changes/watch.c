#include "pg/compat.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "pg/changes/triggers.h"
#include "pg/changes/watch.h"

/* Any update of a catalog row changes its place or its transaction, even one that is undone. */
static uint64
row_version(HeapTuple tuple)
{
    uint64 place = (uint64) ItemPointerGetBlockNumber(&tuple->t_self) << 16 |
                   ItemPointerGetOffsetNumber(&tuple->t_self);

    return mix_bits(mix_bits(place) + HeapTupleHeaderGetRawXmin(tuple->t_data));
}

/* Copies of the catalog rows whose indexed column has this value */
static List *
catalog_rows(Oid catalog_id, Oid index, AttrNumber column, Oid value, Snapshot snapshot)
{
    Relation catalog = table_open(catalog_id, AccessShareLock);
    List *rows = NIL;
    ScanKeyData key;
    SysScanDesc scan;
    HeapTuple tuple;

    ScanKeyInit(&key, column, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(value));
    scan = systable_beginscan(catalog, index, true, snapshot, 1, &key);
    while ((tuple = systable_getnext(scan)) != NULL)
        rows = lappend(rows, heap_copytuple(tuple));
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return rows;
}

/* NULL if there is no such table. */
static Form_pg_class
table_row(Oid table, Snapshot snapshot)
{
    List *rows =
        catalog_rows(RelationRelationId, ClassOidIndexId, Anum_pg_class_oid, table, snapshot);

    return rows != NIL ? (Form_pg_class) GETSTRUCT((HeapTuple) linitial(rows)) : NULL;
}

/* A crash empties an unlogged table, and others write a foreign one. */
static bool
is_watchable(Form_pg_class table)
{
    return table != NULL && table->relpersistence == RELPERSISTENCE_PERMANENT &&
           (table->relkind == RELKIND_RELATION || table->relkind == RELKIND_PARTITIONED_TABLE);
}

static void
inspect_triggers(const GraphDef *def, Oid table, Snapshot snapshot, Watch *watch)
{
    for (TriggerKind kind = 0; kind < TRIGGER_KINDS; kind++)
    {
        HeapTuple tuple = triggers_find(def, table, kind, snapshot);
        char fires = tuple != NULL ? ((Form_pg_trigger) GETSTRUCT(tuple))->tgenabled : '\0';

        if (fires == TRIGGER_FIRES_ALWAYS)
            watch->signature += row_version(tuple);
        else if (fires == TRIGGER_DISABLED || fires == TRIGGER_FIRES_ON_REPLICA)
            watch->state = WATCH_BLIND;
        else
            watch->state = Max(watch->state, WATCH_REPAIRABLE);
    }
}

static void
inspect_children(Oid table, Snapshot snapshot, Watch *watch)
{
    List *rows = catalog_rows(InheritsRelationId, InheritsParentIndexId, Anum_pg_inherits_inhparent,
                              table, snapshot);
    ListCell *cell;

    foreach (cell, rows)
    {
        Form_pg_inherits link = (Form_pg_inherits) GETSTRUCT((HeapTuple) lfirst(cell));

        watch->members = lappend_oid(watch->members, link->inhrelid);
        watch->signature += row_version(lfirst(cell));
        if (link->inhdetachpending)
            watch->state = WATCH_BLIND;
    }
}

static Watch
inspect(const GraphDef *def, Snapshot snapshot)
{
    Watch watch = {definition_is_intact(def) ? WATCH_COMPLETE : WATCH_BLIND, 0,
                   list_make1_oid(def->table)};

    for (int i = 0; i < list_length(watch.members); i++)
    {
        Oid member = list_nth_oid(watch.members, i);
        Form_pg_class table = table_row(member, snapshot);

        if (is_watchable(table))
        {
            watch.signature += mix_bits((uint64) member << 32 | table->relfilenode);
            inspect_triggers(def, member, snapshot, &watch);
        }
        else
            watch.state = WATCH_BLIND;
        if (table != NULL && table->relhassubclass)
            inspect_children(member, snapshot, &watch);
    }
    watch.signature = watch.state == WATCH_COMPLETE ? watch.signature | 1 : 0;
    return watch;
}

/* Tolerates a table that has just been dropped. */
static bool
may_have_children(Oid table)
{
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
    bool result = tuple != NULL && ((Form_pg_class) GETSTRUCT(tuple))->relhassubclass;

    if (tuple != NULL)
        ReleaseSysCache(tuple);
    return result;
}

List *
watch_members(Oid table)
{
    return may_have_children(table) ? find_all_inheritors(table, NoLock, NULL)
                                    : list_make1_oid(table);
}

Watch
watch_inspect_present(const GraphDef *def)
{
    InvalidateCatalogSnapshot();
    return inspect(def, NULL);
}

/* However old a snapshot is, its queries follow the present inheritance and its writes triggers. */
Watch
watch_inspect(const GraphDef *def)
{
    Watch seen = inspect(def, GetActiveSnapshot());
    Watch present;

    if (!TransactionIdIsValid(GetTopTransactionIdIfAny()) && list_length(seen.members) == 1 &&
        !may_have_children(def->table))
        return seen;

    present = watch_inspect_present(def);
    if (present.state != seen.state || present.signature != seen.signature)
        return (Watch){WATCH_BLIND, 0, present.members};
    return present;
}

bool
watch_lock_members(const GraphDef *def, LOCKMODE mode, bool wait)
{
    List *members = OidIsValid(def->table) ? watch_members(def->table) : NIL;
    ListCell *cell;

    foreach (cell, members)
    {
        if (wait)
            LockRelationOid(lfirst_oid(cell), mode);
        else if (!ConditionalLockRelationOid(lfirst_oid(cell), mode))
            return false;
    }
    return true;
}

bool
watch_was_rewritten(const GraphDef *def)
{
    List *members;
    ListCell *cell;

    watch_lock_members(def, AccessShareLock, true);
    members = watch_members(def->table);
    foreach (cell, members)
    {
        Form_pg_class seen = table_row(lfirst_oid(cell), GetActiveSnapshot());
        Form_pg_class present = table_row(lfirst_oid(cell), NULL);

        if (seen != NULL && present != NULL && seen->relfilenode != present->relfilenode)
            return true;
    }
    return false;
}

void
watch_install(const GraphDef *def)
{
    List *members = find_all_inheritors(def->table, ShareRowExclusiveLock, NULL);
    ListCell *cell;

    foreach (cell, members)
    {
        if (is_watchable(table_row(lfirst_oid(cell), NULL)))
            triggers_install(def, lfirst_oid(cell));
    }
}

bool
watch_repair(const GraphDef *def, bool wait)
{
    if (!watch_lock_members(def, ShareRowExclusiveLock, wait))
        return false;
    if (watch_inspect_present(def).state == WATCH_REPAIRABLE)
        watch_install(def);
    return true;
}
