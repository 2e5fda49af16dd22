#include "engine/core/ladder.h"

bool
ladder_climb(const Ladder *ladder, Direction direction, Frontier *frontier, Task *task)
{
    for (uint64_t step = 0; frontier->queue_size > 0; step++)
    {
        Vertex rank = frontier_settle(frontier);

        if (rank < ladder->rank_count)
            frontier_scan_rungs(frontier, ladder->rungs(ladder->view, direction, rank), rank);
        if (!task_step(task, "searching", step, UINT64_MAX))
            return false;
    }
    return true;
}
