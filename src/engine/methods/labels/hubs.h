/*
 * Hub labels as they lie in an image.
 *
 * A label starts on a cache line, and has a header, the costs of its top hubs, and blocks with the
 * other hubs.  Top hubs are the few hundred highest of the hierarchy.  Distant vertices have only
 * those in common, so they get the shortest form, a bit each, and the first lines.  The very
 * highest are "fixed": they have their places in every label, whether or not it lists them.  The
 * header also tells roughly where the other hubs lie, so that most queries need not read them.
 *
 * Costs are narrow, 32 bits wide, if all are whole numbers that fit, and otherwise doubles.
 */
#ifndef BYWAY_HUBS_H
#define BYWAY_HUBS_H

#include "engine/graph/adjacency.h"

#define TOP_WORDS 6
#define MAX_TOP_HUBS (64 * TOP_WORDS)
#define CELL_COUNT 64
#define BLOCK_HUBS 8
#define FIXED_BYTES 128

/* Narrow costs are below the limit.  A sum is below the infinity just if it has no such term. */
#define NARROW_LIMIT (UINT32_C(1) << 30)
#define NARROW_INFINITY (2 * NARROW_LIMIT - 1)

/* One cache line.  Further lines of a label count as headers too, for addressing. */
typedef struct HubLabel
{
    uint64_t top[TOP_WORDS]; /* bit i stands for the rank that is i below the highest */
    uint64_t cells;          /* a bit for each part of the graph that has one of the other hubs */
    uint16_t top_count;
    uint16_t place_count; /* for the costs of the fixed hubs, and then of the further top hubs */
    uint32_t other_count;
} HubLabel;

/* The labels of one direction */
typedef struct LabelStore
{
    const uint32_t *starts; /* by vertex: a position in `lines` */
    const HubLabel *lines;
    uint32_t line_count;
} LabelStore;

typedef struct Hubs
{
    const uint32_t *is_narrow;
    LabelStore stores[2]; /* by Direction; the same if the graph is symmetric */
} Hubs;

static ALWAYS_INLINE size_t
cost_size(bool narrow)
{
    return narrow ? sizeof(uint32_t) : sizeof(Cost);
}

static ALWAYS_INLINE uint32_t
fixed_count(bool narrow)
{
    return FIXED_BYTES / cost_size(narrow);
}

/* One word of a label's top hubs, without the fixed ones */
static ALWAYS_INLINE uint64_t
further_hubs(const HubLabel *label, bool narrow, uint32_t word)
{
    return label->top[word] & (word == 0 ? UINT64_MAX << fixed_count(narrow) : UINT64_MAX);
}

static ALWAYS_INLINE size_t
blocks_for(uint32_t hub_count)
{
    return ((size_t) hub_count + BLOCK_HUBS - 1) / BLOCK_HUBS;
}

/*
 * A block has the ranks of its hubs, in increasing order, and then their costs.  The last is
 * padded with NO_VERTEX.
 */
static ALWAYS_INLINE size_t
block_size(bool narrow)
{
    return BLOCK_HUBS * (sizeof(Vertex) + cost_size(narrow));
}

/* From the start of the label, in bytes */
static ALWAYS_INLINE size_t
block_offset(const HubLabel *label, bool narrow, size_t block)
{
    return sizeof(HubLabel) + blocks_for(label->place_count) * BLOCK_HUBS * cost_size(narrow) +
           block * block_size(narrow);
}

static inline size_t
label_lines(const HubLabel *label, bool narrow)
{
    size_t size = block_offset(label, narrow, blocks_for(label->other_count));

    return (size + sizeof(HubLabel) - 1) / sizeof(HubLabel);
}

static ALWAYS_INLINE const Vertex *
label_block(const HubLabel *label, bool narrow, size_t block)
{
    return (const Vertex *) ((const char *) label + block_offset(label, narrow, block));
}

static ALWAYS_INLINE Cost
cost_at(const void *costs, bool narrow, size_t position)
{
    return narrow ? ((const uint32_t *) costs)[position] : ((const Cost *) costs)[position];
}

static ALWAYS_INLINE const HubLabel *
label_of(const LabelStore *store, Vertex vertex)
{
    return store->lines + store->starts[vertex];
}

/* Returns false to end the visit. */
typedef bool (*HubVisitor)(void *context, Vertex hub, Cost cost);

/* Visits a label's hubs, of a hierarchy with so many ranks.  False if the visitor has ended it. */
static ALWAYS_INLINE bool
label_visit(const HubLabel *label, bool narrow, uint32_t rank_count, HubVisitor visit,
            void *context)
{
    uint32_t place = fixed_count(narrow);

    for (uint32_t word = 0; word < TOP_WORDS; word++)
    {
        for (uint64_t bits = label->top[word]; bits != 0; bits &= bits - 1)
        {
            uint32_t bit = word * 64 + __builtin_ctzll(bits);

            if (!visit(context, rank_count - 1 - bit,
                       cost_at(label + 1, narrow, bit < fixed_count(narrow) ? bit : place++)))
                return false;
        }
    }
    for (uint32_t i = 0; i < label->other_count; i++)
    {
        const Vertex *block = label_block(label, narrow, i / BLOCK_HUBS);

        if (!visit(context, block[i % BLOCK_HUBS],
                   cost_at(block + BLOCK_HUBS, narrow, i % BLOCK_HUBS)))
            return false;
    }
    return true;
}

extern void hubs_write(const Hubs *hubs, uint32_t vertex_count, ImageWriter *writer);
extern void hubs_read(Hubs *hubs, uint32_t vertex_count, ImageReader *reader);
extern bool hubs_check(const Hubs *hubs, uint32_t vertex_count);

#endif
