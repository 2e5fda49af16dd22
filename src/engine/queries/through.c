/*
 * The best way to a stop may not be the best to go on by.  So every state in which a stop can be
 * passed is kept, with the cheapest way to it from any passage of the stop before.
 */
#include "engine/queries/through.h"

typedef struct Planner
{
    Task *task;
    const Traveller *traveller;
    const Place *stop; /* the one in hand, which follows another */
    Passage *passages;
    uint32_t count;
    uint32_t before; /* the passages of the stop before begin here, */
    uint32_t first;  /* and those of this one here */
} Planner;

static void
keep(Planner *self, Passage passage)
{
    self->passages = task_reserve(self->task, self->passages, self->count + 1, sizeof(Passage));
    if (task_ok(self->task) && passage.cost < INFINITE_COST)
        self->passages[self->count++] = passage;
}

static void
arrive(Planner *self, uint32_t point_number, EdgePoint point)
{
    Passage passage = {point_number, point_number, point, point, .cost = INFINITE_COST};

    for (uint32_t i = self->before; i < self->first && task_proceed(self->task, "searching", 0);
         i++)
    {
        const Passage *from = &self->passages[i];
        EdgeRoute way;

        if (edge_route_find(self->traveller, passage_place(from, self->stop[-1], FORWARD),
                            passage_place(&passage, *self->stop, BACKWARD), false, &way) &&
            from->cost + way.cost < passage.cost)
        {
            passage.cost = from->cost + way.cost;
            passage.previous = i;
        }
    }
    keep(self, passage);
}

static EdgePoint
held_in(EdgePoint point, Direction way, Vertex state)
{
    point.cost[opposite(way)] = INFINITE_COST;
    point.is_held = point.has_state = true;
    point.state = state;
    return point;
}

static void
arrive_in_all_states(Planner *self, uint32_t point_number, EdgePoint point, Direction way)
{
    const StateSpace *space = self->traveller->space;
    StateCursor cursor = {space, .base = state_of_arc(space, point.arcs[way])};

    while (state_cursor_next(&cursor))
        arrive(self, point_number, held_in(point, way, cursor.state));
}

/* To be at a vertex is to be at the end of an arc. */
static void
arrive_at_vertex(Planner *self, uint32_t point_number, Vertex vertex)
{
    const Graph *roads = &self->traveller->space->roads;

    for_each_in (entry, graph_arcs(roads, BACKWARD, vertex))
    {
        LooseArc arc = graph_describe_from(roads, entry->head, entry->id);
        EdgePoint point = {arc.edge_id, .fraction = !arc.reversed};

        point.ends[arc.reversed] = arc.tail;
        point.ends[!arc.reversed] = arc.head;
        point.cost[arc.reversed] = arc.cost;
        point.arcs[arc.reversed] = entry->id;
        arrive_in_all_states(self, point_number, point, arc.reversed);
    }
}

/* Not in the middle of a path that must be followed, which shows in that there is no way back. */
static bool
may_turn_round(const StateSpace *space, Vertex state, Vertex tail)
{
    bool may = state_of_arc(space, state_last_arc(space, state)) == state;

    for_each_in (turn, graph_arcs(&space->states, FORWARD, state))
        may |= state_vertex(space, turn->head) == tail;
    return may;
}

/* Where U-turns are allowed at any vertex, they are at a stop inside an edge. */
static void
turn_round(Planner *self, Passage passage)
{
    const StateSpace *space = self->traveller->space;
    const EdgePoint *arrival = &passage.arrival;
    Direction came = arrival->cost[FORWARD] < INFINITE_COST ? FORWARD : BACKWARD;

    if (space->turns.policy->u_turns != U_TURNS_ANYWHERE ||
        edge_point_vertex(&self->stop->points[passage.point_number]) != NO_VERTEX ||
        !may_turn_round(space, arrival->state, arrival->ends[came]))
        return;

    passage.penalty = space->turns.policy->u_turn_cost;
    passage.cost += passage.penalty;
    for (uint32_t i = 0; i < 2 * self->stop->count; i++)
    {
        const EdgePoint *point = &self->stop->points[i / 2];
        Direction way = i % 2;

        if (point->cost[way] == INFINITE_COST || edge_point_vertex(point) != NO_VERTEX ||
            point->arcs[way] == arrival->arcs[came] ||
            point->ends[way] != arrival->ends[opposite(came)])
            continue;
        passage.departure_number = i / 2;
        passage.departure = held_in(*point, way, state_of_arc(space, point->arcs[way]));
        keep(self, passage);
    }
}

static void
pass_stop(Planner *self)
{
    for (uint32_t i = 0; i < self->stop->count; i++)
    {
        EdgePoint point = self->stop->points[i];

        if (edge_point_vertex(&point) != NO_VERTEX)
            arrive_at_vertex(self, i, edge_point_vertex(&point));
        for (Direction way = FORWARD; way <= BACKWARD && edge_point_vertex(&point) == NO_VERTEX;
             way++)
        {
            if (point.cost[way] < INFINITE_COST)
                arrive_in_all_states(self, i, point, way);
        }
    }
    for (uint32_t i = self->first, end = self->count; i < end; i++)
        turn_round(self, self->passages[i]);
}

static bool
is_same_place(Place a, Place b)
{
    const EdgePoint *p = a.points;
    const EdgePoint *q = b.points;

    if (a.count == 0 || b.count == 0)
        return false;
    if (edge_point_vertex(p) != NO_VERTEX)
        return edge_point_vertex(p) == edge_point_vertex(q);
    return p->edge_id == q->edge_id && p->row == q->row && p->fraction == q->fraction;
}

bool
through_plan(Task *task, const Traveller *traveller, const Place *stops, uint32_t count,
             Passage *passages)
{
    Planner self = {task, .traveller = traveller};
    bool has_moved = false;

    keep(&self, (Passage){.point_number = NO_POINT});
    for (uint32_t i = 1; i < count && task_ok(task) && task_ok(traveller->search->task); i++)
    {
        self.stop = &stops[i];
        self.before = self.first;
        self.first = self.count;
        has_moved |= !is_same_place(stops[0], stops[i]);
        if (has_moved && i + 1 < count)
            pass_stop(&self);
        else
            arrive(&self, NO_POINT, (EdgePoint){0});
    }
    if (!task_ok(task) || !task_ok(traveller->search->task))
        return false;

    passages[count - 1].cost = INFINITE_COST;
    for (uint32_t at = self.first; at < self.count && count > 0; at = self.passages[at].previous)
        passages[--count] = self.passages[at];
    task_free(task, self.passages);
    return true;
}
