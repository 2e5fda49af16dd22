#include "pg/compat.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "port/pg_crc32c.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "pg/catalog/direct_write.h"
#include "pg/store/packing.h"
#include "pg/store/parts.h"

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
parts_authenticate(StoredPart part, Image image)
{
    const ImageHeader *header = (const ImageHeader *) image.bytes;

    return image.size >= sizeof(ImageHeader) && memcmp(header->id, &part.id, UUID_LEN) == 0 &&
           header->checksum == checksum_of(image);
}

static void
insert_chunks(const pg_uuid_t *id, Image image)
{
    DirectWriter writer;
    bytea *data = palloc(VARHDRSZ + CHUNK_SIZE);
    const uint64 *words = (const uint64 *) image.bytes;
    const uint64 *end = words + image.size / sizeof(uint64);

    Assert(image.size % sizeof(uint64) == 0);
    writer = direct_write_begin("_chunk");
    for (int32 number = 0; words < end; number++)
    {
        size_t size;
        Datum row[CHUNK_COLUMNS] = {[CHUNK_PART] = UUIDPGetDatum(id),
                                    [CHUNK_NUMBER] = Int32GetDatum(number),
                                    [CHUNK_DATA] = PointerGetDatum(data)};

        CHECK_FOR_INTERRUPTS();
        words += packing_pack(words, end - words, (uint8 *) VARDATA(data), CHUNK_SIZE, &size);
        SET_VARSIZE(data, VARHDRSZ + size);
        direct_write_insert(&writer, row, NULL, CHUNK_COLUMNS, GetCurrentCommandId(true));
    }
    direct_write_end(&writer);
    pfree(data);
}

StoredPart
parts_insert(int32 graph, Image image, bool keeps_bytes)
{
    ImageHeader *header = (ImageHeader *) image.bytes;
    StoredPart part = {.size = image.size};

    if (!pg_strong_random(&part.id, UUID_LEN))
        elog(ERROR, "could not generate an id for an image");
    memcpy(header->id, &part.id, UUID_LEN);
    catalog_execute("INSERT INTO byway._part VALUES ($1, $2)", sql_uuid(&part.id), sql_int(graph));
    if (keeps_bytes)
    {
        header->checksum = checksum_of(image);
        insert_chunks(&part.id, image);
    }
    return part;
}

bool
parts_read(StoredPart part, ImageConsumer consume, void *argument)
{
    uint64 *words = palloc(CHUNK_SIZE * sizeof(uint64));
    CatalogScan scan;
    size_t left = part.size;
    bool is_sound = true;

    catalog_scan_begin(&scan, "_chunk", "_chunk_by_part");
    catalog_scan_key(&scan, BTEqualStrategyNumber, F_UUID_EQ, UUIDPGetDatum(&part.id));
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
parts_id_is_live(const pg_uuid_t *id)
{
    CatalogScan scan;
    SnapshotData dirty;
    bool found;

    InitDirtySnapshot(dirty);
    catalog_scan_begin(&scan, "_part", "_part_by_id");
    catalog_scan_key(&scan, BTEqualStrategyNumber, F_UUID_EQ, UUIDPGetDatum(id));
    scan.snapshot = &dirty;
    found = catalog_scan_next(&scan);
    catalog_scan_end(&scan);
    return found;
}
