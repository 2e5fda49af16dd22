#include "engine/geo/wkb.h"

#include <string.h>

#include "engine/geo/parts.h"

enum
{
    TYPE_POINT = 1,
    TYPE_LINE,
    TYPE_POLYGON,
    TYPE_MULTI_POINT,
    TYPE_MULTI_LINE,
    TYPE_MULTI_POLYGON,
    TYPE_COLLECTION,
    TYPE_CIRCULAR,
    TYPE_COMPOUND,
    TYPE_MULTI_CURVE = 11
};

#define HAS_Z 0x80000000
#define HAS_M 0x40000000
#define HAS_SRID 0x20000000

#define OWN_BYTE_ORDER (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

typedef struct Reader
{
    Bytes rest;
    bool failed;
    int32_t srid;

    /* Of the geometry in hand */
    bool is_little_endian;
    bool has_z;
    bool has_m;
} Reader;

static void
read_value(Reader *reader, void *value, size_t size)
{
    uint8_t *bytes = value;

    reader->failed |= reader->rest.size < size;
    if (reader->failed)
    {
        memset(value, 0, size);
        return;
    }
    memcpy(value, reader->rest.data, size);
    for (size_t i = 0; reader->is_little_endian != OWN_BYTE_ORDER && i < size; i++)
        bytes[i] = reader->rest.data[size - 1 - i];
    reader->rest = (Bytes){reader->rest.data + size, reader->rest.size - size};
}

static uint32_t
read_word(Reader *reader)
{
    uint32_t word;

    read_value(reader, &word, sizeof(word));
    return word;
}

static uint32_t
read_type(Reader *reader)
{
    uint8_t order;
    uint32_t type;

    read_value(reader, &order, 1);
    reader->is_little_endian = order == 1;
    type = read_word(reader);
    reader->has_z = type & HAS_Z;
    reader->has_m = type & HAS_M;
    if (type & HAS_SRID)
        reader->srid = (int32_t) read_word(reader);
    return type & ~(HAS_Z | HAS_M | HAS_SRID);
}

static Position
read_position(Reader *reader)
{
    Position position = {0, 0, NAN, NAN};

    read_value(reader, &position.x, sizeof(double));
    read_value(reader, &position.y, sizeof(double));
    if (reader->has_z)
        read_value(reader, &position.z, sizeof(double));
    if (reader->has_m)
        read_value(reader, &position.m, sizeof(double));
    return position;
}

/* An empty point has NaN for both x and y, and any other empty geometry a count of 0. */
WkbKind
wkb_read_point(Bytes wkb, int32_t *srid, Position *point)
{
    Reader reader = {.rest = wkb};
    uint32_t type = read_type(&reader);
    uint32_t count = type == TYPE_POINT ? 1 : read_word(&reader);

    *srid = reader.srid;
    if (count == 0 && !reader.failed)
        return WKB_EMPTY;
    if (type != TYPE_POINT &&
        (type != TYPE_MULTI_POINT || count > 1 || read_type(&reader) != TYPE_POINT))
        return WKB_OTHER;
    *point = read_position(&reader);
    if (reader.failed)
        return WKB_OTHER;
    return isnan(point->x) && isnan(point->y) ? WKB_EMPTY : WKB_FOUND;
}

/* Adds a part, unless it is empty. */
static void
read_part(Reader *reader, Trace *points, Vector *starts)
{
    uint32_t count = read_word(reader);

    if (count > 0 && points->line.count > 0 && starts->count == 0)
        vector_push(starts, points->task, 0);
    if (count > 0 && points->line.count > 0)
        vector_push(starts, points->task, points->line.count);
    for (uint32_t i = 0; i < count && !reader->failed; i++)
    {
        Position at = read_position(reader);

        reader->failed |= !(fabs(at.x) < MAX_COORDINATE && fabs(at.y) < MAX_COORDINATE) ||
                          !trace_add(points, at) || (count == 1 && !trace_add(points, at));
    }
}

/* The members of a collection follow it, so nesting only adds to what is left. */
static WkbKind
read_parts(Reader *reader, Trace *points, Vector *starts)
{
    for (uint64_t left = 1; left > 0 && !reader->failed; left--)
    {
        uint32_t type = read_type(reader);

        if (points->line.count == 0)
            trace_begin(points, reader->has_z, reader->has_m);
        if (type == TYPE_LINE)
            read_part(reader, points, starts);
        else if (type == TYPE_POINT)
            read_position(reader);
        else if (type == TYPE_MULTI_POINT || type == TYPE_MULTI_LINE || type == TYPE_COLLECTION ||
                 type == TYPE_COMPOUND || type == TYPE_MULTI_CURVE)
            left += read_word(reader);
        else
            return type == TYPE_CIRCULAR ? WKB_CURVED : WKB_OTHER;
    }
    if (reader->failed)
        return WKB_OTHER;
    return points->line.count > 0 ? WKB_FOUND : WKB_EMPTY;
}

/* Leaves the trace empty, and the SRID 0, unless lines were found. */
static WkbKind
conclude(WkbKind kind, int32_t found_srid, int32_t *srid, Trace *trace)
{
    kind = task_ok(trace->task) ? kind : WKB_OTHER;
    if (kind != WKB_FOUND)
        trace_begin(trace, false, false);
    *srid = kind == WKB_FOUND ? found_srid : 0;
    return kind;
}

WkbKind
wkb_read_parts(Bytes wkb, int32_t *srid, Trace *points, Vector *starts)
{
    Reader reader = {.rest = wkb};
    WkbKind kind;

    starts->count = 0;
    trace_begin(points, false, false);
    kind = read_parts(&reader, points, starts);
    if (starts->count == 0)
        vector_push(starts, points->task, 0);
    vector_push(starts, points->task, points->line.count);
    kind = conclude(kind, reader.srid, srid, points);
    starts->count = kind == WKB_FOUND ? starts->count : 0;
    return kind;
}

WkbKind
wkb_read_line(Bytes wkb, int32_t *srid, Trace *trace)
{
    Reader reader = {.rest = wkb};
    Vector starts = {0};
    WkbKind kind;

    trace_begin(trace, false, false);
    kind = read_parts(&reader, trace, &starts);
    if (kind == WKB_FOUND && starts.count > 0 &&
        vector_push(&starts, trace->task, trace->line.count))
    {
        Polyline points = trace->line;

        trace->line.ordinates = NULL;
        parts_join(points, starts, trace);
        task_free(trace->task, (void *) points.ordinates);
    }
    task_free(trace->task, starts.items);
    return conclude(kind, reader.srid, srid, trace);
}

typedef struct Writer
{
    uint8_t *buffer;
    size_t size;
} Writer;

static void
write_bytes(Writer *writer, const void *bytes, size_t size)
{
    if (writer->buffer != NULL)
        memcpy(writer->buffer + writer->size, bytes, size);
    writer->size += size;
}

static void
write_word(Writer *writer, uint32_t word)
{
    write_bytes(writer, &word, sizeof(word));
}

static void
write_type(Writer *writer, uint32_t type, int32_t srid, Polyline dimensions)
{
    write_bytes(writer, &(uint8_t){OWN_BYTE_ORDER}, 1);
    write_word(writer, type | (dimensions.has_z ? HAS_Z : 0) | (dimensions.has_m ? HAS_M : 0) |
                           (srid != 0 ? HAS_SRID : 0));
    if (srid != 0)
        write_word(writer, (uint32_t) srid);
}

static void
write_points(Writer *writer, Polyline line, uint32_t first, uint32_t end)
{
    write_word(writer, end - first);
    write_bytes(writer, line.ordinates + first * polyline_stride(line),
                (end - first) * polyline_stride(line) * sizeof(double));
}

size_t
wkb_write_point(uint8_t *buffer, int32_t srid, Polyline dimensions, Position point)
{
    double ordinates[] = {point.x, point.y, dimensions.has_z ? point.z : point.m, point.m};
    Writer writer = {buffer, 0};

    write_type(&writer, TYPE_POINT, srid, dimensions);
    write_bytes(&writer, ordinates, polyline_stride(dimensions) * sizeof(double));
    return writer.size;
}

size_t
wkb_write_line(uint8_t *buffer, int32_t srid, Polyline line)
{
    Writer writer = {buffer, 0};

    write_type(&writer, TYPE_LINE, srid, line);
    write_points(&writer, line, 0, line.count);
    return writer.size;
}

size_t
wkb_write_outline(uint8_t *buffer, int32_t srid, const Outline *outline)
{
    Writer writer = {buffer, 0};

    write_type(&writer, TYPE_MULTI_POLYGON, srid, outline->points);
    write_word(&writer, outline->polygon_count);
    for (uint32_t polygon = 0, ring = 0; polygon < outline->polygon_count; polygon++)
    {
        write_type(&writer, TYPE_POLYGON, 0, outline->points);
        write_word(&writer, outline->polygon_ends[polygon] - ring);
        for (; ring < outline->polygon_ends[polygon]; ring++)
            write_points(&writer, outline->points, ring > 0 ? outline->ring_ends[ring - 1] : 0,
                         outline->ring_ends[ring]);
    }
    return writer.size;
}
