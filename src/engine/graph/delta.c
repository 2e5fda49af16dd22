/*
 * The changes are turned into arcs and summed up, so that their order does not matter and what was
 * undone drops out.  Each end of an arc that is left then gets new lists of all its arcs.
 */
#include "engine/graph/delta.h"

#include <stdlib.h>

#include "engine/base/sort.h"
#include "engine/graph/johnson.h"

#define PHASE "applying changes"

/* So few vertices pass the filter in vain that the search behind it does not matter. */
#define FILTER_SLOTS_PER_VERTEX 32

/* How many arcs of one kind have come, or if negative, gone */
typedef struct Balance
{
    int64_t edge_id;
    int64_t ends[2]; /* tail and head */
    Cost cost;
    bool reversed;
    int64_t count;
} Balance;

typedef struct Draft
{
    Task *task;
    const Graph *below;
    Graph *graph;
    Delta *delta;
    uint32_t first_added; /* the delta's arcs before this are listed below it already */

    uint32_t removed_count;
    ArcId *removed;
    uint32_t unclosed_count;
    uint32_t *unclosed;
    uint32_t touched_count;
    Vertex *touched;
} Draft;

static bool
draft_begin(Draft *draft, Task *task, const Graph *below, Graph *result)
{
    Delta *delta = task_alloc_zero(task, 1, sizeof(Delta));
    ArcId *removed = task_reserve(task, NULL, 0, sizeof(ArcId));
    Vertex *touched = task_reserve(task, NULL, 0, sizeof(Vertex));

    if (!task_ok(task))
        return false;
    if (below->delta != NULL)
        *delta = *below->delta;
    delta->below = below->delta;
    *result = *below;
    result->delta = delta;
    *draft = (Draft){task,
                     below,
                     result,
                     delta,
                     .first_added = delta->added_count,
                     .removed = removed,
                     .touched = touched};
    return true;
}

static bool
append(Task *task, uint32_t **numbers, uint32_t *count, uint32_t number)
{
    *numbers = task_reserve(task, *numbers, *count + 1, sizeof(uint32_t));
    if (!task_ok(task))
        return false;
    (*numbers)[(*count)++] = number;
    return task_step(task, PHASE, *count, UINT32_MAX);
}

static bool
touch(Draft *draft, Vertex tail, Vertex head)
{
    return append(draft->task, &draft->touched, &draft->touched_count, tail) &&
           append(draft->task, &draft->touched, &draft->touched_count, head);
}

static bool
remove_arc(Draft *draft, ArcId arc_id)
{
    return append(draft->task, &draft->removed, &draft->removed_count, arc_id);
}

static uint32_t
position_of(const Draft *draft, Vertex vertex)
{
    return sorted_position(draft->touched, draft->touched_count, vertex);
}

/* Counts touched vertices' arcs in first[position + 1], and unless `arcs` is NULL places them. */
static void
deal_arcs(const Draft *draft, Direction direction, uint32_t *first, Arc *arcs)
{
    const Delta *delta = draft->delta;
    Arc nowhere;

    for (uint32_t i = 0; i < draft->touched_count && draft->touched[i] < draft->below->vertex_count;
         i++)
    {
        ArcRange old = graph_arcs(draft->below, direction, draft->touched[i]);

        for_each_in (arc, old)
        {
            if (sorted_contains(draft->removed, draft->removed_count, arc->id))
                continue;
            *(arcs != NULL ? &arcs[first[i + 1]] : &nowhere) = (Arc){arc->cost, arc->head, arc->id};
            first[i + 1]++;
        }
    }
    for (uint32_t i = draft->first_added; i < delta->added_count; i++)
    {
        const LooseArc *arc = &delta->added[i];
        Vertex ends[] = {arc->tail, arc->head};
        uint32_t *next = &first[position_of(draft, ends[direction]) + 1];

        if (arc->cost == INFINITE_COST)
            continue;
        *(arcs != NULL ? &arcs[*next] : &nowhere) = (Arc){
            delta->added_arcs[i].cost, ends[opposite(direction)], draft->graph->arc_count + i};
        ++*next;
    }
}

static bool
list_arcs(const Draft *draft, Direction direction)
{
    uint32_t *first = task_alloc_zero(draft->task, draft->touched_count + 1, sizeof(uint32_t));
    uint32_t count = 0;
    Arc *arcs;

    if (first == NULL)
        return false;
    deal_arcs(draft, direction, first, NULL);
    for (uint32_t i = 0; i < draft->touched_count; i++)
        count += first[i + 1];

    arcs = task_alloc(draft->task, count, sizeof(Arc));
    if (arcs == NULL)
        return false;
    sizes_to_starts(first, draft->touched_count);
    deal_arcs(draft, direction, first, arcs);
    draft->delta->adjacency[direction] =
        adjacency_of_packed(draft->touched_count, count, first, arcs);
    return true;
}

static bool
draft_finish(Draft *draft)
{
    Delta *delta = draft->delta;
    uint64_t slots = 1;
    uint8_t *filter;

    draft->removed_count = sort_distinct(draft->removed, draft->removed_count);
    draft->touched_count = sort_distinct(draft->touched, draft->touched_count);
    while (slots < (uint64_t) draft->touched_count * FILTER_SLOTS_PER_VERTEX &&
           slots < draft->graph->vertex_count)
        slots *= 2;
    filter = task_alloc_zero(draft->task, slots, sizeof(uint8_t));
    if (!list_arcs(draft, FORWARD) || !list_arcs(draft, BACKWARD))
        return false;

    for (uint32_t i = 0; i < draft->touched_count; i++)
        filter[draft->touched[i] & (slots - 1)] = true;
    if (delta->below == NULL)
    {
        delta->unclosed_count = sort_distinct(draft->unclosed, draft->unclosed_count);
        delta->unclosed = draft->unclosed;
    }
    delta->filter = filter;
    delta->filter_mask = (uint32_t) (slots - 1);
    delta->touched = draft->touched;
    delta->touched_count = draft->touched_count;
    return true;
}

bool
delta_close(Task *task, const Graph *graph, const ArcId *arc_ids, uint32_t count, Graph *result)
{
    Draft draft;

    if (!draft_begin(&draft, task, graph, result))
        return false;
    for (uint32_t i = 0; i < count; i++)
    {
        LooseArc arc = graph_describe(graph, arc_ids[i]);

        if (!remove_arc(&draft, arc_ids[i]) || !touch(&draft, arc.tail, arc.head))
            return false;
    }
    return draft_finish(&draft);
}

bool
delta_list_arcs(Task *task, const Graph *graph, const int64_t *edge_ids, uint32_t count,
                Vector *arc_ids)
{
    for (uint32_t i = 0; i < count; i++)
    {
        EdgeArcs arcs = graph_edge_arcs(graph, edge_ids[i]);
        ArcId arc_id;

        while (edge_arcs_next(&arcs, &arc_id))
        {
            if (!vector_push(arc_ids, task, arc_id) ||
                !task_step(task, PHASE, arc_ids->count, UINT32_MAX))
                return false;
        }
    }
    return true;
}

bool
delta_avoid(Task *task, const Graph *graph, const int64_t *edge_ids, uint32_t count, Graph *result)
{
    Vector arc_ids = {0};

    return delta_list_arcs(task, graph, edge_ids, count, &arc_ids) &&
           delta_close(task, graph, arc_ids.items, arc_ids.count, result);
}

static int
compare_balances(const void *left, const void *right)
{
    const Balance *a = left;
    const Balance *b = right;

    if (a->edge_id != b->edge_id)
        return COMPARE(a->edge_id, b->edge_id);
    for (int end = 0; end < 2; end++)
    {
        if (a->ends[end] != b->ends[end])
            return COMPARE(a->ends[end], b->ends[end]);
    }
    return a->cost != b->cost ? COMPARE(a->cost, b->cost) : a->reversed - b->reversed;
}

/* Fills in the balances that are not zero, by edge id, and returns their number. */
static uint32_t
sum_up(const Change *changes, uint32_t change_count, bool directed, bool negative_costs,
       Balance *balances)
{
    uint32_t count = 0;
    uint32_t kept = 0;

    for (const Change *change = changes; change < changes + change_count; change++)
    {
        const Edge *edge = &change->edge;
        int64_t ends[] = {edge->source, edge->target};
        Cost cost;

        for (Direction way = FORWARD; way <= BACKWARD; way++)
        {
            if (edge_has_arc(edge, directed, negative_costs, way, &cost))
                balances[count++] = (Balance){edge->id,
                                              {ends[way], ends[opposite(way)]},
                                              cost,
                                              way == BACKWARD,
                                              change->sign};
        }
    }

    qsort(balances, count, sizeof(Balance), compare_balances);
    for (uint32_t i = 0; i < count; i++)
    {
        if (kept > 0 && compare_balances(&balances[kept - 1], &balances[i]) == 0)
            balances[kept - 1].count += balances[i].count;
        else
            balances[kept++] = balances[i];
        kept -= balances[kept - 1].count == 0;
    }
    return kept;
}

static int
compare_ids(const void *left, const void *right)
{
    return COMPARE(*(const int64_t *) left, *(const int64_t *) right);
}

static bool
add_vertices(const Draft *draft, const Balance *balances, uint32_t count)
{
    int64_t *ids = task_alloc(draft->task, count, 2 * sizeof(int64_t));
    uint32_t found = 0;
    uint32_t kept = 0;

    if (ids == NULL)
        return false;
    for (uint32_t i = 0; i < 2 * count; i++)
    {
        if (graph_find_vertex(draft->below, balances[i / 2].ends[i % 2]) == NO_VERTEX)
            ids[found++] = balances[i / 2].ends[i % 2];
    }
    qsort(ids, found, sizeof(int64_t), compare_ids);
    for (uint32_t i = 0; i < found; i++)
    {
        if (kept == 0 || ids[kept - 1] != ids[i])
            ids[kept++] = ids[i];
    }

    draft->delta->new_ids = ids;
    draft->graph->vertex_count += kept;
    return draft->graph->vertex_count <= MAX_VERTICES || task_fail(draft->task, TASK_TOO_LARGE);
}

static bool
same_arc(LooseArc a, LooseArc b)
{
    return a.head == b.head && a.cost == b.cost && a.edge_id == b.edge_id &&
           a.reversed == b.reversed;
}

/* False if the stored graph does not have that many of them. */
static bool
take_away(Draft *draft, LooseArc wanted, int64_t count)
{
    const Graph *stored = draft->below;

    if (wanted.tail >= stored->vertex_count)
        return false;
    for (uint32_t i = graph_first_closed(stored, wanted.tail);
         count > 0 && i < stored->closed_count && stored->closed[i].tail == wanted.tail; i++)
    {
        if (same_arc(stored->closed[i], wanted) &&
            append(draft->task, &draft->unclosed, &draft->unclosed_count, i))
            count--;
    }

    for_each_arc (arc, &stored->adjacency[FORWARD], wanted.tail)
    {
        if (count > 0 && arc->head == wanted.head &&
            same_arc(graph_describe_from(stored, wanted.tail, arc->id), wanted) &&
            remove_arc(draft, arc->id))
            count--;
    }
    return count == 0;
}

static bool
settle_balances(Draft *draft, const Balance *balances, uint32_t count, uint32_t most_added)
{
    Task *task = draft->task;
    Delta *delta = draft->delta;
    LooseArc *added = task_alloc(task, most_added, sizeof(LooseArc));
    Arc *added_arcs = task_alloc(task, most_added, sizeof(Arc));
    GraphSummary *summary = task_alloc(task, 1, sizeof(GraphSummary));

    if (!task_ok(task))
        return false;
    *summary = *draft->below->summary;
    draft->graph->summary = summary;
    delta->added = added;
    delta->added_arcs = added_arcs;

    for (const Balance *balance = balances; balance < balances + count; balance++)
    {
        LooseArc arc = {balance->cost, balance->edge_id,
                        graph_find_vertex(draft->graph, balance->ends[1]),
                        graph_find_vertex(draft->graph, balance->ends[0]), balance->reversed};
        Cost cost = reweighted_cost(arc.cost, graph_potential(draft->graph, arc.tail),
                                    graph_potential(draft->graph, arc.head));

        if (!touch(draft, arc.tail, arc.head) ||
            (balance->count < 0 ? !take_away(draft, arc, -balance->count) : cost < 0))
            return false;
        for (int64_t i = 0; i < balance->count; i++)
        {
            added_arcs[delta->added_count] =
                (Arc){cost, arc.head, draft->graph->arc_count + delta->added_count};
            added[delta->added_count++] = arc;
            summary->least_cost = cost_min(summary->least_cost, cost);
        }
    }
    return true;
}

static bool
find_vanished(const Draft *draft, const Balance *balances, uint32_t count)
{
    const Graph *graph = draft->graph;
    int64_t *closed = task_alloc_zero(draft->task, draft->touched_count, sizeof(int64_t));
    Vertex *vanished = task_alloc(draft->task, draft->touched_count, sizeof(Vertex));
    uint32_t found = 0;

    if (!task_ok(draft->task))
        return false;

    for (const Balance *balance = balances; balance < balances + count; balance++)
    {
        if (balance->cost == INFINITE_COST)
            closed[position_of(draft, graph_find_vertex(graph, balance->ends[0]))] +=
                balance->count;
    }
    for (uint32_t i = 0; i < draft->touched_count; i++)
    {
        const Adjacency *lists = draft->delta->adjacency;
        Vertex vertex = draft->touched[i];

        if (lists[FORWARD].first[i] == lists[FORWARD].first[i + 1] &&
            lists[BACKWARD].first[i] == lists[BACKWARD].first[i + 1] &&
            closed[i] + graph_first_closed(graph, vertex + 1) == graph_first_closed(graph, vertex))
            vanished[found++] = vertex;
    }
    draft->delta->vanished = vanished;
    draft->delta->vanished_count = found;
    return true;
}

bool
delta_apply(Task *task, const Graph *stored, bool directed, const Change *changes, uint32_t count,
            Graph *result)
{
    Balance *balances = task_alloc(task, count, 2 * sizeof(Balance));
    uint32_t balance_count;
    Draft draft;

    assert(stored->delta == NULL);
    if ((uint64_t) stored->arc_count + 4 * (uint64_t) count > MAX_ARCS)
        return task_fail(task, TASK_TOO_LARGE);
    if (!draft_begin(&draft, task, stored, result))
        return false;

    balance_count = sum_up(changes, count, directed, stored->summary->negative_costs, balances);
    return add_vertices(&draft, balances, balance_count) &&
           settle_balances(&draft, balances, balance_count, 2 * count) && draft_finish(&draft) &&
           find_vanished(&draft, balances, balance_count);
}

bool
delta_replace(Task *task, const Graph *graph, const Replacement *replacement, Graph *result)
{
    uint32_t kept = graph->delta != NULL ? graph->delta->added_count : 0;
    uint64_t count = (uint64_t) kept + replacement->added_count;
    LooseArc *added = task_alloc(task, count, sizeof(LooseArc));
    Arc *added_arcs = task_alloc(task, count, sizeof(Arc));
    GraphSummary *summary = task_alloc(task, 1, sizeof(GraphSummary));
    bool is_ok;
    Draft draft;

    if (graph->arc_count + count > MAX_ARCS)
        return task_fail(task, TASK_TOO_LARGE);
    if (!(is_ok = draft_begin(&draft, task, graph, result)))
        return false;

    *summary = *graph->summary;
    for (uint32_t i = 0; i < count && is_ok; i++)
    {
        added[i] = i < kept ? graph->delta->added[i] : replacement->added[i - kept];
        added_arcs[i] = (Arc){added[i].cost, added[i].head, graph->arc_count + i};
        summary->least_cost = cost_min(summary->least_cost, added[i].cost);
        is_ok = i < kept || touch(&draft, added[i].tail, added[i].head);
    }
    for (uint32_t i = 0; i < replacement->removed_count && is_ok; i++)
    {
        ArcId arc_id = replacement->removed[i];
        Vertex head = arc_id < graph->arc_count ? graph_arc(graph, arc_id).head
                                                : added[arc_id - graph->arc_count].head;

        is_ok = remove_arc(&draft, arc_id) && touch(&draft, graph_tail(graph, arc_id), head);
    }
    for (Vertex v = graph->vertex_count; v < replacement->vertex_count && is_ok; v++)
        is_ok = touch(&draft, v, v);

    result->vertex_count = replacement->vertex_count;
    result->summary = summary;
    draft.delta->added = added;
    draft.delta->added_arcs = added_arcs;
    draft.delta->added_count = (uint32_t) count;
    return is_ok && draft_finish(&draft);
}
