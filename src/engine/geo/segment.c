#include "engine/geo/segment.h"

Position
segment_at(const Frame *frame, Position a, Position b, double t)
{
    double ordinates[] = {a.x, a.y, a.z, a.m, b.x, b.y, b.z, b.m};

    return polyline_mark(frame, (Polyline){ordinates, 2, true, true}, 0, t).at;
}

Foot
segment_foot(const Frame *frame, Scale scale, Position a, Position b, Position point)
{
    Scale along = plane_offset(frame, scale, a, b);
    Scale off = plane_offset(frame, scale, a, point);
    double square = along.x * along.x + along.y * along.y;
    Foot foot = {.t = square > 0 ? (off.x * along.x + off.y * along.y) / square
                                 : (point.z - a.z) / (b.z - a.z)};

    foot.t = foot.t > 0 ? MIN_OF(foot.t, 1) : 0;
    foot.at = segment_at(frame, a, b, foot.t);
    foot.distance = plane_distance(frame, scale, point, foot.at);
    return foot;
}
