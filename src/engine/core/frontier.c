#include "engine/core/frontier.h"

bool
frontier_init(Frontier *frontier, Task *task, uint32_t vertex_count)
{
    *frontier = (Frontier){.labels = task_alloc_zero(task, vertex_count, sizeof(Label))};
    frontier->queue = task_alloc(task, vertex_count, sizeof(QueueEntry));
    frontier->reached = task_alloc(task, vertex_count, sizeof(Vertex));
    return task_ok(task);
}

void
frontier_free(Frontier *frontier, Task *task)
{
    task_free(task, frontier->labels);
    task_free(task, frontier->queue);
    task_free(task, frontier->reached);
}

void
frontier_set_key(Frontier *frontier, Vertex vertex, Cost key)
{
    Label *label = &frontier->labels[vertex];
    QueueEntry entry = {key, vertex};

    if (key < frontier_cost(frontier, vertex))
        frontier_relax(frontier, vertex, key, NO_VERTEX);
    else if (label->slot == NOT_QUEUED)
        frontier_sift_up(frontier, frontier->queue_size++, entry);
    else
        frontier_sift_down(frontier, label->slot, entry);
    label_set_cost(label, key);
}
