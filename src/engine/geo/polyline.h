/*
 * Lines of straight segments, and places along them.  A segment goes the short way round the earth.
 */
#ifndef BYWAY_POLYLINE_H
#define BYWAY_POLYLINE_H

#include "engine/base/task.h"
#include "engine/geo/frame.h"

typedef struct Polyline
{
    const double *ordinates; /* x, y, and z and m if it has them, for each point */
    uint32_t count;          /* 0, or at least 2 */
    bool has_z;
    bool has_m;
} Polyline;

/* A line that grows in a task's memory.  Start with zeros but for the task. */
typedef struct Trace
{
    Task *task;
    Polyline line;
} Trace;

/* A position on a segment */
typedef struct Mark
{
    uint32_t segment;
    Position at;
} Mark;

static inline size_t
polyline_stride(Polyline line)
{
    return (size_t) 2 + line.has_z + line.has_m;
}

static inline Position
polyline_point(Polyline line, uint32_t number)
{
    const double *point = line.ordinates + number * polyline_stride(line);

    return (Position){point[0], point[1], line.has_z ? point[2] : NAN,
                      line.has_m ? point[2 + line.has_z] : NAN};
}

/* Measures aside, and heights unless both have one */
static inline bool
position_equals(Position a, Position b)
{
    return a.x == b.x && a.y == b.y && !(a.z < b.z || a.z > b.z);
}

static inline Mark
polyline_end(Polyline line, int end)
{
    return (Mark){end == 0 ? 0 : line.count - 2,
                  polyline_point(line, end == 0 ? 0 : line.count - 1)};
}

/* `t` runs from 0 to 1 along the segment. */
extern Mark polyline_mark(const Frame *frame, Polyline line, uint32_t segment, double t);

/*
 * A *fraction* is a share of a line's length in its coordinates, as PostGIS has it, and a *share*
 * one of its true length.  Both go by heights if a line is vertical, as a lift is.
 */
extern double polyline_fraction(const Frame *frame, Polyline line, Mark mark);
extern Mark polyline_at_fraction(const Frame *frame, Polyline line, double fraction);
extern double polyline_share(const Frame *frame, Polyline line, Mark mark, double *length);
extern Mark polyline_at_share(const Frame *frame, Polyline line, double share);

/* Which way a line runs at a mark, east and north.  At a bend it is between the two ways. */
extern Scale polyline_tangent(const Frame *frame, Polyline line, Mark mark);

/* Empties a trace, and gives it its dimensions. */
static inline void
trace_begin(Trace *trace, bool has_z, bool has_m)
{
    trace->line = (Polyline){trace->line.ordinates, 0, has_z, has_m};
}

/* These are false if the task has failed. */
extern bool trace_add(Trace *trace, Position position);

/* Leaves out a position that the trace ends on already. */
extern bool trace_go_to(Trace *trace, Position position);

/* Goes to one mark, and from there along the line to another, backwards if told so. */
extern bool trace_follow(Trace *trace, Polyline line, Mark from, Mark to, bool is_backward);

#endif
