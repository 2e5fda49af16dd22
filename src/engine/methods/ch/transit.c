#include "engine/methods/ch/transit.h"

#include "engine/search/phast.h"

/* The table has so many cells for each vertex of the graph. */
#define CELLS_PER_VERTEX 2.5

/* After a sweep: the vertex before `rank` on a shortest path from the root, or else NO_VERTEX */
static Vertex
find_parent(const Phast *phast, Vertex rank)
{
    Cost cost = *phast_row(phast, rank);

    if (cost == INFINITE_COST)
        return NO_VERTEX;
    if (cost == frontier_cost(&phast->climb, rank))
        return frontier_parent(&phast->climb, rank);
    for_each_in (arc, upward_arcs(&phast->upward, BACKWARD, rank))
    {
        if (*phast_row(phast, arc->head) + arc->cost == cost)
            return arc->head;
    }
    return NO_VERTEX;
}

static void
fill_table(Task *task, const UpwardGraph *upward, uint32_t count, Cost *costs, TransitNode *parents)
{
    Vertex lowest = upward->rank_count - count;
    Phast phast;

    if (!phast_init(&phast, task, upward, FORWARD, 1))
        return;
    for (Vertex rank = lowest; rank < upward->rank_count; rank++)
        phast_select(&phast, rank);
    phast_finish_selection(&phast, task);

    for (Vertex start = lowest;
         start < upward->rank_count &&
         task_proceed(task, "filling the transit table", (double) (start - lowest) / count);
         start++)
    {
        phast_run(&phast, &start, 1);
        for (Vertex end = lowest; end < upward->rank_count; end++)
        {
            Vertex parent = find_parent(&phast, end);

            *costs++ = *phast_row(&phast, end);
            *parents++ = (TransitNode) ((parent != NO_VERTEX ? parent : start) - lowest);
        }
    }
}

bool
transit_build(Task *task, const UpwardGraph *upward, TransitTable *transit)
{
    uint32_t count =
        MIN_OF(upward->rank_count / 2, (uint32_t) sqrt(CELLS_PER_VERTEX * upward->rank_count));
    Cost *costs;
    TransitNode *parents;
    Task scratch;

    if (upward->core_start < upward->rank_count - count)
        return true;

    costs = task_alloc(task, count, count * sizeof(Cost));
    parents = task_alloc(task, count, count * sizeof(TransitNode));
    *transit = (TransitTable){count, costs, parents};
    task_begin_within(&scratch, task);
    fill_table(&scratch, upward, count, costs, parents);
    return task_end_within(&scratch, task);
}

void
transit_write(const TransitTable *transit, ImageWriter *writer)
{
    size_t cells = (size_t) transit->count * transit->count;

    image_write(writer, transit->costs, cells, sizeof(Cost));
    image_write(writer, transit->parents, cells, sizeof(TransitNode));
}

void
transit_read(TransitTable *transit, ImageReader *reader)
{
    uint32_t cells;

    transit->costs = image_read_counted(reader, &cells, sizeof(Cost));
    transit->count = (uint32_t) sqrt(cells);
    transit->parents = image_read(reader, cells, sizeof(TransitNode));
}

bool
transit_check(const TransitTable *transit, uint32_t vertex_count)
{
    for (size_t cell = 0; cell < (size_t) transit->count * transit->count; cell++)
    {
        if (transit->parents[cell] >= transit->count || !(transit->costs[cell] >= 0))
            return false;
    }
    return transit->count <= vertex_count;
}
