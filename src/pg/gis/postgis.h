/*
 * Geometry as the arguments and results of one SQL function.
 */
#ifndef BYWAY_POSTGIS_H
#define BYWAY_POSTGIS_H

#include "access/tupdesc.h"

#include "pg/edges/geometry.h"

/* It lasts as long as its context, and so do PostGIS's own caches in these. */
typedef struct PostGis
{
    MemoryContext context;
    Oid type;
    FmgrInfo send;
    FmgrInfo receive;
    FmgrInfo transform; /* these two are looked up when first needed */
    FmgrInfo intersects;
    Frame last_frame;
    TupleDesc row_type; /* for the function's own use */
} PostGis;

extern PostGis *postgis_create(Oid geometry, MemoryContext context);

/* The one that is kept with a function whose second argument is a geometry, or an array of them */
extern PostGis *postgis_of(FunctionCallInfo fcinfo);

extern Datum postgis_transform(PostGis *gis, Datum value, const Frame *frame);

/*
 * A point in a frame, or false if it is empty.  An error if it is something else, or out of range.
 * `srid` gets the one that it was given with.
 */
extern bool postgis_read_point(PostGis *gis, Datum value, const char *name, const Frame *frame,
                               Position *point, int32 *srid);

/*
 * Any geometry, brought into a frame.  False if it is empty; else also its middle, and how far it
 * reaches.
 */
extern bool postgis_read_area(PostGis *gis, Datum *value, const char *name, const Frame *frame,
                              Position *centre, Scale *reach);

extern bool postgis_intersects(PostGis *gis, Datum area, const Frame *frame, Polyline line);

extern bool postgis_is_angular(PostGis *gis, int32 srid);

extern Datum postgis_point(PostGis *gis, const Frame *frame, Polyline dimensions, Position point);
extern Datum postgis_line(PostGis *gis, const Frame *frame, Polyline line);

/* A MultiPolygon.  If it crosses the end of the longitudes from `west` on, it is cut there. */
extern Datum postgis_outline(PostGis *gis, const Frame *frame, const Outline *outline, double west);

#endif
