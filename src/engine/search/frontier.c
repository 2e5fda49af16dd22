#include "engine/search/frontier.h"

/* The labels grow last, since their room is what the others are taken to have. */
bool
frontier_grow(Frontier *frontier, uint32_t count)
{
    SparseArray *labels = &frontier->labels;
    uint32_t room = sparse_next_room(labels, count);

    frontier->queue = task_resize(labels->task, frontier->queue, room, sizeof(QueueEntry));
    frontier->reached = task_resize(labels->task, frontier->reached, room, sizeof(Vertex));
    return sparse_grow(labels, count);
}

bool
frontier_init_small(Frontier *frontier, Task *task, uint32_t vertex_count)
{
    *frontier = (Frontier){0};
    return sparse_init(&frontier->labels, task, vertex_count, sizeof(Label)) &&
           frontier_grow(frontier, 1);
}

bool
frontier_init(Frontier *frontier, Task *task, uint32_t vertex_count)
{
    bool is_ready = frontier_init_small(frontier, task, vertex_count) &&
                    frontier_reserve(frontier, vertex_count);

    frontier->keeps_pages = true;
    return is_ready;
}

void
frontier_free(Frontier *frontier)
{
    task_free(frontier->labels.task, frontier->queue);
    task_free(frontier->labels.task, frontier->reached);
    sparse_free(&frontier->labels);
}

void
frontier_set_key(Frontier *frontier, Vertex vertex, Cost key)
{
    QueueEntry entry = {key, vertex, sparse_position(&frontier->labels, vertex)};
    Label *label = frontier_label_at(frontier, entry.position);

    if (key < label_cost(label))
    {
        frontier_relax(frontier, vertex, key, NO_VERTEX);
        return;
    }
    if (label->slot == NOT_QUEUED)
        frontier_sift_up(frontier, frontier->queue_size++, entry);
    else
        frontier_sift_down(frontier, label->slot, entry);
    label_set_cost(label, key);
}
