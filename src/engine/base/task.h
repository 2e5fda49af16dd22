/*
 * The engine's only contact with the outside.
 *
 * The host supplies memory and says when to stop.  A task is one piece of work done for a host: it
 * owns the memory allocated through it and remembers the first thing that went wrong.  So a
 * function can allocate several arrays, test task_ok() once, and return false without cleaning up.
 */
#ifndef BYWAY_TASK_H
#define BYWAY_TASK_H

#include "engine/base/simd.h"

typedef enum TaskStatus
{
    TASK_OK,
    TASK_STOPPED,      /* the host said so */
    TASK_NO_MEMORY,    /* the host had none */
    TASK_MEMORY_LIMIT, /* the task would have passed its limit */
    TASK_TOO_LARGE,    /* more vertices or arcs than 32 bits can number */
    TASK_NEGATIVE_CYCLE,
    TASK_DAMAGED /* an image contradicts itself */
} TaskStatus;

/* A host embeds this as its first member.  The functions must return: no longjmp. */
typedef struct Host
{
    void *(*allocate)(struct Host *host, size_t size, bool zeroed); /* NULL if there is none */
    void (*release)(struct Host *host, void *memory, size_t size);

    /* May the work go on?  `done` runs from 0 to 1 within a phase.  Called often. */
    bool (*proceed)(struct Host *host, const char *phase, double done);
} Host;

typedef struct Task
{
    Host *host;
    TaskStatus status;
    size_t memory_used;
    size_t memory_limit;
    uint32_t thread_limit; /* 1 unless the host raises it */
    SimdLevel simd;        /* the best there is unless the host lowers it */
    struct TaskBlock *blocks;
} Task;

extern void task_begin(Task *task, Host *host, size_t memory_limit);

/* Releases everything that the task still owns. */
extern void task_end(Task *task);

/*
 * A part of a task, with memory that goes all at once when it ends.  The parent must not allocate
 * meanwhile.  It takes over any failure, and task_end_within() tells whether it is still ok.
 */
extern void task_begin_within(Task *part, const Task *parent);
extern bool task_end_within(Task *part, Task *parent);

/* Room for `count` items, or NULL if the task has failed, now or earlier. */
extern void *task_alloc(Task *task, size_t count, size_t item_size);
extern void *task_alloc_zero(Task *task, size_t count, size_t item_size);

/*
 * Returns `array`, or a larger copy that replaces it, with room for `count` items; `array` may be
 * NULL at first.  On failure it returns `array` as it was, so test task_ok().
 */
extern void *task_reserve(Task *task, void *array, size_t count, size_t item_size);

/* The same, but always a copy, with room for just so many */
extern void *task_resize(Task *task, void *array, size_t count, size_t item_size);

/* Releases one allocation early.  NULL is allowed. */
extern void task_free(Task *task, void *memory);

/* Releases all allocations but one. */
extern void task_keep_only(Task *task, const void *memory);

/* Reports progress.  False once the task has failed or the host wants it stopped. */
extern bool task_proceed(Task *task, const char *phase, double done);

/* Records a failure, unless there is an earlier one, and returns false. */
extern bool task_fail(Task *task, TaskStatus status);

static inline bool
task_ok(const Task *task)
{
    return task->status == TASK_OK;
}

/* task_proceed() for a loop of cheap steps: asks the host only now and then. */
static inline bool
task_step(Task *task, const char *phase, uint64_t step, uint64_t step_count)
{
    return step % 4096 != 4095 || task_proceed(task, phase, (double) step / (double) step_count);
}

#endif
