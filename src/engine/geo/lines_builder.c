#include "engine/geo/lines_builder.h"

#include <string.h>

#include "engine/base/vector.h"
#include "engine/geo/line_hash.h"

#define PHASE "indexing lines"

LineRow
line_row_make(RowKey key, Polyline line, int32_t srid, bool is_snappable)
{
    uint64_t hash = mix_bits(mix_bits(row_key_hash(key) + line_hash(line)) +
                             ((uint64_t) srid << 1 | is_snappable));

    return (LineRow){key, hash, 0, line.count, srid, line.has_z, line.has_m, is_snappable, 0};
}

bool
lines_builder_add(LinesBuilder *builder, LineRow row, const void *ordinates)
{
    Task *task = builder->task;
    size_t size = line_row_ordinates(&row);

    if (builder->row_count == MAX_VERTICES || size > UINT32_MAX - builder->ordinate_count)
        return task_fail(task, TASK_TOO_LARGE);
    builder->rows = task_reserve(task, builder->rows, builder->row_count + 1, sizeof(LineRow));
    builder->ordinates =
        task_reserve(task, builder->ordinates, builder->ordinate_count + size, sizeof(double));
    if (!task_ok(task))
        return false;

    row.first = builder->ordinate_count;
    builder->rows[builder->row_count++] = row;
    if (size == 0)
        return true;
    memcpy(builder->ordinates + row.first, ordinates, size * sizeof(double));
    builder->srids[0] = row.first == 0 ? row.srid : MIN_OF(builder->srids[0], row.srid);
    builder->srids[1] = row.first == 0 ? row.srid : MAX_OF(builder->srids[1], row.srid);
    builder->ordinate_count += size;
    return true;
}

/*
 * Round the points from `first` to `last`, with longitudes that go on across the end of their range
 */
static Box
box_of(const Frame *frame, Polyline line, uint32_t first, uint32_t last)
{
    Box box = EMPTY_BOX;
    double turns = 0;

    for (uint32_t i = first; i <= last && i < line.count; i++)
    {
        Position at = polyline_point(line, i);
        double before = polyline_point(line, i > first ? i - 1 : i).x;

        turns += frame_east(frame, before, at.x) - (at.x - before);
        box_include(&box, at.x + turns, at.y);
    }
    return box;
}

static uint32_t *
order_by_hash(const LinesBuilder *builder)
{
    int64_t *hashes = task_alloc(builder->task, builder->row_count, sizeof(int64_t));
    uint32_t *order;

    for (uint32_t i = 0; hashes != NULL && i < builder->row_count; i++)
        hashes[i] = (int64_t) (builder->rows[i].hash ^ UINT64_C(1) << 63);
    order = sort_positions_by_id(builder->task, hashes, builder->row_count);
    task_free(builder->task, hashes);
    return order;
}

/* Copies the builder's rows at some positions, in the order of where they begin. */
static bool
arrange_rows(const LinesBuilder *builder, const uint32_t *positions, uint32_t count,
             const Frame *frame, LineSet *set)
{
    Task *task = builder->task;
    Box *boxes = task_alloc(task, count, sizeof(Box));
    uint32_t *order;
    LineRow *rows;
    double *ordinates;

    if (!task_ok(task))
        return false;
    for (uint32_t i = 0; i < count; i++)
        boxes[i] = box_of(frame, row_line(&builder->rows[positions[i]], builder->ordinates), 0, 1);
    order = rtree_order(task, boxes, count);
    task_free(task, boxes);

    rows = task_alloc(task, count, sizeof(LineRow));
    ordinates = task_alloc(task, builder->ordinate_count, sizeof(double));
    *set = (LineSet){count, 0, rows, .ordinates = ordinates};
    for (uint32_t i = 0; i < count && task_ok(task) && task_step(task, PHASE, i, count); i++)
    {
        rows[i] = builder->rows[positions[order[i]]];
        memcpy(ordinates + set->ordinate_count, builder->ordinates + rows[i].first,
               line_row_ordinates(&rows[i]) * sizeof(double));
        rows[i].first = set->ordinate_count;
        set->ordinate_count += line_row_ordinates(&rows[i]);
    }
    task_free(task, order);
    return task_ok(task);
}

static bool
index_chunks(Task *task, const Frame *frame, LineSet *set)
{
    uint32_t count = 0;
    Chunk *chunks;
    Chunk *sorted;
    Box *boxes;
    uint32_t *order;

    for (uint32_t row = 0; row < set->row_count; row++)
        count += (set->rows[row].count + CHUNK_SEGMENTS - 2) / CHUNK_SEGMENTS;
    chunks = task_alloc(task, count, sizeof(Chunk));
    boxes = task_alloc(task, count, sizeof(Box));
    for (uint32_t row = 0, at = 0;
         row < set->row_count && task_ok(task) && task_step(task, PHASE, row, set->row_count);
         row++)
    {
        Polyline line = row_line(&set->rows[row], set->ordinates);

        for (uint32_t segment = 0; segment + 1 < line.count; segment += CHUNK_SEGMENTS)
        {
            chunks[at] = (Chunk){row, segment};
            boxes[at++] = box_of(frame, line, segment, segment + CHUNK_SEGMENTS);
        }
    }
    if (!task_ok(task))
        return false;

    order = rtree_order(task, boxes, count);
    set->chunks = sorted = task_alloc(task, count, sizeof(Chunk));
    if (!rtree_build(task, boxes, order, count, &set->tree))
        return false;
    for (uint32_t i = 0; i < count; i++)
        sorted[i] = chunks[order[i]];
    task_free(task, chunks);
    task_free(task, boxes);
    task_free(task, order);
    return true;
}

static uint64_t
hash_key(const void *rows, uint32_t row)
{
    return row_key_hash(((const LineRow *) rows)[row].key);
}

static uint64_t
hash_end(const void *rows, uint32_t end)
{
    return mix_bits((uint64_t) ((const LineRow *) rows)[end / 2].key.ends[end % 2]);
}

static bool
index_rows(Task *task, const Frame *frame, LineSet *set)
{
    return index_chunks(task, frame, set) &&
           chains_build(task, set->rows, set->row_count, hash_key, &set->by_key) &&
           chains_build(task, set->rows, 2 * set->row_count, hash_end, &set->by_end);
}

/* The first row with a key answers for all. */
static void
find_traits(Task *task, const Lines *lines)
{
    LineRow *rows = (LineRow *) lines->sets[0].rows;
    uint32_t count = lines->sets[0].row_count;

    for (uint32_t row = 0; row < count && task_step(task, PHASE, row, count); row++)
    {
        RowCursor first = lines_with_key(lines, rows[row].key);

        row_cursor_next(&first);
        if (first.row == row ? lines_find_namesake(lines, row)
                             : rows[first.row].traits & ROW_HAS_NAMESAKE)
            rows[row].traits |= ROW_HAS_NAMESAKE;
        if (lines_judge_direction(lines, row))
            rows[row].traits |= ROW_IS_BACKWARD;
    }
}

bool
lines_builder_finish(LinesBuilder *builder, Frame frame, Image *image)
{
    Task *task = builder->task;
    LinesSummary summary = {frame, builder->srids[1]};
    Lines lines = {&summary, .frame = &summary.frame};
    LineSet *set = &lines.sets[0];
    uint32_t *order = order_by_hash(builder);
    ImageWriter writer = {0};

    if (!arrange_rows(builder, order, builder->row_count, &frame, set))
        return false;
    task_free(task, order);
    task_free(task, builder->rows);
    task_free(task, builder->ordinates);
    if (!index_rows(task, &frame, set))
        return false;
    find_traits(task, &lines);

    lines_write(&lines, &writer);
    if (!image_assemble(task, &writer, image))
        return false;
    task_keep_only(task, image->bytes);
    return true;
}

/* Adds so many stored rows like this one to the removed.  False if there are fewer. */
static bool
remove_stored(Task *task, const Lines *stored, const LineRow *row, uint32_t count, Vector *removed)
{
    RowCursor cursor = lines_with_key(stored, row->key);

    while (count > 0 && row_cursor_next(&cursor))
        count -= lines_row(stored, cursor.row)->hash == row->hash &&
                 vector_push(removed, task, cursor.row);
    return count == 0;
}

/* Matches the rows that have gone with equal ones that have come, and else with stored ones. */
static bool
sum_up(const Lines *stored, const LinesBuilder *come, const LinesBuilder *gone, Vector *added,
       Vector *removed)
{
    Task *task = come->task;
    const uint32_t *come_order = order_by_hash(come);
    const uint32_t *gone_order = order_by_hash(gone);
    uint32_t next = 0;

    for (uint32_t i = 0; i < gone->row_count && task_ok(task);)
    {
        const LineRow *row = &gone->rows[gone_order[i]];
        uint32_t unmatched = 0;

        for (; next < come->row_count && come->rows[come_order[next]].hash < row->hash; next++)
            vector_push(added, task, come_order[next]);
        for (; i < gone->row_count && gone->rows[gone_order[i]].hash == row->hash; i++)
        {
            bool is_matched =
                next < come->row_count && come->rows[come_order[next]].hash == row->hash;

            next += is_matched;
            unmatched += !is_matched;
        }
        if (!remove_stored(task, stored, row, unmatched, removed))
            return false;
    }
    for (; next < come->row_count && task_ok(task); next++)
        vector_push(added, task, come_order[next]);
    return task_ok(task);
}

static void
touch(bool *is_touched, const LineRow *row)
{
    for (int end = 0; end < 2; end++)
        is_touched[mix_bits((uint64_t) row->key.ends[end]) % TOUCH_FILTER_SIZE] = true;
}

bool
lines_apply(const Lines *stored, const LinesBuilder *come, const LinesBuilder *gone, Lines *result)
{
    Task *task = come->task;
    int64_t srid = stored->frame->srid;
    bool *is_touched = task_alloc_zero(task, TOUCH_FILTER_SIZE, sizeof(bool));
    Vector added = {0};
    Vector removed = {0};

    *result = *stored;
    if (stored->summary->other_srid != srid ||
        (come->ordinate_count > 0 && (come->srids[0] != srid || come->srids[1] != srid)) ||
        !sum_up(stored, come, gone, &added, &removed) ||
        !arrange_rows(come, added.items, added.count, stored->frame, &result->sets[1]) ||
        !index_rows(task, stored->frame, &result->sets[1]))
        return false;

    for (uint32_t i = 0; i < added.count; i++)
        touch(is_touched, &result->sets[1].rows[i]);
    for (uint32_t i = 0; i < removed.count; i++)
        touch(is_touched, lines_row(stored, removed.items[i]));
    result->removed_count = sort_distinct(removed.items, removed.count);
    result->removed = removed.items;
    result->is_touched = is_touched;
    return true;
}
