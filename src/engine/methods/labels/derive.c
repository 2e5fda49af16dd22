/*
 * Labels from the top of a hierarchy down (Abraham, Delling, Goldberg and Werneck 2012).
 *
 * A vertex's candidates are itself and the hubs of its upper neighbours; in the core, they are all
 * higher vertices that it can reach.  A candidate is pruned if a higher one is on a way to it that
 * is as cheap, which the candidate's own label tells.
 *
 * Invariant: if both ends of a path can climb to one vertex, their labels share a hub that is as
 * good.  That holds by induction from the top, since pruning only ever trades a hub for a higher
 * one.  So neither ties nor rounding can leave a path without any.
 */
#include "engine/methods/labels/derive.h"

#include "engine/base/sort.h"
#include "engine/search/bit_queue.h"

#define PHASE "labelling"

/* Hubs looked at between two reports to the host: about a millisecond */
#define WORK_BETWEEN_REPORTS 500000

/* A store that is being filled */
typedef struct Shelf
{
    uint32_t *starts; /* by rank */
    HubLabel *lines;
    uint32_t line_count;
} Shelf;

typedef struct Derivation
{
    Task *task;
    const Hierarchy *hierarchy;
    uint32_t rank_count;
    Vertex lowest_top_hub;
    bool is_symmetric;
    bool is_narrow;
    bool overflowed; /* a cost was too large to be narrow */
    uint8_t *cells;  /* by rank */
    Shelf shelves[2];
    uint64_t work;

    /* The label in hand */
    Frontier climb;
    BitQueue candidates;
    Cost *costs; /* by rank; infinite but for the candidates */
    Vertex *hubs;
} Derivation;

/* Each vertex joins the nearest of some that are evenly spaced.  Any cells would be correct. */
static bool
assign_cells(Derivation *d, const Graph *graph)
{
    const Vertex *rank = d->hierarchy->rank;
    Frontier *forest = &d->climb;

    for (Vertex v = 0; v < d->rank_count; v++)
    {
        uint64_t scaled = (uint64_t) rank[v] * CELL_COUNT;

        d->cells[rank[v]] = (uint8_t) (scaled / d->rank_count);
        if (scaled % d->rank_count < CELL_COUNT)
            frontier_relax(forest, v, 0, v);
    }
    for (uint32_t step = 0; forest->queue_size > 0 && task_step(d->task, PHASE, step, UINT64_MAX);
         step++)
    {
        Vertex vertex = frontier_settle(forest);

        d->cells[rank[vertex]] = d->cells[rank[frontier_label(forest, vertex)->parent]];
        frontier_scan(forest, graph_arcs(graph, FORWARD, vertex), vertex);
    }
    return task_ok(d->task);
}

static const HubLabel *
finished_label(Derivation *d, Direction side, Vertex rank)
{
    const Shelf *shelf = &d->shelves[d->is_symmetric ? FORWARD : side];
    const HubLabel *label = shelf->lines + shelf->starts[rank];

    d->work += label->top_count + label->other_count;
    return label;
}

static ALWAYS_INLINE void
offer_candidate(Derivation *d, Vertex hub, Cost cost)
{
    d->costs[hub] = cost_min(cost, d->costs[hub]);
    bit_queue_add(d->candidates, hub);
}

/* A visit to the label of another vertex */
typedef struct Visit
{
    Derivation *derivation;
    Vertex vertex;
    Cost cost; /* to that vertex */
} Visit;

static ALWAYS_INLINE bool
inherit_hub(void *context, Vertex hub, Cost cost)
{
    const Visit *visit = context;

    offer_candidate(visit->derivation, hub, visit->cost + cost);
    return true;
}

static void
gather_candidates(Derivation *d, Direction side, Vertex vertex)
{
    UpwardGraph upward = hierarchy_upward(d->hierarchy);

    offer_candidate(d, vertex, 0);
    if (vertex < upward.core_start)
    {
        for_each_arc (arc, &d->hierarchy->upward[side], vertex)
            label_visit(finished_label(d, side, arc->head), d->is_narrow, d->rank_count,
                        inherit_hub, &(Visit){d, arc->head, arc->cost});
        return;
    }

    frontier_begin(&d->climb, vertex);
    upward_climb(&upward, side, &d->climb, d->task);
    for (uint32_t i = 0; i < d->climb.reached_count; i++)
    {
        if (d->climb.reached[i] > vertex)
            offer_candidate(d, d->climb.reached[i], frontier_cost(&d->climb, d->climb.reached[i]));
    }
    d->work += WORK_BETWEEN_REPORTS;
}

static ALWAYS_INLINE bool
is_dearer_by_hub(void *context, Vertex hub, Cost cost)
{
    const Visit *visit = context;

    return visit->derivation->costs[hub] + cost > visit->cost || hub == visit->vertex;
}

static bool
report(Derivation *d, Vertex vertex)
{
    if (d->work < WORK_BETWEEN_REPORTS)
        return task_ok(d->task);
    d->work = 0;
    return task_proceed(d->task, PHASE, 1 - (double) vertex / d->rank_count);
}

/*
 * Lists the candidates that stay, by rank, and returns their number.  A candidate is tested against
 * higher ones only, so a pruned one can be forgotten at once.
 */
static uint32_t
prune(Derivation *d, Direction side, Vertex vertex)
{
    uint32_t count = 0;

    for (Vertex hub = vertex; (hub = bit_queue_take(d->candidates, hub)) != BIT_QUEUE_EMPTY;)
    {
        if (hub == vertex ||
            (d->costs[hub] < INFINITE_COST && report(d, vertex) &&
             label_visit(finished_label(d, opposite(side), hub), d->is_narrow, d->rank_count,
                         is_dearer_by_hub, &(Visit){d, hub, d->costs[hub]})))
            d->hubs[count++] = hub;
        else
            d->costs[hub] = INFINITE_COST;
    }
    return count;
}

/* With NO_VERTEX, pads. */
static void
move_cost(Derivation *d, Vertex hub, const void *costs, size_t position)
{
    Cost cost = hub != NO_VERTEX ? d->costs[hub] : INFINITE_COST;

    if (d->is_narrow)
        ((uint32_t *) costs)[position] = (uint32_t) cost_min(cost, NARROW_INFINITY);
    else
        ((Cost *) costs)[position] = cost;
    if (hub == NO_VERTEX)
        return;
    d->overflowed |= d->is_narrow && cost >= NARROW_LIMIT;
    d->costs[hub] = INFINITE_COST;
}

/* For the first `count` of d->hubs */
static HubLabel
make_header(const Derivation *d, uint32_t count)
{
    HubLabel header = {.place_count = fixed_count(d->is_narrow),
                       .other_count = sorted_position(d->hubs, count, d->lowest_top_hub)};

    for (uint32_t i = 0; i < header.other_count; i++)
        header.cells |= UINT64_C(1) << d->cells[d->hubs[i]];
    for (uint32_t i = header.other_count; i < count; i++)
    {
        uint32_t bit = d->rank_count - 1 - d->hubs[i];

        header.top[bit / 64] |= UINT64_C(1) << (bit % 64);
        header.top_count++;
        header.place_count += bit >= fixed_count(d->is_narrow);
    }
    return header;
}

static void
fill_label(Derivation *d, HubLabel *label)
{
    uint32_t place = fixed_count(d->is_narrow);

    for (uint32_t bit = 0; bit < fixed_count(d->is_narrow); bit++)
        move_cost(d, NO_VERTEX, label + 1, bit);
    for (uint32_t i = label->other_count + label->top_count; i-- > label->other_count;)
    {
        uint32_t bit = d->rank_count - 1 - d->hubs[i];

        move_cost(d, d->hubs[i], label + 1, bit < fixed_count(d->is_narrow) ? bit : place++);
    }
    for (size_t i = 0; i < blocks_for(label->other_count) * BLOCK_HUBS; i++)
    {
        Vertex *block = (Vertex *) label_block(label, d->is_narrow, i / BLOCK_HUBS);
        Vertex hub = block[i % BLOCK_HUBS] = i < label->other_count ? d->hubs[i] : NO_VERTEX;

        move_cost(d, hub, block + BLOCK_HUBS, i % BLOCK_HUBS);
    }
}

static bool
make_label(Derivation *d, Direction side, Vertex vertex)
{
    Shelf *shelf = &d->shelves[side];
    HubLabel header;
    size_t lines;

    gather_candidates(d, side, vertex);
    header = make_header(d, prune(d, side, vertex));
    lines = label_lines(&header, d->is_narrow);

    if (lines > UINT32_MAX - shelf->line_count)
        return task_fail(d->task, TASK_TOO_LARGE);
    shelf->lines = task_reserve(d->task, shelf->lines, shelf->line_count + lines, sizeof(HubLabel));
    d->work += header.top_count + header.other_count;
    if (!report(d, vertex))
        return false;

    shelf->starts[vertex] = shelf->line_count;
    memset(shelf->lines + shelf->line_count, 0, lines * sizeof(HubLabel));
    shelf->lines[shelf->line_count] = header;
    fill_label(d, &shelf->lines[shelf->line_count]);
    shelf->line_count += lines;
    return !d->overflowed;
}

static bool
make_all_labels(Derivation *d)
{
    d->overflowed = false;
    d->shelves[FORWARD].line_count = d->shelves[BACKWARD].line_count = 0;
    for (Vertex v = d->rank_count; v-- > 0;)
    {
        if (!make_label(d, FORWARD, v) || (!d->is_symmetric && !make_label(d, BACKWARD, v)))
            return false;
    }
    return true;
}

static bool
has_whole_costs(const Graph *graph)
{
    for (ArcId arc_id = 0; arc_id < graph->arc_count; arc_id++)
    {
        if (graph_arc(graph, arc_id).cost != floor(graph_arc(graph, arc_id).cost))
            return false;
    }
    return true;
}

/* Queries find a label by vertex. */
static LabelStore
finish_store(Derivation *d, Shelf *shelf)
{
    memcpy(d->hubs, shelf->starts, d->rank_count * sizeof(uint32_t));
    for (Vertex v = 0; v < d->rank_count; v++)
        shelf->starts[v] = d->hubs[d->hierarchy->rank[v]];
    return (LabelStore){shelf->starts, shelf->lines, shelf->line_count};
}

bool
derive_labels(Task *task, const Graph *graph, const Hierarchy *hierarchy, Hubs *hubs)
{
    uint32_t count = graph->vertex_count;
    uint32_t *is_narrow = task_alloc(task, 1, sizeof(uint32_t));
    Derivation d = {task,
                    hierarchy,
                    count,
                    .lowest_top_hub = count - MIN_OF(hierarchy_top_count(count) / 2, MAX_TOP_HUBS),
                    .is_symmetric = graph_has_symmetric_distances(graph),
                    .is_narrow = has_whole_costs(graph)};

    d.cells = task_alloc(task, count, sizeof(uint8_t));
    d.costs = task_alloc(task, count, sizeof(Cost));
    d.hubs = task_alloc(task, count, sizeof(Vertex));
    for (Direction side = FORWARD; side <= BACKWARD; side++)
        d.shelves[side].starts = task_alloc(task, count, sizeof(uint32_t));
    if (!bit_queue_init(&d.candidates, task, count) || !frontier_init(&d.climb, task, count))
        return false;

    for (Vertex v = 0; v < count; v++)
        d.costs[v] = INFINITE_COST;
    if (!assign_cells(&d, graph))
        return false;
    while (!make_all_labels(&d) && task_ok(task))
        d.is_narrow = false;
    if (!task_ok(task))
        return false;

    *is_narrow = d.is_narrow;
    hubs->is_narrow = is_narrow;
    hubs->stores[FORWARD] = finish_store(&d, &d.shelves[FORWARD]);
    hubs->stores[BACKWARD] =
        d.is_symmetric ? hubs->stores[FORWARD] : finish_store(&d, &d.shelves[BACKWARD]);
    frontier_free(&d.climb);
    task_free(task, d.cells);
    task_free(task, d.costs);
    task_free(task, d.hubs);
    return true;
}
