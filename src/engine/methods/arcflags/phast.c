/*
 * Distances to a boundary by sweeps over a contraction hierarchy.  For a subregion they are
 * restricted to the vertices that its flags are about.
 */
#include "engine/methods/arcflags/marking.h"

static bool
prepare(Marker *marker, Task *task)
{
    const Marking *marking = marker->marking;
    UpwardGraph upward = hierarchy_upward(marking->hierarchy);

    marker->own = task_alloc(task, 1, sizeof(Phast));
    return task_ok(task) &&
           phast_init_for_thread(marker->own, task, &upward, opposite(marking->direction));
}

static void
mark_cell(Marker *marker, const Cell *cell)
{
    const Vertex *rank = marker->marking->hierarchy->rank;
    Phast *sweep = marker->own;

    phast_clear_selection(sweep);
    for (uint32_t i = 0; i < cell->scope.count; i++)
    {
        phast_select(sweep, rank[cell->scope.vertices[i]]);
        for_each_arc (arc, marker->arcs, cell->scope.vertices[i])
            phast_select(sweep, rank[arc->head]);
    }
    phast_finish_selection(sweep, NULL);

    for (uint32_t done = 0; done < cell->boundary.count && thread_proceed(marker->thread);
         done += SWEEP_LANES)
    {
        uint32_t count = MIN_OF(cell->boundary.count - done, SWEEP_LANES);
        Vertex roots[SWEEP_LANES];

        for (uint32_t lane = 0; lane < count; lane++)
            roots[lane] = rank[cell->boundary.vertices[done + lane]];
        phast_run(sweep, roots, count);
        marker_mark_trees(marker, cell, sweep->costs, SWEEP_LANES,
                          marker->marking->flags_hierarchy ? NULL : rank);
    }
}

const Preprocessor phast_preprocessor = {prepare, mark_cell, mark_cell};
