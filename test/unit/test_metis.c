/*
 * A call of METIS leaves the process as it found it, loses no signal, and survives a lack of
 * memory.
 */
#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>

#include "engine/methods/partition/metis.h"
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
    UndirectedGraph undirected;
    TestHost host;

    host_begin(&host, SIZE_MAX);
    CHECK(undirected_build(&host.task, &stored.graph, &undirected));
    if (spare_bytes < SIZE_MAX)
        host.task.memory_limit = host.task.memory_used + spare_bytes;
    CHECK(metis_partition(&host.task, &undirected, PARTS, parts) == task_ok(&host.task));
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

#define LARGE_SIDE 150

typedef bool (*Cut)(Task *task, const UndirectedGraph *undirected, uint32_t *answer);

static bool
partition(Task *task, const UndirectedGraph *undirected, uint32_t *parts)
{
    return metis_partition(task, undirected, PARTS, parts);
}

static const Cut cuts[] = {partition, metis_separate, metis_dissect};

/* The sanitizer's allocator calls these two for every malloc() and free(), METIS's too. */
/* NOLINTBEGIN(bugprone-reserved-identifier) */
extern int __sanitizer_install_malloc_and_free_hooks(void (*on_malloc)(const volatile void *,
                                                                       size_t),
                                                     void (*on_free)(const volatile void *));
extern size_t __sanitizer_get_current_allocated_bytes(void);
/* NOLINTEND(bugprone-reserved-identifier) */

static size_t peak_inside;
static size_t peak_outside;
static int allocations_until_failure;

static bool
is_inside_metis(void)
{
    return disposition(SIGABRT).sa_handler != receive;
}

static void
note_peaks(const volatile void *memory, size_t size)
{
    size_t *peak = is_inside_metis() ? &peak_inside : &peak_outside;
    size_t bytes = __sanitizer_get_current_allocated_bytes();

    (void) memory;
    (void) size;
    *peak = MAX_OF(*peak, bytes);
}

static void
ignore_free(const volatile void *memory)
{
    (void) memory;
}

static void
with_undirected(Network network,
                void (*check)(Task *task, const UndirectedGraph *undirected, uint32_t *answer))
{
    StoredGraph stored = stored_graph_make(&network);
    uint32_t *answer = harness_alloc(stored.graph.vertex_count, sizeof(uint32_t));
    UndirectedGraph undirected;
    TestHost host;

    host_begin(&host, SIZE_MAX);
    CHECK(undirected_build(&host.task, &stored.graph, &undirected));
    check(&host.task, &undirected, answer);
    host_end(&host);
    stored_graph_free(&stored);
    free(network.edges);
    free(answer);
}

static void
check_peaks(Task *task, const UndirectedGraph *undirected, uint32_t *answer)
{
    for (size_t i = 0; i < LENGTH_OF(cuts); i++)
    {
        peak_inside = peak_outside = 0;
        CHECK(cuts[i](task, undirected, answer));
        CHECK_THAT(peak_inside > 0 && peak_inside < peak_outside,
                   "call %zu took %zu bytes, and only %zu were tried beforehand", i, peak_inside,
                   peak_outside);
    }
}

/* Edges at random hardly shrink when METIS coarsens them, which is its worst case. */
static Network
random_network(Random *random, uint32_t vertex_count, uint32_t edge_count)
{
    Network network = generate_town(random, LARGE_SIDE);

    network.edge_count = MIN_OF(network.edge_count, edge_count);
    for (uint32_t i = 0; i < network.edge_count; i++)
    {
        network.edges[i].source = random_below(random, vertex_count);
        network.edges[i].target = random_below(random, vertex_count);
    }
    return network;
}

TEST(metis_needs_less_memory_than_is_tried_beforehand)
{
    Random random = random_from(1);

    install(SIGABRT, receive);
    CHECK(__sanitizer_install_malloc_and_free_hooks(note_peaks, ignore_free) != 0);
    with_undirected(generate_town(&random, 10), check_peaks);
    with_undirected(generate_town(&random, LARGE_SIDE), check_peaks);
    with_undirected(random_network(&random, 8000, 40000), check_peaks);
    with_undirected(random_network(&random, 40000, 10000), check_peaks);
}

/* This is all that METIS does when malloc() fails. */
static void
fail_in_turn(const volatile void *memory, size_t size)
{
    (void) size;
    if (allocations_until_failure > 0 && is_inside_metis() && --allocations_until_failure == 0)
    {
        free((void *) memory);
        (void) raise(SIGABRT);
    }
}

static void
check_separator_failures(Task *task, const UndirectedGraph *undirected, uint32_t *sides)
{
    /* The first few allocations are those of the list by which the others are freed. */
    for (int failing = 5; failing < 200; failing += 13)
    {
        allocations_until_failure = failing;
        CHECK(!metis_separate(task, undirected, sides) && task->status == TASK_NO_MEMORY);
        task->status = TASK_OK;
    }
    CHECK(metis_separate(task, undirected, sides) && signals_received == 0);
}

/* The leak checker, at the end of each test, sees to it that METIS's memory is freed too. */
TEST(a_failed_allocation_in_a_separator_is_an_error)
{
    Random random = random_from(1);

    install(SIGABRT, receive);
    CHECK(__sanitizer_install_malloc_and_free_hooks(fail_in_turn, ignore_free) != 0);
    with_undirected(generate_town(&random, SIDE), check_separator_failures);
}
