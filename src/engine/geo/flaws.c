/*
 * A row has the *tips* 2 * row at its source and 2 * row + 1 at its target.  They are sorted by
 * vertex, and each vertex is looked at once.
 */
#include "engine/geo/flaws.h"

#include "engine/base/sort.h"
#include "engine/geo/segment.h"

/* In metres: tips that are this close are at one place, and a dead end this close nearly meets. */
#define SAME_PLACE 0.01
#define NEARLY 2

/*
 * Those are at most these shares of the line's length.  That suits lines in an unknown unit, and
 * keeps a short stub from nearly meeting the road that it is on.
 */
#define SAME_PLACE_SHARE 0.001
#define NEARLY_SHARE 0.25

typedef struct Inspector
{
    const Lines *lines;
    const bool *is_closed; /* by row, or NULL */
    uint8_t *flaws;
} Inspector;

static bool
is_open(const Inspector *self, uint32_t row)
{
    return self->is_closed == NULL || !self->is_closed[row];
}

static Position
tip_position(const Lines *lines, uint32_t tip)
{
    return polyline_end(lines_line(lines, tip / 2),
                        (tip % 2 == 1) != lines_is_backward(lines, tip / 2))
        .at;
}

static int64_t
tip_vertex(const Lines *lines, uint32_t tip)
{
    return lines_row(lines, tip / 2)->key.ends[tip % 2];
}

static double
tip_line_length(const Lines *lines, uint32_t tip)
{
    Polyline line = lines_line(lines, tip / 2);
    double length;

    polyline_share(lines->frame, line, polyline_end(line, 1), &length);
    return length;
}

static bool
tip_is_at(const Lines *lines, uint32_t tip, Position place)
{
    Position at = tip_position(lines, tip);
    double gap = position_equals(at, place) ? 0 : frame_distance(lines->frame, at, place);

    return gap == 0 ||
           (gap <= SAME_PLACE * lines->frame->metre &&
            (lines->frame->srid != 0 || gap <= SAME_PLACE_SHARE * tip_line_length(lines, tip)));
}

/* The vote of Boyer and Moore.  Without a majority, there is no telling which line is right. */
static void
check_meeting(const Inspector *self, const uint32_t *tips, uint32_t count)
{
    Position place = {0};
    uint32_t votes = 0;

    for (uint32_t i = 0; i < count; i++)
    {
        if (votes == 0)
            place = tip_position(self->lines, tips[i]);
        votes = tip_is_at(self->lines, tips[i], place) ? votes + 1 : votes - 1;
    }
    votes = 0;
    for (uint32_t i = 0; i < count; i++)
        votes += tip_is_at(self->lines, tips[i], place);
    for (uint32_t i = 0; i < count && votes < count; i++)
    {
        if (votes <= count / 2 || !tip_is_at(self->lines, tips[i], place))
            self->flaws[tips[i] / 2] |= 1 << FLAW_MISSES_VERTEX;
    }
}

typedef struct DeadEnd
{
    const Inspector *inspector;
    int64_t vertex;
    Position at;
    Scale scale;
    double reach;
    bool is_near;
} DeadEnd;

static bool
look_at_chunk(void *dead_end, Chunk chunk)
{
    DeadEnd *self = dead_end;
    const Lines *lines = self->inspector->lines;
    const Frame *frame = lines->frame;
    const int64_t *ends = lines_row(lines, chunk.row)->key.ends;
    Polyline line = lines_line(lines, chunk.row);

    if (ends[0] == self->vertex || ends[1] == self->vertex || !is_open(self->inspector, chunk.row))
        return true;
    for (uint32_t s = chunk.segment; s < chunk.segment + CHUNK_SEGMENTS && s + 1 < line.count; s++)
    {
        Foot foot = segment_foot(frame, self->scale, polyline_point(line, s),
                                 polyline_point(line, s + 1), self->at);

        self->is_near |= foot.distance <= self->reach && heights_meet(frame, self->at, foot.at);
    }
    return !self->is_near;
}

/*
 * A dead end has one neighbour, though perhaps a row for each direction.  A road that goes on as a
 * closed edge is none: it has been joined to something, and ends there by design.
 */
static void
check_dead_end(const Inspector *self, const uint32_t *tips, uint32_t count)
{
    const Lines *lines = self->lines;
    DeadEnd end = {self, tip_vertex(lines, tips[0]), .at = tip_position(lines, tips[0])};

    for (uint32_t i = 1; i < count; i++)
    {
        if (tip_vertex(lines, tips[i] ^ 1) != tip_vertex(lines, tips[0] ^ 1))
            return;
    }
    end.scale = frame_scale(lines->frame, end.at.y);
    end.reach = fmin(NEARLY * lines->frame->metre, NEARLY_SHARE * tip_line_length(lines, tips[0]));
    if (end.reach > 0)
        lines_visit_near(lines, end.at, (Scale){end.reach / end.scale.x, end.reach / end.scale.y},
                         look_at_chunk, &end);
    for (uint32_t i = 0; i < count && end.is_near; i++)
        self->flaws[tips[i] / 2] |= is_open(self, tips[i] / 2) << FLAW_NEARLY_MEETS;
}

/* Overwrites the tips. */
static void
check_vertex(const Inspector *self, uint32_t *tips, uint32_t count)
{
    uint32_t drawn = 0;

    for (uint32_t i = 0; i < count; i++)
    {
        if (lines_row(self->lines, tips[i] / 2)->count > 0)
            tips[drawn++] = tips[i];
    }
    check_meeting(self, tips, drawn);
    if (drawn == count)
        check_dead_end(self, tips, count);
}

uint8_t *
flaws_find(Task *task, const Lines *lines, const bool *is_closed)
{
    uint32_t count = 2 * lines_row_count(lines);
    Inspector self = {lines, is_closed, task_alloc_zero(task, count / 2, sizeof(uint8_t))};
    int64_t *vertices = task_alloc(task, count, sizeof(int64_t));
    uint32_t *tips;

    for (uint32_t tip = 0; tip < count && task_ok(task); tip++)
    {
        vertices[tip] = tip_vertex(lines, tip);
        self.flaws[tip / 2] = (lines_row(lines, tip / 2)->count == 0) << FLAW_NO_LINE |
                              lines_is_backward(lines, tip / 2) << FLAW_BACKWARD;
    }
    tips = sort_positions_by_id(task, vertices, count);
    for (uint32_t first = 0, i = 0;
         i < count && task_ok(task) && task_step(task, "checking the lines", i, count); i++)
    {
        if (i + 1 < count && vertices[tips[i + 1]] == vertices[tips[i]])
            continue;
        check_vertex(&self, tips + first, i + 1 - first);
        first = i + 1;
    }
    task_free(task, vertices);
    task_free(task, tips);
    return task_ok(task) ? self.flaws : NULL;
}
