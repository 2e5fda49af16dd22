#include "engine/graph/expansion.h"

#include "engine/graph/automaton.h"

#define PHASE "expanding the turns"

/* A hub's turns grow with the square of its edges, so they are counted before any is made. */
static bool
count_turns(Task *task, const Graph *roads, size_t *count)
{
    *count = 0;
    for (Vertex v = 0; v < roads->vertex_count && *count <= MAX_ARCS; v++)
    {
        ArcRange in = adjacency_arcs(&roads->adjacency[BACKWARD], v);
        ArcRange out = adjacency_arcs(&roads->adjacency[FORWARD], v);

        *count += (size_t) (in.end - in.begin) * (out.end - out.begin);
    }
    return (*count <= MAX_ARCS && roads->arc_count <= MAX_VERTICES) ||
           task_fail(task, TASK_TOO_LARGE);
}

/* Copies are numbered as they are first met, and so are expanded in the same pass. */
static bool
list_forward(Task *task, StateSpace *space, GraphSummary *summary)
{
    uint32_t *first = task_alloc_zero(task, space->roads.arc_count + 1, sizeof(uint32_t));
    Vertex *heads = NULL;
    Cost *costs = NULL;
    size_t count;
    Vertex state = 0;
    Automaton automaton;

    if (!count_turns(task, &space->roads, &count))
        return false;
    heads = task_alloc(task, count, sizeof(Vertex));
    costs = task_alloc(task, count, sizeof(Cost));
    if (!automaton_begin(&automaton, task, space, space->roads.arc_count))
        return false;

    for (count = 0; state < automaton_state_count(&automaton); state++)
    {
        if (!automaton_expand(&automaton, state) ||
            !task_step(task, PHASE, state, automaton_state_count(&automaton)))
            return false;
        if (count + automaton.arc_count > MAX_ARCS)
            return task_fail(task, TASK_TOO_LARGE);
        first = task_reserve(task, first, (size_t) state + 2, sizeof(uint32_t));
        heads = task_reserve(task, heads, count + automaton.arc_count, sizeof(Vertex));
        costs = task_reserve(task, costs, count + automaton.arc_count, sizeof(Cost));
        if (!task_ok(task))
            return false;
        for (uint32_t i = 0; i < automaton.arc_count; i++, count++)
        {
            heads[count] = automaton.arcs[i].head;
            costs[count] = automaton.arcs[i].cost;
            summary->least_cost = cost_min(summary->least_cost, costs[count]);
        }
        first[state + 1] = (uint32_t) count;
    }
    space->states = (Graph){state, (uint32_t) count, .summary = summary};
    space->states.adjacency[FORWARD] =
        (Adjacency){state, (uint32_t) count, first, {heads, costs, NULL, 1, 1}};
    return automaton_finish(&automaton);
}

static bool
list_backward(Task *task, Graph *states)
{
    Vertex *heads = task_alloc(task, states->arc_count, sizeof(Vertex));
    Cost *costs = task_alloc(task, states->arc_count, sizeof(Cost));
    ArcId *ids = task_alloc(task, states->arc_count, sizeof(ArcId));
    Adjacency *backward = &states->adjacency[BACKWARD];
    const Arc *arcs;

    if (!adjacency_reverse(task, &states->adjacency[FORWARD], backward))
        return false;
    arcs = adjacency_packed(backward);
    for (uint32_t i = 0; i < states->arc_count; i++)
    {
        heads[i] = arcs[i].head;
        costs[i] = arcs[i].cost;
        ids[i] = arcs[i].id;
    }
    task_free(task, (void *) arcs);
    backward->arrays = (ArcArrays){heads, costs, ids, 1, 1};
    return task_proceed(task, PHASE, 1);
}

/* Hashes of what users know the pasts by, so that an order of the states outlasts their numbers */
static bool
name_states(Task *task, StateSpace *space)
{
    const Graph *roads = &space->roads;
    Graph *states = &space->states;
    int64_t *ids = task_alloc(task, states->vertex_count, sizeof(int64_t));
    Vertex *slots = id_table_begin(task, states->vertex_count, &states->vertex_by_id);

    for (Vertex s = 0; slots != NULL && s < states->vertex_count &&
                       task_step(task, PHASE, s, states->vertex_count);
         s++)
    {
        int64_t key = state_key_of(space, s);
        uint64_t hash;
        uint32_t slot;

        if (s < roads->arc_count)
        {
            LooseArc arc = graph_describe(roads, s);

            hash = mix_bits(mix_bits(mix_bits(arc.edge_id) + roads->vertex_ids[arc.tail]) +
                            roads->vertex_ids[arc.head]) +
                   arc.reversed;
        }
        else
            hash = mix_bits(ids[(Vertex) key]) + ids[key >> 32];

        /* Only rows that are the same twice over are likely to need another. */
        while (slots[slot = id_table_slot(&states->vertex_by_id, ids, (int64_t) hash)] != NO_VERTEX)
            hash = mix_bits(hash + s);
        ids[s] = (int64_t) hash;
        slots[slot] = s;
    }
    states->vertex_ids = ids;
    return task_ok(task);
}

static bool
list_mentions(Task *task, Turns *turns)
{
    const RuleSet *set = &turns->rules[0];
    int64_t *ids = task_alloc(task, set->edge_count, sizeof(int64_t));
    uint32_t *places = task_alloc(task, set->edge_count, sizeof(uint32_t));
    uint32_t *order;

    for (uint32_t i = 0; task_ok(task) && i < set->count; i++)
    {
        for (uint32_t j = 0; set->rules[i].kind == RULE_MANDATORY && j < set->rules[i].length; j++)
        {
            ids[turns->mention_count] = rule_path(set, i)[j];
            places[turns->mention_count++] = set->rules[i].first + j;
        }
    }
    order = sort_positions_by_id(task, ids, turns->mention_count);
    for (uint32_t i = 0; task_ok(task) && i < turns->mention_count; i++)
        order[i] = places[order[i]];
    turns->mentions = order;
    task_free(task, ids);
    task_free(task, places);
    return task_ok(task);
}

bool
expansion_build(Task *task, const Graph *roads, TurnPolicy policy, const RuleSet *rules,
                Image *block)
{
    StateSpace space = {.roads = *roads, .turns.policy = &policy};
    GraphSummary summary = {.least_cost = INFINITE_COST};
    Turns *turns = &space.turns;
    ImageWriter writer = {0};

    assert(roads->potentials == NULL && roads->delta == NULL);
    if (!rules_sum_up(task, rules, &turns->rules[1], &turns->rules[0], &turns->removed,
                      &turns->removed_count) ||
        !list_mentions(task, turns) || !list_forward(task, &space, &summary) ||
        !list_backward(task, &space.states) || !name_states(task, &space))
        return false;
    states_write(&space, &writer);
    return image_assemble(task, &writer, block);
}

Point *
expansion_points(Task *task, const StateSpace *space, const Point *of_vertices)
{
    Point *points = task_alloc(task, space->states.vertex_count, sizeof(Point));

    for (Vertex s = 0; points != NULL && s < space->states.vertex_count; s++)
        points[s] = of_vertices[state_vertex(space, s)];
    return points;
}

Vertex *
expansion_streets(Task *task, const StateSpace *space)
{
    const Graph *roads = &space->roads;
    Vertex *streets = task_alloc(task, space->states.vertex_count, sizeof(Vertex));
    Vertex count = 0;

    if (streets == NULL)
        return NULL;

    /* Arcs are ordered by tail and head, so any arc back from a lower vertex has been numbered. */
    for (Vertex v = 0; v < roads->vertex_count; v++)
    {
        ArcRange in = adjacency_arcs(&roads->adjacency[BACKWARD], v);

        for_each_arc (arc, &roads->adjacency[FORWARD], v)
        {
            while (in.begin < in.end && in.arrays.heads[in.begin] < arc->head)
                in.begin++;
            if (arc->head < v && in.begin < in.end && in.arrays.heads[in.begin] == arc->head &&
                in.arrays.ids[in.begin] < arc->id)
                streets[arc->id] = streets[in.arrays.ids[in.begin]];
            else
                streets[arc->id] = count++;
        }
    }
    for (Vertex s = roads->arc_count; s < space->states.vertex_count; s++)
        streets[s] = streets[state_last_arc(space, s)];
    return streets;
}
