/*
 * PHAST (Delling, Goldberg, Nowatzyk and Werneck 2011), and its restriction to some targets.
 *
 * A shortest path climbs and then descends.  A small search from the root finds all the climbs, and
 * one pass down the ranks then finishes every vertex from its higher neighbours, with no queue.
 * That pass does the same for each root, so it serves a vector register full of them at once.
 */
#include "engine/ch/sweep.h"

#include "engine/core/sort.h"

/* The bits of a vertex's state */
#define SEEDED 1 /* its row holds the costs of climbs; any other row is left from the last run */
#define SELECTED 2

bool
sweep_init(Sweep *sweep, Task *task, const Hierarchy *hierarchy, Direction direction)
{
    uint32_t vertex_count = hierarchy->upward[FORWARD].vertex_count;

    *sweep = (Sweep){.hierarchy = hierarchy, .direction = direction, .simd = task->simd};
    sweep->states = task_alloc_zero(task, vertex_count, sizeof(uint8_t));
    sweep->seeded = task_alloc(task, vertex_count, sizeof(Vertex));
    sweep->selection = task_alloc(task, vertex_count, sizeof(Vertex));
    sweep->costs = lanes_alloc(task, vertex_count);
    return frontier_init(&sweep->climb, task, vertex_count);
}

void
sweep_clear_selection(Sweep *sweep)
{
    while (sweep->selected_count > 0)
        sweep->states[sweep->selection[--sweep->selected_count]] &= ~SELECTED;
}

void
sweep_select(Sweep *sweep, Vertex vertex)
{
    if ((sweep->states[vertex] & SELECTED) == 0)
    {
        sweep->states[vertex] |= SELECTED;
        sweep->selection[sweep->selected_count++] = vertex;
    }
}

/* A vertex's cost depends on those of its higher neighbours, so they are selected too. */
void
sweep_finish_selection(Sweep *sweep)
{
    const Hierarchy *hierarchy = sweep->hierarchy;

    for (uint32_t i = 0; i < sweep->selected_count; i++)
    {
        if (sweep->selection[i] >= *hierarchy->core_start)
            continue;
        for_each_arc (arc, &hierarchy->upward[opposite(sweep->direction)], sweep->selection[i])
            sweep_select(sweep, arc->head);
    }
    sort_distinct(sweep->selection, sweep->selected_count);
}

static void
climb_from(Sweep *sweep, Vertex root, uint32_t lane)
{
    Frontier *frontier = &sweep->climb;

    frontier_begin(frontier, root);
    while (frontier->queue_size > 0)
    {
        Vertex vertex = frontier_settle(frontier);
        Cost *row = sweep->costs + (size_t) vertex * SWEEP_LANES;

        if ((sweep->states[vertex] & SEEDED) == 0)
        {
            sweep->states[vertex] |= SEEDED;
            sweep->seeded[sweep->seeded_count++] = vertex;
            lanes_clear(row);
        }
        row[lane] = frontier_cost(frontier, vertex);
        frontier_scan(frontier, adjacency_arcs(&sweep->hierarchy->upward[sweep->direction], vertex),
                      vertex);
    }
}

static ALWAYS_INLINE void
finish_vertex(Cost *costs, const uint8_t *states, const Adjacency *from_above, Vertex core_start,
              Vertex vertex)
{
    Cost *row = costs + (size_t) vertex * SWEEP_LANES;
    Cost best[SWEEP_LANES];

    lanes_clear(best);
    if (states[vertex] & SEEDED)
        memcpy(best, row, LANE_BYTES);

    /* The climbs have searched the core completely. */
    if (vertex < core_start)
        lanes_pull(best, costs, adjacency_arcs(from_above, vertex));
    memcpy(row, best, LANE_BYTES);
}

static ALWAYS_INLINE void
descend(const Sweep *sweep)
{
    Adjacency from_above = sweep->hierarchy->upward[opposite(sweep->direction)];
    Vertex core_start = *sweep->hierarchy->core_start;
    Cost *costs = sweep->costs;
    const uint8_t *states = sweep->states;

    for (uint32_t i = sweep->selected_count; i-- > 0;)
        finish_vertex(costs, states, &from_above, core_start, sweep->selection[i]);
    for (Vertex v = sweep->selected_count == 0 ? from_above.vertex_count : 0; v-- > 0;)
        finish_vertex(costs, states, &from_above, core_start, v);
}

SIMD_VERSIONS(descend, (const Sweep *sweep), (sweep));

void
sweep_run(Sweep *sweep, const Vertex *roots, uint32_t count)
{
    assert(count <= SWEEP_LANES);
    for (uint32_t lane = 0; lane < count; lane++)
        climb_from(sweep, roots[lane], lane);
    descend_versions[sweep->simd](sweep);
    while (sweep->seeded_count > 0)
        sweep->states[sweep->seeded[--sweep->seeded_count]] &= ~SEEDED;
}
