#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_trigger.h"
#include "commands/extension.h"
#include "commands/trigger.h"
#include "parser/parser.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/rights.h"
#include "pg/changes/triggers.h"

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
trigger_name(const GraphDef *def, TriggerKind kind)
{
    NameData name = {0};

    snprintf(NameStr(name), NAMEDATALEN, "byway_%d_%s", def->id, kinds[kind].suffix);
    return name;
}

bool
triggers_is_own_name(const GraphDef *def, const char *name)
{
    for (TriggerKind kind = 0; kind < TRIGGER_KINDS; kind++)
    {
        NameData own = trigger_name(def, kind);

        if (strcmp(name, NameStr(own)) == 0)
            return true;
    }
    return false;
}

static Oid
trigger_function(void)
{
    return GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum("_log_change"),
                           PointerGetDatum(buildoidvector(NULL, 0)),
                           ObjectIdGetDatum(get_namespace_oid("byway", false)));
}

HeapTuple
triggers_find(const GraphDef *def, Oid table, TriggerKind kind, Snapshot snapshot)
{
    Oid function = trigger_function();
    Relation catalog = table_open(TriggerRelationId, AccessShareLock);
    NameData name = trigger_name(def, kind);
    ScanKeyData keys[2];
    SysScanDesc scan;
    HeapTuple tuple;

    ScanKeyInit(&keys[0], Anum_pg_trigger_tgrelid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(table));
    ScanKeyInit(&keys[1], Anum_pg_trigger_tgname, BTEqualStrategyNumber, F_NAMEEQ,
                NameGetDatum(&name));
    scan = systable_beginscan(catalog, TriggerRelidNameIndexId, true, snapshot, 2, keys);
    tuple = systable_getnext(scan);
    if (tuple != NULL && ((Form_pg_trigger) GETSTRUCT(tuple))->tgfoid != function)
        tuple = NULL;
    tuple = heap_copytuple(tuple);
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return tuple;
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

/* Not run as a command: users' event triggers are no business of a worker's, and might fail. */
static void
create_trigger(const GraphDef *def, Oid table, TriggerKind kind)
{
    NameData name = trigger_name(def, kind);
    const char *sql = psprintf("CREATE OR REPLACE TRIGGER %s %s ON %s FOR EACH %s %s EXECUTE "
                               "FUNCTION byway._log_change(%d)",
                               NameStr(name), kinds[kind].events, ref_table_name(table),
                               kinds[kind].for_each_row ? "ROW" : "STATEMENT",
                               kind == AFTER_UPDATE ? update_condition(def) : "", def->id);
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
triggers_install(const GraphDef *def, Oid table)
{
    /* Partitions get copies of their parent's row triggers. */
    bool has_copies = table != def->table && get_rel_relispartition(table);
    Identity caller = rights_assume_owner(catalog_relation("_graph"));

    for (TriggerKind kind = 0; kind < TRIGGER_KINDS; kind++)
    {
        if (!has_copies || !kinds[kind].for_each_row)
            create_trigger(def, table, kind);
    }
    rights_resume(caller);
}

/* Looks at all tables, because one that has stopped inheriting keeps its triggers. */
void
triggers_remove(const GraphDef *def)
{
    Oid function = trigger_function();
    ObjectAddresses *triggers = new_object_addresses();
    Relation catalog = table_open(TriggerRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(catalog, InvalidOid, false, NULL, 0, NULL);
    HeapTuple tuple;

    while ((tuple = systable_getnext(scan)) != NULL)
    {
        Form_pg_trigger form = (Form_pg_trigger) GETSTRUCT(tuple);
        ObjectAddress trigger;

        ObjectAddressSet(trigger, TriggerRelationId, form->oid);
        if (form->tgfoid == function && !OidIsValid(form->tgparentid) &&
            triggers_is_own_name(def, NameStr(form->tgname)))
            add_exact_object_address(&trigger, triggers);
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    performMultipleDeletions(triggers, DROP_RESTRICT, PERFORM_DELETION_INTERNAL);
}
