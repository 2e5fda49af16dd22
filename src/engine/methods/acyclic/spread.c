/*
 * Components are taken in topological order (Takaoka 1998), so a cost that enters one is final, and
 * a vertex on no cycle needs no queue.  Within a component comes the two-stage search that Sharma,
 * Sharma and Dalal describe after Saunders and Takaoka (2003).  First the costs that have entered
 * run down the trees to the triggers.  Then the triggers are settled as by Dijkstra's algorithm,
 * and each passes its cost down its own tree.
 *
 * Invariant: a vertex whose cost has not been passed on is marked, queued or on the stack.
 */
#include "engine/methods/acyclic/spread.h"

typedef struct Spread
{
    const Itinerary *itinerary;
    Search *search;
    Frontier *frontier;
    Cost limit;
    bool has_goal;
    uint64_t *marks; /* by position */
    uint64_t steps;
} Spread;

static bool
init_marks(void *marks, Task *task, uint32_t capacity)
{
    return (*(uint64_t **) marks = task_alloc(task, capacity / 64 + 1, sizeof(uint64_t))) != NULL;
}

static inline void
set_mark(uint64_t *marks, uint32_t position, bool mark)
{
    marks[position / 64] = (marks[position / 64] & ~(UINT64_C(1) << (position % 64))) |
                           (uint64_t) mark << (position % 64);
}

/* The first marked position from `position` on; `end` or more if there is none before that. */
static inline uint32_t
next_mark(const uint64_t *marks, uint32_t position, uint32_t end)
{
    while (position < end)
    {
        uint64_t word = marks[position / 64] >> (position % 64);

        if (word != 0)
            return position + __builtin_ctzll(word);
        position += 64 - position % 64;
    }
    return position;
}

/* Passes a vertex's cost on, and down its tree as far as that improves anything. */
static ALWAYS_INLINE bool
pass_on(Spread *s, Vertex top, uint32_t component_end)
{
    Search *search = s->search;
    Vector *stack = &search->stack;

    stack->count = 0;
    vector_push(stack, search->task, top);
    while (stack->count > 0)
    {
        Vertex vertex = stack->items[--stack->count];
        Cost cost = frontier_cost(s->frontier, vertex);

        for_each_arc (arc, &s->itinerary->arcs, vertex)
        {
            search->relaxed++;
            if (cost + arc->cost > s->limit ||
                !frontier_lower(s->frontier, arc->head, cost + arc->cost, vertex))
                continue;
            set_mark(s->marks, arc->head, arc->head >= component_end);
            if (arc->head >= component_end)
                continue;
            if (s->itinerary->stations[arc->head].is_trigger)
                frontier_enqueue(s->frontier, arc->head, cost + arc->cost);
            else if (stack->count < search->capacity)
                vector_push(stack, search->task, arc->head);
        }
        if (!task_step(search->task, "searching", s->steps++, UINT64_MAX))
            return false;
    }
    return true;
}

/* Notes the best route so far, and returns its cost. */
static Cost
meet_goals(const Spread *s)
{
    const Frontier *goals = &s->search->frontiers[BACKWARD];

    for (uint32_t i = 0; s->has_goal && i < goals->reached_count; i++)
        search_meet(s->search, goals->reached[i]);
    return s->has_goal ? s->search->cost : INFINITE_COST;
}

/* `position` is the component's first that is marked. */
static bool
search_component(Spread *s, uint32_t position)
{
    Frontier *frontier = s->frontier;
    uint32_t end = s->itinerary->stations[position].component_end;

    for (; position < end; position = next_mark(s->marks, position + 1, end))
    {
        set_mark(s->marks, position, false);
        if (s->itinerary->stations[position].is_trigger)
            frontier_enqueue(frontier, position, frontier_cost(frontier, position));
        else if (!pass_on(s, position, end))
            return false;
    }

    while (frontier_radius(frontier) < meet_goals(s))
    {
        s->search->settled++;
        if (!pass_on(s, frontier_settle(frontier), end))
            return false;
    }
    frontier_dequeue_all(frontier);
    return true;
}

bool
acyclic_spread(const Itinerary *itinerary, Search *search, Direction direction, Cost limit,
               bool has_goal)
{
    static const ScratchKind kind = {sizeof(uint64_t *), init_marks};
    uint64_t *const *marks = search_scratch(search, &kind);
    Frontier *frontier = &search->frontiers[direction];
    const Frontier *goals = &search->frontiers[BACKWARD];
    Spread s = {itinerary, search,   frontier,
                limit,     has_goal, .marks = marks != NULL ? *marks : NULL};
    uint32_t end = has_goal ? 0 : itinerary->arcs.vertex_count;
    uint32_t position = 0;

    if (marks == NULL)
        return false;
    for (uint32_t i = 0; has_goal && i < goals->reached_count; i++)
        end = MAX_OF(end, (uint32_t) itinerary->stations[goals->reached[i]].component_end);
    memset(s.marks, 0, (end / 64 + 1) * sizeof(uint64_t));
    for (uint32_t i = 0; i < frontier->reached_count; i++)
        set_mark(s.marks, frontier->reached[i], true);

    while ((position = next_mark(s.marks, position, end)) < end)
    {
        if (!search_component(&s, position))
            return false;
        position = itinerary->stations[position].component_end;
    }
    meet_goals(&s);
    return task_ok(search->task);
}
