#include "pg/compat.h"

#include "access/table.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "miscadmin.h"
#include "port/pg_crc32c.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/locks.h"
#include "pg/changes/log.h"
#include "pg/store/images.h"
#include "pg/store/packing.h"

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
    IMAGE_COLUMNS
};

/* The columns of byway._chunk */
enum
{
    CHUNK_PART,
    CHUNK_NUMBER,
    CHUNK_DATA,
    CHUNK_COLUMNS
};

/* A chunk fills one page, so it needs no TOAST table and no second copy. */
#define CHUNK_SIZE ((size_t) BLCKSZ - 128)

#define CHECKSUM_STRIDE ((size_t) 1 << 24)

List *
images_list(int32 graph)
{
    CatalogScan scan;
    List *images = NIL;

    catalog_scan_graph(&scan, "_image_by_graph", graph);
    while (catalog_scan_next(&scan))
    {
        const Datum *row = scan.values;
        StoredImage *stored = palloc(sizeof(StoredImage));

        *stored = (StoredImage){.id = *DatumGetUUIDP(row[IMAGE_ID]),
                                .size = DatumGetInt64(row[IMAGE_BYTES]),
                                .topology = *DatumGetUUIDP(row[IMAGE_TOPOLOGY]),
                                .topology_size = DatumGetInt64(row[IMAGE_TOPOLOGY_BYTES]),
                                .epoch = DatumGetInt64(row[IMAGE_EPOCH]),
                                .signature = DatumGetInt64(row[IMAGE_SIGNATURE]),
                                .read_at = DatumGetTimestampTz(row[IMAGE_READ_AT]),
                                .vertex_count = DatumGetInt64(row[IMAGE_VERTEX_COUNT]),
                                .edge_count = DatumGetInt64(row[IMAGE_EDGE_COUNT]),
                                .skipped_rows = DatumGetInt64(row[IMAGE_SKIPPED_ROWS])};
        stored->usable = catalog_method_parse(row[IMAGE_METHOD], &stored->method) &&
                         DatumGetInt32(row[IMAGE_FORMAT]) == IMAGE_FORMAT_VERSION;
        stored->is_inherited = (uint64) DatumGetInt64(row[IMAGE_SYSTEM]) != GetSystemIdentifier();
        images = lappend(images, stored);
    }
    catalog_scan_end(&scan);
    return images;
}

/* Pops the snapshot. */
static uint64
digest_images(int32 graph)
{
    List *images = images_list(graph);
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

    lock_acquire(LOCK_STORE, def->id, ExclusiveLock);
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

static pg_crc32c
checksum_of(Image image)
{
    pg_crc32c checksum;

    INIT_CRC32C(checksum);
    for (size_t at = offsetof(ImageHeader, array_count); at < image.size; at += CHECKSUM_STRIDE)
    {
        CHECK_FOR_INTERRUPTS();
        COMP_CRC32C(checksum, image.bytes + at, Min(CHECKSUM_STRIDE, image.size - at));
    }
    FIN_CRC32C(checksum);
    return checksum;
}

bool
images_authenticate(const StoredImage *stored, Image image)
{
    const ImageHeader *header = (const ImageHeader *) image.bytes;

    return image.size >= sizeof(ImageHeader) && memcmp(header->id, &stored->id, UUID_LEN) == 0 &&
           header->checksum == checksum_of(image);
}

static void
make_id(pg_uuid_t *id)
{
    if (!pg_strong_random(id, UUID_LEN))
        elog(ERROR, "could not generate an id for an image");
}

static void
insert_part(int32 graph, const pg_uuid_t *id, Image image)
{
    Relation table = table_open(catalog_relation("_chunk"), RowExclusiveLock);
    bytea *data = palloc(VARHDRSZ + CHUNK_SIZE);
    const uint64 *words = (const uint64 *) image.bytes;
    const uint64 *end = words + image.size / sizeof(uint64);

    Assert(image.size % sizeof(uint64) == 0);
    catalog_execute("INSERT INTO byway._part VALUES ($1, $2)", sql_uuid(id), sql_int(graph));
    for (int32 number = 0; words < end; number++)
    {
        size_t size;
        Datum row[CHUNK_COLUMNS] = {[CHUNK_PART] = UUIDPGetDatum(id),
                                    [CHUNK_NUMBER] = Int32GetDatum(number),
                                    [CHUNK_DATA] = PointerGetDatum(data)};

        CHECK_FOR_INTERRUPTS();
        words += packing_pack(words, end - words, (uint8 *) VARDATA(data), CHUNK_SIZE, &size);
        SET_VARSIZE(data, VARHDRSZ + size);
        catalog_insert(table, row);
    }
    pfree(data);
    table_close(table, NoLock);
}

static void
insert_row(int32 graph, const StoredImage *stored, TimestampTz started_at)
{
    Relation table = table_open(catalog_relation("_image"), RowExclusiveLock);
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
        [IMAGE_TOPOLOGY] = UUIDPGetDatum(&stored->topology),
        [IMAGE_TOPOLOGY_BYTES] = Int64GetDatum((int64) stored->topology_size),
        [IMAGE_SYSTEM] = Int64GetDatum((int64) GetSystemIdentifier()),
    };

    catalog_insert(table, row);
    table_close(table, NoLock);
}

void
images_insert(int32 graph, StoredImage *stored, Image image, const StoredImage *kin,
              TimestampTz started_at)
{
    ImageHeader *header = (ImageHeader *) image.bytes;
    size_t topology_size =
        stored->method != NULL ? image_tail_size(image, stored->method->topology_arrays) : 0;
    Image own = {image.bytes, image.size - topology_size};

    make_id(&stored->id);
    stored->topology = kin != NULL ? kin->topology : stored->id;
    stored->topology_size = topology_size;
    stored->size = image.size;
    stored->usable = true;
    memcpy(header->id, &stored->id, UUID_LEN);
    header->checksum = checksum_of(image);

    insert_part(graph, &stored->id, own);
    if (topology_size > 0 && kin == NULL)
    {
        make_id(&stored->topology);
        insert_part(graph, &stored->topology, (Image){image.bytes + own.size, topology_size});
    }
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
    catalog_execute("DELETE FROM byway._change WHERE graph = $1", sql_int(graph));
}

void
images_prune(int32 graph)
{
    const List *images;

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

static bool
read_part(const pg_uuid_t *id, size_t size, ChunkConsumer consume, void *argument)
{
    uint64 *words = palloc(CHUNK_SIZE * sizeof(uint64));
    CatalogScan scan;
    size_t left = size;
    bool is_sound = true;

    catalog_scan_begin(&scan, "_chunk_by_part");
    catalog_scan_key(&scan, BTEqualStrategyNumber, F_UUID_EQ, UUIDPGetDatum(id));
    while (is_sound && catalog_scan_next(&scan))
    {
        const bytea *data = DatumGetByteaPP(scan.values[CHUNK_DATA]);
        size_t unpacked = 0;

        CHECK_FOR_INTERRUPTS();
        if (VARSIZE_ANY_EXHDR(data) <= CHUNK_SIZE)
            unpacked = sizeof(uint64) * packing_unpack((const uint8 *) VARDATA_ANY(data),
                                                       VARSIZE_ANY_EXHDR(data), words);
        is_sound = unpacked > 0 && unpacked <= left;
        if (is_sound)
        {
            consume((const char *) words, unpacked, argument);
            left -= unpacked;
        }
    }
    catalog_scan_end(&scan);
    pfree(words);
    return is_sound && left == 0;
}

bool
images_read(const StoredImage *stored, ChunkConsumer consume, void *argument)
{
    return stored->topology_size < stored->size &&
           read_part(&stored->id, stored->size - stored->topology_size, consume, argument) &&
           (stored->topology_size == 0 ||
            read_part(&stored->topology, stored->topology_size, consume, argument));
}

bool
images_id_is_live(const pg_uuid_t *id)
{
    CatalogScan scan;
    SnapshotData dirty;
    bool found;

    InitDirtySnapshot(dirty);
    catalog_scan_begin(&scan, "_image_by_id");
    catalog_scan_key(&scan, BTEqualStrategyNumber, F_UUID_EQ, UUIDPGetDatum(id));
    scan.snapshot = &dirty;
    found = catalog_scan_next(&scan);
    catalog_scan_end(&scan);
    return found;
}
