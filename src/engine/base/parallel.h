/*
 * Shares independent items of work among threads.
 *
 * The threads last for one call.  They run with all signals blocked and never touch the task or its
 * host, so whatever memory they need is allocated beforehand, a share for each.
 */
#ifndef BYWAY_PARALLEL_H
#define BYWAY_PARALLEL_H

#include "engine/base/task.h"

#define MAX_THREADS 64

/* One of the threads at work.  Number 0 is the caller's own. */
typedef struct Thread
{
    uint32_t number;
    struct Pool *pool;
} Thread;

/* Does one item.  It may leave off as soon as thread_proceed() says no. */
typedef void (*WorkFunction)(Thread *thread, uint32_t item, void *argument);

/* How many threads parallel_run() will use at most for so many items; at least one. */
extern uint32_t parallel_threads(const Task *task, uint32_t item_count);

/* Items are begun in increasing order.  False if the task has failed. */
extern bool parallel_run(Task *task, const char *phase, uint32_t item_count,
                         WorkFunction work_function, void *argument);

/* The same for one step of a longer phase, which it takes from being `from` done to `to`. */
extern bool parallel_step(Task *task, const char *phase, double from, double to,
                          uint32_t item_count, WorkFunction work_function, void *argument);

/* May the work go on?  A long item asks every millisecond or so. */
extern bool thread_proceed(Thread *thread);

/* thread_proceed() for a loop of cheap steps */
static inline bool
thread_step(Thread *thread, uint64_t step)
{
    return step % 4096 != 4095 || thread_proceed(thread);
}

#endif
