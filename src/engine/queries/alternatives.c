/*
 * An alternative is a shortest path to a via vertex, and one from there (Abraham, Delling, Goldberg
 * and Werneck 2013).  via_vertices.c only proposes.  Each proposal is routed and checked here on
 * the graph as it is now, so a poor one costs time and nothing else.
 */
#include "engine/queries/alternatives.h"

#include "engine/methods/guided/guided.h"
#include "engine/queries/via_vertices.h"

/* So many proposals are routed, and so many more for each alternative that is wanted. */
#define LEAST_TRIALS 4
#define TRIALS_PER_PATH 4

/* Settling so many vertices takes about as long as those trials. */
#define SMALL_TREES 3000

/* A place on a path.  The first and the last stand for the terminals. */
typedef struct Waypoint
{
    Vertex state;
    Cost cost;
} Waypoint;

/* What is known of a vertex of the roads */
typedef struct Visit
{
    uint32_t trial; /* the last that has passed it, from 1 */
    Cost total;     /* of that one's proposal */
    bool is_on_shortest;
} Visit;

typedef struct Chooser
{
    Task *task;
    const Traveller *traveller;
    const StateSpace *space;
    Terminal ends[2];
    AlternativeLimits limits;
    PathSet *result;
    SparseArray visits; /* by vertex */
    SparseArray used;   /* by arc of the roads: is it on an accepted path? */
    OriginList lists[2];

    /* The path in hand */
    uint32_t trial;
    Cost proposed_total;
    Vector arc_ids;
    uint32_t count;
    Waypoint *waypoints;
    uint32_t via; /* among them */
} Chooser;

static Waypoint
last_waypoint(const Chooser *self)
{
    return self->waypoints[self->count - 1];
}

static bool
add_waypoint(Chooser *self, Vertex state, Cost step)
{
    Cost cost = self->count > 0 ? last_waypoint(self).cost + step : 0;

    self->waypoints = task_reserve(self->task, self->waypoints, self->count + 1, sizeof(Waypoint));
    if (task_ok(self->task))
        self->waypoints[self->count++] = (Waypoint){state, cost};
    return task_ok(self->task) && cost < INFINITE_COST;
}

static bool
add_arc(Chooser *self, Arc arc)
{
    return vector_push(&self->arc_ids, self->task, arc.id) &&
           add_waypoint(self, arc.head, arc.cost);
}

/* Enters the road of a state that another search has reached, if that costs the same from here. */
static bool
add_turn(Chooser *self, Vertex state, Cost cost)
{
    const StateSpace *space = self->space;

    for_each_in (turn, graph_arcs(&space->states, FORWARD, last_waypoint(self).state))
    {
        if (state_last_arc(space, turn->head) == state_last_arc(space, state))
            return turn->cost == cost && add_arc(self, (Arc){cost, turn->head, turn->id});
    }
    return false;
}

static Terminal
terminal_at(Chooser *self, Direction side, Vertex vertex)
{
    return terminal_of_vertex(&self->lists[side], self->space, side, vertex);
}

static bool
find(Chooser *self, Terminal start, Terminal end)
{
    const Traveller *t = self->traveller;

    return task_ok(self->task) && finder_find(t->finder, t->search, start, end) &&
           t->search->cost < INFINITE_COST;
}

/* Begins the path in hand with a shortest one, or goes on with it.  False if that cannot be. */
static bool
add_leg(Chooser *self, Terminal start, Terminal end)
{
    const Traveller *t = self->traveller;
    const Route *route = t->route;
    Vertex state;
    bool is_ok = true;

    if (!find(self, start, end) || !finder_unpack(t->finder, t->search, t->route))
        return false;
    state = route->start;
    if (self->count == 0)
        is_ok = add_waypoint(self, NO_VERTEX, 0) &&
                add_waypoint(self, state, terminal_cost_at(start, state));
    else if (states_have_turns(self->space))
        is_ok = add_turn(self, state, terminal_cost_at(start, state));

    for (uint32_t i = 0; is_ok && i < route->length; i++)
    {
        Arc arc = graph_arc(route->graph, route->arc_ids[i]);

        is_ok = last_waypoint(self).state == state ? add_arc(self, arc)
                                                   : add_turn(self, arc.head, arc.cost);
        state = arc.head;
    }
    return is_ok;
}

static Cost
cost_of_ending(const Chooser *self)
{
    return terminal_cost_at(self->ends[BACKWARD], last_waypoint(self).state);
}

/* From the edge of an end, a folded hierarchy could take a U-turn for a way to that end. */
static Terminal
leave_via(Chooser *self, Vertex via)
{
    Terminal terminal = terminal_at(self, FORWARD, via);
    Vector end_arcs = self->limits.end_arcs;

    for (uint32_t i = 0; i < end_arcs.count; i++)
    {
        LooseArc arc = graph_describe(&self->space->roads, end_arcs.items[i]);

        terminal.is_foldable &= arc.tail != via && arc.head != via;
    }
    return terminal;
}

/* `via` is a vertex of the roads, or NO_VERTEX for none. */
static bool
route_by(Chooser *self, Vertex via)
{
    Terminal end = self->ends[BACKWARD];

    self->trial++;
    self->count = self->arc_ids.count = 0;
    if (!add_leg(self, self->ends[FORWARD],
                 via != NO_VERTEX ? terminal_at(self, BACKWARD, via) : end))
        return false;
    self->via = self->count - 1;

    /* With turns, a leg from a vertex takes at least one whole arc. */
    if (via != NO_VERTEX &&
        !(states_have_turns(self->space) && cost_of_ending(self) < INFINITE_COST) &&
        !add_leg(self, leave_via(self, via), end))
        return false;
    return add_waypoint(self, NO_VERTEX, cost_of_ending(self));
}

/* The arc of the roads that leads to a waypoint, from the third on */
static ArcId
road_to(const Chooser *self, uint32_t position)
{
    return states_have_turns(self->space)
               ? state_last_arc(self->space, self->waypoints[position].state)
               : self->arc_ids.items[position - 2];
}

/* False if the path in hand has been there before. */
static bool
note_visit(Chooser *self, Vertex vertex)
{
    Visit *visit = sparse_edit(&self->visits, vertex);
    bool is_new = visit != NULL && visit->trial != self->trial;

    if (visit != NULL)
        *visit =
            (Visit){self->trial, self->proposed_total, visit->is_on_shortest || self->trial == 1};
    return is_new;
}

/* Tells whether the path in hand is free of loops. */
static bool
note_visits(Chooser *self)
{
    const StateSpace *space = self->space;
    Vector end_arcs = self->limits.end_arcs;
    bool is_simple = true;

    if (states_have_turns(space))
        note_visit(self,
                   graph_tail(&space->roads, state_last_arc(space, self->waypoints[1].state)));
    for (uint32_t i = 1; i + 1 < self->count; i++)
        is_simple &= note_visit(self, state_vertex(space, self->waypoints[i].state));
    for (uint32_t i = 2; end_arcs.count > 0 && i + 1 < self->count; i++)
        is_simple &= !sorted_contains(end_arcs.items, end_arcs.count, road_to(self, i));
    return is_simple;
}

static bool
is_used(const Chooser *self, ArcId arc_id)
{
    return *(const bool *) sparse_get(&self->used, arc_id);
}

/* An edge is shared whichever way it is taken. */
static bool
is_shared(const Chooser *self, uint32_t position)
{
    const Graph *roads = &self->space->roads;
    ArcId arc_id = road_to(self, position);
    Vertex tail = state_vertex(self->space, self->waypoints[position - 1].state);

    if (is_used(self, arc_id))
        return true;
    for_each_in (back, graph_arcs(roads, FORWARD, graph_arc(roads, arc_id).head))
    {
        if (back->head == tail && is_used(self, back->id) &&
            graph_edge_id(roads, back->id) == graph_edge_id(roads, arc_id))
            return true;
    }
    return false;
}

/* Does the path in hand share little enough with the accepted ones, and not everything? */
static bool
is_different(const Chooser *self)
{
    const PathSet *result = self->result;
    const Waypoint *waypoints = self->waypoints;
    bool shares_start = false;
    bool differs;
    Cost shared;

    for (uint32_t i = 0; i < result->count; i++)
        shares_start |= result->paths[i].start == waypoints[1].state;
    differs = !shares_start;
    shared = (shares_start ? waypoints[1].cost : 0) +
             (waypoints[self->count - 1].cost - waypoints[self->count - 2].cost);
    for (uint32_t i = 2; i + 1 < self->count; i++)
    {
        if (is_shared(self, i))
            shared += waypoints[i].cost - waypoints[i - 1].cost;
        else
            differs = true;
    }
    return differs && shared <= self->limits.shared * result->paths[0].cost;
}

static Terminal
terminal_of_waypoint(Chooser *self, Direction side, uint32_t position)
{
    Vertex state = self->waypoints[position].state;

    return state == NO_VERTEX ? self->ends[side]
                              : terminal_at(self, side, state_vertex(self->space, state));
}

static bool
is_shortest(Chooser *self, uint32_t from, uint32_t to)
{
    Cost cost = self->waypoints[to].cost - self->waypoints[from].cost;

    return to <= self->via ||
           (find(self, terminal_of_waypoint(self, FORWARD, from),
                 terminal_of_waypoint(self, BACKWARD, to)) &&
            self->traveller->search->cost >= cost - cost_rounding(self->waypoints[to].cost));
}

/* The last waypoint that is at most `window` after another */
static uint32_t
end_of_window(const Chooser *self, uint32_t from, Cost window)
{
    uint32_t after;

    FIRST_POSITION_AFTER(after, self->count, i,
                         self->waypoints[i].cost - self->waypoints[from].cost <= window);
    return after - 1;
}

/*
 * Only the parts that span the via vertex are in doubt.  One test covers all that begin in a run of
 * waypoints, if it passes.  Else the run is halved.  Most failures show in the middle part alone.
 */
static bool
is_locally_optimal(Chooser *self)
{
    Cost window = LOCAL_SHARE * self->result->paths[0].cost * (1 + COST_TOLERANCE);
    Cost at_via = self->waypoints[self->via].cost;
    uint32_t first;
    uint32_t middle;

    FIRST_POSITION_AFTER(first, self->via, i, at_via - self->waypoints[i].cost > window);
    FIRST_POSITION_AFTER(middle, self->via, i, at_via - self->waypoints[i].cost > window / 2);
    if (middle < self->via && !is_shortest(self, middle, end_of_window(self, middle, window)))
        return false;
    for (uint32_t run = self->via - first; first < self->via;)
    {
        uint32_t last = MIN_OF(first + run, self->via) - 1;

        if (is_shortest(self, first, end_of_window(self, last, window)))
            first = last + 1;
        else if (last == first)
            return false;
        else
            run = (last - first + 1) / 2;
    }
    return true;
}

static void
accept(Chooser *self)
{
    for (uint32_t i = 2; i + 1 < self->count; i++)
    {
        bool *mark = sparse_edit(&self->used, road_to(self, i));

        if (mark != NULL)
            *mark = true;
    }
    path_set_add(self->result, self->waypoints[1].state, self->arc_ids.items, self->arc_ids.count,
                 last_waypoint(self).cost);
}

/* Would it give a path that has been tried? */
static bool
is_known(const Chooser *self, Vertex vertex, Cost total)
{
    const Visit *visit = sparse_get(&self->visits, vertex);

    return visit->is_on_shortest ||
           (visit->trial != 0 && fabs(visit->total - total) <= cost_rounding(total));
}

static void
try_proposals(Chooser *self, const ViaVertices *proposals, Cost limit)
{
    uint32_t trials = self->trial + LEAST_TRIALS + TRIALS_PER_PATH * (self->limits.count - 1);

    for (uint32_t i = 0;
         i < proposals->count && self->result->count < self->limits.count && self->trial < trials &&
         task_step(self->task, "searching", i, proposals->count) &&
         task_ok(self->traveller->search->task);
         i++)
    {
        Vertex state = via_vertices_get(proposals, i);
        Vertex via = state != NO_VERTEX ? state_vertex(self->space, state) : NO_VERTEX;

        self->proposed_total = proposals->items[i].total;
        if (via != NO_VERTEX && !is_known(self, via, self->proposed_total) && route_by(self, via) &&
            note_visits(self) && last_waypoint(self).cost <= limit && is_different(self) &&
            is_locally_optimal(self))
            accept(self);
    }
}

/* If so, this also gives the search the two ends again. */
static bool
wants_more(Chooser *self)
{
    Search *search = self->traveller->search;

    memcpy(search->ends, self->ends, sizeof(self->ends));
    return self->result->count < self->limits.count && task_ok(self->task) && task_ok(search->task);
}

/* A hierarchy has few vertices above the ends of a short route, and there trees are cheap. */
static void
add_alternatives(Chooser *self, Cost limit)
{
    Finder finder = self->traveller->finder;
    Search *search = self->traveller->search;
    ViaVertices proposals;
    Guide guide;
    bool has_guide = guide_of(finder, &guide);

    if (has_guide && wants_more(self) &&
        via_vertices_of_hierarchy(&proposals, self->task, &guide, finder.graph, search, limit))
        try_proposals(self, &proposals, limit);
    if (wants_more(self) && via_vertices_of_trees(&proposals, self->task, finder.graph, search,
                                                  limit, has_guide ? SMALL_TREES : UINT64_MAX))
        try_proposals(self, &proposals, limit);
}

bool
alternatives_find(const Traveller *traveller, const Terminal ends[2], AlternativeLimits limits,
                  PathSet *result)
{
    Task *task = result->task;
    const Graph *roads = &traveller->space->roads;
    Chooser self = {task,
                    traveller,
                    traveller->space,
                    {ends[FORWARD], ends[BACKWARD]},
                    limits,
                    result,
                    .lists = {{.task = task}, {.task = task}}};

    if (sparse_init(&self.visits, task, roads->vertex_count, sizeof(Visit)) &&
        sparse_init(&self.used, task, graph_arc_ids(roads), sizeof(bool)) &&
        route_by(&self, NO_VERTEX))
    {
        note_visits(&self);
        accept(&self);
        if (last_waypoint(&self).cost > 0)
            add_alternatives(&self, limits.stretch * last_waypoint(&self).cost);
    }
    return task_ok(task) && task_ok(traveller->search->task);
}
