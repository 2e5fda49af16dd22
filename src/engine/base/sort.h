/*
 * Sorting and searching, for the cases in which qsort() is too slow or cannot be stopped.
 */
#ifndef BYWAY_SORT_H
#define BYWAY_SORT_H

#include "engine/base/task.h"

/*
 * For grouping by counting.  Given the size of group g in first[g + 1] and 0 in first[0], leaves
 * its start there; placing each item at first[g + 1]++ then completes the array.
 */
extern void sizes_to_starts(uint32_t *first, uint32_t group_count);

/* The positions 0 to count - 1 by increasing id, equal ones in order.  The task owns them. */
extern uint32_t *sort_positions_by_id(Task *task, const int64_t *ids, uint32_t count);

/* Sorts a few numbers and drops the repeats.  Returns how many are left. */
extern uint32_t sort_distinct(uint32_t *numbers, uint32_t count);

/* In a sorted array, the position of the first number that is not below `wanted`. */
static inline uint32_t
sorted_position(const uint32_t *numbers, uint32_t count, uint32_t wanted)
{
    uint32_t low = 0;

    while (count > 1)
    {
        low += numbers[low + count / 2 - 1] < wanted ? count / 2 : 0;
        count -= count / 2;
    }
    return low + (count == 1 && numbers[low] < wanted);
}

/* The same for any order: `is_before` is an expression in `at`, true up to some position. */
#define FIRST_POSITION_AFTER(result, count, at, is_before)                                         \
    do                                                                                             \
    {                                                                                              \
        uint32_t end_ = (count);                                                                   \
                                                                                                   \
        for ((result) = 0; (result) < end_;)                                                       \
        {                                                                                          \
            uint32_t at = (result) + (end_ - (result)) / 2; /* NOLINT(bugprone-macro-*) */         \
                                                                                                   \
            if (is_before)                                                                         \
                (result) = (at) + 1;                                                               \
            else                                                                                   \
                end_ = (at);                                                                       \
        }                                                                                          \
    } while (0)

static inline bool
sorted_contains(const uint32_t *numbers, uint32_t count, uint32_t wanted)
{
    uint32_t position = sorted_position(numbers, count, wanted);

    return position < count && numbers[position] == wanted;
}

#endif
