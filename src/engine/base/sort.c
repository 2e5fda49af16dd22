#include "engine/base/sort.h"

#include <stdlib.h>

#define DIGIT_BITS 11
#define DIGITS (1 << DIGIT_BITS)

void
sizes_to_starts(uint32_t *first, uint32_t group_count)
{
    uint32_t start = 0;

    for (uint32_t group = 0; group < group_count; group++)
    {
        uint32_t size = first[group + 1];

        first[group + 1] = start;
        start += size;
    }
}

static uint32_t
digit_of(int64_t id, int64_t least, int shift)
{
    return (((uint64_t) id - (uint64_t) least) >> shift) % DIGITS;
}

/* A radix sort from the lowest digit up, over as many digits as the ids differ in. */
uint32_t *
sort_positions_by_id(Task *task, const int64_t *ids, uint32_t count)
{
    uint32_t *order = task_alloc(task, count, sizeof(uint32_t));
    uint32_t *spare = task_alloc(task, count, sizeof(uint32_t));
    int64_t least = INT64_MAX;
    int64_t most = INT64_MIN;

    if (!task_ok(task))
        return NULL;

    for (uint32_t i = 0; i < count; i++)
    {
        order[i] = i;
        least = MIN_OF(least, ids[i]);
        most = MAX_OF(most, ids[i]);
    }
    for (int shift = 0; shift < 64 && ((uint64_t) most - (uint64_t) least) >> shift != 0;
         shift += DIGIT_BITS)
    {
        uint32_t first[DIGITS + 1] = {0};
        uint32_t *sorted = spare;

        if (!task_proceed(task, "sorting", 0))
            return NULL;
        for (uint32_t i = 0; i < count; i++)
            first[digit_of(ids[i], least, shift) + 1]++;
        sizes_to_starts(first, DIGITS);
        for (uint32_t i = 0; i < count; i++)
            sorted[first[digit_of(ids[order[i]], least, shift) + 1]++] = order[i];
        spare = order;
        order = sorted;
    }
    task_free(task, spare);
    return order;
}

static int
compare_numbers(const void *left, const void *right)
{
    return COMPARE(*(const uint32_t *) left, *(const uint32_t *) right);
}

uint32_t
sort_distinct(uint32_t *numbers, uint32_t count)
{
    uint32_t kept = 0;

    if (count > 1)
        qsort(numbers, count, sizeof(uint32_t), compare_numbers);
    for (uint32_t i = 0; i < count; i++)
    {
        if (kept == 0 || numbers[kept - 1] != numbers[i])
            numbers[kept++] = numbers[i];
    }
    return kept;
}
