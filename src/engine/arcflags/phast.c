/*
 * Distances to a boundary by sweeps over a contraction hierarchy.  For a subregion they are
 * restricted to the vertices that its flags are about.
 */
#include "engine/arcflags/marking.h"

static bool
prepare(Marker *marker, Task *task)
{
    const Marking *marking = marker->marking;

    marker->own = task_alloc(task, 1, sizeof(Sweep));
    return task_ok(task) &&
           sweep_init(marker->own, task, marking->hierarchy, opposite(marking->direction));
}

static void
mark_cell(Marker *marker, const Cell *cell)
{
    const Vertex *rank = marker->marking->hierarchy->rank;
    Sweep *sweep = marker->own;

    sweep_clear_selection(sweep);
    for (uint32_t i = 0; i < cell->scope.count; i++)
    {
        sweep_select(sweep, rank[cell->scope.vertices[i]]);
        for_each_arc (arc, marker->arcs, cell->scope.vertices[i])
            sweep_select(sweep, rank[arc->head]);
    }
    sweep_finish_selection(sweep);

    for (uint32_t done = 0; done < cell->boundary.count && hand_proceed(marker->hand);
         done += SWEEP_LANES)
    {
        uint32_t count = MIN_OF(cell->boundary.count - done, SWEEP_LANES);
        Vertex roots[SWEEP_LANES];

        for (uint32_t lane = 0; lane < count; lane++)
            roots[lane] = rank[cell->boundary.vertices[done + lane]];
        sweep_run(sweep, roots, count);
        marker_mark_trees(marker, cell, sweep->costs, SWEEP_LANES,
                          marker->marking->flags_hierarchy ? NULL : rank);
    }
}

const Preprocessor phast_preprocessor = {prepare, mark_cell, mark_cell};
