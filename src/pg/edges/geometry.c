#include "pg/compat.h"

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "pg/edges/geometry.h"

#define MAX_ARGUMENTS 4
#define SRID_WGS84 4326

static FormData_pg_type
type_row(Oid type)
{
    HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(getBaseType(type)));
    FormData_pg_type row;

    if (tuple == NULL)
        elog(ERROR, "cache lookup failed for type %u", type);
    row = *(Form_pg_type) GETSTRUCT(tuple);
    ReleaseSysCache(tuple);
    return row;
}

bool
geometry_type_is(Oid type, const char *name)
{
    FormData_pg_type row = type_row(type);

    return strcmp(NameStr(row.typname), name) == 0;
}

Oid
geometry_type_beside(Oid type)
{
    return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("geometry"),
                           ObjectIdGetDatum(type_row(type).typnamespace));
}

/*
 * It must be by the same owner as the type, since others may be able to create functions in that
 * schema.
 */
Oid
geometry_function(Oid geometry, const char *name, const Oid *others)
{
    FormData_pg_type type = type_row(geometry);
    Oid types[MAX_ARGUMENTS] = {geometry};
    int count = 1;
    HeapTuple tuple;
    Oid function = InvalidOid;

    while (count < MAX_ARGUMENTS && OidIsValid(others[count - 1]))
    {
        types[count] = others[count - 1];
        count++;
    }
    tuple = SearchSysCache3(PROCNAMEARGSNSP, CStringGetDatum(name),
                            PointerGetDatum(buildoidvector(types, count)),
                            ObjectIdGetDatum(type.typnamespace));
    if (tuple != NULL)
    {
        Form_pg_proc row = (Form_pg_proc) GETSTRUCT(tuple);

        function =
            row->proowner == type.typowner || superuser_arg(row->proowner) ? row->oid : InvalidOid;
        ReleaseSysCache(tuple);
    }
    if (!OidIsValid(function))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
                errmsg("PostGIS lacks the function %s()", name));
    return function;
}

Bytes
geometry_bytes(FmgrInfo *send, Datum value)
{
    const bytea *wkb = SendFunctionCall(send, value);

    return (Bytes){(const uint8 *) VARDATA(wkb), VARSIZE(wkb) - VARHDRSZ};
}

static Bytes
bytes_of(Datum value, Oid type)
{
    FmgrInfo send;

    fmgr_info(type_row(type).typsend, &send);
    return geometry_bytes(&send, value);
}

/* Curves get 32 segments to a quarter of a circle, as from ST_CurveToLine. */
static Bytes
bytes_without_curves(Datum value, Oid type)
{
    Oid stroke = geometry_function(type, "st_curvetoline", (Oid[]){FLOAT8OID, INT4OID, INT4OID, 0});

    return bytes_of(
        OidFunctionCall4(stroke, value, Float8GetDatum(32), Int32GetDatum(0), Int32GetDatum(0)),
        type);
}

void
geometry_read_line(Datum value, Oid type, int32 *srid, Trace *trace)
{
    if (wkb_read_line(bytes_of(value, type), srid, trace) == WKB_CURVED &&
        geometry_type_is(type, "geometry"))
        wkb_read_line(bytes_without_curves(value, type), srid, trace);
}

void
geometry_read_parts(Datum value, Oid type, int32 *srid, Trace *points, Vector *starts)
{
    if (wkb_read_parts(bytes_of(value, type), srid, points, starts) == WKB_CURVED &&
        geometry_type_is(type, "geometry"))
        wkb_read_parts(bytes_without_curves(value, type), srid, points, starts);
}

/* The size of the first unit in some well-known text, or the fallback */
static double
unit_in(const char *text, double fallback)
{
    const char *unit = text != NULL ? strstr(text, "UNIT[\"") : NULL;
    const char *size = unit != NULL ? strstr(unit, "\",") : NULL;
    double value = size != NULL ? strtod(size + 2, NULL) : 0;

    return value > 1e-12 && value < 1e12 ? value : fallback;
}

/*
 * The unit of the axes follows the prime meridian or the projection, and in WKT 2 the axes
 * themselves.
 */
static Frame
parse_frame(int32 srid, const char *wkt, const char *proj)
{
    bool is_angular = strstr(proj, "+proj=longlat") != NULL || strncmp(wkt, "GEOG", 4) == 0;
    const char *axes = strstr(wkt, "CRS[") != NULL ? "AXIS["
                       : is_angular                ? "PRIMEM["
                                                   : "PROJECTION[";
    double unit = unit_in(strstr(wkt, axes), is_angular ? PI / 180 : 1);
    double period = 2 * PI / unit;

    if (!is_angular)
        return (Frame){srid, 0, 1 / unit};
    return (Frame){srid, fabs(period - round(period)) < 1e-9 * period ? round(period) : period, 1};
}

Frame
geometry_frame(Oid type, int32 srid)
{
    Frame frame = {srid, srid == SRID_WGS84 ? 360 : 0, 1};

    if (srid == 0 || srid == SRID_WGS84)
        return frame;

    SPI_connect();
    if (SPI_execute(psprintf("SELECT srtext, proj4text FROM %s.spatial_ref_sys WHERE srid "
                             "OPERATOR(pg_catalog.=) %d",
                             quote_identifier(get_namespace_name(type_row(type).typnamespace)),
                             srid),
                    true, 1) == SPI_OK_SELECT &&
        SPI_processed > 0)
    {
        const char *wkt = SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1);
        const char *proj = SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 2);

        frame = parse_frame(srid, wkt != NULL ? wkt : "", proj != NULL ? proj : "");
    }
    SPI_finish();
    return frame;
}
