#include "pg/compat.h"

#include "access/xact.h"
#include "access/xlog.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "pg/catalog/direct_write.h"
#include "pg/catalog/locks.h"
#include "pg/changes/log.h"
#include "pg/changes/watch.h"
#include "pg/store/images.h"

/* The columns of byway._image */
enum
{
    IMAGE_ID,
    IMAGE_GRAPH,
    IMAGE_METHOD,
    IMAGE_EPOCH,
    IMAGE_SIGNATURE,
    IMAGE_FORMAT,
    IMAGE_BYTES,
    IMAGE_READ_AT,
    IMAGE_BUILT_AT,
    IMAGE_BUILD_TIME,
    IMAGE_VERTEX_COUNT,
    IMAGE_EDGE_COUNT,
    IMAGE_SKIPPED_ROWS,
    IMAGE_TOPOLOGY,
    IMAGE_TOPOLOGY_BYTES,
    IMAGE_SYSTEM,
    IMAGE_SKIPPED_TURNS,
    IMAGE_COLUMNS
};

List *
images_list(int32 graph)
{
    CatalogScan scan;
    List *images = NIL;

    catalog_scan_graph(&scan, "_image", "_image_by_graph", graph);
    while (catalog_scan_next(&scan))
    {
        const Datum *row = scan.values;
        StoredImage *stored = palloc(sizeof(StoredImage));

        *stored = (StoredImage){.id = *DatumGetUUIDP(row[IMAGE_ID]),
                                .is_lines = graph < 0,
                                .size = DatumGetInt64(row[IMAGE_BYTES]),
                                .topology = {*DatumGetUUIDP(row[IMAGE_TOPOLOGY]),
                                             DatumGetInt64(row[IMAGE_TOPOLOGY_BYTES])},
                                .epoch = DatumGetInt64(row[IMAGE_EPOCH]),
                                .signature = DatumGetInt64(row[IMAGE_SIGNATURE]),
                                .read_at = DatumGetTimestampTz(row[IMAGE_READ_AT]),
                                .vertex_count = DatumGetInt64(row[IMAGE_VERTEX_COUNT]),
                                .edge_count = DatumGetInt64(row[IMAGE_EDGE_COUNT]),
                                .skipped_rows = DatumGetInt64(row[IMAGE_SKIPPED_ROWS])};
        stored->skipped_turns =
            scan.nulls[IMAGE_SKIPPED_TURNS] ? 0 : DatumGetInt64(row[IMAGE_SKIPPED_TURNS]);
        stored->usable = catalog_method_parse(row[IMAGE_METHOD], &stored->method) &&
                         DatumGetInt32(row[IMAGE_FORMAT]) == IMAGE_FORMAT_VERSION;
        stored->is_inherited = signature_is_from_1_0(stored->signature) ||
                               (uint64) DatumGetInt64(row[IMAGE_SYSTEM]) != GetSystemIdentifier();
        images = lappend(images, stored);
    }
    catalog_scan_end(&scan);
    return images;
}

/* Pops the snapshot. */
static uint64
digest_images(int32 graph)
{
    List *images = list_concat(images_list(graph), images_list(-graph));
    uint64 digest = 0;
    ListCell *cell;

    foreach (cell, images)
    {
        const StoredImage *stored = lfirst(cell);
        uint64 part;

        memcpy(&part, &stored->id, sizeof(part));
        digest += part + stored->epoch;
    }
    PopActiveSnapshot();
    return digest;
}

void
images_lock(const GraphDef *def)
{
    uint64 seen;

    lock_acquire(LOCK_STORE, definition_graph_id(def), ExclusiveLock);
    if (!IsolationUsesXactSnapshot())
        return;

    catalog_push_snapshot();
    seen = digest_images(def->id);
    PushActiveSnapshot(GetLatestSnapshot());
    if (digest_images(def->id) != seen)
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("could not serialize access due to a concurrent build for graph \"%s\"",
                       def->name));
}

static void
insert_row(int32 graph, const StoredImage *stored, TimestampTz started_at)
{
    DirectWriter writer = direct_write_begin("_image");
    TimestampTz now = GetCurrentTimestamp();
    Interval build_time = {.time = now - started_at};
    Datum row[IMAGE_COLUMNS] = {
        [IMAGE_ID] = UUIDPGetDatum(&stored->id),
        [IMAGE_GRAPH] = Int32GetDatum(graph),
        [IMAGE_METHOD] = CStringGetTextDatum(catalog_method_name(stored->method)),
        [IMAGE_EPOCH] = Int64GetDatum(stored->epoch),
        [IMAGE_SIGNATURE] = Int64GetDatum((int64) stored->signature),
        [IMAGE_FORMAT] = Int32GetDatum(IMAGE_FORMAT_VERSION),
        [IMAGE_BYTES] = Int64GetDatum((int64) stored->size),
        [IMAGE_READ_AT] = TimestampTzGetDatum(stored->read_at),
        [IMAGE_BUILT_AT] = TimestampTzGetDatum(now),
        [IMAGE_BUILD_TIME] = IntervalPGetDatum(&build_time),
        [IMAGE_VERTEX_COUNT] = Int64GetDatum(stored->vertex_count),
        [IMAGE_EDGE_COUNT] = Int64GetDatum(stored->edge_count),
        [IMAGE_SKIPPED_ROWS] = Int64GetDatum(stored->skipped_rows),
        [IMAGE_TOPOLOGY] = UUIDPGetDatum(&stored->topology.id),
        [IMAGE_TOPOLOGY_BYTES] = Int64GetDatum((int64) stored->topology.size),
        [IMAGE_SYSTEM] = Int64GetDatum((int64) GetSystemIdentifier()),
        [IMAGE_SKIPPED_TURNS] = Int64GetDatum(stored->skipped_turns),
    };

    direct_write_insert(&writer, row, NULL, IMAGE_COLUMNS, GetCurrentCommandId(true));
    direct_write_end(&writer);
}

void
images_insert(int32 graph, StoredImage *stored, ImagePair images, const StoredImage *kin,
              TimestampTz started_at)
{
    stored->is_lines = graph < 0;
    stored->id = parts_insert(graph, images.metric, stored_kind(stored)->derive == NULL).id;
    stored->size = images.topology.size + images.metric.size;
    stored->usable = true;
    if (kin != NULL)
        stored->topology = kin->topology;
    else if (images.topology.size > 0)
        stored->topology = parts_insert(graph, images.topology, true);
    else
        stored->topology = (StoredPart){stored->id, 0};
    insert_row(graph, stored, started_at);
    CommandCounterIncrement();
}

void
images_redate(int32 graph, int64 epoch, const StoredImage *reading)
{
    SqlValue read_at = {TIMESTAMPTZOID, TimestampTzGetDatum(reading->read_at), false};

    catalog_execute("UPDATE byway._image SET epoch = $3, signature = $4, read_at = $5,"
                    " skipped_rows = $6, system = $7 WHERE graph = $1 AND epoch = $2",
                    sql_int(graph), sql_int(epoch), sql_int(reading->epoch),
                    sql_int(reading->signature), read_at, sql_int(reading->skipped_rows),
                    sql_int(GetSystemIdentifier()));
    if (!catalog_is_outdated())
        catalog_execute("UPDATE byway._image SET skipped_turns = $3 WHERE graph = $1 AND epoch = "
                        "$2 AND skipped_turns <> $3",
                        sql_int(graph), sql_int(reading->epoch), sql_int(reading->skipped_turns));
}

void
images_delete_index(int32 graph, const Method *method)
{
    catalog_execute("DELETE FROM byway._image WHERE graph = $1 AND method = $2", sql_int(graph),
                    sql_text(method->name));
}

void
images_delete_all(int32 graph)
{
    catalog_execute("DELETE FROM byway._image WHERE graph = $1", sql_int(graph));
    catalog_execute("DELETE FROM byway._part WHERE graph = $1", sql_int(graph));
    log_clear(graph);
}

void
images_prune(int32 graph)
{
    const List *images;

    catalog_prepare_to_write("_job");
    catalog_execute("DELETE FROM byway._image AS i WHERE graph = $1 AND method = ''"
                    " AND epoch < (SELECT max(epoch) FROM byway._image WHERE graph = $1)"
                    " AND epoch NOT IN"
                    "     (SELECT epoch FROM byway._image WHERE graph = $1 AND method <> '')"
                    " AND NOT EXISTS (SELECT FROM byway._job"
                    "     WHERE graph = $1 AND state = 'running' AND stored_graph = i.id)",
                    sql_int(graph));
    catalog_execute("DELETE FROM byway._part AS p WHERE graph = $1 AND NOT EXISTS"
                    " (SELECT FROM byway._image WHERE graph = $1 AND p.id IN (id, topology))",
                    sql_int(graph));

    catalog_push_snapshot();
    images = images_list(graph);
    log_trim(graph, images != NIL ? ((StoredImage *) linitial(images))->epoch : 0);
    PopActiveSnapshot();
    CommandCounterIncrement();
}
