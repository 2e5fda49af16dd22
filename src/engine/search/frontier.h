/*
 * The state of one Dijkstra search: a label for each vertex, and a queue of those not yet settled.
 *
 * The queue is a 4-ary heap that keeps the keys in its entries, so a step down reads one cache line
 * or two and no label.  The labels are a sparse array, so memory and the time to clear go by what
 * the last search reached.  If the frontier cannot grow, its task fails and it reaches nothing new.
 */
#ifndef BYWAY_FRONTIER_H
#define BYWAY_FRONTIER_H

#include <string.h>

#include "engine/base/sparse.h"
#include "engine/graph/terminal.h"

#define QUEUE_ARITY 4
#define NOT_QUEUED UINT32_MAX

typedef struct Label
{
    uint64_t coded_cost; /* 0 until reached, and then the rest means nothing */
    Vertex parent;       /* or at an origin, its origin_mark() */
    uint32_t slot;       /* in the queue, or NOT_QUEUED */
} Label;

typedef struct QueueEntry
{
    Cost key;
    Vertex vertex;
    uint32_t position; /* of its label */
} QueueEntry;

typedef struct Frontier
{
    SparseArray labels;
    QueueEntry *queue; /* this and `reached` have as much room as the labels */
    uint32_t queue_size;
    Vertex *reached;
    uint32_t reached_count;
    bool keeps_pages; /* from search to search */
} Frontier;

/* One that grows as searches need, which only the task's own thread may do */
extern bool frontier_init_small(Frontier *frontier, Task *task, uint32_t vertex_count);

/* For builds, which search everywhere: one that never has to grow, and keeps its pages */
extern bool frontier_init(Frontier *frontier, Task *task, uint32_t vertex_count);
extern void frontier_free(Frontier *frontier);

/* The slow part of frontier_reserve() */
extern bool frontier_grow(Frontier *frontier, uint32_t count);

/* Makes room for reaching so many more vertices.  Pointers to labels do not outlast this. */
static ALWAYS_INLINE bool
frontier_reserve(Frontier *frontier, uint32_t count)
{
    return sparse_has_room(&frontier->labels, count) || frontier_grow(frontier, count);
}

/* What an origin has for a parent, given its position in its Terminal.  The first has NO_VERTEX. */
static inline Vertex
origin_mark(uint32_t position)
{
    return ~position;
}

static inline bool
is_origin_mark(Vertex parent)
{
    return parent > INT32_MAX;
}

/* A cost is stored as the bits in which it differs from infinity. */
#define INFINITE_COST_BITS UINT64_C(0x7ff0000000000000)

static ALWAYS_INLINE Label *
frontier_label_at(const Frontier *frontier, uint32_t position)
{
    return (Label *) frontier->labels.items + position;
}

/* It may be written to only if the vertex has been reached. */
static ALWAYS_INLINE Label *
frontier_label(const Frontier *frontier, Vertex vertex)
{
    return frontier_label_at(frontier, sparse_position(&frontier->labels, vertex));
}

static ALWAYS_INLINE Cost
label_cost(const Label *label)
{
    uint64_t bits = label->coded_cost ^ INFINITE_COST_BITS;
    Cost cost;

    memcpy(&cost, &bits, sizeof(cost));
    return cost;
}

/* The least cost at which `vertex` has been reached; infinite if it has not. */
static ALWAYS_INLINE Cost
frontier_cost(const Frontier *frontier, Vertex vertex)
{
    return label_cost(frontier_label(frontier, vertex));
}

/* Of a vertex that has been reached; NO_VERTEX at an origin. */
static inline Vertex
frontier_parent(const Frontier *frontier, Vertex vertex)
{
    Vertex parent = frontier_label(frontier, vertex)->parent;

    return is_origin_mark(parent) ? NO_VERTEX : parent;
}

static inline bool
frontier_is_settled(const Frontier *frontier, Vertex vertex)
{
    return frontier_label(frontier, vertex)->slot == NOT_QUEUED;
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
    for (uint32_t i = 0; frontier->keeps_pages && i < frontier->reached_count; i++)
        *frontier_label(frontier, frontier->reached[i]) = (Label){0};
    if (!frontier->keeps_pages)
        sparse_clear(&frontier->labels);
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
    frontier_label_at(frontier, entry.position)->slot = slot;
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

/* frontier_lower(), which returns the position of the label in place of true */
static ALWAYS_INLINE uint32_t
frontier_lower_label(Frontier *frontier, Vertex vertex, Cost cost, Vertex parent)
{
    uint32_t position = sparse_position(&frontier->labels, vertex);
    Label *label = frontier_label_at(frontier, position);

    if (!(cost < label_cost(label)))
        return 0;
    if (label->coded_cost == 0)
    {
        if (position < SPARSE_PAGE)
        {
            if (!frontier_reserve(frontier, 1))
                return 0;
            position = sparse_claim(&frontier->labels, vertex);
            label = frontier_label_at(frontier, position);
        }
        label->slot = NOT_QUEUED;
        frontier->reached[frontier->reached_count++] = vertex;
    }
    label_set_cost(label, cost);
    label->parent = parent;
    return position;
}

/* Offers `vertex` a path of this cost, and tells whether that is its best.  Queues nothing. */
static ALWAYS_INLINE bool
frontier_lower(Frontier *frontier, Vertex vertex, Cost cost, Vertex parent)
{
    return frontier_lower_label(frontier, vertex, cost, parent) != 0;
}

static ALWAYS_INLINE void
frontier_enqueue_entry(Frontier *frontier, QueueEntry entry)
{
    uint32_t slot = frontier_label_at(frontier, entry.position)->slot;

    frontier_sift_up(frontier, slot != NOT_QUEUED ? slot : frontier->queue_size++, entry);
}

/* Queues a vertex that has been reached, or moves it up to a key no higher than its last. */
static ALWAYS_INLINE void
frontier_enqueue(Frontier *frontier, Vertex vertex, Cost key)
{
    frontier_enqueue_entry(frontier,
                           (QueueEntry){key, vertex, sparse_position(&frontier->labels, vertex)});
}

/* Offers `vertex` a path of this cost.  It is queued, again if need be, if that is its best. */
static ALWAYS_INLINE void
frontier_relax(Frontier *frontier, Vertex vertex, Cost cost, Vertex parent)
{
    uint32_t position = frontier_lower_label(frontier, vertex, cost, parent);

    if (position != 0)
        frontier_enqueue_entry(frontier, (QueueEntry){cost, vertex, position});
}

/* Forgets the last search, and starts one at `origin`. */
static inline void
frontier_begin(Frontier *frontier, Vertex origin)
{
    frontier_clear(frontier);
    frontier_relax(frontier, origin, 0, NO_VERTEX);
}

/* The same at all of a terminal's origins.  `numbers` translates them, unless it is NULL. */
static inline void
frontier_begin_at(Frontier *frontier, Terminal terminal, const Vertex *numbers)
{
    frontier_clear(frontier);
    for (uint32_t i = 0; i < terminal.count; i++)
    {
        Origin origin = terminal.origins[i];

        frontier_relax(frontier, numbers != NULL ? numbers[origin.vertex] : origin.vertex,
                       origin.cost, origin_mark(i));
    }
}

/* Takes all vertices off the queue, as they are. */
static inline void
frontier_dequeue_all(Frontier *frontier)
{
    while (frontier->queue_size > 0)
        frontier_label_at(frontier, frontier->queue[--frontier->queue_size].position)->slot =
            NOT_QUEUED;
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
    QueueEntry first;

    assert(frontier->queue_size > 0);
    first = frontier->queue[0];
    if (--frontier->queue_size > 0)
        frontier_sift_down(frontier, 0, frontier->queue[frontier->queue_size]);
    frontier_label_at(frontier, first.position)->slot = NOT_QUEUED;
    return first.vertex;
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

/* Counts a vertex as settled, unless all offers were infinite, and returns its cost. */
static ALWAYS_INLINE Cost
frontier_list(Frontier *frontier, Vertex vertex)
{
    Label *label = frontier_label(frontier, vertex);

    label->slot = NOT_QUEUED;
    frontier->reached[frontier->reached_count] = vertex;
    frontier->reached_count += label->coded_cost != 0;
    return label_cost(label);
}

/* For use as a plain priority queue: queues `vertex` or moves it, up or down, to a finite key. */
extern void frontier_set_key(Frontier *frontier, Vertex vertex, Cost key);

#endif
