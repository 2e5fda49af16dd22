/*
 * The lines of an edge table with their spatial index: a read-only view of an image, perhaps with a
 * few later changes.
 *
 * They know nothing of costs, so a change of cost leaves them as they are.  roadmap.h brings them
 * together with a graph.
 */
#ifndef BYWAY_LINES_H
#define BYWAY_LINES_H

#include "engine/base/chains.h"
#include "engine/geo/polyline.h"
#include "engine/geo/rtree.h"
#include "engine/graph/graph.h"

#define NO_ROW UINT32_MAX

/* What the graph knows an edge by */
typedef struct RowKey
{
    int64_t id;
    int64_t ends[2]; /* source and target */
} RowKey;

/* Has no padding, and is part of the formats of images and of the change log. */
typedef struct LineRow
{
    RowKey key;
    uint64_t hash;  /* of the key, the line and whether it is snappable */
    uint32_t first; /* of its ordinates */
    uint32_t count; /* of its points; 0 if it has no line */
    int32_t srid;
    uint8_t has_z;
    uint8_t has_m;
    uint8_t is_snappable;
    uint8_t traits; /* as of the image */
} LineRow;

/* What a row is like among the others */
enum
{
    ROW_IS_BACKWARD =
        1 << 0, /* going by where its neighbours meet it, it is drawn from the target */
    ROW_HAS_NAMESAKE = 1 << 1 /* another has its key, and is not the same */
};

/* A leaf of the spatial index: up to CHUNK_SEGMENTS of a row's segments */
typedef struct Chunk
{
    uint32_t row;
    uint32_t segment;
} Chunk;

#define CHUNK_SEGMENTS 4

/* Rows that are near each other are mostly near in the arrays too. */
typedef struct LineSet
{
    uint32_t row_count;
    uint32_t ordinate_count;
    const LineRow *rows;
    const double *ordinates;
    Chains by_key;
    Chains by_end; /* of 2 * row + end, by the id of that vertex */
    const Chunk *chunks;
    RTree tree;
} LineSet;

typedef struct LinesSummary
{
    Frame frame;        /* of the lowest SRID */
    int64_t other_srid; /* the highest; unless it is the same, the lines are of no use */
} LinesSummary;

#define TOUCH_FILTER_SIZE 16384

typedef struct Lines
{
    const LinesSummary *summary;
    const Frame *frame;
    LineSet
        sets[2]; /* those of the image, and those that have come since; numbered in that order */
    uint32_t removed_count;
    const uint32_t *removed; /* in order: rows of the image that have gone */
    const bool
        *is_touched; /* NULL, or by a hash of a vertex id: may a row have come or gone there? */
} Lines;

/* Its view is a Lines, and it is derived from no graph. */
extern const ImageKind lines_image_kind;

extern void lines_write(const Lines *lines, ImageWriter *writer);

extern uint64_t row_key_hash(RowKey key);

static inline bool
row_key_equals(RowKey a, RowKey b)
{
    return a.id == b.id && a.ends[0] == b.ends[0] && a.ends[1] == b.ends[1];
}

static inline uint32_t
lines_row_count(const Lines *lines)
{
    return lines->sets[0].row_count + lines->sets[1].row_count;
}

static inline const LineRow *
lines_row(const Lines *lines, uint32_t row)
{
    uint32_t stored = lines->sets[0].row_count;

    return row < stored ? &lines->sets[0].rows[row] : &lines->sets[1].rows[row - stored];
}

static inline size_t
line_row_ordinates(const LineRow *row)
{
    return row->count * polyline_stride((Polyline){NULL, 0, row->has_z != 0, row->has_m != 0});
}

/* Is it safe to use, with these ordinates? */
extern bool line_row_is_sound(const LineRow *row, const double *ordinates, uint32_t ordinate_count);

static inline Polyline
row_line(const LineRow *row, const double *ordinates)
{
    return (Polyline){row->count > 0 ? ordinates + row->first : ordinates, row->count,
                      row->has_z != 0, row->has_m != 0};
}

/* As it is drawn */
static inline Polyline
lines_line(const Lines *lines, uint32_t row)
{
    return row_line(lines_row(lines, row), lines->sets[row >= lines->sets[0].row_count].ordinates);
}

static inline bool
lines_is_removed(const Lines *lines, uint32_t row)
{
    return lines->removed_count > 0 && sorted_contains(lines->removed, lines->removed_count, row);
}

/* Round all lines, those that have gone too */
extern Box lines_bounds(const Lines *lines);

/* Goes through the rows that have a key, or those that end at a vertex. */
typedef struct RowCursor
{
    const Lines *lines;
    RowKey key; /* for a vertex, its id is that of the vertex */
    bool is_by_end;
    int set;
    uint32_t next;

    uint32_t row;
    int end; /* for a vertex: which of the row's it is */
} RowCursor;

extern RowCursor lines_with_key(const Lines *lines, RowKey key);
extern RowCursor lines_at_vertex(const Lines *lines, int64_t vertex_id);
extern bool row_cursor_next(RowCursor *cursor);

#define PREFETCH_BATCH 32

/* Has the processor fetch what a batch of keys lead to, all at once. */
extern void lines_prefetch(const Lines *lines, const RowKey *keys, uint32_t count);

/* These two do without what is stored. */
extern bool lines_judge_direction(const Lines *lines, uint32_t row);
extern bool lines_find_namesake(const Lines *lines, uint32_t row);

/* May changes have outdated a row's traits? */
static inline bool
lines_is_touched(const Lines *lines, uint32_t row)
{
    const int64_t *ends = lines_row(lines, row)->key.ends;

    return lines->is_touched != NULL &&
           (lines->is_touched[mix_bits((uint64_t) ends[0]) % TOUCH_FILTER_SIZE] ||
            lines->is_touched[mix_bits((uint64_t) ends[1]) % TOUCH_FILTER_SIZE]);
}

static inline bool
lines_is_backward(const Lines *lines, uint32_t row)
{
    return lines_is_touched(lines, row) ? lines_judge_direction(lines, row)
                                        : (lines_row(lines, row)->traits & ROW_IS_BACKWARD) != 0;
}

static inline bool
lines_has_namesake(const Lines *lines, uint32_t row)
{
    return lines_is_touched(lines, row) ? lines_find_namesake(lines, row)
                                        : (lines_row(lines, row)->traits & ROW_HAS_NAMESAKE) != 0;
}

/*
 * Calls `visit` for the chunks that may come within so much of a position in x and y, until it is
 * false.
 */
typedef bool (*ChunkVisitor)(void *self, Chunk chunk);
extern void lines_visit_near(const Lines *lines, Position centre, Scale reach, ChunkVisitor visit,
                             void *self);

#endif
