#include "engine/graph/adjacency.h"

#include <stdlib.h>

static int
compare_arcs(const void *left, const void *right)
{
    const Arc *a = left;
    const Arc *b = right;

    if (a->head != b->head)
        return COMPARE(a->head, b->head);
    return a->cost != b->cost ? COMPARE(a->cost, b->cost) : COMPARE(a->id, b->id);
}

void
adjacency_sort_arcs(Arc *arcs, size_t count)
{
    if (count > 1)
        qsort(arcs, count, sizeof(Arc), compare_arcs);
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
        first[arc_at(&adjacency->arrays, i).head + 1]++;
    sizes_to_starts(first, vertex_count);
    for (Vertex tail = 0; tail < adjacency->vertex_count; tail++)
    {
        for_each_arc (arc, adjacency, tail)
            arcs[first[arc->head + 1]++] = (Arc){arc->cost, tail, arc->id};
    }

    *reversed = adjacency_of_packed(vertex_count, adjacency->arc_count, first, arcs);
    return true;
}

void
adjacency_free(Task *task, const Adjacency *adjacency)
{
    task_free(task, (void *) adjacency->first);
    task_free(task, (void *) adjacency_packed(adjacency));
}

void
adjacency_write(const Adjacency *adjacency, ImageWriter *writer)
{
    image_write(writer, adjacency->first, adjacency->vertex_count + 1, sizeof(uint32_t));
    image_write(writer, adjacency_packed(adjacency), adjacency->arc_count, sizeof(Arc));
}

void
adjacency_read(Adjacency *adjacency, ImageReader *reader, uint32_t vertex_count)
{
    const uint32_t *first = image_read(reader, (size_t) vertex_count + 1, sizeof(uint32_t));
    uint32_t arc_count;
    const Arc *arcs = image_read_counted(reader, &arc_count, sizeof(Arc));

    *adjacency = adjacency_of_packed(vertex_count, arc_count, first, arcs);
}

bool
adjacency_check(const Adjacency *adjacency, uint64_t id_count)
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
        Arc arc = arc_at(&adjacency->arrays, i);

        if (arc.head >= adjacency->vertex_count || arc.id >= id_count || !(arc.cost >= 0))
            return false;
    }
    return true;
}
