#include "pg/compat.h"

#include "access/xact.h"
#include "utils/builtins.h"

#include "engine/graph/components.h"
#include "pg/gis/advice.h"

/* In metres outside the box round the lines: always far, and far if the box is smaller */
#define FAR 100000
#define FAIRLY_FAR 10000

/* Far enough for a point without an SRID that would do as a longitude and latitude */
#define SUSPICIOUS 1000

/* Without an SRID the unit is unknown, and far is so many times across the box. */
#define FAR_SIZES 10

/* As mark_islands() has it by default, though here they are vertices */
#define ISLAND_SIZE 1000

/* So many of a statement's missing routes are looked into. */
#define MAX_INQUIRIES 20

static TimestampTz warned_in;
static TimestampTz inquired_in;
static int inquiries;

static bool
looks_like_angles(Position point)
{
    return fabs(point.x) <= 180 && fabs(point.y) <= 180;
}

static bool
is_far(const Lines *lines, Position point, bool may_lack_srid)
{
    const Frame *frame = lines->frame;
    Box box = lines_bounds(lines);
    Scale gap = box_gap(frame, box, point.x, point.y);
    Scale scale;
    double size;
    double distance;

    if (box.low[0] > box.high[0] || (gap.x == 0 && gap.y == 0))
        return false;
    scale = frame_scale(frame, ((double) box.low[1] + box.high[1]) / 2);
    size = hypot(((double) box.high[0] - box.low[0]) * scale.x,
                 ((double) box.high[1] - box.low[1]) * scale.y) /
           frame->metre;
    distance = hypot(gap.x * scale.x, gap.y * scale.y) / frame->metre;
    if (frame->srid == 0)
        return size > 0 && distance > FAR_SIZES * size;
    return distance > FAR || distance > fmax(FAIRLY_FAR, size) ||
           (may_lack_srid && distance > SUSPICIOUS);
}

void
advice_on_point(PostGis *gis, const char *graph_name, const Lines *lines, Position point,
                int32 srid, const char *name)
{
    const Frame *frame = lines->frame;
    bool may_lack_srid = srid == 0 && frame->srid != 0 && !frame_is_angular(frame);
    const char *hint = "A missing SRID is the likely cause, or else the latitude has come first.";

    if (warned_in == GetCurrentStatementStartTimestamp() ||
        !is_far(lines, point, may_lack_srid && looks_like_angles(point)))
        return;
    warned_in = GetCurrentStatementStartTimestamp();

    if (may_lack_srid)
        hint = psprintf("It has no SRID, and was taken to be in SRID %d.  Give it its own with "
                        "ST_SetSRID(): 4326 for longitude and latitude.",
                        (int) frame->srid);
    else if (frame->srid != 0 && (srid == 0 || postgis_is_angular(gis, srid)))
        hint = "Is the latitude first?  A point has its longitude first.";
    ereport(WARNING,
            errmsg("a point of argument \"%s\" is far outside graph \"%s\"", name, graph_name),
            errdetail("In the coordinates of its lines, it is at x %.10g and y %.10g.", point.x,
                      point.y),
            errhint("%s", hint));
}

/* One that a route from the point gets to, or with BACKWARD one that a route to it comes from */
static Vertex
vertex_by(const EdgePoint *point, Direction side)
{
    return point->ends[edge_point_cost_to_end(point, 0, side) == INFINITE_COST];
}

void
advice_on_missing_route(ServerTask *task, const char *graph_name, const Graph *roads,
                        const EdgePoint *start, const EdgePoint *end)
{
    Vertex from = vertex_by(start, FORWARD);
    Vertex to = vertex_by(end, BACKWARD);
    bool is_cut_off;

    inquiries =
        inquired_in == GetCurrentStatementStartTimestamp() ? Min(inquiries + 1, MAX_INQUIRIES) : 0;
    inquired_in = GetCurrentStatementStartTimestamp();
    if (inquiries == MAX_INQUIRIES)
        return;
    is_cut_off = components_is_cut_off(&task->task, roads, from, FORWARD, to, ISLAND_SIZE) ||
                 components_is_cut_off(&task->task, roads, to, BACKWARD, from, ISLAND_SIZE);
    server_task_check(task, graph_name);
    if (!is_cut_off)
        return;

    inquiries = MAX_INQUIRIES;
    ereport(NOTICE,
            errmsg("a point has no route because it is on an island of graph \"%s\"", graph_name),
            errdetail("Its nearest edge is in a small part of the network that cannot be both "
                      "entered and left."),
            errhint("Run SELECT byway.mark_islands(%s) to keep points off such edges.",
                    quote_literal_cstr(graph_name)));
}
