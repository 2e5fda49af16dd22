/*
 * Distances to a boundary by centralized search (Hilger, Köhler, Möhring and Schilling, as told by
 * Walter 2010, section 3.3).
 *
 * Trees from neighbouring roots are much alike, so one search grows them together: a vertex has a
 * label with an entry for each root, and passes on all of it when its turn comes.  No one order
 * suits all roots, so a vertex is queued again whenever an entry improves.
 *
 * Invariant: a vertex whose label could improve a neighbour's is queued.  So the labels end up
 * exact whatever they start as and whichever key orders the queue.
 */
#include "engine/methods/arcflags/marking.h"

/* Entries in a label.  A longer boundary takes several searches, which bounds the memory. */
#define WIDTH (4 * SWEEP_LANES)

typedef struct Central
{
    Cost *labels;
    uint32_t *improvements; /* since the vertex last passed its label on */
    Frontier queue;
    Cost cost_bound;
} Central;

static bool
prepare(Marker *marker, Task *task)
{
    uint32_t vertex_count = marker->trees->vertex_count;
    Central *central = marker->own = task_alloc(task, 1, sizeof(Central));

    if (!trees_preprocessor.prepare(marker, task))
        return false;
    central->labels = task_alloc(task, vertex_count, WIDTH * sizeof(Cost));
    central->improvements = task_alloc_zero(task, vertex_count, sizeof(uint32_t));
    central->cost_bound = graph_cost_bound(marker->marking->graph);
    return frontier_init(&central->queue, task, vertex_count);
}

static Cost *
label_of(const Central *central, Vertex vertex)
{
    return central->labels + (size_t) vertex * WIDTH;
}

/* Queues a vertex after `count` entries of its label have improved, to `least` at best. */
static void
enqueue(const Marker *marker, Vertex vertex, uint32_t count, Cost least)
{
    Central *central = marker->own;
    CentralKey kind = marker->marking->central_key;
    const Cost *label = label_of(central, vertex);
    Cost key = least;

    if (kind == KEY_TENTATIVE && central->improvements[vertex] > 0)
        key = cost_min(key, frontier_cost(&central->queue, vertex));
    for (int i = 0; kind != KEY_TENTATIVE && i < WIDTH; i++)
        key = cost_min(key, label[i]);

    /* Few improvements come first, as such a label is nearly right.  The cost only breaks ties. */
    central->improvements[vertex] += count;
    if (kind == KEY_DOMINATION)
        key = central->improvements[vertex] + (key > 0 ? key / 2 / central->cost_bound : 0);
    frontier_set_key(&central->queue, vertex, key);
}

/* Gives one entry of the labels its first values. */
static bool
start_entry(Marker *marker, const Cell *cell, Vertex root, uint32_t entry)
{
    CentralStart start = marker->marking->central_start;
    Frontier *tree = &marker->frontier;

    if (start == START_INFINITE)
        frontier_begin(tree, root);
    else if (!trees_grow_over_region(marker, cell, cell->members.count, root,
                                     start == START_LIMITED))
        return false;

    for (uint32_t i = 0; i < tree->reached_count; i++)
    {
        Vertex vertex = tree->reached[i];

        label_of(marker->own, vertex)[entry] = frontier_cost(tree, vertex);
        enqueue(marker, vertex, 1, frontier_cost(tree, vertex));
    }
    return true;
}

static void
pass_on(const Marker *marker, Vertex vertex)
{
    const Cost *from = label_of(marker->own, vertex);

    for_each_arc (arc, marker->trees, vertex)
    {
        Cost *to = label_of(marker->own, arc->head);
        Cost least = INFINITE_COST;
        uint32_t count = 0;

        for (int i = 0; i < WIDTH; i++)
        {
            Cost cost = from[i] + arc->cost;

            if (cost < to[i])
            {
                to[i] = cost;
                least = cost_min(least, cost);
                count++;
            }
        }
        if (count > 0)
            enqueue(marker, arc->head, count, least);
    }
}

static bool
search_from(Marker *marker, const Cell *cell, const Vertex *roots, uint32_t count)
{
    Central *central = marker->own;

    frontier_clear(&central->queue);
    for (size_t i = 0; i < (size_t) marker->trees->vertex_count * WIDTH; i++)
        central->labels[i] = INFINITE_COST;
    for (uint32_t entry = 0; entry < count; entry++)
    {
        if (!start_entry(marker, cell, roots[entry], entry))
            return false;
    }

    for (uint64_t turn = 0; central->queue.queue_size > 0; turn++)
    {
        Vertex vertex = frontier_settle(&central->queue);

        central->improvements[vertex] = 0;
        pass_on(marker, vertex);
        if (!thread_step(marker->thread, turn))
            return false;
    }
    return thread_proceed(marker->thread);
}

static void
mark_region(Marker *marker, const Cell *cell)
{
    const Central *central = marker->own;

    for (uint32_t done = 0; done < cell->boundary.count; done += WIDTH)
    {
        uint32_t count = MIN_OF(cell->boundary.count - done, WIDTH);

        if (!search_from(marker, cell, cell->boundary.vertices + done, count))
            return;
        for (uint32_t entry = 0; entry < count; entry += SWEEP_LANES)
            marker_mark_trees(marker, cell, central->labels + entry, WIDTH, NULL);
    }
}

const Preprocessor centralized_preprocessor = {prepare, mark_region, trees_mark_subregion};
