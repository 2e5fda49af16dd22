#include "engine/graph/states.h"

void
states_write(const StateSpace *space, ImageWriter *writer)
{
    const Turns *turns = &space->turns;

    graph_write_topology(&space->roads, writer);
    graph_write_topology(&space->states, writer);
    image_write(writer, turns->policy, 1, sizeof(TurnPolicy));
    image_write(writer, turns->rules[0].rules, turns->rules[0].count, sizeof(Rule));
    image_write(writer, turns->rules[0].edges, turns->rules[0].edge_count, sizeof(int64_t));
    image_write(writer, turns->mentions, turns->mention_count, sizeof(uint32_t));
    image_write(writer, turns->tables[0].keys, turns->tables[0].count, sizeof(int64_t));
    image_write(writer, turns->tables[0].sorted, turns->tables[0].count, sizeof(uint32_t));
    image_end_topology(writer);
    graph_write_metric(&space->roads, writer);
    graph_write_metric(&space->states, writer);
}

static void
attach(void *view, const Graph *none, ImageReader *reader)
{
    StateSpace *space = view;
    Turns *turns = &space->turns;
    bool has_turns;

    (void) none;
    *turns = (Turns){0};
    graph_read_topology(&space->roads, reader, true);
    has_turns = image_has_more(reader);
    if (has_turns)
    {
        RuleSet *rules = &turns->rules[0];
        StateTable *table = &turns->tables[turns->table_count++];

        graph_read_topology(&space->states, reader, false);
        turns->policy = image_read(reader, 1, sizeof(TurnPolicy));
        rules->rules = image_read_counted(reader, &rules->count, sizeof(Rule));
        rules->edges = image_read_counted(reader, &rules->edge_count, sizeof(int64_t));
        turns->mentions = image_read_counted(reader, &turns->mention_count, sizeof(uint32_t));
        table->first = space->roads.arc_count;
        table->keys = image_read_counted(reader, &table->count, sizeof(int64_t));
        table->sorted = image_read(reader, table->count, sizeof(uint32_t));
    }
    image_turn_to_metric(reader);
    graph_read_metric(&space->roads, reader, !has_turns);
    if (has_turns)
        graph_read_metric(&space->states, reader, false);
    else
        space->states = space->roads;
}

static bool
check(const void *view, const Graph *none)
{
    const StateSpace *space = view;
    const Turns *turns = &space->turns;
    const StateTable *table = &turns->tables[0];

    (void) none;
    if (!graph_check(&space->roads))
        return false;
    if (!states_have_turns(space))
        return true;

    for (uint32_t i = 0; i < table->count; i++)
    {
        if ((uint64_t) table->keys[i] >> 32 >= table->first ||
            (Vertex) table->keys[i] >= table->first + i || table->sorted[i] >= table->count)
            return false;
    }
    for (uint32_t i = 0; i < turns->mention_count; i++)
    {
        if (turns->mentions[i] >= turns->rules[0].edge_count)
            return false;
    }
    return (uint64_t) table->first + table->count == space->states.vertex_count &&
           turns->policy->u_turn_cost >= 0 && rules_check(&turns->rules[0]) &&
           graph_check(&space->states);
}

const ImageKind states_image_kind = {sizeof(StateSpace), attach, check, NULL};

int64_t
state_key_of(const StateSpace *space, Vertex state)
{
    for (uint32_t i = space->turns.table_count; state >= space->roads.arc_count && i-- > 0;)
    {
        if (state >= space->turns.tables[i].first)
            return space->turns.tables[i].keys[state - space->turns.tables[i].first];
    }
    return state_key(state, NO_VERTEX);
}

ArcId
state_last_arc(const StateSpace *space, Vertex state)
{
    const Turns *turns = &space->turns;
    Vertex base =
        state < space->roads.arc_count ? state : (Vertex) (state_key_of(space, state) >> 32);
    uint32_t position;

    FIRST_POSITION_AFTER(position, turns->stand_in_count, i,
                         turns->stand_ins[i] < state_key(base, 0));
    if (position < turns->stand_in_count && turns->stand_ins[position] >> 32 == base)
        return (ArcId) turns->stand_ins[position];
    return base;
}

/* The place in a table's order of the first key that is not below this one */
static uint32_t
first_key_from(const StateTable *table, int64_t key)
{
    uint32_t position;

    FIRST_POSITION_AFTER(position, table->count, i, table->keys[table->sorted[i]] < key);
    return position;
}

Vertex
state_find(const StateSpace *space, int64_t key)
{
    for (uint32_t i = 0; i < space->turns.table_count && space->turns.tables[i].sorted != NULL; i++)
    {
        const StateTable *table = &space->turns.tables[i];
        uint32_t position = first_key_from(table, key);

        if (position < table->count && table->keys[table->sorted[position]] == key)
            return table->first + table->sorted[position];
    }
    return NO_VERTEX;
}

/* Among the keys of one base state, its own comes last. */
bool
state_cursor_next(StateCursor *cursor)
{
    const Turns *turns = &cursor->space->turns;

    if (cursor->table == 0)
    {
        *cursor = (StateCursor){cursor->space, cursor->base, cursor->base, 1, NO_VERTEX};
        return true;
    }
    for (; cursor->table <= turns->table_count; cursor->table++, cursor->position = NO_VERTEX)
    {
        const StateTable *table = &turns->tables[cursor->table - 1];

        if (table->sorted == NULL)
            break;
        cursor->position = cursor->position == NO_VERTEX
                               ? first_key_from(table, state_key(cursor->base, 0))
                               : cursor->position + 1;
        if (cursor->position < table->count &&
            table->keys[table->sorted[cursor->position]] < state_key(cursor->base, NO_VERTEX))
        {
            cursor->state = table->first + table->sorted[cursor->position];
            return true;
        }
    }
    return false;
}

Vertex
state_near(const StateSpace *space, Vertex vertex)
{
    if (!states_have_turns(space))
        return vertex;
    for (int side = BACKWARD; side >= FORWARD; side--)
    {
        ArcRange arcs = graph_arcs(&space->roads, side, vertex);

        if (arcs.begin < arcs.end)
            return state_of_arc(space, arc_at(&arcs.arrays, arcs.begin).id);
    }
    return NO_VERTEX;
}

bool
origins_add(OriginList *list, Vertex state, Cost cost)
{
    list->items = task_reserve(list->task, list->items, list->count + 1, sizeof(Origin));
    if (task_ok(list->task))
        list->items[list->count++] = (Origin){state, cost};
    return task_ok(list->task);
}

bool
origins_add_vertex(OriginList *list, const StateSpace *space, Direction side, Vertex vertex,
                   Cost cost)
{
    if (!states_have_turns(space))
        return origins_add(list, vertex, cost);
    for_each_in (arc, graph_arcs(&space->roads, side, vertex))
    {
        StateCursor cursor = {space, .base = state_of_arc(space, arc->id)};

        if (side == FORWARD)
            origins_add(list, cursor.base, cost + arc->cost);
        while (side == BACKWARD && state_cursor_next(&cursor))
            origins_add(list, cursor.state, cost);
    }
    return task_ok(list->task);
}

Terminal
terminal_of_vertex(OriginList *list, const StateSpace *space, Direction side, Vertex vertex)
{
    list->count = 0;
    origins_add_vertex(list, space, side, vertex, 0);
    return (Terminal){list->count, list->items, .is_foldable = true};
}

bool
states_of_vertices(Task *task, const StateSpace *space, Direction side, const Vertex *vertices,
                   uint32_t count, TerminalSet *set)
{
    OriginList list = {.task = task};
    Terminal *terminals;

    if (!states_have_turns(space))
        return terminals_of_vertices(task, &space->states, side, vertices, count, set);

    terminals = task_alloc(task, count, sizeof(Terminal));
    list.items = task_reserve(task, NULL, count, sizeof(Origin));
    for (uint32_t i = 0; i < count && task_step(task, "searching", i, count) && task_ok(task); i++)
    {
        uint32_t before = list.count;

        origins_add_vertex(&list, space, side, vertices[i], 0);
        terminals[i] = (Terminal){list.count - before, .is_foldable = true};
    }
    for (uint32_t i = 0, at = 0; i < count && task_ok(task); at += terminals[i++].count)
        terminals[i].origins = list.items + at;
    *set = (TerminalSet){count, terminals};
    return task_ok(task);
}

bool
states_to_roads(const StateSpace *space, Route *route, bool is_from_vertex)
{
    uint32_t shift = is_from_vertex;
    ArcId first;

    if (!states_have_turns(space))
        return true;
    if (!route_give_costs(route, route->length + shift))
        return false;

    for (uint32_t i = route->length; i-- > 0;)
    {
        Arc step = graph_arc(&space->states, route->arc_ids[i]);

        route->arc_ids[i + shift] = state_last_arc(space, step.head);
        route->costs[i + shift] = step.cost;
    }
    first = state_last_arc(space, route->start);
    if (is_from_vertex)
    {
        route->arc_ids[0] = first;
        route->costs[0] = graph_own_cost(&space->roads, first);
    }
    route->length += shift;
    route->graph = &space->roads;
    route->start =
        is_from_vertex ? graph_tail(route->graph, first) : graph_arc(route->graph, first).head;
    return true;
}
