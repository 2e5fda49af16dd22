/*
 * What an entry of the change log holds in its column "edges".  These forms are stored, and so are
 * never changed but by a new version number.
 */
#ifndef BYWAY_ENTRY_H
#define BYWAY_ENTRY_H

#include "engine/geo/lines_builder.h"
#include "engine/graph/state_delta.h"

/* What has come and gone with one row */
typedef struct RowChange
{
    int edge_count;
    Change edges[2];
    int rule_count;
    Rule rules[4];
    const int64_t *paths[4];

    /* For the log of the lines, instead of those; either may be NULL */
    const LineRow *gone;
    const LineRow *come;
    Polyline line; /* of the one that has come */
} RowChange;

/* `child` is the table of the row, or invalid for the graph's own. */
extern bytea *entry_pack(Oid child, const RowChange *change);
extern bytea *entry_pack_lines(Oid child, const RowChange *change);

typedef struct EdgeSink
{
    Task *task;
    Change *edges; /* those of `changes`, with room for two more */
    Changes *changes;
} EdgeSink;

typedef struct LineSink
{
    LinesBuilder *come;
    LinesBuilder *gone;
} LineSink;

/* Each adds to its sink, and returns the child. */
extern Oid entry_unpack(const bytea *entry, void *edge_sink);
extern Oid entry_unpack_lines(const bytea *entry, void *line_sink);

extern void entry_report_damage(void) __attribute__((noreturn));

#endif
