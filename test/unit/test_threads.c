/*
 * Threads share the work, stop when told, and never outlast the call that started them.
 */
#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "engine/base/parallel.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "scene.h"

#define THREADS 4
#define MAX_ITEMS 100

static uint32_t threads_started;
static uint32_t threads_joined;
static uint32_t threads_granted = UINT32_MAX;

/* The linker sends the engine's calls through these two: see unit.mk. */
typedef int CreateThread(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                         void *argument);
typedef int JoinThread(pthread_t thread, void **result);

extern CreateThread real_create __asm__("__real_pthread_create");
extern CreateThread counted_create __asm__("__wrap_pthread_create");
extern JoinThread real_join __asm__("__real_pthread_join");
extern JoinThread counted_join __asm__("__wrap_pthread_join");

int
counted_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
               void *argument)
{
    if (threads_started == threads_granted)
        return EAGAIN;
    threads_started++;
    return real_create(thread, attributes, run, argument);
}

int
counted_join(pthread_t thread, void **result)
{
    threads_joined++;
    return real_join(thread, result);
}

static bool
blocks_signals(void)
{
    sigset_t mask;

    CHECK(pthread_sigmask(SIG_BLOCK, NULL, &mask) == 0);
    return sigismember(&mask, SIGTERM) && sigismember(&mask, SIGINT) && sigismember(&mask, SIGUSR1);
}

typedef struct Tally
{
    uint32_t threads;
    atomic_uint visits[MAX_ITEMS];
} Tally;

/* The first items wait for one another, so that every thread gets one. */
static void
visit(Thread *thread, uint32_t item, void *argument)
{
    Tally *tally = argument;

    CHECK(thread->number < tally->threads);
    CHECK(blocks_signals() == (thread->number > 0));
    tally->visits[item]++;
    while (tally->visits[tally->threads - 1] == 0)
        sched_yield();
}

static void
visit_all(uint32_t thread_limit, uint32_t item_count, uint32_t threads)
{
    Tally tally = {.threads = threads};
    TestHost host;

    threads_started = threads_joined = 0;
    host_begin(&host, SIZE_MAX);
    host.task.thread_limit = thread_limit;
    CHECK(parallel_run(&host.task, "visiting", item_count, visit, &tally));
    CHECK(threads_started == threads - 1 && threads_joined == threads_started);
    CHECK(!blocks_signals());
    for (uint32_t item = 0; item < MAX_ITEMS; item++)
        CHECK(tally.visits[item] == (item < item_count));
    host_end(&host);
}

TEST(each_item_is_done_once_by_as_many_threads_as_allowed)
{
    visit_all(1, MAX_ITEMS, 1);
    visit_all(THREADS, MAX_ITEMS, THREADS);
    visit_all(THREADS, 2, 2);
    visit_all(THREADS, 0, 1);
    visit_all(UINT32_MAX, MAX_ITEMS, MAX_THREADS);
}

TEST(fewer_threads_do_the_work_if_threads_are_refused)
{
    for (threads_granted = 0; threads_granted < THREADS; threads_granted++)
        visit_all(THREADS, MAX_ITEMS, threads_granted + 1);
}

/* The caller's item ends once the other thread has one, which lasts until it is told to stop. */
static void
linger(Thread *thread, uint32_t item, void *argument)
{
    atomic_bool *lingering = argument;

    (void) item;
    if (thread->number > 0)
        *lingering = true;
    while (thread->number > 0 ? thread_proceed(thread) : !*lingering)
        sched_yield();
}

TEST(the_host_is_still_asked_while_only_other_threads_work)
{
    atomic_bool lingering = false;
    TestHost host;

    host_begin(&host, SIZE_MAX);
    host.task.thread_limit = 2;
    host.stopping_call = 5;
    CHECK(!parallel_run(&host.task, "lingering", 2, linger, &lingering));
    CHECK(host.task.status == TASK_STOPPED && host.calls == host.stopping_call);
    CHECK(threads_started == 1 && threads_joined == 1);
    host_end(&host);
}

/* How often the host is asked depends on timing, so go on until a build ends before its stop. */
static void
stop_ever_later(const Method *method, BuildInput input)
{
    uint32_t started_before = threads_started;
    bool built = false;

    for (uint64_t call = 1; !built; call += 1 + call / 8)
    {
        TestHost host;
        Image image;

        scene_note(NOTE_FAULT, "the host says stop at call %" PRIu64, call);
        host_begin(&host, SIZE_MAX);
        host.task.thread_limit = THREADS;
        host.stopping_call = call;
        built = method_build(method, &host.task, &input, &image);
        CHECK(threads_joined == threads_started);
        CHECK(host.task.status == (built ? TASK_OK : TASK_STOPPED));
        CHECK(built ? host.calls < call : host.calls == call);
        host_end(&host);
    }
    CHECK(threads_started > started_before || !method_is_customizable(method));
}

TEST(a_threaded_build_stops_when_told_and_joins_its_threads)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 10);)
    {
        Random random = random_from(seed);
        Network network = generate_town(&random, 6);
        StoredGraph stored = stored_graph_make(&network);

        for (int m = 0; m < method_count; m++)
        {
            if (methods[m]->build != NULL)
                stop_ever_later(methods[m], options_draw(methods[m], &stored.graph, &random));
        }
        stored_graph_free(&stored);
        free(network.edges);
    }
    CHECK(threads_started > 0);
}
