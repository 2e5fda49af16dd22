#include "pg/compat.h"

#include "lib/stringinfo.h"

#include "pg/changes/entry.h"

/*
 * An entry about edges and rules has one of two forms.  The plain one is the Changes, and after
 * them the OID of the child if there is one.  The other has an odd length: the Changes, each Rule
 * followed by its path, and this.
 */
typedef struct Trailer
{
    Oid child;
    uint8 edge_count;
    uint8 rule_count;
    uint8 version;
} Trailer;

#define TRAILER_SIZE (offsetof(Trailer, version) + 1)
#define TRAILER_VERSION 1

/*
 * An entry about lines is this, the LineRow that has gone, the one that has come, and its
 * ordinates.
 */
typedef struct LineHeader
{
    Oid child;
    uint8 version;
    uint8 has_gone;
    uint8 has_come;
    uint8 unused;
} LineHeader;

#define LINE_VERSION 1

static void
put(StringInfo entry, const void *bytes, size_t size)
{
    if (entry->len == 0)
        appendStringInfoSpaces(entry, VARHDRSZ);
    if (size > 0)
        appendBinaryStringInfo(entry, bytes, (int) Min(size, PG_INT32_MAX));
    SET_VARSIZE(entry->data, entry->len);
}

bytea *
entry_pack(Oid child, const RowChange *change)
{
    Trailer trailer = {child, change->edge_count, change->rule_count, TRAILER_VERSION};
    StringInfoData entry;

    initStringInfo(&entry);
    put(&entry, change->edges, change->edge_count * sizeof(Change));
    for (int i = 0; i < change->rule_count; i++)
    {
        put(&entry, &change->rules[i], sizeof(Rule));
        put(&entry, change->paths[i], change->rules[i].length * sizeof(int64_t));
    }
    if (change->rule_count > 0 || OidIsValid(child))
        put(&entry, &trailer, change->rule_count > 0 ? TRAILER_SIZE : sizeof(Oid));
    return (bytea *) entry.data;
}

bytea *
entry_pack_lines(Oid child, const RowChange *change)
{
    LineHeader header = {child, LINE_VERSION, change->gone != NULL, change->come != NULL, 0};
    StringInfoData entry;

    initStringInfo(&entry);
    put(&entry, &header, sizeof(header));
    put(&entry, change->gone, header.has_gone * sizeof(LineRow));
    put(&entry, change->come, header.has_come * sizeof(LineRow));
    put(&entry, change->line.ordinates,
        change->line.count * polyline_stride(change->line) * sizeof(double));
    return (bytea *) entry.data;
}

static bool
is_well_formed(const Change *change)
{
    return (change->sign == 1 || change->sign == -1) && !isnan(change->edge.cost[FORWARD]) &&
           !isnan(change->edge.cost[BACKWARD]);
}

void
entry_report_damage(void)
{
    ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED), errmsg("the change log of byway is damaged"),
            errhint("Rebuild the graph with byway.reindex()."));
}

/* What is left of an entry */
typedef struct Rest
{
    const char *bytes;
    size_t size;
} Rest;

static void
take(Rest *rest, void *to, size_t size)
{
    if (size > rest->size)
        entry_report_damage();
    memcpy(to, rest->bytes, size);
    *rest = (Rest){rest->bytes + size, rest->size - size};
}

static Trailer
take_trailer(Rest *rest)
{
    bool is_plain = rest->size % 2 == 0;
    size_t size = is_plain ? rest->size % sizeof(Change) : TRAILER_SIZE;
    Trailer trailer = {InvalidOid, (uint8) Min(rest->size / sizeof(Change), PG_UINT8_MAX), 0,
                       TRAILER_VERSION};

    if (size > rest->size || (is_plain && size != 0 && size != sizeof(Oid)))
        entry_report_damage();
    rest->size -= size;
    memcpy(&trailer, rest->bytes + rest->size, size);
    if (trailer.edge_count > 2 || trailer.version != TRAILER_VERSION)
        entry_report_damage();
    return trailer;
}

Oid
entry_unpack(const bytea *entry, void *edge_sink)
{
    const EdgeSink *sink = edge_sink;
    Changes *changes = sink->changes;
    Rest rest = {VARDATA_ANY(entry), VARSIZE_ANY_EXHDR(entry)};
    Trailer trailer = take_trailer(&rest);

    for (int i = 0; i < trailer.edge_count; i++)
    {
        take(&rest, &sink->edges[changes->edge_count], sizeof(Change));
        if (!is_well_formed(&sink->edges[changes->edge_count++]))
            entry_report_damage();
    }
    for (int i = 0; i < trailer.rule_count; i++)
    {
        int64_t path[MAX_RULE_LENGTH];
        Rule rule;

        take(&rest, &rule, sizeof(Rule));
        if (!rule_is_well_formed(&rule))
            entry_report_damage();
        take(&rest, path, rule.length * sizeof(int64_t));
        rules_add(&changes->rules, sink->task, rule, path);
    }
    if (rest.size > 0)
        entry_report_damage();
    return trailer.child;
}

Oid
entry_unpack_lines(const bytea *entry, void *line_sink)
{
    const LineSink *sink = line_sink;
    Rest rest = {VARDATA_ANY(entry), VARSIZE_ANY_EXHDR(entry)};
    LineHeader header;
    LineRow row;

    take(&rest, &header, sizeof(header));
    if (header.version != LINE_VERSION)
        entry_report_damage();
    if (header.has_gone)
    {
        take(&rest, &row, sizeof(row));
        lines_builder_add(sink->gone, (LineRow){.key = row.key, .hash = row.hash}, NULL);
    }
    if (header.has_come)
    {
        take(&rest, &row, sizeof(row));
        if (rest.size != line_row_ordinates(&row) * sizeof(double) ||
            (lines_builder_add(sink->come, row, rest.bytes) &&
             !line_row_is_sound(&sink->come->rows[sink->come->row_count - 1], sink->come->ordinates,
                                sink->come->ordinate_count)))
            entry_report_damage();
    }
    return header.child;
}
