#include "engine/methods/cch/levels.h"

/* A subtree is small if it has at most this share of the vertices. */
#define SMALL_SUBTREES 64

/* About a millisecond */
#define WORK_BETWEEN_REPORTS 1000000

typedef struct Stretch
{
    Vertex first;
    Vertex last;
    uint32_t level;
} Stretch;

typedef struct Schedule
{
    Stretch *stretches;
    uint32_t count;
    uint32_t top_level;
} Schedule;

typedef struct Level
{
    const Stretch *stretches;
    bool upwards;
    VertexWork work_function;
    void *argument;
} Level;

uint32_t
levels_threads(const Task *task, const Topology *topology)
{
    return parallel_threads(task, topology->vertex_count);
}

/* What a vertex has learnt from its children */
typedef struct Subtree
{
    uint32_t size;
    uint32_t level; /* one above the highest of their stretches that have ended */
} Subtree;

/* A chain goes on to the parent unless that has to wait for another child of the same level. */
static bool
cut_into_stretches(Task *task, const Topology *topology, Schedule *schedule)
{
    uint32_t small = topology->vertex_count / SMALL_SUBTREES + 1;
    Subtree *below = task_alloc_zero(task, topology->vertex_count, sizeof(Subtree));
    Stretch open = {0};

    if (below == NULL)
        return false;
    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        Vertex parent = topology_parent(topology, v);

        below[v].size++;
        if (parent != NO_VERTEX)
            below[parent].size += below[v].size;
    }
    for (Vertex v = 0; task_ok(task) && v < topology->vertex_count; v++)
    {
        Vertex parent = topology_parent(topology, v);
        bool is_small = below[v].size <= small;
        bool ends;

        open.level = MAX_OF(open.level, below[v].level);
        if (is_small)
            ends = parent == NO_VERTEX || below[parent].size > small;
        else
            ends = parent != v + 1 || below[parent].level > open.level;
        if (!ends)
            continue;

        if (parent != NO_VERTEX)
            below[parent].level = MAX_OF(below[parent].level, open.level + 1);
        schedule->top_level = MAX_OF(schedule->top_level, open.level);
        schedule->stretches =
            task_reserve(task, schedule->stretches, schedule->count + 1, sizeof(Stretch));
        if (task_ok(task))
            schedule->stretches[schedule->count++] = (Stretch){open.first, v, open.level};
        open = (Stretch){.first = v + 1};
    }
    task_free(task, below);
    return task_ok(task);
}

static void
do_stretch(Thread *thread, uint32_t item, void *argument)
{
    const Level *level = argument;
    Stretch stretch = level->stretches[item];
    uint64_t work = 0;

    for (uint32_t i = 0; i <= stretch.last - stretch.first; i++)
    {
        work += level->work_function(
            thread->number, level->upwards ? stretch.first + i : stretch.last - i, level->argument);
        if (work > WORK_BETWEEN_REPORTS && !thread_proceed(thread))
            return;
        work %= WORK_BETWEEN_REPORTS + 1;
    }
}

bool
levels_run(Task *task, const char *phase, const Topology *topology, bool upwards,
           VertexWork work_function, void *argument)
{
    Schedule schedule = {0};
    Stretch *chosen;

    if (!cut_into_stretches(task, topology, &schedule))
        return false;

    chosen = task_alloc(task, schedule.count, sizeof(Stretch));
    for (uint32_t step = 0; step <= schedule.top_level && task_ok(task); step++)
    {
        uint32_t count = 0;

        for (uint32_t i = 0; i < schedule.count; i++)
        {
            if (schedule.stretches[i].level == (upwards ? step : schedule.top_level - step))
                chosen[count++] = schedule.stretches[i];
        }
        parallel_run(task, phase, count, do_stretch,
                     &(Level){chosen, upwards, work_function, argument});
    }
    task_free(task, chosen);
    task_free(task, schedule.stretches);
    return task_ok(task);
}
