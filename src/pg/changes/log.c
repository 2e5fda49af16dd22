#include "pg/compat.h"

#include "access/heapam.h"
#include "access/xact.h"
#include "catalog/indexing.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"

#include "engine/core/id_table.h"
#include "pg/catalog/catalog.h"
#include "pg/changes/log.h"

/* The columns of byway._change */
enum
{
    CHANGE_GRAPH,
    CHANGE_EPOCH,
    CHANGE_XID,
    CHANGE_NUMBER,
    CHANGE_COLUMNS
};

/* Entries are not numbered by a sequence, which would change the writer's lastval(). */
void
log_append(int32 graph, CommandId command)
{
    static int64 appended;
    Relation table = table_open(catalog_relation("_change"), RowExclusiveLock);
    Relation index = index_open(catalog_relation("_change_by_graph"), RowExclusiveLock);
    Datum values[CHANGE_COLUMNS] = {
        [CHANGE_GRAPH] = Int32GetDatum(graph),
        [CHANGE_EPOCH] = Int64GetDatum(UNSEALED),
        [CHANGE_XID] = Int64GetDatum(U64FromFullTransactionId(GetTopFullTransactionId())),
        [CHANGE_NUMBER] = Int64GetDatum(appended++),
    };
    bool nulls[CHANGE_COLUMNS] = {0};
    HeapTuple tuple = heap_form_tuple(RelationGetDescr(table), values, nulls);

    /* The index is on the leading columns. */
    heap_insert(table, tuple, command, 0, NULL);
    index_insert(index, values, nulls, &tuple->t_self, table, UNIQUE_CHECK_NO, false, NULL);
    heap_freetuple(tuple);
    index_close(index, NoLock);
    table_close(table, NoLock);
}

int64
log_last_epoch(int32 graph)
{
    CatalogScan scan;
    int64 epoch;

    catalog_scan_graph(&scan, "_change_by_graph", graph);
    scan.direction = BackwardScanDirection;
    epoch = catalog_scan_next(&scan) ? DatumGetInt64(scan.values[CHANGE_EPOCH]) : 0;
    catalog_scan_end(&scan);
    return epoch;
}

static void
scan_after(CatalogScan *scan, int32 graph, int64 epoch)
{
    catalog_scan_graph(scan, "_change_by_graph", graph);
    catalog_scan_key(scan, BTGreaterStrategyNumber, F_INT8GT, Int64GetDatum(epoch));
}

uint64
log_digest(int32 graph, int64 epoch)
{
    CatalogScan scan;
    uint64 digest = 0;

    scan_after(&scan, graph, epoch);
    while (catalog_scan_next(&scan))
    {
        CHECK_FOR_INTERRUPTS();
        digest += mix_bits(mix_bits(DatumGetInt64(scan.values[CHANGE_XID])) +
                           DatumGetInt64(scan.values[CHANGE_NUMBER]));
    }
    catalog_scan_end(&scan);
    return digest;
}

void
log_seal(int32 graph, int64 epoch)
{
    CatalogScan scan;

    LockRelationOid(catalog_relation("_change"), RowExclusiveLock);
    scan_after(&scan, graph, UNSEALED - 1);
    while (catalog_scan_next(&scan))
    {
        HeapTuple sealed;

        CHECK_FOR_INTERRUPTS();
        scan.values[CHANGE_EPOCH] = Int64GetDatum(epoch);
        sealed = heap_form_tuple(RelationGetDescr(scan.table), scan.values, scan.nulls);
        CatalogTupleUpdate(scan.table, &scan.tuple->t_self, sealed);
        heap_freetuple(sealed);
    }
    catalog_scan_end(&scan);
}
