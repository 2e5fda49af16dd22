#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/partition.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_trigger.h"
#include "commands/extension.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "parser/parser.h"
#include "utils/acl.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/dependencies.h"
#include "pg/catalog/identity.h"
#include "pg/catalog/locks.h"
#include "pg/catalog/members.h"
#include "pg/catalog/virtual.h"
#include "pg/changes/triggers.h"
#include "pg/number.h"

/* Logging is by row, because logical replication and writes through a parent fire nothing else. */
static const struct
{
    const char *suffix;
    const char *events;
    bool for_each_row;
} kinds[TRIGGER_KINDS] = {
    [BEFORE_STATEMENT] = {"begin", "BEFORE INSERT OR UPDATE OR DELETE", false},
    [AFTER_INSERT_OR_DELETE] = {"rows", "AFTER INSERT OR DELETE", true},
    [AFTER_UPDATE] = {"update", "AFTER UPDATE", true},
    [AFTER_TRUNCATE] = {"truncate", "AFTER TRUNCATE", false},
};

static NameData
trigger_name(const GraphDef *def, const char *suffix)
{
    NameData name = {0};

    snprintf(NameStr(name), NAMEDATALEN, "byway_%d_%s%s", definition_graph_id(def),
             def->is_rules              ? "turns_"
             : definition_is_lines(def) ? "lines_"
                                        : "",
             suffix);
    return name;
}

bool
triggers_is_own_name(const GraphDef *def, const char *name)
{
    for (TriggerKind kind = 0; kind < TRIGGER_KINDS; kind++)
    {
        NameData own = trigger_name(def, kinds[kind].suffix);

        if (strcmp(name, NameStr(own)) == 0)
            return true;
    }
    return false;
}

const GraphDef *
triggers_find_graph(Oid table, const char *name)
{
    List *defs = definition_list();
    ListCell *cell;

    foreach (cell, defs)
    {
        for_each_watched(part, lfirst(cell))
        {
            if (triggers_is_own_name(part, name) && list_member_oid(members_of(part), table))
                return part;
        }
    }
    return NULL;
}

static Oid
trigger_function(void)
{
    return GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum("_log_change"),
                           PointerGetDatum(buildoidvector(NULL, 0)),
                           ObjectIdGetDatum(get_namespace_oid("byway", false)));
}

/* The trigger's second argument, if the graph's edges are computed from the rows; else NULL. */
static char *
version_argument(const GraphDef *def)
{
    uint64 version = dependencies_version(def);

    return version != 0 ? psprintf("%016llx", (unsigned long long) version) : NULL;
}

/* Each argument ends with a zero byte. */
static bool
has_last_argument(HeapTuple trigger, Relation catalog, const char *wanted)
{
    bool is_null;
    const bytea *arguments = DatumGetByteaPP(
        heap_getattr(trigger, Anum_pg_trigger_tgargs, RelationGetDescr(catalog), &is_null));
    size_t size = VARSIZE_ANY_EXHDR(arguments);
    size_t length = strlen(wanted) + 1;

    return size >= length && memcmp(VARDATA_ANY(arguments) + size - length, wanted, length) == 0;
}

/*
 * Under a view, an update trigger has a condition only on a table that is in no family.  If the
 * table has since been given a parent, the view may be reading other columns of it by way of that.
 */
static bool
has_outgrown_condition(const GraphDef *def, HeapTuple trigger, Oid table)
{
    return dependencies_of(def) != NULL && !heap_attisnull(trigger, Anum_pg_trigger_tgqual, NULL) &&
           has_superclass(table);
}

/* Every statement's first query asks this, so one scan takes in all names with the prefix. */
void
triggers_find(const GraphDef *def, Oid table, Snapshot snapshot, HeapTuple rows[TRIGGER_KINDS])
{
    Oid function = trigger_function();
    const char *version = version_argument(def);
    Relation catalog = table_open(TriggerRelationId, AccessShareLock);
    NameData prefix = trigger_name(def, "");
    NameData beyond = prefix;
    size_t length = strlen(NameStr(prefix));
    ScanKeyData keys[3];
    SysScanDesc scan;
    HeapTuple tuple;

    NameStr(beyond)[length - 1]++;
    ScanKeyInit(&keys[0], Anum_pg_trigger_tgrelid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(table));
    ScanKeyInit(&keys[1], Anum_pg_trigger_tgname, BTGreaterStrategyNumber, F_NAMEGT,
                NameGetDatum(&prefix));
    ScanKeyInit(&keys[2], Anum_pg_trigger_tgname, BTLessStrategyNumber, F_NAMELT,
                NameGetDatum(&beyond));

    memset(rows, 0, TRIGGER_KINDS * sizeof(HeapTuple));
    scan = systable_beginscan(catalog, TriggerRelidNameIndexId, true, snapshot, 3, keys);
    while ((tuple = systable_getnext(scan)) != NULL)
    {
        Form_pg_trigger trigger = (Form_pg_trigger) GETSTRUCT(tuple);

        if (trigger->tgfoid != function ||
            (version != NULL && !has_last_argument(tuple, catalog, version)) ||
            has_outgrown_condition(def, tuple, table))
            continue;
        for (TriggerKind kind = 0; kind < TRIGGER_KINDS; kind++)
        {
            if (strcmp(NameStr(trigger->tgname) + length, kinds[kind].suffix) == 0)
                rows[kind] = heap_copytuple(tuple);
        }
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
}

/* Compares as bytes, since the columns may have types that have no equality. */
static char *
any_column_differs(Oid table, const Bitmapset *columns)
{
    char *lists[] = {"", ""};

    for (int column = -1; (column = bms_next_member(columns, column)) >= 0;)
    {
        for (int i = 0; i < 2; i++)
            lists[i] = psprintf("%s, %s.%s", lists[i], i == 0 ? "OLD" : "NEW",
                                quote_identifier(get_attname(table, (AttrNumber) column, false)));
    }
    return psprintf("record_image_ne(ROW(0%s), ROW(0%s))", lists[0], lists[1]);
}

static char *
view_update_condition(const ViewDependencies *dependencies, Oid table)
{
    Bitmapset *columns = NULL;
    ListCell *cell;

    foreach (cell, dependencies->sources)
    {
        const Source *source = lfirst(cell);

        if (source->relation == table)
            columns = bms_add_members(columns, source->inputs);
    }

    /* In a family of tables, the view may be reading this one's rows by way of another. */
    if (dependencies->depends_on_order || bms_is_member(0, columns) || has_subclass(table) ||
        has_superclass(table) || get_rel_relkind(table) == RELKIND_PARTITIONED_TABLE)
        return "";
    return psprintf("WHEN (%s)", any_column_differs(table, columns));
}

/*
 * Unlike UPDATE OF, this also sees what other triggers and generated columns do to a row.  Only
 * numbers go by their equality: a year equals 360 days, and in some collations "1.5" equals "15".
 */
static char *
update_condition(const GraphDef *def, Oid table)
{
    const ViewDependencies *dependencies = dependencies_of(def);
    StringInfoData sql;

    if (dependencies != NULL)
        return view_update_condition(dependencies, table);

    initStringInfo(&sql);
    for (ColumnRole role = 0; role < definition_role_count(def); role++)
    {
        const char *name = definition_column_name(def, role);
        const Formula *formula = virtual_formula(def->table, def->columns[role]);

        if (name == NULL)
            continue;
        appendStringInfoString(&sql, role == 0 ? "WHEN (" : " OR ");
        if (formula != NULL)
            appendStringInfoString(&sql, any_column_differs(def->table, formula->inputs));
        else if (def->is_rules || role >= COLUMN_GEOM ||
                 !is_number_type(get_atttype(def->table, def->columns[role])))
            appendStringInfoString(
                &sql, any_column_differs(def->table, bms_make_singleton(def->columns[role])));
        else
            appendStringInfo(&sql, "OLD.%s IS DISTINCT FROM NEW.%s", quote_identifier(name),
                             quote_identifier(name));
    }
    appendStringInfoChar(&sql, ')');
    return sql.data;
}

/* Not run as a command: users' event triggers are no business of a worker's, and might fail. */
static void
create_trigger(const GraphDef *def, Oid table, TriggerKind kind)
{
    NameData name = trigger_name(def, kinds[kind].suffix);
    const char *version = version_argument(def);
    const char *sql =
        psprintf("CREATE OR REPLACE TRIGGER %s %s ON %s FOR EACH %s %s EXECUTE "
                 "FUNCTION byway._log_change(%d%s)",
                 NameStr(name), kinds[kind].events, ref_table_name(table),
                 kinds[kind].for_each_row ? "ROW" : "STATEMENT",
                 kind == AFTER_UPDATE ? update_condition(def, table) : "", definition_graph_id(def),
                 version != NULL ? psprintf(", '%s'", version) : "");
    RawStmt *parsed = linitial(raw_parser(sql, RAW_PARSE_DEFAULT));
    ObjectAddress extension;
    ObjectAddress trigger = CreateTriggerFiringOn(
        castNode(CreateTrigStmt, parsed->stmt), sql, table, InvalidOid, InvalidOid, InvalidOid,
        trigger_function(), InvalidOid, NULL, false, false, TRIGGER_FIRES_ALWAYS);

    ObjectAddressSet(extension, ExtensionRelationId, get_extension_oid("byway", false));
    recordDependencyOn(&trigger, &extension, DEPENDENCY_AUTO_EXTENSION);
    CommandCounterIncrement();
}

void
triggers_install(const GraphDef *def, Oid table, const List *members)
{
    /* Partitions get copies of their parent's row triggers. */
    bool has_copies = get_rel_relispartition(table) &&
                      list_member_oid(members, get_partition_parent(table, true));
    Identity caller = identity_assume_owner(catalog_relation("_graph"));

    for (TriggerKind kind = 0; kind < TRIGGER_KINDS; kind++)
    {
        if (!has_copies || !kinds[kind].for_each_row)
            create_trigger(def, table, kind);
    }
    identity_resume(caller);
}

/* All that call our function, but for the copies on partitions, which go with their originals. */
static List *
list_triggers(void)
{
    Oid function = trigger_function();
    Relation catalog = table_open(TriggerRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(catalog, InvalidOid, false, NULL, 0, NULL);
    List *triggers = NIL;
    HeapTuple tuple;

    while ((tuple = systable_getnext(scan)) != NULL)
    {
        Form_pg_trigger form = (Form_pg_trigger) GETSTRUCT(tuple);

        if (form->tgfoid == function && !OidIsValid(form->tgparentid))
            triggers = lappend(triggers, GETSTRUCT(heap_copytuple(tuple)));
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return triggers;
}

static void
drop_trigger(Form_pg_trigger trigger)
{
    ObjectAddress address;

    ObjectAddressSet(address, TriggerRelationId, trigger->oid);
    performDeletion(&address, DROP_RESTRICT, PERFORM_DELETION_INTERNAL);
}

/* Looks at all tables, because one that has stopped inheriting keeps its triggers. */
void
triggers_remove(const GraphDef *def)
{
    List *triggers = list_triggers();
    ListCell *cell;

    foreach (cell, triggers)
    {
        Form_pg_trigger trigger = lfirst(cell);

        for_each_watched(part, def)
        {
            if (triggers_is_own_name(part, NameStr(trigger->tgname)))
                drop_trigger(trigger);
        }
    }
}

bool
triggers_retreat(const GraphDef *def, const List *members, bool wait)
{
    List *triggers = dependencies_of(def) != NULL ? list_triggers() : NIL;
    ListCell *cell;

    foreach (cell, triggers)
    {
        Form_pg_trigger trigger = lfirst(cell);

        if (!triggers_is_own_name(def, NameStr(trigger->tgname)) ||
            list_member_oid(members, trigger->tgrelid))
            continue;
        if (!lock_tables(find_all_inheritors(trigger->tgrelid, NoLock, NULL), AccessExclusiveLock,
                         wait))
            return false;
        drop_trigger(trigger);
    }
    return true;
}

void
triggers_remove_strays(const List *tables)
{
    List *triggers = list_triggers();
    ListCell *cell;

    PushActiveSnapshot(GetLatestSnapshot());
    foreach (cell, triggers)
    {
        Form_pg_trigger trigger = lfirst(cell);

        if (list_member_oid(tables, trigger->tgrelid) &&
            owns_table(trigger->tgrelid, GetUserId()) &&
            triggers_find_graph(trigger->tgrelid, NameStr(trigger->tgname)) == NULL)
            drop_trigger(trigger);
    }
    PopActiveSnapshot();
}
