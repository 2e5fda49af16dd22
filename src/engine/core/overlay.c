/*
 * The changes are turned into arcs and summed up, so that their order does not matter and what was
 * undone drops out.  Each end of an arc that is left then gets new lists of all its arcs.
 */
#include "engine/core/overlay.h"

#include <stdlib.h>

#include "engine/core/reweight.h"
#include "engine/core/sort.h"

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
    Overlay *overlay;
    uint32_t first_added; /* the overlay's arcs before this are listed below it already */

    uint32_t removed_count;
    Link *removed;
    uint32_t unclosed_count;
    uint32_t *unclosed;
    uint32_t touched_count;
    Vertex *touched;
} Draft;

static bool
draft_begin(Draft *draft, Task *task, const Graph *below, Graph *result)
{
    Overlay *overlay = task_alloc_zero(task, 1, sizeof(Overlay));
    Link *removed = task_reserve(task, NULL, 0, sizeof(Link));
    Vertex *touched = task_reserve(task, NULL, 0, sizeof(Vertex));

    if (!task_ok(task))
        return false;
    if (below->overlay != NULL)
        *overlay = *below->overlay;
    overlay->below = below->overlay;
    *result = *below;
    result->overlay = overlay;
    *draft = (Draft){task,
                     below,
                     result,
                     overlay,
                     .first_added = overlay->added_count,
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
remove_link(Draft *draft, Link link)
{
    return append(draft->task, &draft->removed, &draft->removed_count, link);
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
    const Overlay *overlay = draft->overlay;
    Arc nowhere;

    for (uint32_t i = 0; i < draft->touched_count && draft->touched[i] < draft->below->vertex_count;
         i++)
    {
        ArcRange old = graph_arcs(draft->below, direction, draft->touched[i]);

        for_each_in (arc, old)
        {
            if (sorted_contains(draft->removed, draft->removed_count, arc->link))
                continue;
            *(arcs != NULL ? &arcs[first[i + 1]] : &nowhere) = *arc;
            first[i + 1]++;
        }
    }
    for (uint32_t i = draft->first_added; i < overlay->added_count; i++)
    {
        const LooseArc *arc = &overlay->added[i];
        Vertex ends[] = {arc->tail, arc->head};
        uint32_t *next = &first[position_of(draft, ends[direction]) + 1];

        if (arc->cost == INFINITE_COST)
            continue;
        *(arcs != NULL ? &arcs[*next] : &nowhere) = (Arc){
            overlay->added_arcs[i].cost, ends[opposite(direction)], draft->graph->arc_count + i};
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
    adjacency_sizes_to_starts(first, draft->touched_count);
    deal_arcs(draft, direction, first, arcs);
    draft->overlay->adjacency[direction] = (Adjacency){draft->touched_count, count, first, arcs};
    return true;
}

static bool
draft_finish(Draft *draft)
{
    Overlay *overlay = draft->overlay;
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
    if (overlay->below == NULL)
    {
        overlay->unclosed_count = sort_distinct(draft->unclosed, draft->unclosed_count);
        overlay->unclosed = draft->unclosed;
    }
    overlay->filter = filter;
    overlay->filter_mask = (uint32_t) (slots - 1);
    overlay->touched = draft->touched;
    overlay->touched_count = draft->touched_count;
    return true;
}

bool
overlay_avoid(Task *task, const Graph *graph, const int64_t *edge_ids, uint32_t count,
              Graph *result)
{
    Draft draft;

    if (!draft_begin(&draft, task, graph, result))
        return false;
    for (uint32_t i = 0; i < count; i++)
    {
        EdgeLinks links = graph_edge_links(graph, edge_ids[i]);
        Link link;

        while (edge_links_next(&links, &link))
        {
            LooseArc arc = graph_describe(graph, link);

            if (!remove_link(&draft, link) || !touch(&draft, arc.tail, arc.head))
                return false;
        }
    }
    return draft_finish(&draft);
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

    draft->overlay->new_ids = ids;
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
            same_arc(graph_describe_from(stored, wanted.tail, arc->link), wanted) &&
            remove_link(draft, arc->link))
            count--;
    }
    return count == 0;
}

static bool
settle_balances(Draft *draft, const Balance *balances, uint32_t count, uint32_t most_added)
{
    Task *task = draft->task;
    Overlay *overlay = draft->overlay;
    LooseArc *added = task_alloc(task, most_added, sizeof(LooseArc));
    Arc *added_arcs = task_alloc(task, most_added, sizeof(Arc));
    GraphSummary *summary = task_alloc(task, 1, sizeof(GraphSummary));

    if (!task_ok(task))
        return false;
    *summary = *draft->below->summary;
    draft->graph->summary = summary;
    overlay->added = added;
    overlay->added_arcs = added_arcs;

    for (const Balance *balance = balances; balance < balances + count; balance++)
    {
        LooseArc arc = {balance->cost, balance->edge_id,
                        graph_find_vertex(draft->graph, balance->ends[1]),
                        graph_find_vertex(draft->graph, balance->ends[0]), balance->reversed};
        Cost cost = reweighted_cost(arc.cost, graph_height(draft->graph, arc.tail),
                                    graph_height(draft->graph, arc.head));

        if (!touch(draft, arc.tail, arc.head) ||
            (balance->count < 0 ? !take_away(draft, arc, -balance->count) : cost < 0))
            return false;
        for (int64_t i = 0; i < balance->count; i++)
        {
            added_arcs[overlay->added_count] =
                (Arc){cost, arc.head, draft->graph->arc_count + overlay->added_count};
            added[overlay->added_count++] = arc;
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
        const Adjacency *lists = draft->overlay->adjacency;
        Vertex vertex = draft->touched[i];

        if (lists[FORWARD].first[i] == lists[FORWARD].first[i + 1] &&
            lists[BACKWARD].first[i] == lists[BACKWARD].first[i + 1] &&
            closed[i] + graph_first_closed(graph, vertex + 1) == graph_first_closed(graph, vertex))
            vanished[found++] = vertex;
    }
    draft->overlay->vanished = vanished;
    draft->overlay->vanished_count = found;
    return true;
}

bool
overlay_apply(Task *task, const Graph *stored, bool directed, const Change *changes, uint32_t count,
              Graph *result)
{
    Balance *balances = task_alloc(task, count, 2 * sizeof(Balance));
    uint32_t balance_count;
    Draft draft;

    assert(stored->overlay == NULL);
    if ((uint64_t) stored->arc_count + 4 * (uint64_t) count > MAX_ARCS)
        return task_fail(task, TASK_TOO_LARGE);
    if (!draft_begin(&draft, task, stored, result))
        return false;

    balance_count = sum_up(changes, count, directed, stored->summary->negative_costs, balances);
    return add_vertices(&draft, balances, balance_count) &&
           settle_balances(&draft, balances, balance_count, 2 * count) && draft_finish(&draft) &&
           find_vanished(&draft, balances, balance_count);
}
