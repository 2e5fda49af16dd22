#include "import/copy.h"

#include "catalog/pg_type_d.h"
#include "port/pg_bswap.h"

#include "import/database.h"

#define SEND_SIZE (64 * 1024)
#define JSONB_VERSION 1

/* PostGIS's extended well-known binary */
#define WKB_BIG_ENDIAN 0
#define WKB_LINESTRING_WITH_SRID 0x20000002
#define WGS84_SRID 4326

static StringInfoData buffer;

static void
put_int16(int16 value)
{
    uint16 bytes = pg_hton16(value);

    appendBinaryStringInfoNT(&buffer, (const char *) &bytes, sizeof(bytes));
}

static void
put_int32(int32 value)
{
    uint32 bytes = pg_hton32(value);

    appendBinaryStringInfoNT(&buffer, (const char *) &bytes, sizeof(bytes));
}

static void
put_int64(int64 value)
{
    uint64 bytes = pg_hton64(value);

    appendBinaryStringInfoNT(&buffer, (const char *) &bytes, sizeof(bytes));
}

static void
put_double(double value)
{
    int64 bits;

    memcpy(&bits, &value, sizeof(bits));
    put_int64(bits);
}

/* Leaves room for a field's size, and returns what end_field() needs to fill it in. */
static int
begin_field(void)
{
    put_int32(0);
    return buffer.len;
}

static void
end_field(int start)
{
    uint32 size = pg_hton32(buffer.len - start);

    memcpy(buffer.data + start - sizeof(size), &size, sizeof(size));
}

static void
send_buffer(void)
{
    database_copy(buffer.data, buffer.len);
    resetStringInfo(&buffer);
}

void
copy_begin(const char *table, const char *columns, bool freezes)
{
    static const char signature[] = "PGCOPY\n\377\r\n";

    database_use_own_path();
    database_run("COPY %s (%s) FROM STDIN (FORMAT binary%s)", table, columns,
                 freezes ? ", FREEZE" : "");
    initStringInfo(&buffer);
    appendBinaryStringInfoNT(&buffer, signature, sizeof(signature));
    put_int32(0); /* flags */
    put_int32(0); /* the size of the header's extension */
}

void
copy_end(void)
{
    put_int16(-1);
    send_buffer();
    database_end_copy();
    database_use_safe_path();
    pg_free(buffer.data);
}

void
copy_row(int field_count)
{
    if (buffer.len >= SEND_SIZE)
        send_buffer();
    put_int16(field_count);
}

void
copy_null(void)
{
    put_int32(-1);
}

void
copy_bool(bool value)
{
    put_int32(1);
    appendStringInfoChar(&buffer, value);
}

void
copy_int8(int64 value)
{
    put_int32(sizeof(value));
    put_int64(value);
}

void
copy_float8(double value)
{
    put_int32(sizeof(value));
    put_double(value);
}

void
copy_text(const char *value)
{
    put_int32(value != NULL ? (int32) strlen(value) : -1);
    if (value != NULL)
        appendStringInfoString(&buffer, value);
}

void
copy_jsonb(const char *json)
{
    int start = begin_field();

    appendStringInfoChar(&buffer, JSONB_VERSION);
    appendStringInfoString(&buffer, json);
    end_field(start);
}

void
copy_int8_array(const int64 *values, uint32 count)
{
    int start = begin_field();

    put_int32(1); /* dimensions */
    put_int32(0); /* it has no NULLs */
    put_int32(INT8OID);
    put_int32(count);
    put_int32(1); /* the lower bound */
    for (uint32 i = 0; i < count; i++)
        copy_int8(values[i]);
    end_field(start);
}

void
copy_line(const Extract *extract, uint32 first, uint32 last)
{
    int start = begin_field();

    appendStringInfoChar(&buffer, WKB_BIG_ENDIAN);
    put_int32(WKB_LINESTRING_WITH_SRID);
    put_int32(WGS84_SRID);
    put_int32(last - first + 1);
    for (uint32 point = first; point <= last; point++)
    {
        put_double(extract_point(extract, point)->x / OSM_UNITS_PER_DEGREE);
        put_double(extract_point(extract, point)->y / OSM_UNITS_PER_DEGREE);
    }
    end_field(start);
}
