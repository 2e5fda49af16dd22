/*
 * Bottom-up contraction (Geisberger, Sanders, Schultes and Delling 2008).
 *
 * Remove the least important vertex, add shortcuts between its neighbours where it lay on their
 * only shortest path, and repeat.  Invariant: distances between the remaining vertices are those of
 * the whole graph.  That holds for any order; the order decides only size and speed.
 *
 * Importance has two parts.  One is the price of removing the vertex, which takes witness searches
 * to find and is therefore updated lazily: when the vertex reaches the head of the queue.  The
 * other spreads contraction evenly, by counting against a vertex what was removed around it, and is
 * always current.
 *
 * Lazy updates alone never notice a price that has fallen, and leave queries with over twice the
 * arcs to relax.  Pricing all neighbours after each contraction cures that at twice the build time.
 * Pricing them once for each third of the remaining vertices cures it nearly for free.
 */
#include "engine/ch/contract.h"

#include "engine/ch/cover.h"
#include "engine/ch/witness.h"

/* Arcs that witness searches look at between two reports to the host: about a millisecond. */
#define WORK_BETWEEN_REPORTS 200000

/* What the two quotients count for, beside one level */
#define ARC_WEIGHT 2
#define HOP_WEIGHT 4

/* Above the price of any vertex that can be contracted */
#define HUB_PRICE 1e15F

const ContractionSettings default_contraction = {ORDER_BOTTOM_UP, DEFAULT_WITNESS_LIMIT,
                                                 DEFAULT_CORE_DEGREE};

const char *const contraction_order_names[] = {
    [ORDER_BOTTOM_UP] = "bottom_up",
    [ORDER_EDGE_DIFFERENCE] = "edge_difference",
    [ORDER_TOP_DOWN] = "top_down",
    NULL,
};

typedef struct Standing
{
    float price;
    bool price_is_current;
    uint32_t deleted_neighbours;
    uint32_t last_deletion; /* so that a two-way neighbour counts once */
} Standing;

typedef struct Contraction
{
    Task *task;
    const ContractionSettings *settings;
    Remainder remainder;
    WitnessSearch witness;
    Frontier queue;
    Standing *standings;
    uint32_t *levels; /* one above the highest removed neighbour */
    uint32_t *given;  /* the importances, if they are fixed beforehand; else NULL */
} Contraction;

/*
 * Staged hop limits.  While the remainder is sparse, witnesses are short and a spare shortcut is
 * cheap; as it thickens, each spare one slows all later work, so searches may go further.
 */
static WitnessLimits
current_limits(const Contraction *c)
{
    double degree = (double) c->remainder.arc_count / c->remainder.vertex_count;
    uint32_t hops = degree < 3.3 ? 5 : degree < 10 ? 8 : UINT32_MAX;

    return (WitnessLimits){c->settings->witness_limit, hops};
}

/* A vertex with more pairs of neighbours than any in the core is not worth a search yet. */
static bool
is_hub(const Contraction *c, Vertex vertex)
{
    uint64_t side = 2 * (uint64_t) c->settings->core_degree;

    return (uint64_t) remainder_arcs(&c->remainder, FORWARD, vertex).count *
               remainder_arcs(&c->remainder, BACKWARD, vertex).count >
           side * side;
}

/* The price of removing `vertex` with the shortcuts just planned for it. */
static float
planned_price(const Contraction *c, Vertex vertex)
{
    const Remainder *remainder = &c->remainder;
    float arcs_added = (float) c->witness.bypass_count;
    float arcs_removed = 0;
    float hops_added = 0;
    float hops_removed = 0;

    for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
    {
        ArcSpan span = remainder_arcs(remainder, direction, vertex);

        arcs_removed += (float) span.count;
        for (uint32_t i = 0; i < span.count; i++)
            hops_removed += remainder_hops(remainder, span.arcs[i].link);
    }
    if (c->settings->order == ORDER_EDGE_DIFFERENCE)
        return arcs_added - arcs_removed;

    for (uint32_t i = 0; i < c->witness.bypass_count; i++)
    {
        const Link *halves = c->witness.bypasses[i].shortcut.halves;

        hops_added += remainder_hops(remainder, halves[0]) + remainder_hops(remainder, halves[1]);
    }
    if (arcs_added == 0)
        return 0;
    return ARC_WEIGHT * arcs_added / arcs_removed + HOP_WEIGHT * hops_added / hops_removed;
}

static Cost
importance(const Contraction *c, Vertex vertex)
{
    const Standing *standing = &c->standings[vertex];

    if (c->given != NULL)
        return c->given[vertex];
    if (c->settings->order == ORDER_EDGE_DIFFERENCE)
        return (Cost) standing->price + standing->deleted_neighbours;
    return (Cost) standing->price + c->levels[vertex];
}

static bool
report(Contraction *c)
{
    double left = (double) c->remainder.vertex_count / c->remainder.graph->vertex_count;

    c->witness.work += 20; /* a vertex takes time even if it needs no search */
    if (c->witness.work < WORK_BETWEEN_REPORTS)
        return true;
    c->witness.work = 0;

    /* The last vertices take by far the longest; the root evens that out. */
    return task_proceed(c->task, "contracting", 1 - sqrt(left));
}

/* Queues `vertex` by its present price.  Unless it is a hub, that plans its shortcuts. */
static bool
appraise(Contraction *c, Vertex vertex)
{
    Standing *standing = &c->standings[vertex];

    if (is_hub(c, vertex))
        standing->price = HUB_PRICE;
    else if (witness_plan(&c->witness, vertex, current_limits(c)))
        standing->price = planned_price(c, vertex);
    standing->price_is_current = true;
    frontier_set_key(&c->queue, vertex, importance(c, vertex));
    return task_ok(c->task) && report(c);
}

/* Removes `vertex`, whose shortcuts have just been planned. */
static bool
contract_vertex(Contraction *c, Vertex vertex)
{
    uint32_t deletion = c->remainder.vertex_count; /* unique, and never 0 */

    remainder_remove(&c->remainder, vertex);
    for (uint32_t i = 0; i < c->witness.bypass_count; i++)
    {
        if (!remainder_add(&c->remainder, &c->witness.bypasses[i]))
            return false;
    }

    for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
    {
        ArcSpan span = remainder_arcs(&c->remainder, direction, vertex);

        for (uint32_t i = 0; i < span.count; i++)
        {
            Vertex neighbour = span.arcs[i].head;
            Standing *standing = &c->standings[neighbour];

            if (standing->last_deletion == deletion)
                continue;
            standing->last_deletion = deletion;
            standing->deleted_neighbours++;
            standing->price_is_current = false;
            if (c->levels[neighbour] <= c->levels[vertex])
                c->levels[neighbour] = c->levels[vertex] + 1;
            frontier_set_key(&c->queue, neighbour, importance(c, neighbour));
        }
    }
    return true;
}

/* A contracted vertex was priced last, and has had no neighbour removed since. */
static bool
appraise_outdated(Contraction *c)
{
    for (Vertex v = 0; v < c->remainder.graph->vertex_count; v++)
    {
        if (!c->standings[v].price_is_current && !appraise(c, v))
            return false;
    }
    return true;
}

/* Graphs that are not road-like grow dense, and then each contraction adds more than the last. */
static bool
reached_core(const Contraction *c)
{
    return c->remainder.arc_count > (uint64_t) c->settings->core_degree * c->remainder.vertex_count;
}

/* Contracts until the queue holds nothing, or just the core. */
static bool
contract_queue(Contraction *c)
{
    uint32_t next_appraisal = c->remainder.vertex_count / 3 * 2;

    while (c->queue.queue_size > 0 && !reached_core(c))
    {
        Vertex vertex;

        if (c->remainder.vertex_count <= next_appraisal)
        {
            next_appraisal = c->remainder.vertex_count / 3 * 2;
            if (!appraise_outdated(c))
                return false;
        }

        vertex = c->queue.queue[0].vertex;
        if (!appraise(c, vertex))
            return false;
        if (c->queue.queue[0].vertex != vertex)
            continue;
        if (is_hub(c, vertex))
            break;
        if (!contract_vertex(c, frontier_settle(&c->queue)))
            return false;
    }
    return true;
}

bool
contract_graph(Task *task, const Graph *graph, const ContractionSettings *settings,
               Hierarchy *hierarchy)
{
    Contraction c = {.task = task, .settings = settings};

    if (settings->order == ORDER_TOP_DOWN)
        c.given = cover_importances(task, graph);
    c.standings = task_alloc_zero(task, graph->vertex_count, sizeof(Standing));
    c.levels = task_alloc_zero(task, graph->vertex_count, sizeof(uint32_t));
    if (!remainder_init(&c.remainder, task, graph) || !witness_init(&c.witness, &c.remainder) ||
        !frontier_init(&c.queue, task, graph->vertex_count) || !appraise_outdated(&c) ||
        !contract_queue(&c))
        return false;

    for (uint32_t i = 0; i < c.queue.queue_size; i++)
        c.levels[c.queue.queue[i].vertex] = CORE_LEVEL;
    frontier_free(&c.queue, task);
    witness_free(&c.witness);
    task_free(task, c.standings);
    task_free(task, c.given);

    if (!hierarchy_lay_out(hierarchy, &c.remainder, c.levels))
        return false;
    remainder_free(&c.remainder);
    task_free(task, c.levels);
    return true;
}
