/*
 * METIS 5.1 or 5.2, with indices of 32 or 64 bits.  Several things have to be put right around it.
 *
 * It reports a failed malloc() by raising SIGABRT, and other errors by raising SIGTERM.  Most entry
 * points install handlers that jump out of the call, and afterwards leave ours as one-shot
 * handlers. So SIGTERM is held back until ours is properly in place again.
 * METIS_ComputeVertexSeparator() installs none, so there is a handler here for it.
 *
 * Those handlers do not cover everything: the dynamic linker exits if it cannot allocate METIS's
 * thread-local variables, and with SIGTERM held back METIS_PartGraphKway() would carry on after a
 * failure in its first cut.  So before each call, all that METIS can need is allocated and freed
 * again.  That also holds it to the task's limit.
 *
 * And METIS seeds and draws from the process's rand().
 */
#include "engine/methods/partition/metis.h"

#include <metis.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>

#if METIS_VER_MAJOR != 5 || METIS_VER_MINOR < 1
#error "byway needs METIS 5.1 or 5.2"
#endif

/* With fewer vertices than this to a part, METIS leaves parts empty and complains on stdout. */
#define MIN_PART_SIZE 4

/* In thousandths.  Roads have natural cuts, such as rivers, that are seldom in the middle. */
#define SEPARATOR_IMBALANCE 400

/* Each separator is the smallest of so many. */
#define SEPARATOR_TRIES 4

/* Generous bounds on what METIS allocates: for each vertex and each neighbour, and whatever the
 * size */
#define INDICES_PER_ITEM 16
#define FIXED_BYTES (256 << 10)

/*
 * GKlib, on which METIS is built, can free all that was allocated between these two calls.  They
 * are in no installed header, and if a build hides them, a failed call just leaks.
 */
extern int gk_malloc_init(void) __attribute__((weak));
extern void gk_malloc_cleanup(int show_statistics) __attribute__((weak));

/* The arguments of one call, in METIS's own type */
typedef struct Call
{
    idx_t vertex_count;
    idx_t *first;
    idx_t *neighbours;
    idx_t options[METIS_NOPTIONS];
    idx_t part_count;
    idx_t *answer; /* by vertex */
    idx_t *spare;  /* likewise */
} Call;

/* Calls one entry point, and returns its status. */
typedef int (*Entry)(Call *call);

/* What METIS would spoil */
typedef struct Belongings
{
    sigset_t mask;
    struct sigaction on_terminate;
    struct sigaction on_abort;
    char *random_state;
    int32_t borrowed_state[32];
} Belongings;

/* Only the thread that runs a task calls METIS. */
static sigjmp_buf way_out;

static void
jump_out(int number)
{
    siglongjmp(way_out, number);
}

static void
enter_metis(Belongings *belongings)
{
    struct sigaction on_abort = {.sa_handler = jump_out};
    sigset_t terminate;

    sigemptyset(&terminate);
    sigaddset(&terminate, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &terminate, &belongings->mask);
    sigaction(SIGTERM, NULL, &belongings->on_terminate);
    sigemptyset(&on_abort.sa_mask);
    sigaction(SIGABRT, &on_abort, &belongings->on_abort);
    belongings->random_state =
        initstate(1, (char *) belongings->borrowed_state, sizeof(belongings->borrowed_state));
}

static void
leave_metis(const Belongings *belongings)
{
    setstate(belongings->random_state);
    sigaction(SIGTERM, &belongings->on_terminate, NULL);
    sigaction(SIGABRT, &belongings->on_abort, NULL);
    pthread_sigmask(SIG_SETMASK, &belongings->mask, NULL);
}

static int
call_with_way_out(Entry entry, Call *call)
{
    if (sigsetjmp(way_out, 0) != 0)
        return METIS_ERROR_MEMORY;
    return entry(call);
}

static int
call_guarded(Entry entry, Call *call)
{
    Belongings belongings;
    int status;

    enter_metis(&belongings);
    status = call_with_way_out(entry, call);
    leave_metis(&belongings);
    return status;
}

static idx_t *
copy_indices(Task *task, const uint32_t *numbers, size_t count)
{
    idx_t *indices = task_alloc(task, count, sizeof(idx_t));

    for (size_t i = 0; indices != NULL && i < count; i++)
        indices[i] = (idx_t) numbers[i];
    return indices;
}

/* `call` has its options and part count. */
static bool
run(Task *task, const UndirectedGraph *undirected, Entry entry, Call *call, uint32_t *answer)
{
    size_t vertex_count = undirected->vertex_count;
    size_t neighbour_count = undirected->first[vertex_count];
    size_t working_size = (vertex_count + neighbour_count) * INDICES_PER_ITEM * sizeof(idx_t);
    Task part;

    if (sizeof(idx_t) == sizeof(int32_t) && neighbour_count > INT32_MAX)
        return task_fail(task, TASK_TOO_LARGE);

    task_begin_within(&part, task);
    call->vertex_count = (idx_t) vertex_count;
    call->first = copy_indices(&part, undirected->first, vertex_count + 1);
    call->neighbours = copy_indices(&part, undirected->neighbours, neighbour_count);
    call->answer = task_alloc(&part, vertex_count, sizeof(idx_t));
    call->spare = task_alloc(&part, vertex_count, sizeof(idx_t));
    task_free(&part, task_alloc(&part, working_size + FIXED_BYTES, 1));

    /* The input is valid, so memory is all that METIS can lack. */
    if (task_ok(&part) && call_guarded(entry, call) != METIS_OK)
        task_fail(&part, TASK_NO_MEMORY);
    for (size_t v = 0; task_ok(&part) && v < vertex_count; v++)
        answer[v] = (uint32_t) call->answer[v];
    return task_end_within(&part, task);
}

static Call
default_call(void)
{
    Call call = {0};

    METIS_SetDefaultOptions(call.options);
    call.options[METIS_OPTION_SEED] = 1;
    return call;
}

static int
enter_partition(Call *call)
{
    idx_t constraints = 1;
    idx_t cut;

    return METIS_PartGraphKway(&call->vertex_count, &constraints, call->first, call->neighbours,
                               NULL, NULL, NULL, &call->part_count, NULL, NULL, call->options, &cut,
                               call->answer);
}

bool
metis_partition(Task *task, const UndirectedGraph *undirected, uint32_t part_count, uint32_t *parts)
{
    Call call = default_call();

    /* METIS cannot do these.  Runs of vertices will, since neighbours have similar numbers. */
    if (part_count == 1 || undirected->first[undirected->vertex_count] == 0 ||
        undirected->vertex_count < MIN_PART_SIZE * part_count)
    {
        for (Vertex v = 0; v < undirected->vertex_count; v++)
            parts[v] = (uint32_t) ((uint64_t) v * part_count / undirected->vertex_count);
        return true;
    }

    call.part_count = (idx_t) part_count;
    return run(task, undirected, enter_partition, &call, parts);
}

static Call
separator_call(void)
{
    Call call = default_call();

    call.options[METIS_OPTION_UFACTOR] = SEPARATOR_IMBALANCE;
    call.options[METIS_OPTION_NSEPS] = SEPARATOR_TRIES;
    return call;
}

static int
enter_separator_bare(Call *call)
{
    idx_t size;

    return METIS_ComputeVertexSeparator(&call->vertex_count, call->first, call->neighbours, NULL,
                                        call->options, &size, call->answer);
}

/* Does for this entry point what the others do for themselves. */
static int
enter_separator(Call *call)
{
    bool can_clean_up = gk_malloc_init != NULL && gk_malloc_cleanup != NULL;
    int status;

    if (can_clean_up && !gk_malloc_init())
        return METIS_ERROR_MEMORY;
    status = call_with_way_out(enter_separator_bare, call);
    if (can_clean_up)
        gk_malloc_cleanup(0);
    return status;
}

bool
metis_separate(Task *task, const UndirectedGraph *undirected, uint32_t *sides)
{
    Call call = separator_call();

    if (undirected->first[undirected->vertex_count] > 0)
        return run(task, undirected, enter_separator, &call, sides);
    for (Vertex v = 0; v < undirected->vertex_count; v++)
        sides[v] = v % 2;
    return true;
}

static int
enter_dissection(Call *call)
{
    return METIS_NodeND(&call->vertex_count, call->first, call->neighbours, NULL, call->options,
                        call->answer, call->spare);
}

bool
metis_dissect(Task *task, const UndirectedGraph *undirected, Vertex *order)
{
    Call call = separator_call();

    if (undirected->first[undirected->vertex_count] > 0)
        return run(task, undirected, enter_dissection, &call, order);
    for (Vertex v = 0; v < undirected->vertex_count; v++)
        order[v] = v;
    return task_ok(task);
}
