#include "engine/geo/snap.h"

/* In metres: what is nearer than this is the same place. */
#define TOLERANCE 0.01

/* Without an SRID the unit may be a degree, so the tolerance is at most this share of the line. */
#define TOLERANCE_SHARE 1e-3

/* The sine of the angle within which two lines run the same way */
#define PARALLEL 0.05

/*
 * If the nearest street goes against the heading, one that goes with it may be so many metres
 * further.
 */
#define HEADING_REACH 25
#define HEADING_COSINE 0.7

#define ROUNDING 1e-9

static double
tolerance_for(const Frame *frame, double length)
{
    return frame->srid != 0 ? TOLERANCE * frame->metre : fmin(TOLERANCE, TOLERANCE_SHARE * length);
}

static Scale
unit(Scale vector)
{
    double length = sqrt(vector.x * vector.x + vector.y * vector.y);

    return length > 0 ? (Scale){vector.x / length, vector.y / length} : vector;
}

static double
cross(Scale a, Scale b)
{
    return a.x * b.y - a.y * b.x;
}

/* The direction from a row's source to its target, at a mark */
static Scale
course_at(const Lines *lines, uint32_t row, Mark mark)
{
    Scale tangent = unit(polyline_tangent(lines->frame, lines_line(lines, row), mark));

    return lines_is_backward(lines, row) ? (Scale){-tangent.x, -tangent.y} : tangent;
}

static bool
add_point(RoadMap *map, Snap *snap, EdgePoint point, Mark mark)
{
    for (uint32_t i = 0; i < snap->count; i++)
    {
        const EdgePoint *other = &snap->points[i];

        if (edge_point_vertex(&point) != NO_VERTEX
                ? edge_point_vertex(&point) == edge_point_vertex(other)
                : point.row == other->row && fabs(point.fraction - other->fraction) < 1e-6)
            return true;
    }
    snap->points = task_reserve(map->task, snap->points, snap->count + 1, sizeof(EdgePoint));
    snap->marks = task_reserve(map->task, snap->marks, snap->count + 1, sizeof(Mark));
    if (!task_ok(map->task))
        return false;
    snap->points[snap->count] = point;
    snap->marks[snap->count++] = mark;
    return true;
}

/*
 * Returns the tolerance on that row.  A hair's breadth into a one-way street could mean a long way
 * round.
 */
static double
add_hit(RoadMap *map, Snap *snap, const Hit *hit)
{
    const Lines *lines = map->lines;
    Polyline line = lines_line(lines, hit->row);
    double length;
    double share = polyline_share(lines->frame, line, hit->mark, &length);
    double tolerance = tolerance_for(lines->frame, length);
    Mark mark = hit->mark;
    EdgePoint point;

    if (fmin(share, 1 - share) * length <= tolerance)
    {
        share = round(share);
        mark = polyline_end(line, share == 1);
    }
    if (snap->count == 0)
    {
        snap->row = hit->row;
        snap->distance = hit->distance;
        snap->fraction =
            share == 0 || share == 1 ? share : polyline_fraction(lines->frame, line, mark);
        mark = polyline_at_fraction(lines->frame, line, snap->fraction);
        snap->at = mark.at;
    }

    /* So that a route begins exactly there, on whichever row */
    if (share != 0 && share != 1)
        mark.at = (Position){snap->at.x, snap->at.y, isnan(snap->at.z) ? mark.at.z : snap->at.z,
                             mark.at.m};
    if (roadmap_locate(map, hit->row, &point))
    {
        point.fraction = lines_is_backward(lines, hit->row) ? 1 - share : share;
        add_point(map, snap, point, mark);
    }
    return tolerance;
}

/* Not where a row only crosses, or is on another floor */
static bool
runs_along(const Lines *lines, const Hit *best, const Hit *other, double tolerance)
{
    Scale a;
    Scale b;

    if (frame_distance(lines->frame, best->mark.at, other->mark.at) > tolerance ||
        fabs(best->mark.at.z - other->mark.at.z) > tolerance)
        return false;
    a = course_at(lines, best->row, best->mark);
    b = course_at(lines, other->row, other->mark);
    return fabs(cross(a, b)) < PARALLEL && (a.x != 0 || a.y != 0) == (b.x != 0 || b.y != 0);
}

static bool
find_place(Nearby *nearby, Snap *snap)
{
    bool is_found = nearby_find(nearby);
    double tolerance;

    snap->hits = nearby->hits;
    snap->count = 0;
    if (!is_found)
        return false;
    tolerance = add_hit(nearby->map, snap, &nearby->hits[0]);
    for (uint32_t i = 1;
         i < nearby->count && task_step(nearby->map->task, "snapping", i, nearby->count); i++)
    {
        if (runs_along(nearby->map->lines, &nearby->hits[0], &nearby->hits[i], tolerance))
            add_hit(nearby->map, snap, &nearby->hits[i]);
    }
    return snap->count > 0;
}

/*
 * Closes the directions that go against a bearing, and drops the points that have none left.  Those
 * at a vertex stay as they are.
 */
static bool
keep_facing(const Lines *lines, Snap *snap, Scale bearing)
{
    uint32_t count = 0;

    for (uint32_t i = 0; i < snap->count; i++)
    {
        EdgePoint point = snap->points[i];
        Scale course = course_at(lines, edge_point_row(&point), snap->marks[i]);
        double cosine = course.x * bearing.x + course.y * bearing.y;

        if (edge_point_vertex(&point) == NO_VERTEX && fabs(cosine) > ROUNDING)
            point.cost[cosine > 0 ? BACKWARD : FORWARD] = INFINITE_COST;
        snap->points[count] = point;
        snap->marks[count] = snap->marks[i];
        count += cost_min(point.cost[FORWARD], point.cost[BACKWARD]) < INFINITE_COST;
    }
    snap->count = count;
    return count > 0;
}

/* From a vertex, a route sets off on the rows that come nearest to the bearing. */
static bool
leave_vertex(RoadMap *map, Snap *snap, Scale bearing)
{
    const Lines *lines = map->lines;
    RowCursor cursor = lines_at_vertex(
        lines, graph_vertex_id(&map->space->roads, edge_point_vertex(&snap->points[0])));
    double best = -INFINITY;

    while (row_cursor_next(&cursor))
    {
        Polyline line = lines_line(lines, cursor.row);
        EdgePoint point;
        Scale course;
        double cosine;
        Mark mark;

        if (line.count == 0 || !roadmap_locate(map, cursor.row, &point) ||
            point.cost[cursor.end] == INFINITE_COST)
            continue;
        mark = polyline_end(line, cursor.end != lines_is_backward(lines, cursor.row));
        course = course_at(lines, cursor.row, mark);
        cosine = (course.x * bearing.x + course.y * bearing.y) * (cursor.end == 0 ? 1 : -1);
        if (cosine < best - ROUNDING)
            continue;
        snap->count = cosine > best + ROUNDING ? 0 : snap->count;
        best = fmax(best, cosine);
        point.fraction = cursor.end;
        point.is_held = true;
        point.cost[!cursor.end] = INFINITE_COST;
        add_point(map, snap, point, mark);
    }
    return snap->count > 0;
}

typedef struct Bearing
{
    const Lines *lines;
    Scale vector;
} Bearing;

static bool
goes_with(const void *argument, const Hit *hit, const EdgePoint *edge)
{
    const Bearing *bearing = argument;
    Scale course = course_at(bearing->lines, hit->row, hit->mark);
    double cosine = course.x * bearing->vector.x + course.y * bearing->vector.y;

    return fabs(cosine) >= HEADING_COSINE &&
           edge->cost[cosine > 0 ? FORWARD : BACKWARD] < INFINITE_COST;
}

static bool
set_off(RoadMap *map, Snap *snap, Scale bearing)
{
    return edge_point_vertex(&snap->points[0]) != NO_VERTEX
               ? leave_vertex(map, snap, bearing)
               : keep_facing(map->lines, snap, bearing);
}

/* A vehicle on a dual carriageway may well seem nearer to the other side. */
static bool
obey_heading(Nearby *nearby, Snap *snap, double heading)
{
    const Lines *lines = nearby->map->lines;
    Bearing bearing = {lines, {sin(heading * PI / 180), cos(heading * PI / 180)}};
    Nearby again = *nearby;

    if (set_off(nearby->map, snap, bearing.vector))
        return true;
    again.max_distance =
        fmin(nearby->max_distance, snap->distance + HEADING_REACH * lines->frame->metre);
    again.filter = goes_with;
    again.argument = &bearing;
    return find_place(&again, snap) && set_off(nearby->map, snap, bearing.vector);
}

/* A point on the line, or at a vertex, is on neither side. */
static bool
obey_curb(const Lines *lines, Snap *snap, const Probe *probe)
{
    Scale scale = frame_scale(lines->frame, snap->at.y);
    Scale out = unit((Scale){frame_east(lines->frame, snap->at.x, probe->point.x) * scale.x,
                             (probe->point.y - snap->at.y) * scale.y});
    double length;

    polyline_share(lines->frame, lines_line(lines, snap->row), snap->hits[0].mark, &length);
    if (snap->distance <= tolerance_for(lines->frame, length) || snap->fraction == 0 ||
        snap->fraction == 1)
        return true;
    return keep_facing(lines, snap,
                       probe->curb == CURB_RIGHT ? (Scale){-out.y, out.x} : (Scale){out.y, -out.x});
}

bool
snap_find(RoadMap *map, const Probe *probe, Snap *snap)
{
    Nearby nearby = {map, probe->point, probe->max_distance, .hits = snap->hits};

    snap->count = 0;
    return probe->max_distance >= 0 && find_place(&nearby, snap) &&
           (isnan(probe->heading) || obey_heading(&nearby, snap, probe->heading)) &&
           (probe->curb == CURB_ANY || obey_curb(map->lines, snap, probe)) && task_ok(map->task);
}

bool
snap_all(RoadMap *map, Task *task, const Probe *probes, uint32_t count, PlaceSet *set,
         const Mark **marks)
{
    Place *places = task_alloc(task, count, sizeof(Place));
    EdgePoint *points = task_alloc(task, count, sizeof(EdgePoint));
    Mark *all_marks = NULL;
    size_t total = 0;
    Snap snap = {0};

    for (uint32_t i = 0;
         i < count && task_ok(map->task) && task_proceed(task, "snapping", (double) i / count); i++)
    {
        places[i].count = snap_find(map, &probes[i], &snap) ? snap.count : 0;
        points = task_reserve(task, points, total + places[i].count, sizeof(EdgePoint));
        if (marks != NULL)
            *marks = all_marks =
                task_reserve(task, all_marks, total + places[i].count, sizeof(Mark));
        for (uint32_t j = 0; j < places[i].count && task_ok(task); j++, total++)
        {
            points[total] = snap.points[j];
            if (marks != NULL)
                all_marks[total] = snap.marks[j];
        }
    }
    task_free(map->task, snap.points);
    task_free(map->task, snap.marks);
    task_free(map->task, snap.hits);
    if (!task_ok(task) || !task_ok(map->task))
        return false;

    for (uint32_t i = 0; i < count; points += places[i++].count)
        places[i].points = points;
    *set = (PlaceSet){count, places};
    return true;
}
