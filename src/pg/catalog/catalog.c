#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/namespace.h"
#include "catalog/pg_extension.h"
#include "commands/extension.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "storage/sinval.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "engine/graph/id_table.h"
#include "pg/catalog/catalog.h"
#include "pg/catalog/identity.h"

static Oid
find_relation(const char *name)
{
    return get_relname_relid(name, get_namespace_oid("byway", true));
}

bool
catalog_exists(void)
{
    Oid table = find_relation("_graph");

    if (OidIsValid(table))
        LockRelationOid(table, AccessShareLock);
    return OidIsValid(table) && find_relation("_graph") == table;
}

bool
catalog_is_outdated(void)
{
    HeapTuple extension = linitial(catalog_system_rows(ExtensionRelationId, ExtensionOidIndexId,
                                                       Anum_pg_extension_oid,
                                                       get_extension_oid("byway", false), NULL));
    Relation catalog = table_open(ExtensionRelationId, AccessShareLock);
    bool is_null;
    const char *version = TextDatumGetCString(
        heap_getattr(extension, Anum_pg_extension_extversion, RelationGetDescr(catalog), &is_null));

    table_close(catalog, AccessShareLock);
    return strcmp(version, CATALOG_VERSION) != 0;
}

Oid
catalog_relation(const char *name)
{
    Oid relation = find_relation(name);

    if (!OidIsValid(relation))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
                errmsg("relation \"byway.%s\" does not exist", name),
                errhint("The extension may have been dropped, or its schema renamed."));
    return relation;
}

/* REINDEX CONCURRENTLY gives a name to another index, so a name counts only under the lock. */
Oid
catalog_lock_relation(const char *name, LOCKMODE mode)
{
    for (;;)
    {
        uint64 invalidations = SharedInvalidMessageCounter;
        Oid relation = catalog_relation(name);

        LockRelationOid(relation, mode);
        if (invalidations == SharedInvalidMessageCounter || find_relation(name) == relation)
            return relation;
        UnlockRelationOid(relation, mode);
    }
}

List *
catalog_tables_and_indexes(void)
{
    Relation classes = table_open(RelationRelationId, AccessShareLock);
    List *relations = NIL;
    ScanKeyData key;
    SysScanDesc scan;
    HeapTuple tuple;

    ScanKeyInit(&key, Anum_pg_class_relnamespace, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(get_namespace_oid("byway", false)));
    scan = systable_beginscan(classes, InvalidOid, false, NULL, 1, &key);
    while ((tuple = systable_getnext(scan)) != NULL)
    {
        Form_pg_class form = (Form_pg_class) GETSTRUCT(tuple);

        if (form->relkind == RELKIND_RELATION || form->relkind == RELKIND_INDEX)
            relations = lappend_oid(relations, form->oid);
    }
    systable_endscan(scan);
    table_close(classes, AccessShareLock);
    return relations;
}

/*
 * A rebuilt table or index has the rows that some snapshot on the primary could still see.  A
 * standby's snapshot may be older than all of those, and replay does not count that as a conflict.
 */
static bool
may_lack_rows(Oid relation, Snapshot snapshot)
{
    HeapTuple tuple;
    bool is_newer;

    if (!IsMVCCSnapshot(snapshot) || !snapshot->takenDuringRecovery)
        return false;
    tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));
    if (tuple == NULL)
        elog(ERROR, "cache lookup failed for relation %u", relation);
    is_newer = XidInMVCCSnapshot(HeapTupleHeaderGetXmin(tuple->t_data), snapshot);
    ReleaseSysCache(tuple);
    return is_newer;
}

bool
catalog_may_lack_rows(const char *table)
{
    Snapshot snapshot = GetActiveSnapshot();

    return snapshot->takenDuringRecovery &&
           may_lack_rows(catalog_lock_relation(table, AccessShareLock), snapshot);
}

void
catalog_scan_begin(CatalogScan *scan, const char *table, const char *index)
{
    scan->table = table_open(catalog_lock_relation(table, AccessShareLock), NoLock);
    scan->index = index_open(catalog_lock_relation(index, AccessShareLock), NoLock);
    scan->snapshot = NULL;
    scan->direction = ForwardScanDirection;
    scan->avoids_index = false;
    scan->key_count = 0;
    scan->descriptor = NULL;
    scan->sorted = NULL;
    memset(scan->nulls, true, sizeof(scan->nulls));
    if (RelationGetNumberOfAttributes(scan->table) > CATALOG_MAX_COLUMNS)
        elog(ERROR, "table \"%s\" has too many columns", RelationGetRelationName(scan->table));
}

void
catalog_scan_key(CatalogScan *scan, StrategyNumber strategy, RegProcedure comparison, Datum value)
{
    int key = scan->key_count++;

    Assert(key < CATALOG_MAX_KEYS);
    ScanKeyInit(&scan->keys[key], scan->index->rd_index->indkey.values[key], strategy, comparison,
                value);
}

void
catalog_scan_graph(CatalogScan *scan, const char *table, const char *index, int32 graph)
{
    catalog_scan_begin(scan, table, index);
    catalog_scan_key(scan, BTEqualStrategyNumber, F_INT4EQ, Int32GetDatum(graph));
}

/* Does the work of the index by reading the whole table. */
static Tuplesortstate *
sort_rows(CatalogScan *scan, Snapshot snapshot)
{
    SysScanDesc rows =
        systable_beginscan(scan->table, InvalidOid, false, snapshot, scan->key_count, scan->keys);
    Tuplesortstate *sorted = tuplesort_begin_cluster(RelationGetDescr(scan->table), scan->index,
                                                     work_mem, NULL, TUPLESORT_RANDOMACCESS);
    HeapTuple tuple;

    while ((tuple = systable_getnext(rows)) != NULL)
        tuplesort_putheaptuple(sorted, tuple);
    systable_endscan(rows);
    tuplesort_performsort(sorted);

    while (ScanDirectionIsBackward(scan->direction) && tuplesort_getheaptuple(sorted, true) != NULL)
        CHECK_FOR_INTERRUPTS();
    return sorted;
}

static void
start_scan(CatalogScan *scan)
{
    Snapshot snapshot = scan->snapshot != NULL ? scan->snapshot : GetActiveSnapshot();

    if (scan->avoids_index || may_lack_rows(RelationGetRelid(scan->index), snapshot))
        scan->sorted = sort_rows(scan, snapshot);
    else
        scan->descriptor = systable_beginscan_ordered(scan->table, scan->index, snapshot,
                                                      scan->key_count, scan->keys);
}

bool
catalog_scan_next(CatalogScan *scan)
{
    if (scan->descriptor == NULL && scan->sorted == NULL)
        start_scan(scan);

    if (scan->sorted != NULL)
        scan->tuple = tuplesort_getheaptuple(scan->sorted, ScanDirectionIsForward(scan->direction));
    else
        scan->tuple = systable_getnext_ordered(scan->descriptor, scan->direction);
    if (scan->tuple != NULL)
        heap_deform_tuple(scan->tuple, RelationGetDescr(scan->table), scan->values, scan->nulls);
    return scan->tuple != NULL;
}

/*
 * The table stays locked until the transaction ends.  The index does not: REINDEX locks the table
 * against writers and then waits for the index, and would deadlock with a reader that goes on to
 * write.
 */
void
catalog_scan_end(CatalogScan *scan)
{
    if (scan->sorted != NULL)
        tuplesort_end(scan->sorted);
    if (scan->descriptor != NULL)
        systable_endscan_ordered(scan->descriptor);
    index_close(scan->index, AccessShareLock);
    table_close(scan->table, NoLock);
}

char *
catalog_scan_text(const CatalogScan *scan, int column)
{
    return scan->nulls[column] ? NULL : TextDatumGetCString(scan->values[column]);
}

/* Rewriting a catalog moves its rows, and may put a row just where its predecessor was. */
uint64
catalog_row_version(HeapTuple tuple)
{
    Relation catalog = RelationIdGetRelation(tuple->t_tableOid);
    uint64 file = relation_file_number(catalog);
    uint64 place = (uint64) ItemPointerGetBlockNumber(&tuple->t_self) << 16 |
                   ItemPointerGetOffsetNumber(&tuple->t_self);

    RelationClose(catalog);
    return mix_bits(mix_bits(place) + (file << 32 | HeapTupleHeaderGetRawXmin(tuple->t_data)));
}

List *
catalog_system_rows(Oid catalog_id, Oid index, AttrNumber column, Oid value, Snapshot snapshot)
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

void
catalog_push_snapshot(void)
{
    CommandCounterIncrement();
    PushActiveSnapshot(GetTransactionSnapshot());
}

int64
catalog_execute_array(const char *sql, const SqlValue *parameters, int count)
{
    Oid types[CATALOG_MAX_COLUMNS];
    Datum values[CATALOG_MAX_COLUMNS];
    char nulls[CATALOG_MAX_COLUMNS];
    Identity caller = identity_assume_owner(catalog_relation("_graph"));
    int64 result = 0;
    int status;

    Assert(count <= CATALOG_MAX_COLUMNS);
    for (int i = 0; i < count; i++)
    {
        types[i] = parameters[i].type;
        values[i] = parameters[i].datum;
        nulls[i] = parameters[i].is_null ? 'n' : ' ';
    }

    /* Deletions cascade by triggers, which a replication role would switch off. */
    set_config_option("session_replication_role", "origin", PGC_SUSET, PGC_S_SESSION,
                      GUC_ACTION_SAVE, true, 0, false);

    SPI_connect();
    status = SPI_execute_with_args(sql, count, types, values, nulls, false, 0);
    if (status < 0)
        elog(ERROR, "could not execute \"%s\": %s", sql, SPI_result_code_string(status));
    if (SPI_tuptable != NULL && SPI_processed > 0)
    {
        bool is_null;
        Datum first = SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &is_null);

        result = is_null ? 0 : DatumGetInt64(first);
    }
    SPI_finish();

    identity_resume(caller);
    return result;
}
