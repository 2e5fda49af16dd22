/*
 * The schedule for an elimination tree does each vertex once, and only after those that it needs.
 */
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "engine/methods/cch/levels.h"
#include "harness.h"
#include "host.h"
#include "random.h"
#include "scene.h"

/*
 * Any forest in postorder, with no arcs but those to parents.  A vertex adopts the last few roots,
 * and the odds decide between long chains, bushes and many small trees.
 */
static Topology
draw_forest(uint32_t count, Random *random)
{
    uint32_t leaf_odds = 2 + random_below(random, 8);
    uint32_t fork_odds = 2 + random_below(random, 8);
    uint32_t *first = harness_alloc(count + 1, sizeof(uint32_t));
    Vertex *parents = harness_alloc(count, sizeof(Vertex));
    Vertex *roots = harness_alloc(count, sizeof(Vertex));
    uint32_t root_count = 0;

    for (Vertex v = 0; v < count; v++)
    {
        for (bool adopts = !random_one_in(random, leaf_odds); adopts && root_count > 0;
             adopts = random_one_in(random, fork_odds))
            parents[roots[--root_count]] = v;
        roots[root_count++] = v;
    }
    for (Vertex v = 0; v < count; v++)
    {
        first[v + 1] = first[v];
        if (parents[v] != 0)
            parents[first[v + 1]++] = parents[v];
    }
    free(roots);
    return (Topology){count, first[count], .first = first, .heads = parents};
}

typedef struct Visit
{
    atomic_uint count;
    uint32_t began; /* by the clock that all threads share */
    uint32_t ended;
} Visit;

typedef struct Diary
{
    uint32_t threads;
    atomic_uint clock;
    atomic_uint busy[MAX_THREADS];
    Visit *visits;
} Diary;

/* It gives way now and then, so that hands overtake one another even on a single core. */
static uint64_t
visit(uint32_t thread, Vertex vertex, void *argument)
{
    Diary *diary = argument;

    CHECK(thread < diary->threads && diary->busy[thread]++ == 0);
    diary->visits[vertex].count++;
    diary->visits[vertex].began = diary->clock++;
    if (diary->threads > 1 && vertex % 64 == 0)
        sched_yield();
    diary->visits[vertex].ended = diary->clock++;
    diary->busy[thread]--;
    return vertex % 100 == 0 ? UINT32_MAX : 1;
}

static void
check_schedule(const Topology *forest, uint32_t thread_limit, bool upwards)
{
    Diary diary = {.visits = harness_alloc(forest->vertex_count, sizeof(Visit))};
    TestHost host;

    scene_note(NOTE_FAULT, "%u threads go %s", thread_limit, upwards ? "up" : "down");
    host_begin(&host, SIZE_MAX);
    host.task.thread_limit = thread_limit;
    diary.threads = levels_threads(&host.task, forest);
    CHECK(levels_run(&host.task, "visiting", forest, upwards, visit, &diary));
    CHECK(host.live_blocks == 0);
    host_end(&host);

    for (Vertex v = 0; v < forest->vertex_count; v++)
    {
        Vertex parent = topology_parent(forest, v);

        CHECK(diary.visits[v].count == 1);
        CHECK(parent == NO_VERTEX ||
              diary.visits[upwards ? v : parent].ended < diary.visits[upwards ? parent : v].began);
    }
    free(diary.visits);
}

/* One thread does a level from low ranks to high, so going down it meets any wrong dependency. */
TEST(each_vertex_is_done_once_and_after_those_that_it_needs)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 400);)
    {
        Random random = random_from(seed);
        Topology forest = draw_forest(random_below(&random, seed % 3 == 0 ? 10 : 600), &random);

        for (int upwards = 0; upwards < 2; upwards++)
        {
            check_schedule(&forest, 1, upwards);
            if (seed % 20 == 0)
                check_schedule(&forest, 2 + random_below(&random, 4), upwards);
        }
        free((void *) forest.first);
        free((void *) forest.heads);
    }
}

/* The two leaves wait for one another. */
static uint64_t
meet(uint32_t thread, Vertex vertex, void *argument)
{
    atomic_uint *arrived = argument;

    (void) thread;
    *arrived += vertex < 2;
    while (vertex < 2 && *arrived < 2)
        sched_yield();
    return 1;
}

TEST(separate_subtrees_are_done_at_once)
{
    Topology fork = {3, 2, .first = (uint32_t[]){0, 1, 2, 2}, .heads = (Vertex[]){2, 2}};

    for (int upwards = 0; upwards < 2; upwards++)
    {
        atomic_uint arrived = 0;
        TestHost host;

        host_begin(&host, SIZE_MAX);
        host.task.thread_limit = 2;
        CHECK(levels_run(&host.task, "meeting", &fork, upwards, meet, &arrived));
        host_end(&host);
    }
}

static uint64_t
toil(uint32_t thread, Vertex vertex, void *argument)
{
    (void) thread;
    (void) vertex;
    ++*(uint32_t *) argument;
    return UINT32_MAX;
}

TEST(a_long_stretch_stops_when_told)
{
    uint32_t first[101];
    Vertex parents[99];
    Topology chain = {100, 99, .first = first, .heads = parents};
    uint32_t done = 0;
    TestHost host;

    for (Vertex v = 0; v <= chain.vertex_count; v++)
        first[v] = MIN_OF(v, chain.arc_count);
    for (Vertex v = 0; v < chain.arc_count; v++)
        parents[v] = v + 1;
    host_begin(&host, SIZE_MAX);
    host.stopping_call = 20;
    CHECK(!levels_run(&host.task, "toiling", &chain, true, toil, &done));
    CHECK(host.task.status == TASK_STOPPED && done < host.stopping_call);
    host_end(&host);
}
