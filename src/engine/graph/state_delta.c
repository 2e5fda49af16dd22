/*
 * What may follow a state depends on the arcs at its vertex, and on the rules that have its last
 * edge.  So the states of the arcs that a change could bear on are expanded again, and the
 * differences become a delta like any other.  Copies that are no longer needed stay, with no way
 * in.
 *
 * An arc that only costs something else keeps its state, so that a customizable index can follow.
 */
#include "engine/graph/state_delta.h"

#include "engine/graph/automaton.h"

#define PHASE "applying changes"

typedef struct Update
{
    Task *task;
    const StateSpace *below;
    StateSpace *space;
    Automaton automaton;
    Vector suspects; /* base states */
    Vector groups;   /* of the image's mandatory rules, each known by the first of those with one
                        first edge */
    Vector removed;
    uint32_t added_count;
    LooseArc *added;
} Update;

/* The base state of a removed arc that is like this added one, and has not been taken over yet */
static Vertex
find_vacancy(const Update *u, uint32_t position, const Vertex *states)
{
    const Graph *roads = &u->space->roads;
    const LooseArc *added = roads->delta->added;
    LooseArc arc = added[position];

    if (arc.tail >= graph_stored_vertices(roads))
        return NO_VERTEX;
    for_each_arc (old, &roads->adjacency[FORWARD], arc.tail)
    {
        bool is_vacant = old->head == arc.head && roads->edge_ids[old->id] == arc.edge_id &&
                         graph_describe_from(roads, arc.tail, old->id).reversed == arc.reversed &&
                         !graph_lists_arc(roads, arc.tail, old->id);

        for (uint32_t i = position;
             is_vacant && i-- > 0 && added[i].edge_id == arc.edge_id && added[i].tail == arc.tail;)
            is_vacant = states[i] != old->id;
        if (is_vacant)
            return old->id;
    }
    return NO_VERTEX;
}

static bool
give_states_to_added_arcs(Update *u)
{
    const Graph *roads = &u->space->roads;
    Turns *turns = &u->space->turns;
    uint32_t count = roads->delta->added_count;
    Vertex *states = task_alloc(u->task, count, sizeof(Vertex));
    int64_t *keys = task_alloc(u->task, count, sizeof(int64_t));
    int64_t *sorted = task_alloc(u->task, count, sizeof(int64_t));
    const uint32_t *order;

    for (uint32_t i = 0; i < count && task_ok(u->task); i++)
    {
        bool is_open = roads->delta->added[i].cost < INFINITE_COST;

        states[i] = is_open ? find_vacancy(u, i, states) : NO_VERTEX;
        if (is_open && states[i] == NO_VERTEX)
            states[i] = automaton_add_state(
                &u->automaton, state_key(automaton_state_count(&u->automaton), NO_VERTEX));
        if (states[i] != NO_VERTEX)
            keys[turns->stand_in_count++] = state_key(states[i], roads->arc_count + i);
    }
    order = sort_positions_by_id(u->task, keys, turns->stand_in_count);
    for (uint32_t i = 0; task_ok(u->task) && i < turns->stand_in_count; i++)
        sorted[i] = keys[order[i]];
    turns->added_states = states;
    turns->stand_ins = sorted;
    return task_ok(u->task);
}

/* All arcs into a vertex whose arcs have changed, as they were and as they are */
static void
suspect_touched(Update *u)
{
    const Delta *delta = u->space->roads.delta;

    for (uint32_t i = 0; i < delta->touched_count; i++)
    {
        for_each_in (arc, graph_arcs(&u->space->roads, BACKWARD, delta->touched[i]))
            vector_push(&u->suspects, u->task, state_of_arc(u->space, arc->id));
        if (delta->touched[i] >= u->below->roads.vertex_count)
            continue;
        for_each_in (arc, graph_arcs(&u->below->roads, BACKWARD, delta->touched[i]))
            vector_push(&u->suspects, u->task, state_of_arc(u->below, arc->id));
    }
}

/* A line bears on the turn from its edge's twin too, which arrives where that edge leaves. */
static void
suspect_rule(Update *u, const RuleSet *set, uint32_t position)
{
    const Graph *roads = &u->space->roads;
    bool is_line = set->rules[position].kind == RULE_LINE;

    for (uint32_t i = 0; i < (is_line ? 1U : set->rules[position].length); i++)
    {
        EdgeArcs arcs = graph_edge_arcs(roads, rule_path(set, position)[i]);
        ArcId arc_id;

        while (edge_arcs_next(&arcs, &arc_id))
        {
            if (state_of_arc(u->space, arc_id) != NO_VERTEX)
                vector_push(&u->suspects, u->task, state_of_arc(u->space, arc_id));
            if (!is_line)
                continue;
            for_each_in (arc, graph_arcs(roads, BACKWARD, graph_tail(roads, arc_id)))
                vector_push(&u->suspects, u->task, state_of_arc(u->space, arc->id));
        }
    }
}

static RuleRange
mandatory_rules(const RuleSet *set, int64_t first_edge)
{
    return rules_of_kind(set, rules_starting_with(set, first_edge), RULE_MANDATORY);
}

/* Mandatory rules with one first edge release each other, so a change to one bears on all. */
static void
suspect_group(Update *u, int64_t first_edge)
{
    RuleRange range = mandatory_rules(&u->space->turns.rules[0], first_edge);

    if (range.begin < range.end)
        vector_push(&u->groups, u->task, range.begin);
}

/* An edge that comes or goes decides whether the mandatory rules that have it join. */
static void
suspect_mentions(Update *u, int64_t edge_id)
{
    const Turns *turns = &u->space->turns;
    const RuleSet *set = &turns->rules[0];
    uint32_t at;

    FIRST_POSITION_AFTER(at, turns->mention_count, i, set->edges[turns->mentions[i]] < edge_id);
    for (; at < turns->mention_count && set->edges[turns->mentions[at]] == edge_id; at++)
    {
        uint32_t after;

        FIRST_POSITION_AFTER(after, set->count, i, set->rules[i].first <= turns->mentions[at]);
        if (after > 0)
            suspect_group(u, rule_path(set, after - 1)[0]);
    }
}

static void
suspect_changes(Update *u, const Changes *changes)
{
    const Turns *turns = &u->space->turns;
    const RuleSet *stored = &turns->rules[0];

    for (uint32_t i = 0; i < turns->removed_count + turns->rules[1].count; i++)
    {
        const RuleSet *set = &turns->rules[i >= turns->removed_count];
        uint32_t position = set == stored ? turns->removed[i] : i - turns->removed_count;

        suspect_rule(u, set, position);
        if (set->rules[position].kind == RULE_MANDATORY)
            suspect_group(u, rule_path(set, position)[0]);
    }
    for (uint32_t i = 0; i < changes->edge_count; i++)
        suspect_mentions(u, changes->edges[i].edge.id);

    u->groups.count = sort_distinct(u->groups.items, u->groups.count);
    for (uint32_t i = 0; i < u->groups.count; i++)
    {
        RuleRange range = mandatory_rules(stored, rule_path(stored, u->groups.items[i])[0]);

        for (uint32_t position = range.begin; position < range.end; position++)
            suspect_rule(u, stored, position);
    }
}

/* Expands a state again, and notes how its arcs differ from those below. */
static bool
revise(Update *u, Vertex state)
{
    Automaton *automaton = &u->automaton;
    ArcRange old = {0};

    if (state < u->below->states.vertex_count)
        old = graph_arcs(&u->below->states, FORWARD, state);
    if (!automaton_expand(automaton, state))
        return false;
    for_each_in (arc, old)
    {
        uint32_t at;

        FIRST_POSITION_AFTER(at, automaton->arc_count, i, automaton->arcs[i].head < arc->head);
        if (at < automaton->arc_count && automaton->arcs[at].head == arc->head &&
            automaton->arcs[at].cost == arc->cost)
            automaton->arcs[at].id = NO_ARC;
        else
            vector_push(&u->removed, u->task, arc->id);
    }

    u->added = task_reserve(u->task, u->added, (size_t) u->added_count + automaton->arc_count,
                            sizeof(LooseArc));
    for (uint32_t i = 0; task_ok(u->task) && i < automaton->arc_count; i++)
    {
        if (automaton->arcs[i].id != NO_ARC)
            u->added[u->added_count++] =
                (LooseArc){automaton->arcs[i].cost, 0, automaton->arcs[i].head, state, false};
    }
    return task_ok(u->task);
}

/* The space has its new roads and rules.  `changes` is NULL if edges are only avoided. */
static bool
update_states(Task *task, const StateSpace *below, const Changes *changes, StateSpace *space)
{
    Update u = {task, below, .space = space};
    Vertex first_new = below->states.vertex_count;

    if (!states_have_turns(below))
    {
        space->states = space->roads;
        return true;
    }
    if (!automaton_begin(&u.automaton, task, space, first_new) ||
        (changes != NULL && !give_states_to_added_arcs(&u)))
        return false;
    suspect_touched(&u);
    if (changes != NULL)
        suspect_changes(&u, changes);

    u.suspects.count = sort_distinct(u.suspects.items, u.suspects.count);
    for (uint32_t i = 0; i < u.suspects.count && u.suspects.items[i] < first_new &&
                         task_step(task, PHASE, i, u.suspects.count);
         i++)
    {
        StateCursor cursor = {below, .base = u.suspects.items[i]};

        while (state_cursor_next(&cursor) && revise(&u, cursor.state))
            continue;
    }
    for (Vertex s = first_new; s < automaton_state_count(&u.automaton) && revise(&u, s); s++)
        task_step(task, PHASE, s, automaton_state_count(&u.automaton));

    return automaton_finish(&u.automaton) &&
           delta_replace(task, &below->states,
                         &(Replacement){automaton_state_count(&u.automaton), u.removed.count,
                                        u.removed.items, u.added_count, u.added},
                         &space->states);
}

bool
states_apply(Task *task, const StateSpace *stored, bool directed, const Changes *changes,
             StateSpace *result)
{
    Turns *turns = &result->turns;

    *result = *stored;
    if (!delta_apply(task, &stored->roads, directed, changes->edges, changes->edge_count,
                     &result->roads) ||
        (changes->rules.count > 0 &&
         !(states_have_turns(stored) &&
           rules_sum_up(task, &changes->rules, &turns->rules[0], &turns->rules[1], &turns->removed,
                        &turns->removed_count))))
        return false;
    turns->changes = result->roads.delta;
    return update_states(task, stored, changes, result);
}

bool
states_avoid(Task *task, const StateSpace *space, Vector arc_ids, StateSpace *result)
{
    *result = *space;
    return delta_close(task, &space->roads, arc_ids.items, arc_ids.count, &result->roads) &&
           update_states(task, space, NULL, result);
}
