#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "pg/catalog/catalog.h"
#include "pg/changes/watch.h"

/* Row triggers, because logical replication and direct writes to a partition fire no others. */
typedef enum TriggerKind
{
    ON_INSERT_OR_DELETE,
    ON_UPDATE,
    ON_TRUNCATE,
    TRIGGER_KINDS
} TriggerKind;

static const struct
{
    const char *suffix;
    const char *events;
    const char *level;
} trigger_kinds[TRIGGER_KINDS] = {
    [ON_INSERT_OR_DELETE] = {"rows", "INSERT OR DELETE", "ROW"},
    [ON_UPDATE] = {"update", "UPDATE", "ROW"},
    [ON_TRUNCATE] = {"truncate", "TRUNCATE", "STATEMENT"},
};

/* In place of a pg_trigger.tgenabled */
#define TRIGGER_MISSING '\0'

static NameData
trigger_name(const GraphDef *def, TriggerKind kind)
{
    NameData name = {0};

    snprintf(NameStr(name), NAMEDATALEN, "byway_%d_%s", def->id, trigger_kinds[kind].suffix);
    return name;
}

static bool
is_trigger_name(const GraphDef *def, const char *candidate)
{
    for (TriggerKind kind = 0; kind < TRIGGER_KINDS; kind++)
    {
        NameData name = trigger_name(def, kind);

        if (strcmp(candidate, NameStr(name)) == 0)
            return true;
    }
    return false;
}

/* Any update of a catalog row changes its place or its transaction, even one that is undone. */
static uint64
row_version(HeapTuple tuple)
{
    uint64 place = (uint64) ItemPointerGetBlockNumber(&tuple->t_self) << 16 |
                   ItemPointerGetOffsetNumber(&tuple->t_self);

    return mix_bits(mix_bits(place) + HeapTupleHeaderGetRawXmin(tuple->t_data));
}

/* Returns when a trigger fires, under the active snapshot, and adds it to the signature. */
static char
inspect_trigger(const GraphDef *def, Oid table, TriggerKind kind, uint64 *signature)
{
    Relation catalog = table_open(TriggerRelationId, AccessShareLock);
    NameData name = trigger_name(def, kind);
    char fires = TRIGGER_MISSING;
    ScanKeyData keys[2];
    SysScanDesc scan;
    HeapTuple tuple;

    ScanKeyInit(&keys[0], Anum_pg_trigger_tgrelid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(table));
    ScanKeyInit(&keys[1], Anum_pg_trigger_tgname, BTEqualStrategyNumber, F_NAMEEQ,
                NameGetDatum(&name));
    scan = systable_beginscan(catalog, TriggerRelidNameIndexId, true, GetActiveSnapshot(), 2, keys);
    tuple = systable_getnext(scan);
    if (tuple != NULL)
    {
        fires = ((Form_pg_trigger) GETSTRUCT(tuple))->tgenabled;
        *signature += row_version(tuple);
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return fires;
}

/* Appends the table's children as the active snapshot sees them. */
static List *
inspect_children(Oid table, List *members, Watch *watch)
{
    Relation catalog = table_open(InheritsRelationId, AccessShareLock);
    ScanKeyData key;
    SysScanDesc scan;
    HeapTuple tuple;

    ScanKeyInit(&key, Anum_pg_inherits_inhparent, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(table));
    scan = systable_beginscan(catalog, InheritsParentIndexId, true, GetActiveSnapshot(), 1, &key);
    while ((tuple = systable_getnext(scan)) != NULL)
    {
        Form_pg_inherits link = (Form_pg_inherits) GETSTRUCT(tuple);

        members = lappend_oid(members, link->inhrelid);
        watch->signature += row_version(tuple);
        if (link->inhdetachpending)
            watch->state = WATCH_BLIND;
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return members;
}

typedef struct TableFacts
{
    bool watchable; /* a crash empties an unlogged table, and others write a foreign one */
    bool may_have_children;
} TableFacts;

/* Tolerates a table that has just been dropped. */
static TableFacts
table_facts(Oid table)
{
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
    TableFacts facts = {false, false};
    Form_pg_class form;

    if (tuple == NULL)
        return facts;
    form = (Form_pg_class) GETSTRUCT(tuple);
    facts.watchable =
        form->relpersistence == RELPERSISTENCE_PERMANENT &&
        (form->relkind == RELKIND_RELATION || form->relkind == RELKIND_PARTITIONED_TABLE);
    facts.may_have_children = form->relhassubclass;
    ReleaseSysCache(tuple);
    return facts;
}

/* The tables that a query would read now */
static List *
present_members(const GraphDef *def)
{
    if (!table_facts(def->table).may_have_children)
        return list_make1_oid(def->table);
    return find_all_inheritors(def->table, NoLock, NULL);
}

static bool
same_tables(List *a, List *b)
{
    list_sort(a, list_oid_cmp);
    list_sort(b, list_oid_cmp);
    list_deduplicate_oid(a);
    return equal(a, b);
}

Watch
watch_inspect(const GraphDef *def)
{
    Watch watch = {definition_is_intact(def) ? WATCH_COMPLETE : WATCH_BLIND, 0};
    List *members = list_make1_oid(def->table);

    for (int i = 0; i < list_length(members) && watch.state != WATCH_BLIND; i++)
    {
        Oid table = list_nth_oid(members, i);
        TableFacts facts = table_facts(table);

        for (TriggerKind kind = 0; kind < TRIGGER_KINDS; kind++)
        {
            char fires = inspect_trigger(def, table, kind, &watch.signature);

            if (!facts.watchable || fires == TRIGGER_DISABLED || fires == TRIGGER_FIRES_ON_REPLICA)
                watch.state = WATCH_BLIND;
            else if (fires != TRIGGER_FIRES_ALWAYS)
                watch.state = Max(watch.state, WATCH_REPAIRABLE);
        }
        if (facts.may_have_children)
            members = inspect_children(table, members, &watch);
    }

    /* Queries follow the present inheritance, however old their snapshot is. */
    if (!same_tables(members, present_members(def)))
        watch.state = WATCH_BLIND;
    watch.signature = watch.state == WATCH_COMPLETE ? watch.signature | 1 : 0;
    return watch;
}

/* Unlike UPDATE OF, this also sees what other triggers and generated columns do to a row. */
static char *
update_condition(const GraphDef *def)
{
    StringInfoData sql;

    initStringInfo(&sql);
    for (ColumnRole role = 0; role < EDGE_COLUMNS; role++)
    {
        const char *name = definition_column_name(def, role);

        if (name != NULL)
            appendStringInfo(&sql, "%sOLD.%s IS DISTINCT FROM NEW.%s",
                             role == 0 ? "WHEN (" : " OR ", quote_identifier(name),
                             quote_identifier(name));
    }
    appendStringInfoChar(&sql, ')');
    return sql.data;
}

static void
create_trigger(const GraphDef *def, Oid table, TriggerKind kind)
{
    NameData name = trigger_name(def, kind);
    const char *table_name = ref_table_name(table);

    catalog_execute_array(psprintf("CREATE OR REPLACE TRIGGER %s AFTER %s ON %s FOR EACH %s %s"
                                   " EXECUTE FUNCTION byway._log_change(%d);"
                                   "ALTER TRIGGER %s ON %s DEPENDS ON EXTENSION byway",
                                   NameStr(name), trigger_kinds[kind].events, table_name,
                                   trigger_kinds[kind].level,
                                   kind == ON_UPDATE ? update_condition(def) : "", def->id,
                                   NameStr(name), table_name),
                          NULL, 0);
}

static void
mend_trigger(const GraphDef *def, Oid table, TriggerKind kind, bool replace)
{
    NameData name = trigger_name(def, kind);
    bool is_clone = kind != ON_TRUNCATE && table != def->table && get_rel_relispartition(table);
    uint64 unused = 0;
    char fires;

    CommandCounterIncrement();
    PushActiveSnapshot(GetLatestSnapshot());
    fires = inspect_trigger(def, table, kind, &unused);
    PopActiveSnapshot();

    /* Partitions get copies of their parent's row triggers. */
    if (!is_clone && (replace || fires == TRIGGER_MISSING))
    {
        create_trigger(def, table, kind);
        fires = TRIGGER_FIRES_ON_ORIGIN;
    }
    if (fires == TRIGGER_FIRES_ON_ORIGIN)
        catalog_execute_array(psprintf("ALTER TABLE %s ENABLE ALWAYS TRIGGER %s",
                                       ref_table_name(table), NameStr(name)),
                              NULL, 0);
}

static void
mend_triggers(const GraphDef *def, bool replace)
{
    List *members;
    ListCell *cell;

    LockRelationOid(def->table, ShareRowExclusiveLock);
    members = find_all_inheritors(def->table, ShareRowExclusiveLock, NULL);
    foreach (cell, members)
    {
        for (TriggerKind kind = 0; kind < TRIGGER_KINDS; kind++)
        {
            if (table_facts(lfirst_oid(cell)).watchable)
                mend_trigger(def, lfirst_oid(cell), kind, replace);
        }
    }
}

void
watch_install(const GraphDef *def)
{
    /* A table that was restored by itself may bring another graph's triggers of the same name. */
    mend_triggers(def, true);
}

bool
watch_repair(const GraphDef *def, bool wait)
{
    List *members = present_members(def);
    ListCell *cell;

    foreach (cell, members)
    {
        if (!wait && !ConditionalLockRelationOid(lfirst_oid(cell), ShareRowExclusiveLock))
            return false;
    }
    mend_triggers(def, false);
    return true;
}

/* Looks at all tables, because one that has stopped inheriting keeps its triggers. */
void
watch_remove(const GraphDef *def)
{
    ObjectAddresses *triggers = new_object_addresses();
    Relation catalog = table_open(TriggerRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(catalog, InvalidOid, false, NULL, 0, NULL);
    HeapTuple tuple;

    while ((tuple = systable_getnext(scan)) != NULL)
    {
        Form_pg_trigger form = (Form_pg_trigger) GETSTRUCT(tuple);
        ObjectAddress trigger;

        ObjectAddressSet(trigger, TriggerRelationId, form->oid);
        if (!OidIsValid(form->tgparentid) && is_trigger_name(def, NameStr(form->tgname)))
            add_exact_object_address(&trigger, triggers);
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    performMultipleDeletions(triggers, DROP_RESTRICT, PERFORM_DELETION_INTERNAL);
}

bool
watch_recognizes(const GraphDef *def, Oid table, const char *trigger_name)
{
    return is_trigger_name(def, trigger_name) &&
           (table == def->table || list_member_oid(present_members(def), table));
}

bool
watch_write_in_flight(const GraphDef *def)
{
    List *members;
    ListCell *cell;

    if (!TransactionIdIsValid(GetTopTransactionIdIfAny()))
        return false;

    members = present_members(def);
    foreach (cell, members)
    {
        Relation table;
        bool in_use;

        if (!AfterTriggerPendingOnRel(lfirst_oid(cell)))
            continue;

        /*
         * Deferred constraints are pending too, and for long.  Ours are only while a statement has
         * the table open, or while other triggers run after a foreign key's action.
         */
        table = RelationIdGetRelation(lfirst_oid(cell));
        in_use = table->rd_refcnt > 1 || DatumGetInt32(OidFunctionCall0(F_PG_TRIGGER_DEPTH)) > 0;
        RelationClose(table);
        if (in_use)
            return true;
    }
    return false;
}
