#include "engine/base/task.h"

#include <string.h>

/* Precedes each allocation, and links it into its task's list. */
typedef struct TaskBlock
{
    struct TaskBlock *next;
    struct TaskBlock **referrer;
    size_t size;
} TaskBlock;

static TaskBlock *
block_of(void *memory)
{
    return (TaskBlock *) memory - 1;
}

void
task_begin(Task *task, Host *host, size_t memory_limit)
{
    *task = (Task){.host = host,
                   .status = TASK_OK,
                   .memory_limit = memory_limit,
                   .thread_limit = 1,
                   .simd = simd_best_level()};
}

void
task_begin_within(Task *part, const Task *parent)
{
    *part = *parent;
    part->blocks = NULL;
}

bool
task_end_within(Task *part, Task *parent)
{
    task_end(part);
    return task_ok(part) || task_fail(parent, part->status);
}

void
task_end(Task *task)
{
    while (task->blocks != NULL)
        task_free(task, task->blocks + 1);
}

bool
task_fail(Task *task, TaskStatus status)
{
    if (task_ok(task))
        task->status = status;
    return false;
}

bool
task_proceed(Task *task, const char *phase, double done)
{
    return task_ok(task) &&
           (task->host->proceed(task->host, phase, done) || task_fail(task, TASK_STOPPED));
}

static void *
allocate(Task *task, size_t count, size_t item_size, bool zeroed)
{
    size_t size;
    TaskBlock *block;

    if (__builtin_mul_overflow(count, item_size, &size) || size > SIZE_MAX / 2 ||
        size > task->memory_limit - task->memory_used)
        task_fail(task, TASK_MEMORY_LIMIT);
    if (!task_ok(task))
        return NULL;

    block = task->host->allocate(task->host, sizeof(TaskBlock) + size, zeroed);
    if (block == NULL)
    {
        task_fail(task, TASK_NO_MEMORY);
        return NULL;
    }

    *block = (TaskBlock){.next = task->blocks, .referrer = &task->blocks, .size = size};
    if (block->next != NULL)
        block->next->referrer = &block->next;
    task->blocks = block;
    task->memory_used += size;
    return block + 1;
}

void *
task_alloc(Task *task, size_t count, size_t item_size)
{
    return allocate(task, count, item_size, false);
}

void *
task_alloc_zero(Task *task, size_t count, size_t item_size)
{
    return allocate(task, count, item_size, true);
}

void *
task_resize(Task *task, void *array, size_t count, size_t item_size)
{
    void *resized = task_alloc(task, count, item_size);

    if (resized == NULL)
        return array;
    if (array != NULL)
        memcpy(resized, array, MIN_OF(block_of(array)->size, count * item_size));
    task_free(task, array);
    return resized;
}

void *
task_reserve(Task *task, void *array, size_t count, size_t item_size)
{
    if (array != NULL && count * item_size <= block_of(array)->size)
        return array;
    return task_resize(task, array, count + count / 2 + 16, item_size);
}

void
task_free(Task *task, void *memory)
{
    TaskBlock *block;

    if (memory == NULL)
        return;

    block = block_of(memory);
    *block->referrer = block->next;
    if (block->next != NULL)
        block->next->referrer = block->referrer;
    task->memory_used -= block->size;
    task->host->release(task->host, block, sizeof(TaskBlock) + block->size);
}

void
task_keep_only(Task *task, const void *memory)
{
    for (TaskBlock *block = task->blocks, *next; block != NULL; block = next)
    {
        next = block->next;
        if (block + 1 != memory)
            task_free(task, block + 1);
    }
}
