#include "engine/core/parallel.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

#define NANOSECONDS_BETWEEN_REPORTS 10000000

typedef struct Crew
{
    Task *task;
    const char *phase;
    double from;
    double to;
    uint32_t item_count;
    Chore chore;
    void *argument;

    atomic_uint next_item;
    atomic_uint items_done;
    atomic_bool stopped;

    pthread_mutex_t mutex;
    pthread_cond_t helper_left;
    uint32_t helpers_left;
} Crew;

uint32_t
parallel_hands(const Task *task, uint32_t item_count)
{
    uint32_t hands = task->thread_limit < MAX_THREADS ? task->thread_limit : MAX_THREADS;

    hands = hands < item_count ? hands : item_count;
    return hands > 0 ? hands : 1;
}

bool
hand_proceed(Hand *hand)
{
    Crew *crew = hand->crew;

    if (hand->number == 0 &&
        !task_proceed(crew->task, crew->phase,
                      crew->from + (crew->to - crew->from) * crew->items_done / crew->item_count))
        crew->stopped = true;
    return !crew->stopped;
}

static void
work(Hand *hand)
{
    Crew *crew = hand->crew;
    uint32_t item;

    while (hand_proceed(hand) && (item = crew->next_item++) < crew->item_count)
    {
        crew->chore(hand, item, crew->argument);
        crew->items_done++;
    }
}

static void *
help(void *hand)
{
    Crew *crew = ((Hand *) hand)->crew;

    work(hand);
    pthread_mutex_lock(&crew->mutex);
    crew->helpers_left++;
    pthread_cond_signal(&crew->helper_left);
    pthread_mutex_unlock(&crew->mutex);
    return NULL;
}

/* Returns how many have started: if the system refuses a thread, fewer hands do the work. */
static uint32_t
start_helpers(Hand *hands, pthread_t *threads, uint32_t count)
{
    uint32_t started = 0;
    sigset_t all;
    sigset_t before;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    while (started < count && pthread_create(&threads[started], NULL, help, &hands[started]) == 0)
        started++;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

/* Waits a little for the helpers, and tells whether all of them have left. */
static bool
await_helpers(Crew *crew, uint32_t count)
{
    struct timespec deadline;
    bool all_left;

    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_nsec += NANOSECONDS_BETWEEN_REPORTS;
    deadline.tv_sec += deadline.tv_nsec / 1000000000;
    deadline.tv_nsec %= 1000000000;

    pthread_mutex_lock(&crew->mutex);
    if (crew->helpers_left < count)
        pthread_cond_timedwait(&crew->helper_left, &crew->mutex, &deadline);
    all_left = crew->helpers_left == count;
    pthread_mutex_unlock(&crew->mutex);
    return all_left;
}

bool
parallel_step(Task *task, const char *phase, double from, double to, uint32_t item_count,
              Chore chore, void *argument)
{
    Crew crew = {.task = task,
                 .phase = phase,
                 .from = from,
                 .to = to,
                 .item_count = item_count,
                 .chore = chore,
                 .argument = argument,
                 .mutex = PTHREAD_MUTEX_INITIALIZER,
                 .helper_left = PTHREAD_COND_INITIALIZER};
    Hand hands[MAX_THREADS];
    pthread_t threads[MAX_THREADS];
    uint32_t helpers;

    if (item_count == 0 || !task_ok(task))
        return task_ok(task);

    for (uint32_t i = 0; i < MAX_THREADS; i++)
        hands[i] = (Hand){i, &crew};
    helpers = start_helpers(hands + 1, threads, parallel_hands(task, item_count) - 1);

    work(&hands[0]);
    while (!await_helpers(&crew, helpers))
        hand_proceed(&hands[0]);
    for (uint32_t i = 0; i < helpers; i++)
        pthread_join(threads[i], NULL);

    pthread_cond_destroy(&crew.helper_left);
    pthread_mutex_destroy(&crew.mutex);
    return task_ok(task);
}

bool
parallel_run(Task *task, const char *phase, uint32_t item_count, Chore chore, void *argument)
{
    return parallel_step(task, phase, 0, 1, item_count, chore, argument);
}
