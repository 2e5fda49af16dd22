#include "engine/geo/lines.h"

/* So many rows at a vertex have a say in where it is. */
#define MAX_NEIGHBOURS 32

static void
lines_attach(void *view, const Graph *graph, ImageReader *reader)
{
    Lines *lines = view;
    LineSet *set = &lines->sets[0];
    uint32_t chunk_count = 0;

    (void) graph;
    *lines = (Lines){.summary = image_read(reader, 1, sizeof(LinesSummary))};
    lines->frame = lines->summary != NULL ? &lines->summary->frame : NULL;
    set->rows = image_read_counted(reader, &set->row_count, sizeof(LineRow));
    set->ordinates = image_read_counted(reader, &set->ordinate_count, sizeof(double));
    set->chunks = image_read_counted(reader, &chunk_count, sizeof(Chunk));
    reader->failed |= set->row_count > MAX_VERTICES || chunk_count > INT32_MAX;
    if (reader->failed)
        return;
    chains_read(&set->by_key, reader, set->row_count);
    chains_read(&set->by_end, reader, 2 * set->row_count);
    rtree_read(&set->tree, reader, chunk_count);
}

void
lines_write(const Lines *lines, ImageWriter *writer)
{
    const LineSet *set = &lines->sets[0];

    image_write(writer, lines->summary, 1, sizeof(LinesSummary));
    image_write(writer, set->rows, set->row_count, sizeof(LineRow));
    image_write(writer, set->ordinates, set->ordinate_count, sizeof(double));
    image_write(writer, set->chunks, set->tree.leaf_count, sizeof(Chunk));
    chains_write(&set->by_key, writer);
    chains_write(&set->by_end, writer);
    rtree_write(&set->tree, writer);
}

bool
line_row_is_sound(const LineRow *row, const double *ordinates, uint32_t ordinate_count)
{
    Polyline line;

    if (row->count == 1 || (uint64_t) row->first + line_row_ordinates(row) > ordinate_count)
        return false;
    line = row_line(row, ordinates);
    for (uint32_t i = 0; i < line.count; i++)
    {
        if (!(fabs(polyline_point(line, i).x) < MAX_COORDINATE &&
              fabs(polyline_point(line, i).y) < MAX_COORDINATE))
            return false;
    }
    return true;
}

static bool
lines_check(const void *view, const Graph *graph)
{
    const Lines *lines = view;
    const LineSet *set = &lines->sets[0];
    bool is_sound = lines->frame->metre > 0 && lines->frame->period >= 0;

    (void) graph;
    for (uint32_t i = 0; is_sound && i < set->row_count; i++)
        is_sound = line_row_is_sound(&set->rows[i], set->ordinates, set->ordinate_count);
    for (uint32_t i = 0; is_sound && i < set->tree.leaf_count; i++)
        is_sound = set->chunks[i].row < set->row_count &&
                   set->chunks[i].segment + UINT64_C(1) < set->rows[set->chunks[i].row].count;
    return is_sound && chains_check(&set->by_key) && chains_check(&set->by_end);
}

const ImageKind lines_image_kind = {sizeof(Lines), lines_attach, lines_check, NULL};

uint64_t
row_key_hash(RowKey key)
{
    return mix_bits(mix_bits(mix_bits((uint64_t) key.id) + (uint64_t) key.ends[0]) +
                    (uint64_t) key.ends[1]);
}

Box
lines_bounds(const Lines *lines)
{
    return box_union(rtree_bounds(&lines->sets[0].tree), rtree_bounds(&lines->sets[1].tree));
}

RowCursor
lines_with_key(const Lines *lines, RowKey key)
{
    return (RowCursor){lines, key, .set = -1, .next = CHAIN_END};
}

RowCursor
lines_at_vertex(const Lines *lines, int64_t vertex_id)
{
    return (RowCursor){lines, {.id = vertex_id}, .is_by_end = true, .set = -1, .next = CHAIN_END};
}

static const Chains *
chains_in_hand(const RowCursor *cursor)
{
    const LineSet *set = &cursor->lines->sets[cursor->set];

    return cursor->is_by_end ? &set->by_end : &set->by_key;
}

bool
row_cursor_next(RowCursor *cursor)
{
    const Lines *lines = cursor->lines;

    while (cursor->next != CHAIN_END || cursor->set < (lines->sets[1].row_count > 0))
    {
        uint32_t number = cursor->next;
        const RowKey *key;

        if (number == CHAIN_END)
        {
            cursor->set++;
            cursor->next = chains_first(chains_in_hand(cursor),
                                        cursor->is_by_end ? mix_bits((uint64_t) cursor->key.id)
                                                          : row_key_hash(cursor->key));
            continue;
        }
        cursor->next = chains_in_hand(cursor)->next[number];
        cursor->row =
            (number >> cursor->is_by_end) + (cursor->set == 1 ? lines->sets[0].row_count : 0);
        cursor->end = (int) (number % 2);
        key = &lines_row(lines, cursor->row)->key;
        if ((cursor->is_by_end ? key->ends[cursor->end] == cursor->key.id
                               : row_key_equals(*key, cursor->key)) &&
            !lines_is_removed(lines, cursor->row))
            return true;
    }
    return false;
}

static double
tip_gap(const Frame *frame, Position a, Position b)
{
    double units = frame_is_angular(frame) ? frame_radians(frame, EARTH_RADIUS) : 1;
    double east = frame_east(frame, a.x, b.x) * units;
    double north = (b.y - a.y) * units;
    double up = isfinite(b.z - a.z) ? b.z - a.z : 0;

    return sqrt(east * east + north * north + up * up);
}

/*
 * How near each tip of a line comes to a tip of some neighbour at one of its ends.  A row between
 * the same two vertices meets it at both, and so tells nothing.
 */
static void
measure_gaps(const Lines *lines, uint32_t row, int end, double gaps[2])
{
    const RowKey *key = &lines_row(lines, row)->key;
    Polyline line = lines_line(lines, row);
    RowCursor cursor = lines_at_vertex(lines, key->ends[end]);

    gaps[0] = gaps[1] = INFINITY;
    for (int seen = 0; seen < MAX_NEIGHBOURS && row_cursor_next(&cursor); seen++)
    {
        Polyline other = lines_line(lines, cursor.row);

        if (other.count == 0 ||
            lines_row(lines, cursor.row)->key.ends[!cursor.end] == key->ends[!end])
            continue;
        for (int i = 0; i < 4; i++)
            gaps[i / 2] = fmin(gaps[i / 2], tip_gap(lines->frame, polyline_end(line, i / 2).at,
                                                    polyline_end(other, i % 2).at));
    }
    if (gaps[0] == INFINITY)
        gaps[0] = gaps[1] = 0;
}

/* In doubt, a line is taken as it is drawn. */
bool
lines_judge_direction(const Lines *lines, uint32_t row)
{
    const LineRow *it = lines_row(lines, row);
    double at_source[2];
    double at_target[2];

    if (it->count == 0 || it->key.ends[0] == it->key.ends[1])
        return false;
    measure_gaps(lines, row, 0, at_source);
    measure_gaps(lines, row, 1, at_target);
    return 2 * (at_source[1] + at_target[0]) < at_source[0] + at_target[1];
}

bool
lines_find_namesake(const Lines *lines, uint32_t row)
{
    RowCursor cursor = lines_with_key(lines, lines_row(lines, row)->key);

    while (row_cursor_next(&cursor))
    {
        if (lines_row(lines, cursor.row)->hash != lines_row(lines, row)->hash)
            return true;
    }
    return false;
}

void
lines_prefetch(const Lines *lines, const RowKey *keys, uint32_t count)
{
    const LineSet *set = &lines->sets[0];
    uint32_t rows[PREFETCH_BATCH];

    for (uint32_t i = 0; i < count; i++)
        rows[i] = chains_first(&set->by_key, row_key_hash(keys[i]));
    for (int step = 0; step < 3; step++)
    {
        for (uint32_t i = 0; i < count; i++)
        {
            if (rows[i] != CHAIN_END)
            {
                __builtin_prefetch(&set->rows[rows[i]]);
                __builtin_prefetch(&set->rows[rows[i]].traits);
                __builtin_prefetch(&set->by_key.next[rows[i]]);
            }
        }
        for (uint32_t i = 0; i < count; i++)
        {
            if (rows[i] != CHAIN_END && set->rows[rows[i]].key.id == keys[i].id)
                __builtin_prefetch(set->ordinates + set->rows[rows[i]].first);
            else if (rows[i] != CHAIN_END)
                rows[i] = set->by_key.next[rows[i]];
        }
    }
}

typedef struct Window
{
    const Lines *lines;
    Position centre;
    Scale reach;
    ChunkVisitor visit;
    void *visitor;
    int set;
    double limit;
} Window;

static double
distance_from_window(void *window, Box box)
{
    const Window *self = window;
    Scale gap = box_gap(self->lines->frame, box, self->centre.x, self->centre.y);

    return gap.x > self->reach.x || gap.y > self->reach.y;
}

static void
visit_leaf(void *window, uint32_t leaf)
{
    Window *self = window;
    Chunk chunk = self->lines->sets[self->set].chunks[leaf];

    chunk.row += self->set == 1 ? self->lines->sets[0].row_count : 0;
    if (!lines_is_removed(self->lines, chunk.row) && !self->visit(self->visitor, chunk))
        self->limit = -1;
}

void
lines_visit_near(const Lines *lines, Position centre, Scale reach, ChunkVisitor visit, void *self)
{
    Window window = {lines, centre, reach, visit, self, 0, 0};

    for (; window.set < 2; window.set++)
        rtree_search(&lines->sets[window.set].tree, distance_from_window, &window.limit, visit_leaf,
                     &window);
}
