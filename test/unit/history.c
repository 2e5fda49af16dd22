#include "history.h"

#include <malloc.h>
#include <stdlib.h>

#include "harness.h"

/* New ids come from so few that they meet again. */
#define NEW_IDS 8

static Network
copy_rows(const Network *network)
{
    Network copy = *network;

    copy.edges = harness_alloc(network->edge_count, sizeof(Edge));
    for (size_t row = 0; row < network->edge_count; row++)
        copy.edges[row] = network->edges[row];
    return copy;
}

History
history_begin(const Network *original)
{
    return (History){original, copy_rows(original), 0, harness_alloc(1, sizeof(Change))};
}

void
history_end(History *history)
{
    free(history->rows.edges);
    free(history->changes);
}

/* Makes room for one more item. */
static void *
grow(void *array, size_t count, size_t item_size)
{
    if (malloc_usable_size(array) < (count + 1) * item_size)
        array = realloc(array, 2 * (count + 1) * item_size);
    CHECK(array != NULL);
    return array;
}

static bool
same_row(const Edge *a, const Edge *b)
{
    return a->id == b->id && a->source == b->source && a->target == b->target &&
           a->cost[FORWARD] == b->cost[FORWARD] && a->cost[BACKWARD] == b->cost[BACKWARD];
}

/* False if it takes away a row that is not there. */
static bool
change_rows(Network *rows, Change change)
{
    if (change.sign > 0)
    {
        rows->edges = grow(rows->edges, rows->edge_count, sizeof(Edge));
        rows->edges[rows->edge_count++] = change.edge;
        return true;
    }
    for (size_t row = rows->edge_count; row-- > 0;)
    {
        if (same_row(&rows->edges[row], &change.edge))
        {
            rows->edges[row] = rows->edges[--rows->edge_count];
            return true;
        }
    }
    return false;
}

static void
log_change(History *history, Change change)
{
    if (!change_rows(&history->rows, change))
        return;
    history->changes = grow(history->changes, history->change_count, sizeof(Change));
    history->changes[history->change_count++] = change;
}

static Change
opposite_change(Change change)
{
    return (Change){change.edge, -change.sign};
}

void
history_insert(History *history, Edge edge)
{
    log_change(history, (Change){edge, 1});
}

void
history_delete(History *history, size_t row)
{
    log_change(history, (Change){history->rows.edges[row], -1});
}

void
history_update(History *history, size_t row, Edge edge)
{
    history_delete(history, row);
    history_insert(history, edge);
}

void
history_roll_back(History *history, uint32_t count)
{
    while (history->change_count > count)
    {
        Change last = history->changes[--history->change_count];

        CHECK(change_rows(&history->rows, opposite_change(last)));
    }
}

static bool
is_open(Cost cost)
{
    return cost >= 0 && cost < INFINITE_COST;
}

/* One of the original rows, so that edits have the same kind of costs and ids */
static Edge
draw_model(const History *history, Random *random)
{
    const Network *original = history->original;

    if (original->edge_count == 0)
        return (Edge){1, 1, 2, {1, 2}};
    return original->edges[random_below(random, original->edge_count)];
}

static Cost
draw_cost(const History *history, Random *random)
{
    Edge model = draw_model(history, random);
    Cost cost = model.cost[random_below(random, 2)];

    return is_open(cost) ? cost : random_below(random, 3);
}

static int64_t
draw_new_id(Random *random)
{
    return ((int64_t) random_below(random, NEW_IDS) - NEW_IDS / 2) * 1000003 + 500000;
}

static int64_t
draw_vertex_id(const History *history, Random *random)
{
    Edge model = draw_model(history, random);

    if (random_one_in(random, 4))
        return draw_new_id(random);
    return random_one_in(random, 2) ? model.source : model.target;
}

static int64_t
draw_edge_id(const History *history, Random *random)
{
    return random_one_in(random, 3) ? draw_model(history, random).id : draw_new_id(random);
}

static Cost
edit_cost(const History *history, EditKind kind, Cost cost, Random *random)
{
    if (kind == EDIT_CLOSE)
        return random_one_in(random, 2) ? CLOSED : INFINITE_COST;
    if (kind == EDIT_REOPEN || kind == EDIT_REPEAT)
        return draw_cost(history, random);
    if (!is_open(cost))
        return cost;
    if (kind == EDIT_RISE)
        return cost + draw_cost(history, random);
    return cost == floor(cost) ? floor(cost / 2) : cost / 3;
}

/* One way or both */
static Edge
edit_costs(const History *history, EditKind kind, Edge edge, Random *random)
{
    uint32_t spared = random_below(random, 4);

    for (uint32_t way = 0; way < 2; way++)
    {
        if (way != spared)
            edge.cost[way] = edit_cost(history, kind, edge.cost[way], random);
    }
    return edge;
}

static void
insert_anywhere(History *history, Random *random)
{
    Edge edge = {draw_edge_id(history, random), .cost = {CLOSED, CLOSED}};

    edge.source = draw_vertex_id(history, random);
    edge.target = draw_vertex_id(history, random);
    if (!random_one_in(random, 6))
        edge = edit_costs(history, EDIT_REOPEN, edge, random);
    history_insert(history, edge);
}

static void
isolate(History *history, int64_t id)
{
    for (size_t row = history->rows.edge_count; row-- > 0;)
    {
        if (history->rows.edges[row].source == id || history->rows.edges[row].target == id)
            history_delete(history, row);
    }
}

/* Often one of the last rows, which are those that were edited before */
static size_t
draw_row(const Network *rows, EditKind kind, Random *random)
{
    size_t among = random_one_in(random, 3) ? MIN_OF(rows->edge_count, 3) : rows->edge_count;
    size_t row = rows->edge_count - 1 - random_below(random, among);

    for (size_t i = 0; kind == EDIT_REOPEN && i < rows->edge_count; i++)
    {
        if (!is_open(rows->edges[row].cost[FORWARD]))
            break;
        row = (row + 1) % rows->edge_count;
    }
    return row;
}

static void
edit_row(History *history, EditKind kind, Random *random)
{
    size_t row = draw_row(&history->rows, kind, random);
    Edge edge = history->rows.edges[row];

    switch (kind)
    {
        case EDIT_RENAME:
            edge.id = draw_edge_id(history, random);
            history_update(history, row, edge);
            break;
        case EDIT_REPEAT:
            history_insert(
                history, random_one_in(random, 2) ? edge : edit_costs(history, kind, edge, random));
            break;
        case EDIT_DELETE:
            history_delete(history, row);
            break;
        case EDIT_ISOLATE:
            isolate(history, edge.target);
            break;
        case EDIT_MOVE:
            edge.source = edge.target;
            edge.target = random_one_in(random, 3) ? history->rows.edges[row].source
                                                   : draw_vertex_id(history, random);
            history_update(history, row, edge);
            break;
        default:
            history_update(history, row, edit_costs(history, kind, edge, random));
    }
}

void
history_edit(History *history, uint32_t count, EditKind kinds, Random *random)
{
    for (uint32_t i = 0; i < count; i++)
    {
        EditKind kind = random_below(random, kinds);
        uint32_t earlier = random_below(random, history->change_count);

        if (kind == EDIT_INSERT)
            insert_anywhere(history, random);
        else if (kind == EDIT_UNDO && history->change_count > 0)
            log_change(history, opposite_change(history->changes[earlier]));
        else if (kind != EDIT_UNDO && history->rows.edge_count > 0)
            edit_row(history, kind, random);
    }
}

Graph
history_delta(const History *history, Task *task, const Graph *stored, Random *random)
{
    Change *shuffled = harness_alloc(history->change_count, sizeof(Change));
    Graph graph;

    for (uint32_t i = 0; i < history->change_count; i++)
    {
        uint32_t place = random_below(random, i + 1);

        shuffled[i] = shuffled[place];
        shuffled[place] = history->changes[i];
    }
    CHECK(
        delta_apply(task, stored, history->rows.directed, shuffled, history->change_count, &graph));
    CHECK(task_ok(task));
    free(shuffled);
    return graph;
}

Avoidance
history_draw_avoidance(const History *history, Random *random)
{
    Avoidance avoidance = {random_below(random, MAX_AVOIDED + 1), {0}, copy_rows(&history->rows)};
    Network *rows = &avoidance.rows;

    for (uint32_t i = 0; i < avoidance.count; i++)
    {
        int64_t *id = &avoidance.ids[i];

        if (i > 0 && random_one_in(random, 4))
            *id = avoidance.ids[random_below(random, i)];
        else if (history->change_count > 0 && random_one_in(random, 3))
            *id = history->changes[random_below(random, history->change_count)].edge.id;
        else
            *id = random_one_in(random, 4) ? draw_new_id(random) : draw_model(history, random).id;

        for (Edge *edge = rows->edges; edge < rows->edges + rows->edge_count; edge++)
        {
            if (edge->id == *id)
                edge->cost[FORWARD] = edge->cost[BACKWARD] = CLOSED;
        }
    }
    return avoidance;
}
