#include "engine/graph/automaton.h"

#include <string.h>

/*
 * Whether a rule joins, from the last two vertices that it was asked for: 0, or 2 * (1 + via) + yes
 */
typedef struct Verdicts
{
    uint32_t recent[2];
} Verdicts;

/* All the pasts of one state, longest first.  The last is its arc alone. */
typedef struct Pasts
{
    uint32_t count;
    Prefix prefixes[MAX_RULE_LENGTH];
    Match own[MAX_MATCHES];
} Pasts;

bool
automaton_begin(Automaton *automaton, Task *task, StateSpace *space, Vertex first)
{
    Turns *turns = &space->turns;

    assert(turns->table_count < STATE_LAYERS);
    *automaton = (Automaton){task, space, .table = &turns->tables[turns->table_count++]};
    *automaton->table = (StateTable){.first = first};
    return id_table_begin(task, 0, &automaton->prefix_by_key) != NULL &&
           sparse_init(&automaton->verdicts, task, turns->rules[0].count + turns->rules[1].count,
                       sizeof(Verdicts));
}

bool
automaton_finish(Automaton *automaton)
{
    void *arrays[] = {
        automaton->prefixes, automaton->prefix_keys,   (void *) automaton->prefix_by_key.slots,
        automaton->matches,  automaton->scratch.items, automaton->arcs};

    for (size_t i = 0; i < LENGTH_OF(arrays); i++)
        task_free(automaton->task, arrays[i]);
    sparse_free(&automaton->verdicts);
    automaton->table->sorted =
        sort_positions_by_id(automaton->task, automaton->table->keys, automaton->table->count);
    return task_ok(automaton->task);
}

Vertex
automaton_add_state(Automaton *automaton, int64_t key)
{
    StateTable *table = automaton->table;

    if (automaton_state_count(automaton) >= MAX_VERTICES)
        task_fail(automaton->task, TASK_TOO_LARGE);
    table->keys = automaton->new_keys =
        task_reserve(automaton->task, automaton->new_keys, table->count + 1, sizeof(int64_t));
    if (!task_ok(automaton->task))
        return NO_VERTEX;
    automaton->new_keys[table->count] = key;
    return table->first + table->count++;
}

/* A mandatory rule whose edges do not join would otherwise leave no way on. */
static bool
is_binding(Automaton *a, uint32_t set, uint32_t position, Vertex via)
{
    const Turns *turns = &a->space->turns;
    Verdicts *verdicts;

    if (rule_is_removed(turns, set, position) ||
        (verdicts = sparse_edit(&a->verdicts, position + set * turns->rules[0].count)) == NULL)
        return false;
    for (int i = 0; i < 2; i++)
    {
        if (verdicts->recent[i] / 2 == via + 1)
            return verdicts->recent[i] % 2;
    }
    verdicts->recent[1] = verdicts->recent[0];
    verdicts->recent[0] =
        2 * (via + 1) + junction_path_joins(a->space, via, rule_path(&turns->rules[set], position),
                                            turns->rules[set].rules[position].length, a->task,
                                            &a->scratch);
    return verdicts->recent[0] % 2;
}

/* Is anything left of it?  For a mandatory one, this drops the first rules unless they bind. */
static bool
is_alive(Automaton *a, Match *match, Vertex via)
{
    RuleRange *range = &match->range;

    while (match->is_mandatory && range->begin < range->end &&
           !is_binding(a, match->set, range->begin, via))
        range->begin++;
    return range->begin < range->end;
}

static void
list_pasts(Automaton *a, uint32_t longest, Vertex base, LooseArc arc, Pasts *pasts)
{
    int64_t via = graph_vertex_id(&a->space->roads, arc.head);
    Prefix *own;

    pasts->count = 0;
    for (uint32_t i = longest; i != NO_VERTEX && pasts->count + 1 < MAX_RULE_LENGTH;
         i = a->prefixes[i].shorter)
        pasts->prefixes[pasts->count++] = a->prefixes[i];
    own = &pasts->prefixes[pasts->count++];
    *own = (Prefix){base, arc.head, NO_VERTEX, .depth = 1};

    for (uint8_t s = 0; s < 2; s++)
    {
        const RuleSet *set = &a->space->turns.rules[s];
        RuleRange all = rules_starting_with(set, arc.edge_id);

        for (int i = 0; all.begin < all.end && i < 2 * RULE_LINE; i++)
        {
            RuleKind kind = (RuleKind) (i / 2);
            Match match = {
                rules_with_via(set, rules_of_kind(set, all, kind), i % 2 == 1 ? &via : NULL), s,
                kind == RULE_MANDATORY};

            if (is_alive(a, &match, arc.head))
                pasts->own[own->match_count++] = match;
        }
    }
}

/*
 * Follows one past's matches along an edge, and counts those that go on beyond it.  `penalty` gets
 * the costs of the rules that end there, and infinity if the edge strays from a mandatory path.
 */
static uint32_t
advance(Automaton *a, const Prefix *prefix, const Match *matches, int64_t edge_id, Match *further,
        Cost *penalty)
{
    const Turns *turns = &a->space->turns;
    bool is_bound = false;
    bool obeys = false;
    bool is_released = false;
    uint32_t count = 0;

    for (uint32_t i = 0; i < prefix->match_count; i++)
    {
        const RuleSet *set = &turns->rules[matches[i].set];
        Match match = matches[i];
        RuleRange *range = &match.range;

        is_bound |= match.is_mandatory;
        *range = rules_going_on(set, *range, prefix->depth, edge_id);
        for (; is_alive(a, &match, prefix->via) &&
               set->rules[range->begin].length <= prefix->depth + 1;
             range->begin++)
        {
            is_released |= match.is_mandatory;
            if (!match.is_mandatory && !rule_is_removed(turns, match.set, range->begin))
                *penalty += set->rules[range->begin].cost;
        }
        if (range->begin < range->end)
        {
            obeys |= match.is_mandatory;
            further[count++] = match;
        }
    }
    if (is_bound && !obeys && !is_released)
        *penalty = INFINITE_COST;

    /* Having followed one mandatory path to its end, a route is free of the others. */
    for (uint32_t i = count; is_released && i-- > 0;)
    {
        if (further[i].is_mandatory)
            memmove(further + i, further + i + 1, (--count - i) * sizeof(Match));
    }
    return count;
}

static uint32_t
find_prefix(const Automaton *a, int64_t key)
{
    return a->prefix_by_key.slots[id_table_slot(&a->prefix_by_key, a->prefix_keys, key)];
}

/* `prefix` lacks its state and the place of its matches.  Returns its number, or NO_VERTEX. */
static uint32_t
keep_prefix(Automaton *a, int64_t key, Prefix prefix, const Match *matches)
{
    IdTable *by_key = &a->prefix_by_key;
    uint32_t number = find_prefix(a, key);

    if (number != NO_VERTEX)
        return number;
    if ((prefix.state = state_find(a->space, key)) == NO_VERTEX)
        prefix.state = automaton_add_state(a, key);
    a->prefixes = task_reserve(a->task, a->prefixes, a->prefix_count + 1, sizeof(Prefix));
    a->prefix_keys = task_reserve(a->task, a->prefix_keys, a->prefix_count + 1, sizeof(int64_t));
    a->matches = task_reserve(a->task, a->matches, (size_t) a->match_count + prefix.match_count,
                              sizeof(Match));
    if (a->prefix_count >= id_table_capacity(by_key))
    {
        IdTable larger;

        if (id_table_build(a->task, a->prefix_keys, a->prefix_count, &larger) == NULL)
            return NO_VERTEX;
        task_free(a->task, (void *) by_key->slots);
        *by_key = larger;
    }
    if (!task_ok(a->task))
        return NO_VERTEX;

    prefix.first_match = a->match_count;
    memcpy(a->matches + a->match_count, matches, prefix.match_count * sizeof(Match));
    a->match_count += prefix.match_count;
    a->prefixes[a->prefix_count] = prefix;
    a->prefix_keys[a->prefix_count] = key;
    ((Vertex *) by_key->slots)[id_table_slot(by_key, a->prefix_keys, key)] = a->prefix_count;
    return a->prefix_count++;
}

/*
 * The penalty and the next state for entering the arc of base state `next`.  The cost may be
 * infinite.
 */
static Arc
step(Automaton *a, const Pasts *pasts, Vertex next, int64_t edge_id)
{
    Match further[MAX_RULE_LENGTH][MAX_MATCHES];
    uint32_t counts[MAX_RULE_LENGTH];
    uint32_t shorter = NO_VERTEX;
    Arc arc = {0, next, 0};

    for (uint32_t i = 0; i < pasts->count; i++)
    {
        const Prefix *prefix = &pasts->prefixes[i];

        counts[i] =
            advance(a, prefix, prefix->depth > 1 ? a->matches + prefix->first_match : pasts->own,
                    edge_id, further[i], &arc.cost);
    }
    for (uint32_t i = pasts->count; arc.cost < INFINITE_COST && i-- > 0;)
    {
        const Prefix *prefix = &pasts->prefixes[i];

        if (counts[i] == 0)
            continue;
        shorter = keep_prefix(a, state_key(next, prefix->state),
                              (Prefix){0, prefix->via, shorter, prefix->depth + 1, 0, counts[i]},
                              further[i]);
        if (shorter == NO_VERTEX)
            break;
        arc.head = a->prefixes[shorter].state;
    }
    return arc;
}

/*
 * For a copy that an image or a lower delta has: goes over its past again.  NO_VERTEX if that is
 * none now.
 */
static uint32_t
recall_prefix(Automaton *a, int64_t key)
{
    const StateSpace *space = a->space;
    int64_t keys[MAX_RULE_LENGTH];
    uint32_t depth = 0;
    uint32_t prefix = NO_VERTEX;
    Pasts pasts;

    for (; (Vertex) key != NO_VERTEX && (prefix = find_prefix(a, key)) == NO_VERTEX;
         key = state_key_of(space, (Vertex) key))
    {
        if (depth == MAX_RULE_LENGTH)
            return NO_VERTEX;
        keys[depth++] = key;
    }
    while (depth-- > 0)
    {
        Vertex base = (Vertex) (key >> 32);
        Vertex next = (Vertex) (keys[depth] >> 32);

        list_pasts(a, prefix, base, graph_describe(&space->roads, state_last_arc(space, base)),
                   &pasts);
        step(a, &pasts, next, graph_edge_id(&space->roads, state_last_arc(space, next)));
        key = keys[depth];
        if ((prefix = find_prefix(a, key)) == NO_VERTEX)
            break;
    }
    return prefix;
}

static Cost
u_turn_cost(const StateSpace *space, LooseArc last, ArcId next)
{
    const TurnPolicy *policy = space->turns.policy;

    if (!junction_is_u_turn(space, last, next))
        return 0;
    if (policy->u_turns == U_TURNS_ANYWHERE ||
        (policy->u_turns == U_TURNS_DEAD_ENDS && junction_is_dead_end(space, last)))
        return policy->u_turn_cost;
    return INFINITE_COST;
}

bool
automaton_expand(Automaton *automaton, Vertex state)
{
    const StateSpace *space = automaton->space;
    const Graph *roads = &space->roads;
    int64_t key = state_key_of(space, state);
    ArcId last_id = state_last_arc(space, state);
    LooseArc last = graph_describe(roads, last_id);
    ArcRange exits = graph_arcs(roads, FORWARD, last.head);
    uint32_t prefix = NO_VERTEX;
    bool is_sorted = true;
    Pasts pasts;

    automaton->arc_count = 0;
    if ((roads->delta != NULL && !graph_lists_arc(roads, last.tail, last_id)) ||
        ((Vertex) key != NO_VERTEX && (prefix = recall_prefix(automaton, key)) == NO_VERTEX))
        return task_ok(automaton->task);
    automaton->arcs =
        task_reserve(automaton->task, automaton->arcs, exits.end - exits.begin, sizeof(Arc));
    if (!task_ok(automaton->task))
        return false;

    list_pasts(automaton, prefix, (Vertex) (key >> 32), last, &pasts);
    for_each_in (exit, exits)
    {
        Cost toll = exit->head == last.tail ? u_turn_cost(space, last, exit->id) : 0;
        Arc arc = {0, state_of_arc(space, exit->id), 0};

        if (toll < INFINITE_COST && (pasts.count > 1 || pasts.prefixes[0].match_count > 0))
            arc = step(automaton, &pasts, arc.head, graph_edge_id(roads, exit->id));
        arc.cost = exit->cost + (arc.cost + toll);
        if (arc.cost == INFINITE_COST)
            continue;
        is_sorted &=
            automaton->arc_count == 0 || automaton->arcs[automaton->arc_count - 1].head < arc.head;
        automaton->arcs[automaton->arc_count++] = arc;
    }
    if (!is_sorted)
        adjacency_sort_arcs(automaton->arcs, automaton->arc_count);
    return task_ok(automaton->task);
}
