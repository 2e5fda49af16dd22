#include "engine/queries/departures.h"

#include "engine/queries/reach.h"

typedef struct Collector
{
    Task *task;
    const StateSpace *space;
    Departures *departures;
    SparseArray places; /* with turns, by base state: 1 + the position of its arc, or 0 */
} Collector;

static void
add(const Collector *self, LooseArc arc, Cost cost)
{
    Departures *list = self->departures;

    list->items = task_reserve(self->task, list->items, list->count + 1, sizeof(Departure));
    if (task_ok(self->task))
        list->items[list->count++] = (Departure){arc, cost};
}

static void
add_arcs_at(const Collector *self, Direction direction, Reached vertex)
{
    const Graph *roads = &self->space->roads;

    for_each_in (arc, graph_arcs(roads, direction, vertex.vertex))
        add(self,
            graph_describe_from(roads, direction == FORWARD ? vertex.vertex : arc->head, arc->id),
            vertex.cost);
}

/* With turns, several states may lead into one arc. */
static void
offer(Collector *self, ArcId arc_id, Cost cost)
{
    uint32_t *place = sparse_edit(&self->places, state_of_arc(self->space, arc_id));
    Departures *list = self->departures;

    if (place != NULL && *place != 0)
        list->items[*place - 1].cost = cost_min(list->items[*place - 1].cost, cost);
    else if (place != NULL)
    {
        add(self, graph_describe(&self->space->roads, arc_id), cost);
        *place = list->count;
    }
}

static void
offer_turns_from(Collector *self, Reached state, Cost limit)
{
    const StateSpace *space = self->space;

    for_each_in (turn, graph_arcs(&space->states, FORWARD, state.vertex))
    {
        ArcId arc_id = state_last_arc(space, turn->head);
        Cost cost = state.cost + fmax(turn->cost - graph_own_cost(&space->roads, arc_id), 0);

        if (cost <= limit)
            offer(self, arc_id, cost);
    }
}

bool
departures_find(Task *task, const Traveller *traveller, Place place, Direction direction,
                Cost limit, Departures *departures)
{
    const StateSpace *space = traveller->space;
    Collector self = {task, space, .departures = departures};
    OriginList origins = {.task = task};
    Reach reach = {.direction = direction, .limit = limit};
    bool has_turns = states_have_turns(space);

    if (!place_add_origins(&origins, space, place, direction) ||
        (has_turns &&
         !sparse_init(&self.places, task, space->states.vertex_count, sizeof(uint32_t))))
        return false;
    reach.origins = origins.items;
    reach.origin_count = origins.count;
    if (!reach_find(&reach, traveller->finder, traveller->search))
        return false;

    /* The first arc from a vertex follows no state. */
    for (uint32_t i = 0; has_turns && direction == FORWARD && i < place.count; i++)
    {
        if (edge_point_vertex(&place.points[i]) == NO_VERTEX)
            continue;
        for_each_in (arc, graph_arcs(&space->roads, FORWARD, edge_point_vertex(&place.points[i])))
            offer(&self, arc->id, 0);
    }
    for (uint32_t i = 0; i < reach.count && task_step(task, "searching", i, reach.count); i++)
    {
        Reached it = reach.reached[i];

        if (!has_turns)
            add_arcs_at(&self, direction, it);
        else if (direction == FORWARD)
            offer_turns_from(&self, it, limit);
        else if (state_of_arc(space, state_last_arc(space, it.vertex)) == it.vertex)
            offer(&self, state_last_arc(space, it.vertex), it.cost);
    }
    return task_ok(task);
}
