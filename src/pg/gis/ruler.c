#include "pg/compat.h"

#include "utils/float.h"

#include "pg/gis/ruler.h"
#include "pg/subtransaction.h"

/* A projection is trusted if it keeps the lengths of so many segments, to within this share. */
#define SAMPLES 64
#define MAX_DISTORTION 0.01

/* Segments without an SRID that are shorter than this on average look like degrees. */
#define SUSPICIOUS_LENGTH 0.01

static const Frame wgs84 = {4326, 360, 1};

static double
length_in(const Frame *frame, Polyline line)
{
    double length;

    polyline_share(frame, line, polyline_end(line, 1), &length);
    return length / frame->metre;
}

static double
length_on_spheroid(Ruler *ruler, Datum geometry)
{
    int32 srid;

    if (wkb_read_line(
            geometry_bytes(&ruler->gis->send, postgis_transform(ruler->gis, geometry, &wgs84)),
            &srid, &ruler->unprojected) == WKB_FOUND)
        return length_in(&wgs84, ruler->unprojected.line);
    if (task_ok(ruler->unprojected.task))
        ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
                errmsg("a line is outside the range of SRID %d", (int) ruler->frame.srid));
    return 0;
}

double
ruler_measure(Ruler *ruler, Polyline line, Datum geometry)
{
    return ruler->unprojects ? length_on_spheroid(ruler, geometry) : length_in(&ruler->frame, line);
}

typedef struct Trial
{
    Ruler *ruler;
    const Mesh *mesh;
} Trial;

static void
try_projection(void *argument)
{
    const Trial *self = argument;
    const Mesh *mesh = self->mesh;
    Ruler *ruler = self->ruler;
    bool distorts = false;

    for (uint64 i = 0; i < SAMPLES && !distorts; i++)
    {
        uint32 corner = (uint32) (i * mesh->corner_count / SAMPLES);
        const Corner *ends = &mesh->corners[corner - mesh_is_last(mesh, corner)];
        Polyline segment = {(double[]){ends[0].at.x, ends[0].at.y, ends[1].at.x, ends[1].at.y}, 2,
                            false, false};
        double length = length_in(&ruler->frame, segment);

        /* A millimetre allows for the rounding of a segment that has next to no length. */
        distorts =
            fabs(length_on_spheroid(ruler, postgis_line(ruler->gis, &ruler->frame, segment)) -
                 length) > MAX_DISTORTION * length + 0.001;
    }
    ruler->unprojects = distorts;
}

static bool
fits_globe(Position at, double period)
{
    return fabs(at.x) <= period && fabs(at.y) <= period / 4;
}

static void
check_angles(const Mesh *mesh)
{
    for (uint32 i = 0; i < mesh->corner_count; i++)
    {
        Position at = mesh->corners[i].at;

        if (!fits_globe(at, mesh->frame.period))
            ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
                    errmsg("a line has a point that is no longitude and latitude"),
                    errdetail("It is at x %s and y %s in SRID %d.", float8out_internal(at.x),
                              float8out_internal(at.y), (int) mesh->frame.srid),
                    errhint("Give the lines their true SRID with UpdateGeometrySRID()."));
    }
}

static bool
looks_like_degrees(const Mesh *mesh)
{
    double length = 0;

    for (uint32 i = 0; i < mesh->corner_count; i++)
    {
        if (!fits_globe(mesh->corners[i].at, wgs84.period))
            return false;
        if (!mesh_is_first(mesh, i))
            length += frame_distance(&mesh->frame, mesh->corners[i - 1].at, mesh->corners[i].at);
    }
    return length > 0 && length < SUSPICIOUS_LENGTH * (mesh->corner_count - mesh->line_count);
}

Ruler
ruler_for(PostGis *gis, const Mesh *mesh)
{
    Ruler ruler = {gis, mesh->frame, .unprojected.task = mesh->task};
    ErrorData *error;

    if (frame_is_angular(&mesh->frame))
        check_angles(mesh);
    else if (mesh->frame.srid == 0 && looks_like_degrees(mesh))
        ereport(WARNING, errmsg("the lines have no SRID, and seem to be in degrees"),
                errdetail("Their units are taken for metres."),
                errhint("Give them their SRID with UpdateGeometrySRID(): 4326 for longitude and "
                        "latitude."));
    else if (mesh->frame.srid != 0 && mesh->corner_count > 0)
    {
        /* A local grid has no place on the earth, and PostGIS says so with an internal error. */
        error = subtransaction_try(try_projection, &(Trial){&ruler, mesh}, true);
        if (error != NULL && error->sqlerrcode != ERRCODE_INTERNAL_ERROR &&
            ERRCODE_TO_CATEGORY(error->sqlerrcode) != ERRCODE_DATA_EXCEPTION)
            ReThrowError(error);
    }
    return ruler;
}
