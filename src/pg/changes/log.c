#include "pg/compat.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "pg/catalog/direct_write.h"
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
    DirectWriter writer = direct_write_begin("_change");
    Datum values[CHANGE_COLUMNS] = {
        [CHANGE_GRAPH] = Int32GetDatum(graph),
        [CHANGE_EPOCH] = Int64GetDatum(UNSEALED),
        [CHANGE_XID] = own_xid(),
        [CHANGE_NUMBER] = Int64GetDatum(++appended),
        [CHANGE_EDGES] = PointerGetDatum(edges),
    };
    bool nulls[CHANGE_COLUMNS] = {[CHANGE_EDGES] = edges == NULL};

    direct_write_insert(&writer, values, nulls, CHANGE_COLUMNS, command);
    direct_write_end(&writer);
}

void
log_append(int32 graph, CommandId command, Oid child, const RowChange *change)
{
    bytea *entry = graph < 0 ? entry_pack_lines(child, change) : entry_pack(child, change);

    append(graph, command, entry);
    pfree(entry);
}

/* The others go in a later command, so a snapshot that misses them has the bulk entry. */
void
log_append_bulk(int32 graph, CommandId command)
{
    DirectWriter writer;
    CatalogScan scan;

    append(graph, command, NULL);
    CommandCounterIncrement();

    writer = direct_write_begin("_change");
    catalog_scan_graph(&scan, "_change", "_change_by_graph", graph);
    catalog_scan_key(&scan, BTEqualStrategyNumber, F_INT8EQ, Int64GetDatum(UNSEALED));
    catalog_scan_key(&scan, BTEqualStrategyNumber, F_INT8EQ, own_xid());
    scan.snapshot = SnapshotSelf;
    while (catalog_scan_next(&scan))
    {
        if (DatumGetInt64(scan.values[CHANGE_NUMBER]) != appended)
            direct_write_delete(&writer, &scan);
    }
    catalog_scan_end(&scan);
    direct_write_end(&writer);
}

bool
log_may_lack_entries(void)
{
    return catalog_may_lack_rows("_change");
}

int64
log_last_epoch(int32 graph)
{
    CatalogScan scan;
    int64 epoch;

    catalog_scan_graph(&scan, "_change", "_change_by_graph", graph);
    scan.direction = BackwardScanDirection;
    epoch = catalog_scan_next(&scan) ? DatumGetInt64(scan.values[CHANGE_EPOCH]) : 0;
    catalog_scan_end(&scan);
    return epoch;
}

static void
scan_after(CatalogScan *scan, int32 graph, int64 epoch)
{
    catalog_scan_graph(scan, "_change", "_change_by_graph", graph);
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

/* `unpack` returns the entry's child. */
static bool
read_entries(int32 graph, int64 epoch, Backlog backlog, const List *members, const Task *task,
             Oid (*unpack)(const bytea *entry, void *argument), void *argument)
{
    bool applies = task_ok(task);
    CatalogScan scan;

    scan_after(&scan, graph, epoch);
    for (int64 entries = 0; applies && catalog_scan_next(&scan); entries++)
    {
        Oid child;

        CHECK_FOR_INTERRUPTS();
        if (entries == backlog.entries || scan.nulls[CHANGE_EDGES])
            entry_report_damage();
        child = unpack(DatumGetByteaPP(scan.values[CHANGE_EDGES]), argument);
        applies = task_ok(task) && (!OidIsValid(child) || list_member_oid(members, child));
    }
    catalog_scan_end(&scan);
    return applies;
}

bool
log_read(int32 graph, int64 epoch, Backlog backlog, const List *members, Task *task,
         Changes *changes)
{
    EdgeSink sink = {task, task_alloc(task, backlog.entries, 2 * sizeof(Change)), changes};

    *changes = (Changes){.edges = sink.edges};
    return read_entries(graph, epoch, backlog, members, task, entry_unpack, &sink);
}

bool
log_read_lines(int32 graph, int64 epoch, Backlog backlog, const List *members, LinesBuilder *come,
               LinesBuilder *gone)
{
    return read_entries(graph, epoch, backlog, members, come->task, entry_unpack_lines,
                        &(LineSink){come, gone});
}

void
log_seal(int32 graph, int64 epoch, bool avoids_index)
{
    DirectWriter writer = direct_write_begin("_change");
    CatalogScan scan;

    scan_after(&scan, graph, UNSEALED - 1);
    scan.avoids_index = avoids_index;
    while (catalog_scan_next(&scan))
    {
        CHECK_FOR_INTERRUPTS();
        scan.values[CHANGE_EPOCH] = Int64GetDatum(epoch);
        direct_write_update(&writer, &scan);
    }
    catalog_scan_end(&scan);
    direct_write_end(&writer);
}

/* An image that lacks an entry lacks all newer ones, so nothing before a bulk entry is of use. */
void
log_trim(int32 graph, int64 oldest_epoch)
{
    DirectWriter writer = direct_write_begin("_change");
    CatalogScan scan;
    bool is_behind_bulk = false;
    int kept = 0;

    catalog_scan_graph(&scan, "_change", "_change_by_graph", graph);
    catalog_scan_key(&scan, BTLessStrategyNumber, F_INT8LT, Int64GetDatum(UNSEALED));
    scan.direction = BackwardScanDirection;
    while (catalog_scan_next(&scan))
    {
        CHECK_FOR_INTERRUPTS();
        if (is_behind_bulk || DatumGetInt64(scan.values[CHANGE_EPOCH]) <= oldest_epoch)
            direct_write_delete(&writer, &scan);
        else if (scan.nulls[CHANGE_EDGES])
            is_behind_bulk = true;
        else if (++kept > LOG_MAX_USEFUL)
        {
            is_behind_bulk = scan.nulls[CHANGE_EDGES] = true;
            direct_write_update(&writer, &scan);
        }
    }
    catalog_scan_end(&scan);
    direct_write_end(&writer);
}

void
log_clear(int32 graph)
{
    DirectWriter writer = direct_write_begin("_change");
    CatalogScan scan;

    CommandCounterIncrement();
    PushActiveSnapshot(GetLatestSnapshot());
    catalog_scan_graph(&scan, "_change", "_change_by_graph", graph);
    scan.avoids_index = true;
    while (catalog_scan_next(&scan))
    {
        CHECK_FOR_INTERRUPTS();
        direct_write_delete(&writer, &scan);
    }
    catalog_scan_end(&scan);
    PopActiveSnapshot();
    direct_write_end(&writer);
    CommandCounterIncrement();
}
