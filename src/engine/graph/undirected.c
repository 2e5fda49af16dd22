#include "engine/graph/undirected.h"

static Vertex
first_head(ArcRange arcs)
{
    return arcs.begin < arcs.end ? arcs.arrays.heads[arcs.begin] : NO_VERTEX;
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
undirected_alloc(Task *task, uint32_t vertex_count, size_t neighbour_count,
                 UndirectedGraph *undirected)
{
    if (neighbour_count > INT32_MAX)
        return task_fail(task, TASK_TOO_LARGE);
    undirected->vertex_count = vertex_count;
    undirected->first = task_alloc_zero(task, vertex_count + 1, sizeof(uint32_t));
    undirected->neighbours = task_alloc(task, neighbour_count, sizeof(Vertex));
    return task_ok(task);
}

bool
undirected_build(Task *task, const Graph *graph, UndirectedGraph *undirected)
{
    const LooseArc *closed = graph->closed;

    if (!undirected_alloc(task, graph->vertex_count,
                          2 * (size_t) graph->arc_count + graph->closed_count, undirected))
        return false;
    for (Vertex v = 0; v < graph->vertex_count; v++)
        undirected->first[v + 1] =
            undirected->first[v] +
            merge_heads(graph, v, &closed, undirected->neighbours + undirected->first[v]);
    return true;
}

void
undirected_free(Task *task, const UndirectedGraph *undirected)
{
    task_free(task, undirected->first);
    task_free(task, undirected->neighbours);
}

bool
undirected_extract(Task *task, const UndirectedGraph *whole, const Vertex *members, uint32_t count,
                   uint32_t *scratch, UndirectedGraph *part)
{
    size_t most = 0;
    uint32_t used = 0;

    for (uint32_t i = 0; i < count; i++)
        most += whole->first[members[i] + 1] - whole->first[members[i]];
    if (!undirected_alloc(task, count, most, part))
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

bool
undirected_merge(Task *task, const UndirectedGraph *whole, const Vertex *groups,
                 uint32_t group_count, UndirectedGraph *merged)
{
    uint32_t *first;
    uint32_t used = 0;

    if (!undirected_alloc(task, group_count, whole->first[whole->vertex_count], merged))
        return false;
    first = merged->first;
    for (Vertex v = 0; v < whole->vertex_count; v++)
        first[groups[v] + 1] += whole->first[v + 1] - whole->first[v];
    sizes_to_starts(first, group_count);
    for (Vertex v = 0; v < whole->vertex_count; v++)
    {
        for (uint32_t i = whole->first[v]; i < whole->first[v + 1]; i++)
            merged->neighbours[first[groups[v] + 1]++] = groups[whole->neighbours[i]];
    }

    for (uint32_t group = 0, begin = 0; group < group_count; group++)
    {
        uint32_t end = begin + sort_distinct(merged->neighbours + begin, first[group + 1] - begin);

        for (uint32_t i = begin; i < end; i++)
        {
            if (merged->neighbours[i] != group)
                merged->neighbours[used++] = merged->neighbours[i];
        }
        begin = first[group + 1];
        first[group + 1] = used;
    }
    return true;
}
