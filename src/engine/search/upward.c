#include "engine/search/upward.h"

bool
upward_climb(const UpwardGraph *upward, Direction direction, Frontier *frontier, Task *task)
{
    for (uint64_t step = 0; frontier->queue_size > 0; step++)
    {
        Vertex rank = frontier_settle(frontier);

        if (rank < upward->rank_count)
            frontier_scan(frontier, upward_arcs(upward, direction, rank), rank);
        if (task != NULL && !task_step(task, "searching", step, UINT64_MAX))
            return false;
    }
    return task == NULL || task_ok(task);
}
