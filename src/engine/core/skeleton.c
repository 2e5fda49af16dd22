#include "engine/core/skeleton.h"

static Vertex
first_head(ArcRange arcs)
{
    return arcs.begin < arcs.end ? arcs.begin->head : NO_VERTEX;
}

/* Merges the heads of three sorted lists, and returns how many there are. */
static uint32_t
merge_heads(const Graph *graph, Vertex vertex, const LooseArc **closed, Vertex *heads)
{
    ArcRange leaving = adjacency_arcs(&graph->adjacency[FORWARD], vertex);
    ArcRange entering = adjacency_arcs(&graph->adjacency[BACKWARD], vertex);
    uint32_t count = 0;

    for (;;)
    {
        bool has_closed =
            *closed < graph->closed + graph->closed_count && (*closed)->tail == vertex;
        Vertex next = MIN_OF(first_head(leaving), first_head(entering));

        if (has_closed && (*closed)->head < next)
            next = (*closed)++->head;
        else if (next == NO_VERTEX)
            return count;
        else if (next == first_head(leaving))
            leaving.begin++;
        else
            entering.begin++;
        if (next != vertex && (count == 0 || heads[count - 1] != next))
            heads[count++] = next;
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
    const LooseArc *closed = graph->closed;

    if (!skeleton_alloc(task, graph->vertex_count,
                        2 * (size_t) graph->arc_count + graph->closed_count, skeleton))
        return false;
    for (Vertex v = 0; v < graph->vertex_count; v++)
        skeleton->first[v + 1] =
            skeleton->first[v] +
            merge_heads(graph, v, &closed, skeleton->neighbours + skeleton->first[v]);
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
