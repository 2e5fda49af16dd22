#include "engine/ch/summit.h"

#include "engine/ch/query.h"

/* The table has so many cells for each vertex of the graph. */
#define CELLS_PER_VERTEX 2.5

/* One climb and one sweep down the summit, as in sweep.c */
static bool
grow_tree(Task *task, const Hierarchy *hierarchy, Frontier *tree, Vertex root, Vertex lowest)
{
    Ladder ladder = hierarchy_ladder(hierarchy);

    frontier_begin(tree, root);
    if (!ladder_climb(&ladder, FORWARD, tree, task))
        return false;
    for (Vertex v = ladder.core_start; v-- > lowest;)
    {
        for_each_arc (arc, &hierarchy->upward[BACKWARD], v)
            frontier_lower(tree, v, frontier_cost(tree, arc->head) + arc->cost, arc->head);
    }
    return true;
}

bool
summit_build(Task *task, Hierarchy *hierarchy)
{
    uint32_t vertex_count = hierarchy->upward[FORWARD].vertex_count;
    uint32_t count = MIN_OF(vertex_count / 2, (uint32_t) sqrt(CELLS_PER_VERTEX * vertex_count));
    Vertex lowest = vertex_count - count;
    Cost *costs;
    Peak *parents;
    Frontier tree;

    if (*hierarchy->core_start < lowest)
        return true;

    costs = task_alloc(task, count, count * sizeof(Cost));
    parents = task_alloc(task, count, count * sizeof(Peak));
    if (!frontier_init(&tree, task, vertex_count))
        return false;
    hierarchy->summit = (Summit){count, costs, parents};

    for (uint32_t start = 0; start < count; start++)
    {
        if (!task_proceed(task, "tabulating the summit", (double) start / count) ||
            !grow_tree(task, hierarchy, &tree, lowest + start, lowest))
            return false;
        for (Vertex end = lowest; end < vertex_count; end++)
        {
            Cost cost = *costs++ = frontier_cost(&tree, end);
            Vertex parent = cost < INFINITE_COST ? tree.labels[end].parent : NO_VERTEX;

            *parents++ = (Peak) (parent != NO_VERTEX ? parent - lowest : start);
        }
    }
    frontier_free(&tree, task);
    return true;
}

void
summit_write(const Summit *summit, ImageWriter *writer)
{
    size_t cells = (size_t) summit->count * summit->count;

    image_write(writer, summit->costs, cells, sizeof(Cost));
    image_write(writer, summit->parents, cells, sizeof(Peak));
}

void
summit_read(Summit *summit, ImageReader *reader)
{
    uint32_t cells;

    summit->costs = image_read_counted(reader, &cells, sizeof(Cost));
    summit->count = (uint32_t) sqrt(cells);
    summit->parents = image_read(reader, cells, sizeof(Peak));
}

bool
summit_check(const Summit *summit, uint32_t vertex_count)
{
    for (size_t cell = 0; cell < (size_t) summit->count * summit->count; cell++)
    {
        if (summit->parents[cell] >= summit->count || !(summit->costs[cell] >= 0))
            return false;
    }
    return summit->count <= vertex_count;
}
