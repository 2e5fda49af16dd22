#include "engine/methods/arcflags/flags.h"

#include <string.h>

#define PHASE "compressing the flags"
#define NO_PATTERN UINT32_MAX

bool
bit_table_init(BitTable *table, Task *task, uint32_t rows, uint32_t bits)
{
    table->row_words = bits / 64 + 1;
    table->words = task_alloc_zero(task, rows * table->row_words, sizeof(uint64_t));
    return task_ok(task);
}

/*
 * Splits each class of arcs by one more flag, and returns the new number of classes.  They are
 * numbered in the order of their first arcs.
 */
static uint32_t
refine(uint32_t *patterns, uint32_t arc_count, uint32_t count, const uint64_t *row,
       uint32_t *successors)
{
    uint32_t new_count = 0;

    memset(successors, 0xff, 2 * (size_t) count * sizeof(uint32_t));
    for (uint32_t arc = 0; arc < arc_count; arc++)
    {
        uint32_t *successor = &successors[2 * (size_t) patterns[arc] + bit_is_set(row, arc)];

        if (*successor == NO_PATTERN)
            *successor = new_count++;
        patterns[arc] = *successor;
    }
    return new_count;
}

bool
flags_compress(Task *task, const BitTable *by_arc, uint32_t rows, uint32_t arc_count,
               ArcFlags *flags)
{
    uint32_t *patterns = task_alloc_zero(task, arc_count, sizeof(uint32_t));
    uint32_t *scratch = task_alloc(task, arc_count + 1, 2 * sizeof(uint32_t));
    uint32_t count = 1;

    for (uint32_t row = 0; row < rows && task_proceed(task, PHASE, 0.8 * row / rows); row++)
        count = refine(patterns, arc_count, count, bit_row(by_arc, row), scratch);
    if (!bit_table_init(&flags->table, task, rows, count))
        return false;

    /* Each pattern is copied from its first arc. */
    for (uint32_t arc = arc_count; arc-- > 0;)
        scratch[patterns[arc]] = arc;
    for (uint32_t row = 0; row < rows && task_proceed(task, PHASE, 0.8 + 0.2 * row / rows); row++)
    {
        for (uint32_t i = 0; i < count; i++)
            bit_row(&flags->table, row)[i / 64] |=
                (uint64_t) bit_is_set(bit_row(by_arc, row), scratch[i]) << (i % 64);
    }

    flags->patterns = patterns;
    task_free(task, scratch);
    return task_ok(task);
}

void
flags_write(const ArcFlags *flags, const Adjacency *adjacency, const Partition *partition,
            ImageWriter *writer)
{
    image_write(writer, flags->patterns, adjacency->arc_count, sizeof(uint32_t));
    image_write(writer, flags->table.words, flag_count(partition) * flags->table.row_words,
                sizeof(uint64_t));
}

void
flags_read(ArcFlags *flags, const Adjacency *adjacency, const Partition *partition,
           ImageReader *reader)
{
    uint32_t rows = partition->size != NULL ? flag_count(partition) : 0;
    uint32_t row_words;

    flags->patterns = image_read(reader, adjacency->arc_count, sizeof(uint32_t));
    flags->table.words = (uint64_t *) image_read_counted(reader, &row_words,
                                                         (rows > 0 ? rows : 1) * sizeof(uint64_t));
    flags->table.row_words = row_words;
}

bool
flags_check(const ArcFlags *flags, const Adjacency *adjacency)
{
    for (uint32_t arc = 0; arc < adjacency->arc_count; arc++)
    {
        if (flags->patterns[arc] / 64 >= flags->table.row_words)
            return false;
    }
    return true;
}
