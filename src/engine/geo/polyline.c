#include "engine/geo/polyline.h"

typedef enum Measure
{
    BY_COORDINATES,
    BY_DISTANCE,
    BY_HEIGHT
} Measure;

static double
measure_between(const Frame *frame, Measure measure, Position a, Position b)
{
    if (measure == BY_HEIGHT)
        return fabs(b.z - a.z);
    return frame_distance(measure == BY_DISTANCE ? frame : &(Frame){0}, (Position){.y = a.y},
                          (Position){.x = frame_east(frame, a.x, b.x), .y = b.y});
}

/* Of the segments from `first` up to, but without, `end` */
static double
measure_segments(const Frame *frame, Measure measure, Polyline line, uint32_t first, uint32_t end)
{
    double length = 0;

    for (uint32_t i = first; i < end; i++)
        length +=
            measure_between(frame, measure, polyline_point(line, i), polyline_point(line, i + 1));
    return length;
}

static Measure
fitting_measure(Polyline line, Measure measure)
{
    for (uint32_t i = 1; i < line.count && line.has_z; i++)
    {
        if (polyline_point(line, i).x != line.ordinates[0] ||
            polyline_point(line, i).y != line.ordinates[1])
            return measure;
    }
    return line.has_z ? BY_HEIGHT : measure;
}

Mark
polyline_mark(const Frame *frame, Polyline line, uint32_t segment, double t)
{
    Position a = polyline_point(line, segment);
    Position b = polyline_point(line, segment + 1);
    double east = frame_east(frame, a.x, b.x);
    Position at = {a.x + east * t, a.y + (b.y - a.y) * t, a.z + (b.z - a.z) * t,
                   a.m + (b.m - a.m) * t};

    /* Across the meridian at which longitudes start again, it takes the nearer end's. */
    if (east != b.x - a.x &&
        (fmin(a.x, b.x) < 0 ? fabs(at.x) > frame->period / 2 : at.x < 0 || at.x > frame->period))
        at.x = b.x - east * (1 - t);
    return (Mark){segment, t == 1 ? b : at};
}

static double
locate(const Frame *frame, Measure measure, Polyline line, Mark mark, double *length)
{
    double before = measure_segments(frame, measure, line, 0, mark.segment) +
                    measure_between(frame, measure, polyline_point(line, mark.segment), mark.at);
    double after =
        measure_between(frame, measure, mark.at, polyline_point(line, mark.segment + 1)) +
        measure_segments(frame, measure, line, mark.segment + 1, line.count - 1);

    *length = before + after;
    return *length > 0 ? before / *length : 1;
}

double
polyline_fraction(const Frame *frame, Polyline line, Mark mark)
{
    double length;

    return locate(frame, fitting_measure(line, BY_COORDINATES), line, mark, &length);
}

double
polyline_share(const Frame *frame, Polyline line, Mark mark, double *length)
{
    return locate(frame, fitting_measure(line, BY_DISTANCE), line, mark, length);
}

/*
 * With coordinates, each step rounds as in ST_LineInterpolatePoint, so the two agree to the last
 * bit.
 */
static Mark
interpolate(const Frame *frame, Measure measure, Polyline line, double part)
{
    double length;
    double behind = 0;

    if (part <= 0 || part >= 1)
        return polyline_end(line, part >= 1);
    length = measure_segments(frame, measure, line, 0, line.count - 1);
    for (uint32_t i = 0; i + 1 < line.count; i++)
    {
        Position a = polyline_point(line, i);
        Position b = polyline_point(line, i + 1);
        double step = (measure == BY_COORDINATES ? hypot(frame_east(frame, a.x, b.x), b.y - a.y)
                                                 : measure_between(frame, measure, a, b)) /
                      length;

        if (part < behind + step)
            return polyline_mark(frame, line, i, (part - behind) / step);
        behind += step;
    }
    return polyline_end(line, 1);
}

Mark
polyline_at_fraction(const Frame *frame, Polyline line, double fraction)
{
    return interpolate(frame, fitting_measure(line, BY_COORDINATES), line, fraction);
}

Mark
polyline_at_share(const Frame *frame, Polyline line, double share)
{
    return interpolate(
        frame, fitting_measure(line, frame_is_angular(frame) ? BY_DISTANCE : BY_COORDINATES), line,
        share);
}

Scale
polyline_tangent(const Frame *frame, Polyline line, Mark mark)
{
    Scale scale = frame_scale(frame, mark.at.y);
    Scale sum = {0, 0};

    for (int side = -1; side <= 1; side += 2)
    {
        for (int64_t i = mark.segment + (side > 0); i >= 0 && i < line.count; i += side)
        {
            Position other = polyline_point(line, (uint32_t) i);
            double east = frame_east(frame, mark.at.x, other.x) * scale.x;
            double north = (other.y - mark.at.y) * scale.y;
            double length = sqrt(east * east + north * north);

            if (length > 0)
            {
                sum = (Scale){sum.x + side * east / length, sum.y + side * north / length};
                break;
            }
        }
    }
    return sum;
}

/* Where the next points go, or NULL */
static double *
make_room(Trace *trace, uint32_t count)
{
    Polyline *line = &trace->line;
    double *ordinates;

    if (count > UINT32_MAX - line->count)
        task_fail(trace->task, TASK_TOO_LARGE);
    line->ordinates = ordinates =
        task_reserve(trace->task, (void *) line->ordinates, (size_t) line->count + count,
                     polyline_stride(*line) * sizeof(double));
    return task_ok(trace->task) ? ordinates + line->count * polyline_stride(*line) : NULL;
}

static double *
put(Trace *trace, double *to, Position position)
{
    *to++ = position.x;
    *to++ = position.y;
    if (trace->line.has_z)
        *to++ = position.z;
    if (trace->line.has_m)
        *to++ = position.m;
    trace->line.count++;
    return to;
}

bool
trace_add(Trace *trace, Position position)
{
    double *to = make_room(trace, 1);

    return to != NULL && put(trace, to, position) != NULL;
}

bool
trace_go_to(Trace *trace, Position position)
{
    Polyline line = trace->line;

    return (line.count > 0 && position_equals(polyline_point(line, line.count - 1), position)) ||
           trace_add(trace, position);
}

bool
trace_follow(Trace *trace, Polyline line, Mark from, Mark to, bool is_backward)
{
    Mark low = is_backward ? to : from;
    Mark high = is_backward ? from : to;
    uint32_t first = low.segment + 1;
    uint32_t end = high.segment + 1;
    double *next;

    /* A mark may be on a bend. */
    first += first < end && position_equals(polyline_point(line, first), low.at);
    end -= first < end && position_equals(polyline_point(line, end - 1), high.at);
    end = MAX_OF(end, first);
    if (!trace_go_to(trace, from.at) || (next = make_room(trace, end - first + 1)) == NULL)
        return false;
    for (uint32_t i = 0; i < end - first; i++)
        next = put(trace, next, polyline_point(line, is_backward ? end - 1 - i : first + i));
    put(trace, next, to.at);
    return true;
}
