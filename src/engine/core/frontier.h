/*
 * The state of one Dijkstra search: a label for each vertex, and a queue of those not yet settled.
 *
 * The queue is a 4-ary heap that keeps the keys in its entries, so a step down reads one cache line
 * or two and no label.  A frontier remembers the vertices that it has reached, and clearing it
 * costs only as much as the last search did.  Zeroed memory is a clear frontier, so a small search
 * in a large graph touches few pages, even the first time.
 */
#ifndef BYWAY_FRONTIER_H
#define BYWAY_FRONTIER_H

#include <string.h>

#include "engine/core/adjacency.h"

#define QUEUE_ARITY 4
#define NOT_QUEUED UINT32_MAX

typedef struct Label
{
    uint64_t coded_cost; /* 0 until reached, and then the rest means nothing */
    Vertex parent;       /* NO_VERTEX at an origin */
    uint32_t slot;       /* in the queue, or NOT_QUEUED */
} Label;

typedef struct QueueEntry
{
    Cost key;
    Vertex vertex;
} QueueEntry;

typedef struct Frontier
{
    Label *labels;
    QueueEntry *queue;
    uint32_t queue_size;
    Vertex *reached;
    uint32_t reached_count;
} Frontier;

extern bool frontier_init(Frontier *frontier, Task *task, uint32_t vertex_count);
extern void frontier_free(Frontier *frontier, Task *task);

/* A cost is stored as the bits in which it differs from infinity. */
#define INFINITE_COST_BITS UINT64_C(0x7ff0000000000000)

/* The least cost at which `vertex` has been reached; infinite if it has not. */
static inline Cost
frontier_cost(const Frontier *frontier, Vertex vertex)
{
    uint64_t bits = frontier->labels[vertex].coded_cost ^ INFINITE_COST_BITS;
    Cost cost;

    memcpy(&cost, &bits, sizeof(cost));
    return cost;
}

static inline void
label_set_cost(Label *label, Cost cost)
{
    memcpy(&label->coded_cost, &cost, sizeof(cost));
    label->coded_cost ^= INFINITE_COST_BITS;
}

static inline void
frontier_clear(Frontier *frontier)
{
    for (uint32_t i = 0; i < frontier->reached_count; i++)
        frontier->labels[frontier->reached[i]].coded_cost = 0;
    frontier->reached_count = 0;
    frontier->queue_size = 0;
}

/* The cost of the vertex that would be settled next; infinite if there is none. */
static inline Cost
frontier_radius(const Frontier *frontier)
{
    return frontier->queue_size > 0 ? frontier->queue[0].key : INFINITE_COST;
}

static inline void
frontier_place(Frontier *frontier, uint32_t slot, QueueEntry entry)
{
    frontier->queue[slot] = entry;
    frontier->labels[entry.vertex].slot = slot;
}

/* Puts `entry` at the vacant `slot`, or as far above it as it belongs. */
static inline void
frontier_sift_up(Frontier *frontier, uint32_t slot, QueueEntry entry)
{
    while (slot > 0 && entry.key < frontier->queue[(slot - 1) / QUEUE_ARITY].key)
    {
        frontier_place(frontier, slot, frontier->queue[(slot - 1) / QUEUE_ARITY]);
        slot = (slot - 1) / QUEUE_ARITY;
    }
    frontier_place(frontier, slot, entry);
}

/* Puts `entry` at the vacant `slot`, or as far below it as it belongs. */
static inline void
frontier_sift_down(Frontier *frontier, uint32_t slot, QueueEntry entry)
{
    const QueueEntry *queue = frontier->queue;
    size_t size = frontier->queue_size;
    size_t child;

    while ((child = (size_t) slot * QUEUE_ARITY + 1) < size)
    {
        size_t end = child + QUEUE_ARITY < size ? child + QUEUE_ARITY : size;
        size_t least = child;
        Cost least_key = queue[child].key;

        /* Which child wins cannot be predicted, so choose it without a branch. */
        while (++child < end)
        {
            least = queue[child].key < least_key ? child : least;
            least_key = queue[child].key < least_key ? queue[child].key : least_key;
        }
        if (entry.key <= least_key)
            break;
        frontier_place(frontier, slot, queue[least]);
        slot = (uint32_t) least;
    }
    frontier_place(frontier, slot, entry);
}

/* Offers `vertex` a path of this cost, and tells whether that is its best.  Queues nothing. */
static ALWAYS_INLINE bool
frontier_lower(Frontier *frontier, Vertex vertex, Cost cost, Vertex parent)
{
    Label *label = &frontier->labels[vertex];

    if (!(cost < frontier_cost(frontier, vertex)))
        return false;
    if (label->coded_cost == 0)
    {
        frontier->reached[frontier->reached_count++] = vertex;
        label->slot = NOT_QUEUED;
    }
    label_set_cost(label, cost);
    label->parent = parent;
    return true;
}

/* Queues a vertex that has been reached, or moves it up to a key no higher than its last. */
static ALWAYS_INLINE void
frontier_enqueue(Frontier *frontier, Vertex vertex, Cost key)
{
    uint32_t slot = frontier->labels[vertex].slot;

    frontier_sift_up(frontier, slot != NOT_QUEUED ? slot : frontier->queue_size++,
                     (QueueEntry){key, vertex});
}

/* Offers `vertex` a path of this cost.  It is queued, again if need be, if that is its best. */
static ALWAYS_INLINE void
frontier_relax(Frontier *frontier, Vertex vertex, Cost cost, Vertex parent)
{
    if (frontier_lower(frontier, vertex, cost, parent))
        frontier_enqueue(frontier, vertex, cost);
}

/* Forgets the last search, and starts one at `origin`. */
static inline void
frontier_begin(Frontier *frontier, Vertex origin)
{
    frontier_clear(frontier);
    frontier_relax(frontier, origin, 0, NO_VERTEX);
}

/* Relaxes the arcs of a settled vertex. */
static ALWAYS_INLINE void
frontier_scan(Frontier *frontier, ArcRange arcs, Vertex vertex)
{
    Cost cost = frontier_cost(frontier, vertex);

    for_each_in (arc, arcs)
        frontier_relax(frontier, arc->head, cost + arc->cost, vertex);
}

/* Takes the cheapest vertex off the queue, which must not be empty. */
static inline Vertex
frontier_settle(Frontier *frontier)
{
    Vertex vertex;

    assert(frontier->queue_size > 0);
    vertex = frontier->queue[0].vertex;
    if (--frontier->queue_size > 0)
        frontier_sift_down(frontier, 0, frontier->queue[frontier->queue_size]);
    frontier->labels[vertex].slot = NOT_QUEUED;
    return vertex;
}

/*
 * For a search that has its own order: frontier_lower() without a branch.  The bits of costs that
 * are not negative compare as the costs do.  Each vertex that gets an offer must be listed once.
 */
static ALWAYS_INLINE void
label_offer(Label *label, Cost cost, Vertex parent)
{
    uint64_t old_bits = label->coded_cost ^ INFINITE_COST_BITS;
    uint64_t bits;

    memcpy(&bits, &cost, sizeof(cost));
    label->parent ^= (label->parent ^ parent) & -(uint32_t) (bits < old_bits);
    label->coded_cost = MIN_OF(bits, old_bits) ^ INFINITE_COST_BITS;
}

/* Counts a vertex as settled, unless all offers were infinite. */
static ALWAYS_INLINE void
frontier_list(Frontier *frontier, Vertex vertex)
{
    frontier->labels[vertex].slot = NOT_QUEUED;
    frontier->reached[frontier->reached_count] = vertex;
    frontier->reached_count += frontier->labels[vertex].coded_cost != 0;
}

/* For use as a plain priority queue: queues `vertex` or moves it, up or down, to a finite key. */
extern void frontier_set_key(Frontier *frontier, Vertex vertex, Cost key);

#endif
