#include "engine/queries/reach_turns.h"

/* The best so far for each vertex or arc, in the order in which they were first offered */
typedef struct Bests
{
    Task *task;
    SparseArray places; /* 1 + the position, or 0 */
    uint32_t count;
    Reached *items;
    Arc *arcs;
} Bests;

static void
offer(Bests *bests, uint32_t key, Reached it, Arc arc)
{
    uint32_t *place = sparse_edit(&bests->places, key);

    if (place == NULL || (*place != 0 && bests->items[*place - 1].cost <= it.cost))
        return;
    bests->items = task_reserve(bests->task, bests->items, bests->count + 1, sizeof(Reached));
    bests->arcs = task_reserve(bests->task, bests->arcs, bests->count + 1, sizeof(Arc));
    if (!task_ok(bests->task))
        return;
    if (*place == 0)
        *place = ++bests->count;
    bests->items[*place - 1] = it;
    bests->arcs[*place - 1] = arc;
}

/* On the way to the origins, a route from a vertex has no past, so only base states count. */
static void
offer_state(Bests *bests, const StateSpace *space, const Reach *reach, Reached state)
{
    const Graph *roads = &space->roads;
    ArcId arc_id = state_last_arc(space, state.vertex);
    LooseArc arc = graph_describe(roads, arc_id);
    Arc step = {arc.cost, arc.head, arc_id};
    Reached it = {arc.tail, arc.head, state_vertex(space, state.root), state.cost + arc.cost};

    if (reach->direction == FORWARD)
    {
        it = (Reached){arc.head, arc.tail, graph_tail(roads, state_last_arc(space, state.root)),
                       state.cost};
        if (state.parent != NO_VERTEX)
            step.cost =
                arcs_find(graph_arcs(&space->states, BACKWARD, state.vertex), state.parent).cost;
    }
    else if (state_of_arc(space, arc_id) != state.vertex)
        return;
    if (it.cost <= reach->limit && it.cost < INFINITE_COST)
        offer(bests, it.vertex, it, step);
}

/*
 * By cost, which puts each after its parent.  The bits of costs that are not negative sort as they
 * do.
 */
static bool
sort_by_cost(Bests *bests, Reach *reach, const Arc **arcs)
{
    int64_t *keys = task_alloc(bests->task, bests->count, sizeof(int64_t));
    Reached *items = task_alloc(bests->task, bests->count, sizeof(Reached));
    Arc *sorted_arcs = task_alloc(bests->task, bests->count, sizeof(Arc));
    const uint32_t *order;

    for (uint32_t i = 0; task_ok(bests->task) && i < bests->count; i++)
        memcpy(&keys[i], &bests->items[i].cost, sizeof(Cost));
    order = sort_positions_by_id(bests->task, keys, bests->count);
    if (!task_ok(bests->task))
        return false;
    for (uint32_t i = 0; i < bests->count; i++)
    {
        items[i] = bests->items[order[i]];
        sorted_arcs[i] = bests->arcs[order[i]];
    }
    reach->count = bests->count;
    reach->reached = items;
    *arcs = sorted_arcs;
    return true;
}

bool
reach_vertices(Task *task, const Traveller *traveller, Reach *reach, const Arc **arcs)
{
    const StateSpace *space = traveller->space;
    OriginList list = {.task = task};
    Bests bests = {.task = task};
    Reach states = *reach;

    reach->count = 0;
    if (!sparse_init(&bests.places, task, space->roads.vertex_count, sizeof(uint32_t)))
        return false;
    for (uint32_t i = 0; i < reach->origin_count; i++)
    {
        Origin origin = reach->origins[i];

        origins_add_vertex(&list, space, reach->direction, origin.vertex, origin.cost);
        if (origin.cost <= reach->limit && origin.cost < INFINITE_COST)
            offer(&bests, origin.vertex,
                  (Reached){origin.vertex, NO_VERTEX, origin.vertex, origin.cost},
                  (Arc){0, origin.vertex, NO_ARC});
    }
    states.origins = list.items;
    states.origin_count = list.count;
    if (!task_ok(task) || !reach_find(&states, traveller->finder, traveller->search))
        return false;

    for (uint32_t i = 0; i < states.count && task_step(task, "searching", i, states.count); i++)
        offer_state(&bests, space, reach, states.reached[i]);
    return sort_by_cost(&bests, reach, arcs);
}
