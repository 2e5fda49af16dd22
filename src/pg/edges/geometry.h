/*
 * What byway needs of PostGIS.  That is optional and may be in any schema, so nothing is linked:
 * its types are known by name, its functions are looked up beside them, and values go by way of
 * their binary form.
 */
#ifndef BYWAY_GEOMETRY_H
#define BYWAY_GEOMETRY_H

#include "fmgr.h"

#include "engine/geo/wkb.h"

/* Is this, or the type under this domain, one of that name? */
extern bool geometry_type_is(Oid type, const char *name);

/* Given geometry or geography, returns geometry. */
extern Oid geometry_type_beside(Oid type);

/* One of PostGIS's functions.  Its first argument is `geometry`, and `others` ends with 0. */
extern Oid geometry_function(Oid geometry, const char *name, const Oid *others);

/* `send` is the binary output function of the value's type. */
extern Bytes geometry_bytes(FmgrInfo *send, Datum value);

/* Leaves the trace empty unless the value, which may be geography, is a line. */
extern void geometry_read_line(Datum value, Oid type, int32 *srid, Trace *trace);

/* The same with its parts apart, as from wkb_read_parts() */
extern void geometry_read_parts(Datum value, Oid type, int32 *srid, Trace *points, Vector *starts);

/* As spatial_ref_sys has it.  An SRID that is not there is a plane in metres. */
extern Frame geometry_frame(Oid type, int32 srid);

#endif
