/*
 * METIS reports its errors by raising SIGTERM and SIGABRT, for which it installs handlers that jump
 * out of the call, and afterwards leaves ours as one-shot handlers.  So SIGTERM is held back until
 * ours are properly in place again.  SIGABRT is not: it is how METIS survives a failed malloc().
 * METIS also seeds and draws from the process's rand().
 */
#include "engine/partition/metis.h"

#include <metis.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

static_assert(sizeof(idx_t) == sizeof(uint32_t), "METIS must be built with 32-bit indices");

/* With fewer vertices than this to a part, METIS leaves parts empty and complains on stdout. */
#define MIN_PART_SIZE 4

/* In thousandths.  Roads have natural cuts, such as rivers, that are seldom in the middle. */
#define SEPARATOR_IMBALANCE 400

/* Each separator is the smallest of so many. */
#define SEPARATOR_TRIES 4

/* A generous guess at what METIS allocates for each vertex and each neighbour */
#define BYTES_PER_ITEM 48

/* What METIS would spoil */
typedef struct Belongings
{
    sigset_t mask;
    struct sigaction on_terminate;
    struct sigaction on_abort;
    char *random_state;
    int32_t borrowed_state[32];
} Belongings;

static bool
enter_metis(Task *task, const Skeleton *skeleton, Belongings *belongings)
{
    size_t items = (size_t) skeleton->vertex_count + skeleton->first[skeleton->vertex_count];
    sigset_t terminate;

    if (items * BYTES_PER_ITEM > task->memory_limit - task->memory_used)
    {
        task_fail(task, TASK_MEMORY_LIMIT);
        return false;
    }

    sigemptyset(&terminate);
    sigaddset(&terminate, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &terminate, &belongings->mask);
    sigaction(SIGTERM, NULL, &belongings->on_terminate);
    sigaction(SIGABRT, NULL, &belongings->on_abort);
    belongings->random_state =
        initstate(1, (char *) belongings->borrowed_state, sizeof(belongings->borrowed_state));
    return true;
}

static bool
leave_metis(Task *task, const Belongings *belongings, int status)
{
    setstate(belongings->random_state);
    sigaction(SIGTERM, &belongings->on_terminate, NULL);
    sigaction(SIGABRT, &belongings->on_abort, NULL);
    pthread_sigmask(SIG_SETMASK, &belongings->mask, NULL);

    /* The input is valid, so memory is all that it can lack. */
    return status == METIS_OK || task_fail(task, TASK_NO_MEMORY);
}

bool
metis_partition(Task *task, const Skeleton *skeleton, uint32_t part_count, uint32_t *parts)
{
    idx_t vertex_count = (idx_t) skeleton->vertex_count;
    idx_t wanted = (idx_t) part_count;
    idx_t constraints = 1;
    idx_t options[METIS_NOPTIONS];
    idx_t cut;
    Belongings belongings;

    /* METIS cannot do these.  Runs of vertices will, since neighbours have similar numbers. */
    if (part_count == 1 || skeleton->first[vertex_count] == 0 ||
        skeleton->vertex_count < MIN_PART_SIZE * part_count)
    {
        for (Vertex v = 0; v < skeleton->vertex_count; v++)
            parts[v] = (uint32_t) ((uint64_t) v * part_count / skeleton->vertex_count);
        return true;
    }

    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    return enter_metis(task, skeleton, &belongings) &&
           leave_metis(task, &belongings,
                       METIS_PartGraphKway(&vertex_count, &constraints, (idx_t *) skeleton->first,
                                           (idx_t *) skeleton->neighbours, NULL, NULL, NULL,
                                           &wanted, NULL, NULL, options, &cut, (idx_t *) parts));
}

static void
set_separator_options(idx_t *options)
{
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_UFACTOR] = SEPARATOR_IMBALANCE;
    options[METIS_OPTION_NSEPS] = SEPARATOR_TRIES;
}

bool
metis_separate(Task *task, const Skeleton *skeleton, uint32_t *sides)
{
    idx_t vertex_count = (idx_t) skeleton->vertex_count;
    idx_t options[METIS_NOPTIONS];
    idx_t size;
    Belongings belongings;

    if (skeleton->first[vertex_count] == 0)
    {
        for (Vertex v = 0; v < skeleton->vertex_count; v++)
            sides[v] = v % 2;
        return true;
    }

    set_separator_options(options);
    return enter_metis(task, skeleton, &belongings) &&
           leave_metis(task, &belongings,
                       METIS_ComputeVertexSeparator(&vertex_count, (idx_t *) skeleton->first,
                                                    (idx_t *) skeleton->neighbours, NULL, options,
                                                    &size, (idx_t *) sides));
}

bool
metis_dissect(Task *task, const Skeleton *skeleton, Vertex *order)
{
    idx_t vertex_count = (idx_t) skeleton->vertex_count;
    idx_t *ranks = task_alloc(task, skeleton->vertex_count, sizeof(idx_t));
    idx_t options[METIS_NOPTIONS];
    Belongings belongings;

    set_separator_options(options);
    for (Vertex v = 0; v < skeleton->vertex_count; v++)
        order[v] = v;
    if (ranks != NULL && skeleton->first[vertex_count] > 0 &&
        enter_metis(task, skeleton, &belongings))
        leave_metis(task, &belongings,
                    METIS_NodeND(&vertex_count, (idx_t *) skeleton->first,
                                 (idx_t *) skeleton->neighbours, NULL, options, (idx_t *) order,
                                 ranks));
    task_free(task, ranks);
    return task_ok(task);
}
