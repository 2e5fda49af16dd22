/*
 * The flags of one adjacency's arcs, as they lie in an image.
 *
 * An arc has a flag for each region, and after those one for each subregion of its tail's region.
 * Most arcs share their pattern of flags with many others, so each pattern is stored once.  The
 * table is laid out by flag, not by pattern: a query asks for one flag only, whose few kilobytes
 * then stay in the cache.
 */
#ifndef BYWAY_FLAGS_H
#define BYWAY_FLAGS_H

#include "engine/methods/partition/partition.h"
#include "engine/search/search.h"

/* Rows of bits, each of whole words */
typedef struct BitTable
{
    uint64_t *words;
    size_t row_words;
} BitTable;

typedef struct ArcFlags
{
    const uint32_t *patterns; /* by arc */
    BitTable table;           /* a row for each flag, with a bit for each pattern */
} ArcFlags;

static inline uint64_t *
bit_row(const BitTable *table, uint32_t row)
{
    return table->words + row * table->row_words;
}

static inline bool
bit_is_set(const uint64_t *row, uint32_t bit)
{
    return (row[bit / 64] >> (bit % 64)) & 1;
}

static inline uint32_t
flag_count(const Partition *partition)
{
    return partition->size->regions + partition->size->subregions;
}

/* All zeros. */
extern bool bit_table_init(BitTable *table, Task *task, uint32_t rows, uint32_t bits);

/* Makes the flags from a table with a bit for each arc.  They belong to the task. */
extern bool flags_compress(Task *task, const BitTable *by_arc, uint32_t rows, uint32_t arc_count,
                           ArcFlags *flags);

extern void flags_write(const ArcFlags *flags, const Adjacency *adjacency,
                        const Partition *partition, ImageWriter *writer);

/* Only flags_check() can say whether the result is of any use. */
extern void flags_read(ArcFlags *flags, const Adjacency *adjacency, const Partition *partition,
                       ImageReader *reader);
extern bool flags_check(const ArcFlags *flags, const Adjacency *adjacency);

/* Like search_scan(), but only for the arcs that are flagged in two rows, which may be the same. */
static ALWAYS_INLINE void
flags_scan(Search *search, Direction direction, const Adjacency *adjacency, const ArcFlags *flags,
           const uint64_t *row, const uint64_t *second_row, Vertex vertex)
{
    Frontier *frontier = &search->frontiers[direction];
    Cost cost = frontier_cost(frontier, vertex);

    for_each_arc (arc, adjacency, vertex)
    {
        uint32_t pattern = flags->patterns[arc->position];

        if (bit_is_set(row, pattern) && bit_is_set(second_row, pattern))
        {
            frontier_relax(frontier, arc->head, cost + arc->cost, vertex);
            search->relaxed++;
        }
    }
}

#endif
