/*
 * PostGIS's extended well-known binary, which is how geometry comes into the engine and leaves it.
 */
#ifndef BYWAY_WKB_H
#define BYWAY_WKB_H

#include "engine/base/vector.h"
#include "engine/geo/polyline.h"

typedef struct Bytes
{
    const uint8_t *data;
    size_t size;
} Bytes;

typedef enum WkbKind
{
    WKB_EMPTY,
    WKB_FOUND,
    WKB_CURVED, /* it has to be made of segments first */
    WKB_OTHER
} WkbKind;

/* Takes a point, or a multi-point of one. */
extern WkbKind wkb_read_point(Bytes wkb, int32_t *srid, Position *point);

/*
 * Takes a line, or a collection of lines and perhaps points, if all coordinates are in range.  The
 * trace is empty unless one is found; its task may fail.
 */
extern WkbKind wkb_read_line(Bytes wkb, int32_t *srid, Trace *trace);

/*
 * The same, but the parts are not joined.  `starts` gets the first point of each, and then their
 * count; or nothing, if none is found.
 */
extern WkbKind wkb_read_parts(Bytes wkb, int32_t *srid, Trace *points, Vector *starts);

/* Polygons whose first ring is their shell.  A ring ends on its first point. */
typedef struct Outline
{
    Polyline points;
    uint32_t ring_count;
    const uint32_t *ring_ends; /* in the points */
    uint32_t polygon_count;
    const uint32_t *polygon_ends; /* in the rings */
} Outline;

/* Each writes to a buffer unless that is NULL, and returns the size. */
extern size_t wkb_write_point(uint8_t *buffer, int32_t srid, Polyline dimensions, Position point);
extern size_t wkb_write_line(uint8_t *buffer, int32_t srid, Polyline line);
extern size_t wkb_write_outline(uint8_t *buffer, int32_t srid, const Outline *outline);

#endif
