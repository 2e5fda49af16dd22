/*
 * A list of 32-bit numbers that grows in the memory of a task.  Start with all zeros.
 */
#ifndef BYWAY_VECTOR_H
#define BYWAY_VECTOR_H

#include "engine/base/task.h"

typedef struct Vector
{
    uint32_t *items;
    uint32_t count;
    uint32_t room;
} Vector;

/* Makes room for `count` in all.  False if the task has failed. */
static inline bool
vector_reserve(Vector *vector, Task *task, uint32_t count)
{
    if (count <= vector->room)
        return true;
    count = (uint32_t) MIN_OF(MAX_OF(count, 2 * (uint64_t) vector->room + 16), UINT32_MAX);
    vector->items = task_resize(task, vector->items, count, sizeof(uint32_t));
    vector->room = task_ok(task) ? count : vector->room;
    return task_ok(task);
}

static ALWAYS_INLINE bool
vector_push(Vector *vector, Task *task, uint32_t number)
{
    if (vector->count == vector->room && !vector_reserve(vector, task, vector->count + 1))
        return false;
    vector->items[vector->count++] = number;
    return true;
}

/* Reverses the items from position `first` on. */
static inline void
vector_reverse_from(Vector *vector, uint32_t first)
{
    for (uint32_t end = vector->count; first + 1 < end; first++, end--)
    {
        uint32_t number = vector->items[first];

        vector->items[first] = vector->items[end - 1];
        vector->items[end - 1] = number;
    }
}

#endif
