#include "engine/queries/catchment.h"

#include <stdlib.h>
#include <string.h>

#define PHASE "searching"

static bool
is_before(Ranked a, Ranked b)
{
    return a.cost < b.cost || (a.cost == b.cost && a.goal < b.goal);
}

static int
compare_by_cost(const void *left, const void *right)
{
    return is_before(*(const Ranked *) right, *(const Ranked *) left) -
           is_before(*(const Ranked *) left, *(const Ranked *) right);
}

static int
compare_by_goal(const void *left, const void *right)
{
    int by_goal = COMPARE(((const Ranked *) left)->goal, ((const Ranked *) right)->goal);

    return by_goal != 0 ? by_goal : compare_by_cost(left, right);
}

void
ranking_settle(Ranking *ranking)
{
    Ranked *items = ranking->items;
    uint32_t count = 0;

    qsort(items, ranking->count, sizeof(Ranked), compare_by_goal);
    for (uint32_t i = 0; i < ranking->count; i++)
    {
        if (count == 0 || items[i].goal != items[count - 1].goal)
            items[count++] = items[i];
    }
    qsort(items, count, sizeof(Ranked), compare_by_cost);
    ranking->count = MIN_OF(count, ranking->wanted);
    if (count >= ranking->wanted && ranking->wanted > 0)
        ranking->bound = items[ranking->wanted - 1].cost;
}

/* A binary heap.  A label that has been displaced stays in it until its turn comes. */
typedef struct Queue
{
    Task *task;
    size_t count;
    Ranked *items;
} Queue;

static void
queue_push(Queue *queue, Ranked label)
{
    size_t at = queue->count;

    queue->items = task_reserve(queue->task, queue->items, at + 1, sizeof(Ranked));
    if (!task_ok(queue->task))
        return;
    for (queue->count++; at > 0 && is_before(label, queue->items[(at - 1) / 2]); at = (at - 1) / 2)
        queue->items[at] = queue->items[(at - 1) / 2];
    queue->items[at] = label;
}

static Ranked
queue_pop(Queue *queue)
{
    Ranked *items = queue->items;
    Ranked least = items[0];
    Ranked last = items[--queue->count];
    size_t at = 0;

    for (size_t child = 1; child < queue->count; at = child, child = 2 * child + 1)
    {
        child += child + 1 < queue->count && is_before(items[child + 1], items[child]);
        if (!is_before(items[child], last))
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return least;
}

static Ranked *
labels_of(const Catchment *self, Vertex state)
{
    return self->labels + (size_t) state * self->wanted;
}

/* The position of a goal's label, or else of the last */
static uint32_t
find_label(const Catchment *self, Ranked label)
{
    const Ranked *labels = labels_of(self, label.state);
    uint32_t at = 0;

    while (at + 1 < self->wanted && labels[at].goal != label.goal)
        at++;
    return at;
}

/* Gives its state a label, unless that has better ones. */
static bool
improve(const Catchment *self, Ranked label)
{
    Ranked *labels = labels_of(self, label.state);
    uint32_t at = find_label(self, label);

    if (!is_before(label, labels[at]))
        return false;
    for (; at > 0 && is_before(label, labels[at - 1]); at--)
        labels[at] = labels[at - 1];
    labels[at] = label;
    return true;
}

bool
catchment_build(Catchment *self, Task *task, const StateSpace *space, const Goals *goals,
                uint32_t wanted)
{
    size_t size = (size_t) space->states.vertex_count * wanted;
    Queue queue = {.task = task};

    *self =
        (Catchment){space, goals, wanted, task_alloc(task, size, sizeof(Ranked)), {.task = task}};
    for (size_t i = 0; i < size && task_ok(task) && task_step(task, PHASE, i, size); i++)
        self->labels[i] = (Ranked){INFINITE_COST, UINT32_MAX, NO_VERTEX};
    for (uint32_t goal = 0; goal < goals->set.count && task_ok(task); goal++)
    {
        Terminal end = goals->terminals.terminals[goal];

        for (uint32_t i = 0; i < end.count; i++)
        {
            Ranked label = {end.origins[i].cost, goal, end.origins[i].vertex};

            if (improve(self, label))
                queue_push(&queue, label);
        }
    }

    for (uint64_t step = 0;
         queue.count > 0 && task_ok(task) && task_step(task, PHASE, step, UINT64_MAX); step++)
    {
        Ranked label = queue_pop(&queue);
        Ranked kept = labels_of(self, label.state)[find_label(self, label)];

        if (kept.goal != label.goal || kept.cost != label.cost)
            continue;
        for_each_in (arc, graph_arcs(&space->states, BACKWARD, label.state))
        {
            Ranked next = {label.cost + arc->cost, label.goal, arc->head};

            if (next.cost < INFINITE_COST && improve(self, next))
                queue_push(&queue, next);
        }
    }
    task_free(task, queue.items);
    return task_ok(task);
}

/* Offers as many as are wanted of the doorways with this key, from one on. */
static void
offer_doorways(const Catchment *self, const EdgePoint *start, uint32_t first, Ranking *ranking)
{
    const Goals *goals = self->goals;

    /* A goal may be there twice: at both ends of a loop, or on two edges of the vertex. */
    for (uint32_t at = first; at < goals->doorway_count && at - first < 4 * self->wanted &&
                              goals->doorways[at].key == doorway_key(start);
         at++)
    {
        uint32_t goal = goals->doorways[at].goal;

        ranking_offer(
            ranking, goal,
            edge_route_local(self->space, (Place){1, start}, goals->set.places[goal]).cost);
    }
}

/* The nearest on a row are the next ones in either direction. */
static void
offer_neighbours(const Catchment *self, const EdgePoint *start, Ranking *ranking)
{
    const Goals *goals = self->goals;
    uint64_t key = doorway_key(start);
    uint32_t ahead = goals_find_doorway(
        goals, key, edge_point_vertex(start) == NO_VERTEX ? start->fraction : -INFINITY);
    uint32_t behind = ahead;

    offer_doorways(self, start, ahead, ranking);
    while (behind > 0 && ahead - behind < self->wanted && goals->doorways[behind - 1].key == key)
    {
        behind = goals_find_doorway(goals, key, goals->doorways[behind - 1].position);
        offer_doorways(self, start, behind, ranking);
    }
}

bool
catchment_offer(Catchment *self, Place start, Ranking *ranking)
{
    self->origins.count = 0;
    if (!place_add_origins(&self->origins, self->space, start, FORWARD))
        return false;
    for (uint32_t i = 0; i < self->origins.count; i++)
    {
        Origin origin = self->origins.items[i];
        const Ranked *labels = labels_of(self, origin.vertex);

        for (uint32_t j = 0; j < self->wanted; j++)
            ranking_offer(ranking, labels[j].goal, origin.cost + labels[j].cost);
    }
    for (uint32_t i = 0; i < start.count; i++)
        offer_neighbours(self, &start.points[i], ranking);
    return true;
}
