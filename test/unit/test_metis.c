/*
 * A call of METIS leaves the process as it found it, and loses no signal.
 */
#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>

#include "engine/partition/metis.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"

#define SIDE 40
#define PARTS 16

/* A call lasts about as long as a tick of the timer, so very few of these are needed. */
#define MAX_CALLS 1000

static volatile sig_atomic_t signals_to_send;
static volatile sig_atomic_t signals_received;

static TaskStatus
cut_town(size_t spare_bytes)
{
    Random random = random_from(1);
    Network town = generate_town(&random, SIDE);
    StoredGraph stored = stored_graph_make(&town);
    uint32_t parts[SIDE * SIDE];
    Skeleton skeleton;
    TestHost host;

    host_begin(&host, SIZE_MAX);
    CHECK(skeleton_build(&host.task, &stored.graph, &skeleton));
    if (spare_bytes < SIZE_MAX)
        host.task.memory_limit = host.task.memory_used + spare_bytes;
    CHECK(metis_partition(&host.task, &skeleton, PARTS, parts) == task_ok(&host.task));
    host_end(&host);
    stored_graph_free(&stored);
    free(town.edges);
    return host.task.status;
}

static void
receive(int number)
{
    (void) number;
    signals_received++;
}

static struct sigaction
disposition(int number)
{
    struct sigaction action;

    sigaction(number, NULL, &action);
    return action;
}

/* With flags and a mask that signal() would not restore */
static struct sigaction
install(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART | SA_NOCLDSTOP};

    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, SIGUSR2);
    CHECK(sigaction(number, &action, NULL) == 0);
    return disposition(number);
}

static void
check_same_set(const sigset_t *a, const sigset_t *b)
{
    for (int number = 1; number < NSIG; number++)
        CHECK_THAT(sigismember(a, number) == sigismember(b, number), "signal %d differs", number);
}

static void
check_disposition(int number, const struct sigaction *expected)
{
    struct sigaction action = disposition(number);

    CHECK(action.sa_handler == expected->sa_handler && action.sa_flags == expected->sa_flags);
    check_same_set(&action.sa_mask, &expected->sa_mask);
}

static void
check_signals_kept(int blocked, size_t spare_bytes, TaskStatus status)
{
    struct sigaction on_terminate = install(SIGTERM, receive);
    struct sigaction on_abort = install(SIGABRT, receive);
    sigset_t before;
    sigset_t after;

    sigemptyset(&before);
    sigaddset(&before, blocked);
    CHECK(sigprocmask(SIG_SETMASK, &before, NULL) == 0);
    CHECK(cut_town(spare_bytes) == status);

    CHECK(sigprocmask(SIG_SETMASK, NULL, &after) == 0);
    check_same_set(&before, &after);
    check_disposition(SIGTERM, &on_terminate);
    check_disposition(SIGABRT, &on_abort);
    CHECK(signals_received == 0);
}

TEST(metis_leaves_handlers_and_the_signal_mask_alone)
{
    check_signals_kept(SIGUSR1, SIZE_MAX, TASK_OK);
    check_signals_kept(SIGTERM, SIZE_MAX, TASK_OK);
}

TEST(metis_is_not_called_without_room_under_the_limit)
{
    check_signals_kept(SIGUSR1, 1000, TASK_MEMORY_LIMIT);
}

TEST(metis_leaves_the_sequence_of_rand_alone)
{
    int expected[3];

    srand(7);
    for (size_t i = 0; i < LENGTH_OF(expected); i++)
        expected[i] = rand();
    srand(7);
    for (size_t i = 0; i < LENGTH_OF(expected); i++)
    {
        CHECK(rand() == expected[i]);
        CHECK(cut_town(SIZE_MAX) == TASK_OK);
    }
}

/* Another handler than ours shows that the timer has struck inside METIS. */
static void
terminate_if_inside(int number)
{
    (void) number;
    if (signals_to_send > 0 && disposition(SIGTERM).sa_handler != receive)
    {
        signals_to_send--;
        raise(SIGTERM);
    }
}

TEST(a_sigterm_during_metis_reaches_our_handler_each_time)
{
    struct itimerval often = {.it_interval.tv_usec = 1000, .it_value.tv_usec = 1000};

    install(SIGTERM, receive);
    install(SIGPROF, terminate_if_inside);
    CHECK(setitimer(ITIMER_PROF, &often, NULL) == 0);
    for (int round = 1; round <= 2; round++)
    {
        signals_to_send = 1;
        for (int call = 0; call < MAX_CALLS && signals_to_send > 0; call++)
            CHECK(cut_town(SIZE_MAX) == TASK_OK);
        CHECK(signals_to_send == 0 && signals_received == round);
    }
    CHECK(setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL) == 0);
}
