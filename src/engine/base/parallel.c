#include "engine/base/parallel.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

#define NANOSECONDS_BETWEEN_REPORTS 10000000

typedef struct Pool
{
    Task *task;
    const char *phase;
    double from;
    double to;
    uint32_t item_count;
    WorkFunction work_function;
    void *argument;

    atomic_uint next_item;
    atomic_uint items_done;
    atomic_bool stopped;

    pthread_mutex_t mutex;
    pthread_cond_t helper_left;
    uint32_t helpers_left;
} Pool;

uint32_t
parallel_threads(const Task *task, uint32_t item_count)
{
    uint32_t threads = task->thread_limit < MAX_THREADS ? task->thread_limit : MAX_THREADS;

    threads = threads < item_count ? threads : item_count;
    return threads > 0 ? threads : 1;
}

bool
thread_proceed(Thread *thread)
{
    Pool *pool = thread->pool;

    if (thread->number == 0 &&
        !task_proceed(pool->task, pool->phase,
                      pool->from + (pool->to - pool->from) * pool->items_done / pool->item_count))
        pool->stopped = true;
    return !pool->stopped;
}

static void
work(Thread *thread)
{
    Pool *pool = thread->pool;
    uint32_t item;

    while (thread_proceed(thread) && (item = pool->next_item++) < pool->item_count)
    {
        pool->work_function(thread, item, pool->argument);
        pool->items_done++;
    }
}

static void *
help(void *thread)
{
    Pool *pool = ((Thread *) thread)->pool;

    work(thread);
    pthread_mutex_lock(&pool->mutex);
    pool->helpers_left++;
    pthread_cond_signal(&pool->helper_left);
    pthread_mutex_unlock(&pool->mutex);
    return NULL;
}

/* Returns how many have started: if the system refuses a thread, fewer threads do the work. */
static uint32_t
start_helpers(Thread *threads, pthread_t *handles, uint32_t count)
{
    uint32_t started = 0;
    sigset_t all;
    sigset_t before;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    while (started < count && pthread_create(&handles[started], NULL, help, &threads[started]) == 0)
        started++;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

/* Waits a little for the helpers, and tells whether all of them have left. */
static bool
await_helpers(Pool *pool, uint32_t count)
{
    struct timespec deadline;
    bool all_left;

    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_nsec += NANOSECONDS_BETWEEN_REPORTS;
    deadline.tv_sec += deadline.tv_nsec / 1000000000;
    deadline.tv_nsec %= 1000000000;

    pthread_mutex_lock(&pool->mutex);
    if (pool->helpers_left < count)
        pthread_cond_timedwait(&pool->helper_left, &pool->mutex, &deadline);
    all_left = pool->helpers_left == count;
    pthread_mutex_unlock(&pool->mutex);
    return all_left;
}

bool
parallel_step(Task *task, const char *phase, double from, double to, uint32_t item_count,
              WorkFunction work_function, void *argument)
{
    Pool pool = {.task = task,
                 .phase = phase,
                 .from = from,
                 .to = to,
                 .item_count = item_count,
                 .work_function = work_function,
                 .argument = argument,
                 .mutex = PTHREAD_MUTEX_INITIALIZER,
                 .helper_left = PTHREAD_COND_INITIALIZER};
    Thread threads[MAX_THREADS];
    pthread_t handles[MAX_THREADS];
    uint32_t helpers;

    if (item_count == 0 || !task_ok(task))
        return task_ok(task);

    for (uint32_t i = 0; i < MAX_THREADS; i++)
        threads[i] = (Thread){i, &pool};
    helpers = start_helpers(threads + 1, handles, parallel_threads(task, item_count) - 1);

    work(&threads[0]);
    while (!await_helpers(&pool, helpers))
        thread_proceed(&threads[0]);
    for (uint32_t i = 0; i < helpers; i++)
        pthread_join(handles[i], NULL);

    pthread_cond_destroy(&pool.helper_left);
    pthread_mutex_destroy(&pool.mutex);
    return task_ok(task);
}

bool
parallel_run(Task *task, const char *phase, uint32_t item_count, WorkFunction work_function,
             void *argument)
{
    return parallel_step(task, phase, 0, 1, item_count, work_function, argument);
}
