#include "engine/core/adjacency.h"

#include <stdlib.h>

const Arc *
arcs_find(ArcRange arcs, Vertex head)
{
    const Arc *best = NULL;

    for_each_in (arc, arcs)
    {
        if (arc->head == head && (best == NULL || arc->cost < best->cost))
            best = arc;
    }
    return best;
}

static int
compare_arcs(const void *left, const void *right)
{
    const Arc *a = left;
    const Arc *b = right;

    if (a->head != b->head)
        return COMPARE(a->head, b->head);
    return a->cost != b->cost ? COMPARE(a->cost, b->cost) : COMPARE(a->link, b->link);
}

void
adjacency_sort_arcs(Arc *arcs, size_t count)
{
    if (count > 1)
        qsort(arcs, count, sizeof(Arc), compare_arcs);
}

void
adjacency_sizes_to_starts(uint32_t *first, uint32_t group_count)
{
    uint32_t start = 0;

    for (uint32_t group = 0; group < group_count; group++)
    {
        uint32_t size = first[group + 1];

        first[group + 1] = start;
        start += size;
    }
}

bool
adjacency_transpose(Task *task, const Adjacency *adjacency, uint32_t vertex_count,
                    Adjacency *reversed)
{
    uint32_t *first = task_alloc_zero(task, vertex_count + 1, sizeof(uint32_t));
    Arc *arcs = task_alloc(task, adjacency->arc_count, sizeof(Arc));

    if (!task_ok(task))
        return false;

    for (uint32_t i = 0; i < adjacency->arc_count; i++)
        first[adjacency->arcs[i].head + 1]++;
    adjacency_sizes_to_starts(first, vertex_count);
    for (Vertex tail = 0; tail < adjacency->vertex_count; tail++)
    {
        for_each_arc (arc, adjacency, tail)
            arcs[first[arc->head + 1]++] = (Arc){arc->cost, tail, arc->link};
    }

    *reversed = (Adjacency){vertex_count, adjacency->arc_count, first, arcs};
    return true;
}

void
adjacency_free(Task *task, const Adjacency *adjacency)
{
    task_free(task, (void *) adjacency->first);
    task_free(task, (void *) adjacency->arcs);
}

void
adjacency_write(const Adjacency *adjacency, ImageWriter *writer)
{
    image_write(writer, adjacency->first, adjacency->vertex_count + 1, sizeof(uint32_t));
    image_write(writer, adjacency->arcs, adjacency->arc_count, sizeof(Arc));
}

void
adjacency_read(Adjacency *adjacency, ImageReader *reader, uint32_t vertex_count)
{
    adjacency->vertex_count = vertex_count;
    adjacency->first = image_read(reader, (size_t) vertex_count + 1, sizeof(uint32_t));
    adjacency->arcs = image_read_counted(reader, &adjacency->arc_count, sizeof(Arc));
}

bool
adjacency_check(const Adjacency *adjacency, uint64_t link_count)
{
    if (adjacency->first[0] != 0 ||
        adjacency->first[adjacency->vertex_count] != adjacency->arc_count)
        return false;

    for (Vertex v = 0; v < adjacency->vertex_count; v++)
    {
        if (adjacency->first[v] > adjacency->first[v + 1])
            return false;
    }
    for (uint32_t i = 0; i < adjacency->arc_count; i++)
    {
        const Arc *arc = &adjacency->arcs[i];

        if (arc->head >= adjacency->vertex_count || arc->link >= link_count || !(arc->cost >= 0))
            return false;
    }
    return true;
}
