#include "pg/compat.h"

#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/float.h"
#include "utils/lsyscache.h"

#include "pg/gis/postgis.h"

#define NO_MORE ((Oid[]){0})

/* For ST_CollectionExtract */
#define POLYGONS 3

PostGis *
postgis_create(Oid geometry, MemoryContext context)
{
    PostGis *gis = MemoryContextAllocZero(context, sizeof(PostGis));
    Oid function;
    Oid parameter;
    bool is_varlena;

    gis->context = context;
    gis->type = geometry;
    getTypeBinaryOutputInfo(gis->type, &function, &is_varlena);
    fmgr_info_cxt(function, &gis->send, gis->context);
    getTypeBinaryInputInfo(gis->type, &function, &parameter);
    fmgr_info_cxt(function, &gis->receive, gis->context);
    return gis;
}

PostGis *
postgis_of(FunctionCallInfo fcinfo)
{
    FmgrInfo *function = fcinfo->flinfo;
    Oid *types;
    int count;

    if (function->fn_extra != NULL)
        return function->fn_extra;
    get_func_signature(function->fn_oid, &types, &count);
    return function->fn_extra = postgis_create(
               type_is_array(types[1]) ? get_element_type(types[1]) : types[1], function->fn_mcxt);
}

static FmgrInfo *
prepared(const PostGis *gis, FmgrInfo *info, const char *name, Oid second_type)
{
    if (!OidIsValid(info->fn_oid))
        fmgr_info_cxt(geometry_function(gis->type, name, (Oid[]){second_type, 0}), info,
                      gis->context);
    return info;
}

static Datum
call_unary(const PostGis *gis, const char *name, Datum value)
{
    return OidFunctionCall1(geometry_function(gis->type, name, NO_MORE), value);
}

static Datum
call_with_integer(const PostGis *gis, const char *name, Datum value, int32 number)
{
    return OidFunctionCall2(geometry_function(gis->type, name, (Oid[]){INT4OID, 0}), value,
                            Int32GetDatum(number));
}

Datum
postgis_transform(PostGis *gis, Datum value, const Frame *frame)
{
    return FunctionCall2(prepared(gis, &gis->transform, "st_transform", INT4OID), value,
                         Int32GetDatum((int32) frame->srid));
}

static Frame
frame_of(PostGis *gis, int32 srid)
{
    if (gis->last_frame.srid != srid)
        gis->last_frame = geometry_frame(gis->type, srid);
    return gis->last_frame;
}

bool
postgis_is_angular(PostGis *gis, int32 srid)
{
    return frame_of(gis, srid).period > 0;
}

static void
check_range(Position point, const char *name)
{
    if (!(fabs(point.x) + fabs(point.y) < MAX_COORDINATE))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("argument \"%s\" has a coordinate that is out of range", name),
                errdetail("It is at x %s and y %s.", float8out_internal(point.x),
                          float8out_internal(point.y)));
}

static void
check_angles(Position point, const char *name, Frame frame)
{
    if (frame_is_angular(&frame) &&
        (fabs(point.y) > frame.period / 4 || fabs(point.x) > frame.period))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("argument \"%s\" is no longitude and latitude", name),
                errdetail("It is at x %s and y %s in SRID %d.", float8out_internal(point.x),
                          float8out_internal(point.y), (int) frame.srid),
                errhint("Put the longitude first, or give the point its SRID with ST_SetSRID()."));
}

/* A height is taken to be in the lines' own terms, and is not transformed. */
bool
postgis_read_point(PostGis *gis, Datum value, const char *name, const Frame *frame, Position *point,
                   int32 *srid)
{
    WkbKind kind = wkb_read_point(geometry_bytes(&gis->send, value), srid, point);
    bool is_foreign = *srid != 0 && frame->srid != 0 && *srid != frame->srid;
    Position moved = {NAN, NAN, NAN, NAN};
    int32 new_srid;

    if (kind == WKB_EMPTY ||
        (kind != WKB_FOUND && DatumGetBool(call_unary(gis, "st_isempty", value))))
        return false;
    if (kind != WKB_FOUND)
        ereport(
            ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("argument \"%s\" must be a point, not a %s", name,
                   TextDatumGetCString(call_unary(gis, "st_geometrytype", value)) + strlen("ST_")),
            errhint("ST_PointOnSurface() gives a point for any geometry."));
    check_range(*point, name);
    check_angles(*point, name, is_foreign ? frame_of(gis, *srid) : *frame);
    if (is_foreign)
    {
        wkb_read_point(geometry_bytes(&gis->send, postgis_transform(gis, value, frame)), &new_srid,
                       &moved);
        check_range(moved, name);
        *point = (Position){moved.x, moved.y, point->z, point->m};
    }
    return true;
}

bool
postgis_read_area(PostGis *gis, Datum *value, const char *name, const Frame *frame,
                  Position *centre, Scale *reach)
{
    int32 srid = DatumGetInt32(call_unary(gis, "st_srid", *value));
    Oid output;
    bool is_varlena;
    char *box;
    Position low = {0};
    Position high = {0};

    if (DatumGetBool(call_unary(gis, "st_isempty", *value)))
        return false;
    if (srid != frame->srid)
        *value = srid != 0 && frame->srid != 0
                     ? postgis_transform(gis, *value, frame)
                     : call_with_integer(gis, "st_setsrid", *value, (int32) frame->srid);

    /* BOX(x y,x y), to 15 digits */
    getTypeOutputInfo(get_func_rettype(geometry_function(gis->type, "box2d", NO_MORE)), &output,
                      &is_varlena);
    box = OidOutputFunctionCall(output, call_unary(gis, "box2d", *value));
    low.x = strtod(box + strlen("BOX("), &box);
    low.y = strtod(box, &box);
    high.x = strtod(box + 1, &box);
    high.y = strtod(box, &box);
    check_range(low, name);
    check_range(high, name);
    *centre = (Position){(low.x + high.x) / 2, (low.y + high.y) / 2, NAN, NAN};
    *reach = (Scale){(high.x - low.x) / 2 + 1e-9 * (fabs(centre->x) + 1),
                     (high.y - low.y) / 2 + 1e-9 * (fabs(centre->y) + 1)};
    return true;
}

static uint8 *
buffer_for(size_t size)
{
    uint8 *buffer = palloc(size + 1);

    buffer[size] = 0;
    return buffer;
}

static Datum
receive(PostGis *gis, uint8 *buffer, size_t size)
{
    StringInfoData wkb = {(char *) buffer, (int) size, (int) size + 1, 0};
    Datum value = ReceiveFunctionCall(&gis->receive, &wkb, gis->type, -1);

    pfree(buffer);
    return value;
}

Datum
postgis_point(PostGis *gis, const Frame *frame, Polyline dimensions, Position point)
{
    uint8 *buffer = buffer_for(wkb_write_point(NULL, (int32) frame->srid, dimensions, point));

    return receive(gis, buffer, wkb_write_point(buffer, (int32) frame->srid, dimensions, point));
}

Datum
postgis_line(PostGis *gis, const Frame *frame, Polyline line)
{
    uint8 *buffer = buffer_for(wkb_write_line(NULL, (int32) frame->srid, line));

    return receive(gis, buffer, wkb_write_line(buffer, (int32) frame->srid, line));
}

/* A line that crosses the end of the longitudes is tried from either of its ends on. */
bool
postgis_intersects(PostGis *gis, Datum area, const Frame *frame, Polyline line)
{
    double *ordinates = palloc(2 * sizeof(double) * line.count);
    Polyline flat = {ordinates, line.count, false, false};
    double shift = 0;

    for (size_t i = 0; i < line.count; i++)
    {
        Position at = polyline_point(line, i);
        double before = polyline_point(line, i > 0 ? i - 1 : 0).x;

        shift += frame_east(frame, before, at.x) - (at.x - before);
        ordinates[2 * i] = at.x + shift;
        ordinates[2 * i + 1] = at.y;
    }
    for (;; shift = 0)
    {
        if (DatumGetBool(FunctionCall2(prepared(gis, &gis->intersects, "st_intersects", gis->type),
                                       area, postgis_line(gis, frame, flat))))
            return true;
        if (shift == 0)
            return false;
        for (size_t i = 0; i < line.count; i++)
            ordinates[2 * i] -= shift;
    }
}

Datum
postgis_outline(PostGis *gis, const Frame *frame, const Outline *outline, double west)
{
    uint8 *buffer = buffer_for(wkb_write_outline(NULL, (int32) frame->srid, outline));
    Datum value = receive(gis, buffer, wkb_write_outline(buffer, (int32) frame->srid, outline));
    double low = INFINITY;
    double high = -INFINITY;

    for (uint32 i = 0; i < outline->points.count; i++)
    {
        low = Min(low, polyline_point(outline->points, i).x);
        high = Max(high, polyline_point(outline->points, i).x);
    }
    if (!frame_is_angular(frame) || high - low >= frame->period ||
        (low >= west && high <= west + frame->period))
        return value;

    value =
        OidFunctionCall3(geometry_function(gis->type, "st_wrapx", (Oid[]){FLOAT8OID, FLOAT8OID, 0}),
                         value, Float8GetDatum(low < west ? west : west + frame->period),
                         Float8GetDatum(low < west ? frame->period : -frame->period));
    return call_unary(gis, "st_multi",
                      call_with_integer(gis, "st_collectionextract", value, POLYGONS));
}
