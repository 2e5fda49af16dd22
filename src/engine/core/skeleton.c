#include "engine/core/skeleton.h"

/* Merges the heads of both directions, which are sorted, and returns how many there are. */
static uint32_t
merge_heads(const Graph *graph, Vertex vertex, Vertex *heads)
{
    const Adjacency *sides = graph->adjacency;
    uint32_t at[2] = {sides[FORWARD].first[vertex], sides[BACKWARD].first[vertex]};
    uint32_t count = 0;

    for (;;)
    {
        Vertex next[2];
        Direction side;

        for (side = FORWARD; side <= BACKWARD; side++)
            next[side] = at[side] < sides[side].first[vertex + 1] ? sides[side].arcs[at[side]].head
                                                                  : NO_VERTEX;
        side = next[BACKWARD] < next[FORWARD] ? BACKWARD : FORWARD;
        if (next[side] == NO_VERTEX)
            return count;
        if (next[side] != vertex && (count == 0 || heads[count - 1] != next[side]))
            heads[count++] = next[side];
        at[side]++;
    }
}

static bool
skeleton_alloc(Task *task, uint32_t vertex_count, size_t neighbour_count, Skeleton *skeleton)
{
    if (neighbour_count > INT32_MAX)
        return task_fail(task, TASK_TOO_LARGE);
    skeleton->vertex_count = vertex_count;
    skeleton->first = task_alloc_zero(task, vertex_count + 1, sizeof(uint32_t));
    skeleton->neighbours = task_alloc(task, neighbour_count, sizeof(Vertex));
    return task_ok(task);
}

bool
skeleton_build(Task *task, const Graph *graph, Skeleton *skeleton)
{
    if (!skeleton_alloc(task, graph->vertex_count, 2 * (size_t) graph->arc_count, skeleton))
        return false;
    for (Vertex v = 0; v < graph->vertex_count; v++)
        skeleton->first[v + 1] =
            skeleton->first[v] + merge_heads(graph, v, skeleton->neighbours + skeleton->first[v]);
    return true;
}

void
skeleton_free(Task *task, const Skeleton *skeleton)
{
    task_free(task, skeleton->first);
    task_free(task, skeleton->neighbours);
}

bool
skeleton_extract(Task *task, const Skeleton *whole, const Vertex *members, uint32_t count,
                 uint32_t *scratch, Skeleton *part)
{
    size_t most = 0;
    uint32_t used = 0;

    for (uint32_t i = 0; i < count; i++)
        most += whole->first[members[i] + 1] - whole->first[members[i]];
    if (!skeleton_alloc(task, count, most, part))
        return false;

    for (uint32_t i = 0; i < count; i++)
        scratch[members[i]] = i + 1;
    for (uint32_t i = 0; i < count; i++)
    {
        for (uint32_t j = whole->first[members[i]]; j < whole->first[members[i] + 1]; j++)
        {
            if (scratch[whole->neighbours[j]] != 0)
                part->neighbours[used++] = scratch[whole->neighbours[j]] - 1;
        }
        part->first[i + 1] = used;
    }
    for (uint32_t i = 0; i < count; i++)
        scratch[members[i]] = 0;
    return true;
}
