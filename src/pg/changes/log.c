#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/indexing.h"
#include "commands/sequence.h"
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
    CHANGE_ID,
    CHANGE_COLUMNS
};

void
log_append(int32 graph)
{
    Relation table = table_open(catalog_relation("_change"), RowExclusiveLock);
    Datum values[CHANGE_COLUMNS] = {
        [CHANGE_GRAPH] = Int32GetDatum(graph),
        [CHANGE_EPOCH] = Int64GetDatum(UNSEALED),
        [CHANGE_ID] = Int64GetDatum(nextval_internal(catalog_relation("_change_id_seq"), false)),
    };

    catalog_insert(table, values);
    table_close(table, NoLock);
}

ChangeMark
log_last(int32 graph)
{
    CatalogScan scan;
    ChangeMark mark = {0, 0};

    catalog_scan_graph(&scan, "_change_by_graph", graph);
    scan.direction = BackwardScanDirection;
    if (catalog_scan_next(&scan))
        mark = (ChangeMark){DatumGetInt64(scan.values[CHANGE_EPOCH]),
                            DatumGetInt64(scan.values[CHANGE_ID])};
    catalog_scan_end(&scan);
    return mark;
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
        digest += mix_bits(DatumGetInt64(scan.values[CHANGE_ID]));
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
