#include "pg/compat.h"

#include "access/heapam.h"
#include "access/xact.h"
#include "catalog/indexing.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/catalog/catalog.h"
#include "pg/changes/log.h"

/* The columns of byway._change */
enum
{
    CHANGE_GRAPH,
    CHANGE_EPOCH,
    CHANGE_XID,
    CHANGE_NUMBER,
    CHANGE_EDGES,
    CHANGE_COLUMNS
};

/* Entries are not numbered by a sequence, which would change the writer's lastval(). */
static int64 appended;

static Datum
own_xid(void)
{
    return Int64GetDatum(U64FromFullTransactionId(GetTopFullTransactionId()));
}

static void
append(int32 graph, CommandId command, const bytea *edges)
{
    Relation table = table_open(catalog_relation("_change"), RowExclusiveLock);
    Relation index = index_open(catalog_relation("_change_by_graph"), RowExclusiveLock);
    Datum values[CHANGE_COLUMNS] = {
        [CHANGE_GRAPH] = Int32GetDatum(graph),
        [CHANGE_EPOCH] = Int64GetDatum(UNSEALED),
        [CHANGE_XID] = own_xid(),
        [CHANGE_NUMBER] = Int64GetDatum(++appended),
        [CHANGE_EDGES] = PointerGetDatum(edges),
    };
    bool nulls[CHANGE_COLUMNS] = {[CHANGE_EDGES] = edges == NULL};
    HeapTuple tuple = heap_form_tuple(RelationGetDescr(table), values, nulls);

    /* The index is on the leading columns. */
    heap_insert(table, tuple, command, 0, NULL);
    index_insert(index, values, nulls, &tuple->t_self, table, UNIQUE_CHECK_NO, false, NULL);
    heap_freetuple(tuple);
    index_close(index, NoLock);
    table_close(table, NoLock);
}

void
log_append(int32 graph, CommandId command, const Change *changes, int count)
{
    bytea *edges =
        (bytea *) cstring_to_text_with_len((const char *) changes, count * (int) sizeof(Change));

    append(graph, command, edges);
    pfree(edges);
}

/* The others go in a later command, so a snapshot that misses them has the bulk entry. */
void
log_append_bulk(int32 graph, CommandId command)
{
    CatalogScan scan;

    append(graph, command, NULL);
    CommandCounterIncrement();

    catalog_scan_graph(&scan, "_change_by_graph", graph);
    catalog_scan_key(&scan, BTEqualStrategyNumber, F_INT8EQ, Int64GetDatum(UNSEALED));
    catalog_scan_key(&scan, BTEqualStrategyNumber, F_INT8EQ, own_xid());
    scan.snapshot = SnapshotSelf;
    while (catalog_scan_next(&scan))
    {
        if (DatumGetInt64(scan.values[CHANGE_NUMBER]) != appended)
            CatalogTupleDelete(scan.table, &scan.tuple->t_self);
    }
    catalog_scan_end(&scan);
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

Backlog
log_backlog(int32 graph, int64 epoch)
{
    CatalogScan scan;
    Backlog backlog = {0};

    scan_after(&scan, graph, epoch);
    while (catalog_scan_next(&scan))
    {
        CHECK_FOR_INTERRUPTS();
        backlog.entries++;
        backlog.has_bulk |= scan.nulls[CHANGE_EDGES];
        backlog.digest += mix_bits(mix_bits(DatumGetInt64(scan.values[CHANGE_XID])) +
                                   DatumGetInt64(scan.values[CHANGE_NUMBER]));
    }
    catalog_scan_end(&scan);
    return backlog;
}

static bool
is_well_formed(const Change *change)
{
    return (change->sign == 1 || change->sign == -1) && !isnan(change->edge.cost[FORWARD]) &&
           !isnan(change->edge.cost[BACKWARD]);
}

uint32
log_read(int32 graph, int64 epoch, Backlog backlog, Change *changes)
{
    CatalogScan scan;
    uint32 count = 0;
    bool is_sound = true;

    scan_after(&scan, graph, epoch);
    while (is_sound && catalog_scan_next(&scan))
    {
        const bytea *edges =
            scan.nulls[CHANGE_EDGES] ? NULL : DatumGetByteaPP(scan.values[CHANGE_EDGES]);
        size_t size = edges != NULL ? VARSIZE_ANY_EXHDR(edges) : 1;

        is_sound = size % sizeof(Change) == 0 &&
                   (int64) (count + size / sizeof(Change)) <= 2 * backlog.entries;
        for (size_t at = 0; is_sound && at < size; at += sizeof(Change))
            is_sound =
                is_well_formed(memcpy(&changes[count++], VARDATA_ANY(edges) + at, sizeof(Change)));
    }
    catalog_scan_end(&scan);
    if (!is_sound)
        ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED),
                errmsg("the change log of byway is damaged"),
                errhint("Rebuild the graph with byway.reindex()."));
    return count;
}

static void
update_entry(const CatalogScan *scan)
{
    HeapTuple tuple = heap_form_tuple(RelationGetDescr(scan->table), (Datum *) scan->values,
                                      (bool *) scan->nulls);

    CatalogTupleUpdate(scan->table, &scan->tuple->t_self, tuple);
    heap_freetuple(tuple);
}

void
log_seal(int32 graph, int64 epoch)
{
    CatalogScan scan;

    LockRelationOid(catalog_relation("_change"), RowExclusiveLock);
    scan_after(&scan, graph, UNSEALED - 1);
    while (catalog_scan_next(&scan))
    {
        CHECK_FOR_INTERRUPTS();
        scan.values[CHANGE_EPOCH] = Int64GetDatum(epoch);
        update_entry(&scan);
    }
    catalog_scan_end(&scan);
}

/* An image that lacks an entry lacks all newer ones, so nothing before a bulk entry is of use. */
void
log_trim(int32 graph, int64 oldest_epoch)
{
    CatalogScan scan;
    bool is_behind_bulk = false;
    int kept = 0;

    LockRelationOid(catalog_relation("_change"), RowExclusiveLock);
    catalog_scan_graph(&scan, "_change_by_graph", graph);
    catalog_scan_key(&scan, BTLessStrategyNumber, F_INT8LT, Int64GetDatum(UNSEALED));
    scan.direction = BackwardScanDirection;
    while (catalog_scan_next(&scan))
    {
        CHECK_FOR_INTERRUPTS();
        if (is_behind_bulk || DatumGetInt64(scan.values[CHANGE_EPOCH]) <= oldest_epoch)
            CatalogTupleDelete(scan.table, &scan.tuple->t_self);
        else if (scan.nulls[CHANGE_EDGES])
            is_behind_bulk = true;
        else if (++kept > LOG_MAX_USEFUL)
        {
            is_behind_bulk = scan.nulls[CHANGE_EDGES] = true;
            update_entry(&scan);
        }
    }
    catalog_scan_end(&scan);
}
