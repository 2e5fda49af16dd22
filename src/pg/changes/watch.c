#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/dependencies.h"
#include "pg/catalog/family.h"
#include "pg/catalog/foreign.h"
#include "pg/catalog/locks.h"
#include "pg/catalog/rights.h"
#include "pg/changes/triggers.h"
#include "pg/changes/watch.h"

/* NULL if there is no such table. */
static Form_pg_class
table_row(Oid table, Snapshot snapshot)
{
    List *rows = catalog_system_rows(RelationRelationId, ClassOidIndexId, Anum_pg_class_oid, table,
                                     snapshot);

    return rows != NIL ? (Form_pg_class) GETSTRUCT((HeapTuple) linitial(rows)) : NULL;
}

static bool
changes_unseen(char kind)
{
    return kind == RELKIND_MATVIEW || kind == RELKIND_FOREIGN_TABLE;
}

/* A crash empties an unlogged table. */
static bool
is_watchable(Form_pg_class table)
{
    return table != NULL && table->relpersistence == RELPERSISTENCE_PERMANENT &&
           (table->relkind == RELKIND_RELATION || table->relkind == RELKIND_PARTITIONED_TABLE);
}

static void
inspect_triggers(const GraphDef *def, Oid table, Snapshot snapshot, Watch *watch)
{
    HeapTuple rows[TRIGGER_KINDS];

    triggers_find(def, table, snapshot, rows);
    for (TriggerKind kind = 0; kind < TRIGGER_KINDS; kind++)
    {
        HeapTuple tuple = rows[kind];
        char fires = tuple != NULL ? ((Form_pg_trigger) GETSTRUCT(tuple))->tgenabled : '\0';

        if (fires == TRIGGER_FIRES_ALWAYS)
            watch->signature += catalog_row_version(tuple);
        else if (fires == TRIGGER_DISABLED || fires == TRIGGER_FIRES_ON_REPLICA)
            watch->state = WATCH_BLIND;
        else
            watch->state = Max(watch->state, WATCH_REPAIRABLE);
    }
}

static void
inspect_children(Oid table, Snapshot snapshot, Watch *watch)
{
    List *rows = catalog_system_rows(InheritsRelationId, InheritsParentIndexId,
                                     Anum_pg_inherits_inhparent, table, snapshot);
    ListCell *cell;

    foreach (cell, rows)
    {
        Form_pg_inherits link = (Form_pg_inherits) GETSTRUCT((HeapTuple) lfirst(cell));

        watch->members = list_append_unique_oid(watch->members, link->inhrelid);
        watch->signature += catalog_row_version(lfirst(cell));
        if (link->inhdetachpending)
            watch->state = WATCH_BLIND;
    }
}

/* Why a view's tables are not to get triggers, as a sentence; else NULL. */
static const char *
obstacle_in_view(const GraphDef *def)
{
    const ViewDependencies *dependencies = dependencies_of(def);

    for (int i = 0; dependencies != NULL && i < list_length(dependencies->sources); i++)
    {
        Oid table = ((Source *) list_nth(dependencies->sources, i))->relation;
        char kind = get_rel_relkind(table);

        if ((kind == RELKIND_RELATION || kind == RELKIND_PARTITIONED_TABLE) &&
            !rights_may_watch(def, table))
            return psprintf("The view's owner lacks the TRIGGER privilege on table \"%s\".",
                            get_rel_name(table));
    }
    return dependencies != NULL ? dependencies->variation : NULL;
}

static void
inspect_member(const GraphDef *def, Oid member, Snapshot snapshot, Watch *watch)
{
    Form_pg_class table = table_row(member, snapshot);

    if (is_watchable(table))
    {
        watch->signature += mix_bits((uint64) member << 32 | table->relfilenode);
        inspect_triggers(def, member, snapshot, watch);
    }
    else if (table != NULL && changes_unseen(table->relkind))
        watch->is_partial = true;
    else if (table == NULL || table->relkind != RELKIND_VIEW)
        watch->state = WATCH_BLIND;

    if (table != NULL && table->relhassubclass)
        inspect_children(member, snapshot, watch);
}

static Watch
inspect_table(const GraphDef *def, Snapshot snapshot)
{
    Watch watch = {.state = obstacle_in_view(def) == NULL ? WATCH_COMPLETE : WATCH_BLIND,
                   .signature = dependencies_version(def),
                   .members = members_roots(def)};

    for (int i = 0; i < list_length(watch.members); i++)
        inspect_member(def, list_nth_oid(watch.members, i), snapshot, &watch);
    if (watch.is_partial)
        watch.signature += foreign_version(def);
    return watch;
}

static Watch
inspect(const GraphDef *def, Snapshot snapshot)
{
    Watch watch = inspect_table(def, snapshot);

    if (def->rules != NULL)
    {
        Watch rules = inspect_table(def->rules, snapshot);

        watch = (Watch){Max(watch.state, rules.state), watch.is_partial || rules.is_partial,
                        watch.signature + mix_bits(rules.signature + 1),
                        list_concat(watch.members, rules.members)};
    }
    if (!definition_is_intact(def))
        watch.state = WATCH_BLIND;

    /* Neither 0 nor one of version 1.0 */
    watch.signature = watch.state == WATCH_COMPLETE ? watch.signature << 2 | 2 : 0;
    return watch;
}

/*
 * A table that was once a member has kept its triggers.  It becomes one again, without being locked
 * against writers, if a table above it inherits from a member.  That must wait for this
 * transaction, whose writes would else be in neither the next image nor the log.
 */
bool
watch_has_member(const GraphDef *def, Oid table)
{
    if (table == def->table || list_member_oid(members_of(def), table))
        return true;
    family_lock_ancestors(table);
    return list_member_oid(members_of(def), table);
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

    if (!TransactionIdIsValid(GetTopTransactionIdIfAny()) &&
        list_length(seen.members) == 1 + (def->rules != NULL) &&
        !family_may_have_children(def->table) &&
        (def->rules == NULL || !family_may_have_children(def->rules->table)))
        return seen;

    present = watch_inspect_present(def);
    if (present.state != seen.state || present.signature != seen.signature)
        return watch_blinded(present);
    return present;
}

bool
watch_still_holds(const GraphDef *def, const Watch *watch)
{
    return watch_inspect_present(def).signature == watch->signature;
}

bool
watch_lock_members(const GraphDef *def, LOCKMODE mode, bool wait)
{
    return !OidIsValid(def->table) || lock_tables(members_of_all(def), mode, wait);
}

bool
watch_was_rewritten(const GraphDef *def)
{
    List *members;
    ListCell *cell;

    watch_lock_members(def, AccessShareLock, true);
    members = members_of_all(def);
    foreach (cell, members)
    {
        Form_pg_class seen = table_row(lfirst_oid(cell), GetActiveSnapshot());
        Form_pg_class present = table_row(lfirst_oid(cell), NULL);

        if (seen != NULL && present != NULL && seen->relfilenode != present->relfilenode)
            return true;
    }
    return false;
}

static void
install_on_table(const GraphDef *def)
{
    List *roots = obstacle_in_view(def) == NULL ? members_roots(def) : NIL;
    List *members = NIL;
    ListCell *cell;

    foreach (cell, roots)
    {
        if (!is_watchable(table_row(lfirst_oid(cell), NULL)) &&
            !family_may_have_children(lfirst_oid(cell)))
            continue;
        LockRelationOid(lfirst_oid(cell), ShareRowExclusiveLock);
        members = list_concat_unique_oid(
            members, find_all_inheritors(lfirst_oid(cell), ShareRowExclusiveLock, NULL));
    }
    foreach (cell, members)
    {
        if (is_watchable(table_row(lfirst_oid(cell), NULL)))
            triggers_install(def, lfirst_oid(cell), members);
    }
}

void
watch_install(const GraphDef *def)
{
    for_each_table (part, def)
        install_on_table(part);
}

void
watch_report_gaps(const GraphDef *def)
{
    Watch watch = watch_inspect_present(def);
    const char *obstacle = obstacle_in_view(def);

    if (obstacle == NULL && def->rules != NULL)
        obstacle = obstacle_in_view(def->rules);
    if (watch.state == WATCH_BLIND)
        ereport(
            WARNING, errmsg("changes to graph \"%s\" cannot be tracked", def->name),
            errdetail("%s",
                      obstacle != NULL ? obstacle : "It reads more than ordinary, logged tables."),
            errhint(
                "Queries will read all edges each time, unless you choose when_stale => 'allow'."));
    else if (watch.is_partial)
        ereport(
            NOTICE,
            errmsg("graph \"%s\" does not notice changes to materialized views or foreign tables",
                   def->name),
            errhint("Call byway.reindex(%s) after them.", quote_literal_cstr(def->name)));
}

bool
watch_repair(const GraphDef *def, bool wait)
{
    if (!watch_lock_members(def, ShareRowExclusiveLock, wait))
        return false;
    if (watch_inspect_present(def).state != WATCH_REPAIRABLE)
        return true;
    for_each_table (part, def)
    {
        if (!triggers_retreat(part, members_of(part), wait))
            return false;
    }
    watch_install(def);
    return true;
}
