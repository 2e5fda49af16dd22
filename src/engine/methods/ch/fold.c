/*
 * A vertex is *plain* if all its turns are free, except perhaps U-turns.  To fold its states into
 * one is to make those free as well.  Does any route gain by that?
 *
 * A walk that turns round retraces its steps for a while.  That excursion can be cut out, edge by
 * edge, as long as it hangs from a plain vertex.  So it is of use only if it goes all the way back
 * to a vertex with rules, as a means of arriving there from another side.  But there is a legal way
 * to turn round too, by a dead end or round a block.  An excursion that costs more gains nothing.
 *
 * So each arc that leaves a vertex with rules gets a *debt*: what an excursion from its head must
 * cost to be harmless.  The debt passes on to the next arcs, less their costs there and back.  All
 * plain vertices that no debt reaches are folded.
 */
#include "engine/methods/ch/fold.h"

#include "engine/graph/junction.h"
#include "engine/search/frontier.h"

#define PHASE "folding the turns"

/* A search for a way to turn round gives up after so many arcs, and one further on tries again. */
#define TURNING_EFFORT 4000

typedef enum Standing
{
    FOLDED,
    INDEBTED,
    RULED
} Standing;

typedef struct Folder
{
    Task *task;
    const StateSpace *space;
    uint8_t *standings; /* by vertex of the roads */
    Cost *way_back;     /* by state: the cheapest arc that a free U-turn would open */
    Frontier search;
    Frontier debts; /* by state, negated: the largest is passed on first */
} Folder;

/* Finds what keeps a base state from taking each exit for free.  Both lists are in one order. */
static void
examine_turns(Folder *self, Vertex tail, Vertex state)
{
    const StateSpace *space = self->space;
    LooseArc last = graph_describe_from(&space->roads, tail, state);
    ArcRange turns = adjacency_arcs(&space->states.adjacency[FORWARD], state);

    self->way_back[state] = INFINITE_COST;
    for_each_arc (exit, &space->roads.adjacency[FORWARD], last.head)
    {
        if (turns.begin < turns.end && arc_at(&turns.arrays, turns.begin).head == exit->id &&
            arc_at(&turns.arrays, turns.begin++).cost == exit->cost)
            continue;
        if (exit->head == tail && junction_is_u_turn(space, last, exit->id))
            self->way_back[state] = cost_min(self->way_back[state], exit->cost);
        else
            self->standings[last.head] = RULED;
    }

    /* What is left leads to copies. */
    if (turns.begin < turns.end)
        self->standings[last.head] = RULED;
}

static bool
find_ruled_vertices(Folder *self)
{
    const StateSpace *space = self->space;
    const Graph *roads = &space->roads;

    for (Vertex v = 0; v < roads->vertex_count; v++)
    {
        for_each_arc (arc, &roads->adjacency[FORWARD], v)
        {
            examine_turns(self, v, arc->id);
            if (!task_step(self->task, PHASE, arc->id, roads->arc_count))
                return false;
        }
    }
    for (Vertex copy = roads->arc_count; copy < space->states.vertex_count; copy++)
    {
        self->standings[state_vertex(space, copy)] = RULED;
        self->way_back[copy] = INFINITE_COST;
    }
    return true;
}

/* How much dearer than a free U-turn it is to turn round legally.  Infinite if that is unknown. */
static Cost
price_of_turning(Folder *self, Vertex state)
{
    const StateSpace *space = self->space;
    LooseArc last = graph_describe(&space->roads, state);
    Frontier *search = &self->search;
    uint32_t effort = 0;
    Cost price = 0;

    frontier_begin(search, state);
    for_each_arc (back, &space->roads.adjacency[FORWARD], last.head)
    {
        if (back->head != last.tail || !junction_is_u_turn(space, last, back->id))
            continue;
        while (frontier_radius(search) < frontier_cost(search, back->id) && effort < TURNING_EFFORT)
        {
            Vertex next = frontier_settle(search);
            ArcRange turns = adjacency_arcs(&space->states.adjacency[FORWARD], next);

            frontier_scan(search, turns, next);
            effort += 1 + turns.end - turns.begin;
        }
        price = fmax(price, frontier_cost(search, back->id) - back->cost);
    }
    return price;
}

/* A tie counts, so that a route through the folded graph is seldom illegal at the right cost. */
static void
charge(Folder *self, Vertex state, Cost debt)
{
    if (debt >= 0 && self->way_back[state] < INFINITE_COST &&
        self->standings[state_vertex(self->space, state)] != RULED)
        frontier_relax(&self->debts, state, -debt, NO_VERTEX);
}

/* A debt is infinite until a way to turn round has been found. */
static bool
spread_debts(Folder *self)
{
    const StateSpace *space = self->space;
    const Graph *roads = &space->roads;

    for (Vertex v = 0; v < roads->vertex_count; v++)
    {
        if (self->standings[v] != RULED)
            continue;
        for_each_arc (arc, &roads->adjacency[FORWARD], v)
            charge(self, arc->id, INFINITE_COST);
    }
    while (self->debts.queue_size > 0 && task_proceed(self->task, PHASE, 1))
    {
        Vertex state = frontier_settle(&self->debts);
        Cost debt = -frontier_cost(&self->debts, state);

        if (debt == INFINITE_COST)
            debt = price_of_turning(self, state);
        self->standings[state_vertex(space, state)] = INDEBTED;
        for_each_arc (turn, &space->states.adjacency[FORWARD], state)
        {
            if (self->way_back[turn->head] < INFINITE_COST)
                charge(self, turn->head,
                       debt - graph_arc(roads, turn->head).cost - self->way_back[turn->head]);
        }
    }
    return task_ok(self->task);
}

/* Numbers them by their vertices, and lists the states in that order. */
static bool
number_states(const Folder *self, Folding *folding, Vertex *order)
{
    const StateSpace *space = self->space;
    uint32_t *count = &folding->graph.vertex_count;

    for (Vertex v = 0; v < space->roads.vertex_count; v++)
    {
        uint32_t first = *count;

        for_each_arc (arc, &space->roads.adjacency[BACKWARD], v)
        {
            for (StateCursor it = {space, .base = arc->id}; state_cursor_next(&it);)
            {
                *count += *count == first || self->standings[v] != FOLDED;
                folding->of_state[it.state] = *count - 1;
                *order++ = it.state;
            }
        }
        if (!task_step(self->task, PHASE, v, space->roads.vertex_count))
            return false;
    }
    return true;
}

/* Keeps the cheapest arc to each head, and counts them. */
static uint32_t
drop_parallel_arcs(Arc *arcs, uint32_t count)
{
    uint32_t kept = 0;

    adjacency_sort_arcs(arcs, count);
    for (uint32_t i = 0; i < count; i++)
    {
        if (kept == 0 || arcs[i].head != arcs[kept - 1].head)
            arcs[kept++] = arcs[i];
    }
    return kept;
}

static bool
list_arcs(Task *task, const Graph *states, const Vertex *order, Folding *folding)
{
    Graph *graph = &folding->graph;
    uint32_t *first = task_alloc_zero(task, graph->vertex_count + 1, sizeof(uint32_t));
    Arc *arcs = task_alloc(task, states->arc_count, sizeof(Arc));
    uint32_t next = 0;

    for (Vertex v = 0; task_ok(task) && v < graph->vertex_count; v++)
    {
        uint32_t end = first[v];

        for (; next < states->vertex_count && folding->of_state[order[next]] == v; next++)
        {
            for_each_arc (turn, &states->adjacency[FORWARD], order[next])
                arcs[end++] = (Arc){turn->cost, folding->of_state[turn->head], turn->id};
        }
        first[v + 1] = first[v] + drop_parallel_arcs(arcs + first[v], end - first[v]);
        task_step(task, PHASE, v, graph->vertex_count);
    }
    if (!task_ok(task))
        return false;
    graph->adjacency[FORWARD] =
        adjacency_of_packed(graph->vertex_count, first[graph->vertex_count], first, arcs);
    return adjacency_reverse(task, &graph->adjacency[FORWARD], &graph->adjacency[BACKWARD]);
}

bool
folding_build(Task *task, const StateSpace *space, Folding *folding)
{
    const Graph *states = &space->states;
    Task scratch;
    Folder self = {&scratch, .space = space};
    Vertex *order;

    *folding = (Folding){.graph = {.arc_count = states->arc_count, .summary = states->summary},
                         .of_state = task_alloc(task, states->vertex_count, sizeof(Vertex))};
    order = task_alloc(task, states->vertex_count, sizeof(Vertex));

    task_begin_within(&scratch, task);
    self.standings = task_alloc_zero(&scratch, space->roads.vertex_count, sizeof(uint8_t));
    self.way_back = task_alloc(&scratch, states->vertex_count, sizeof(Cost));
    if (task_ok(task) && frontier_init_small(&self.search, &scratch, states->vertex_count) &&
        frontier_init_small(&self.debts, &scratch, states->vertex_count) &&
        find_ruled_vertices(&self) && spread_debts(&self))
        number_states(&self, folding, order);
    if (!task_end_within(&scratch, task) || !list_arcs(task, states, order, folding))
        return false;
    task_free(task, order);
    return true;
}
