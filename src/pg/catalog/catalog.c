#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/index.h"
#include "catalog/indexing.h"
#include "catalog/namespace.h"
#include "executor/spi.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/rights.h"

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

void
catalog_scan_begin(CatalogScan *scan, const char *index_name)
{
    Oid index = catalog_relation(index_name);

    scan->table = table_open(IndexGetRelation(index, false), AccessShareLock);
    scan->index = index_open(index, AccessShareLock);
    scan->snapshot = NULL;
    scan->direction = ForwardScanDirection;
    scan->key_count = 0;
    scan->descriptor = NULL;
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
catalog_scan_graph(CatalogScan *scan, const char *index_name, int32 graph)
{
    catalog_scan_begin(scan, index_name);
    catalog_scan_key(scan, BTEqualStrategyNumber, F_INT4EQ, Int32GetDatum(graph));
}

bool
catalog_scan_next(CatalogScan *scan)
{
    if (scan->descriptor == NULL)
        scan->descriptor = systable_beginscan_ordered(
            scan->table, scan->index, scan->snapshot != NULL ? scan->snapshot : GetActiveSnapshot(),
            scan->key_count, scan->keys);

    scan->tuple = systable_getnext_ordered(scan->descriptor, scan->direction);
    if (scan->tuple != NULL)
        heap_deform_tuple(scan->tuple, RelationGetDescr(scan->table), scan->values, scan->nulls);
    return scan->tuple != NULL;
}

/* The table stays locked until the transaction ends, which makes the next scan cheaper. */
void
catalog_scan_end(CatalogScan *scan)
{
    if (scan->descriptor != NULL)
        systable_endscan_ordered(scan->descriptor);
    index_close(scan->index, NoLock);
    table_close(scan->table, NoLock);
}

char *
catalog_scan_text(const CatalogScan *scan, int column)
{
    return scan->nulls[column] ? NULL : TextDatumGetCString(scan->values[column]);
}

void
catalog_insert(Relation table, Datum *values)
{
    bool nulls[CATALOG_MAX_COLUMNS] = {0};
    HeapTuple tuple = heap_form_tuple(RelationGetDescr(table), values, nulls);

    CatalogTupleInsert(table, tuple);
    heap_freetuple(tuple);
}

uint64
catalog_row_version(HeapTuple tuple)
{
    uint64 place = (uint64) ItemPointerGetBlockNumber(&tuple->t_self) << 16 |
                   ItemPointerGetOffsetNumber(&tuple->t_self);

    return mix_bits(mix_bits(place) + HeapTupleHeaderGetRawXmin(tuple->t_data));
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
    Identity caller = rights_assume_owner(catalog_relation("_graph"));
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

    rights_resume(caller);
    return result;
}
