/*
 * A set of numbers that gives up its least one first: a tree of bits, three levels deep.
 *
 * Neither operation has a branch that could be mispredicted, which is where a heap of a few dozen
 * entries spends its time.  Zeroed memory is an empty queue, and whoever uses one leaves it so.
 */
#ifndef BYWAY_BIT_QUEUE_H
#define BYWAY_BIT_QUEUE_H

#include "engine/base/task.h"

#define BIT_QUEUE_LEVELS 3
#define BIT_QUEUE_EMPTY UINT32_MAX

typedef struct BitQueue
{
    uint64_t *levels[BIT_QUEUE_LEVELS]; /* above the first, a bit for each word that is not 0 */
    uint32_t root_count;                /* the words of the last level */
} BitQueue;

/* For numbers below `count`.  The task keeps the memory until it ends. */
static inline bool
bit_queue_init(BitQueue *queue, Task *task, uint32_t count)
{
    for (int level = 0; level < BIT_QUEUE_LEVELS; level++)
    {
        count = count / 64 + 1;
        queue->levels[level] = task_alloc_zero(task, count, sizeof(uint64_t));
    }
    queue->root_count = count;
    return task_ok(task);
}

/* The number may be there already. */
static ALWAYS_INLINE void
bit_queue_add(BitQueue queue, uint32_t number)
{
    queue.levels[0][number >> 6] |= UINT64_C(1) << (number % 64);
    queue.levels[1][number >> 12] |= UINT64_C(1) << ((number >> 6) % 64);
    queue.levels[2][number >> 18] |= UINT64_C(1) << ((number >> 12) % 64);
}

/* Takes out the least number, which the caller knows not to be below `bound`, or finds it empty. */
static ALWAYS_INLINE uint32_t
bit_queue_take(BitQueue queue, uint32_t bound)
{
    uint32_t root = bound >> 18;
    uint32_t branch;
    uint32_t leaf;
    uint32_t number;

    while (queue.levels[2][root] == 0)
    {
        if (++root == queue.root_count)
            return BIT_QUEUE_EMPTY;
    }
    branch = root * 64 + __builtin_ctzll(queue.levels[2][root]);
    leaf = branch * 64 + __builtin_ctzll(queue.levels[1][branch]);
    number = leaf * 64 + __builtin_ctzll(queue.levels[0][leaf]);

    /* x & (x - 1) lacks the lowest bit of x. */
    queue.levels[0][leaf] &= queue.levels[0][leaf] - 1;
    queue.levels[1][branch] &= queue.levels[1][branch] - (queue.levels[0][leaf] == 0);
    queue.levels[2][root] &= queue.levels[2][root] - (queue.levels[1][branch] == 0);
    return number;
}

#endif
