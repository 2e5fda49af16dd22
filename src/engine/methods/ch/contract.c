/*
 * Bottom-up contraction (Geisberger, Sanders, Schultes and Delling 2008), in rounds (Vetter 2009).
 *
 * Remove an unimportant vertex, add shortcuts between its neighbours where it lay on their only
 * shortest path, and repeat.  Invariant: distances between the remaining vertices are those of the
 * whole graph.  That holds for any order; the order decides only size and speed.
 *
 * A round takes those of the least important vertices that are also less important than all their
 * neighbours.  No two of them are adjacent, so threads can plan their shortcuts at once while
 * nothing changes, and then one thread carries out the plans in the order of the vertices.  So the
 * result does not depend on the threads.
 *
 * Importance has two parts.  One is the price of removing the vertex, which takes witness searches
 * to find and is therefore updated lazily: a vertex that turns out dearer than it seemed stays for
 * now.  The other spreads contraction evenly, by counting against a vertex what was removed around
 * it, and is always current.
 *
 * Lazy updates alone never notice a price that has fallen, and leave queries with over twice the
 * arcs to relax.  Pricing all neighbours after each contraction cures that at twice the build time.
 * Pricing them once for each third of the remaining vertices cures it nearly for free.
 */
#include "engine/methods/ch/contract.h"

#include <stdlib.h>

#include "engine/base/sort.h"
#include "engine/methods/ch/cover.h"
#include "engine/methods/ch/layout.h"
#include "engine/methods/ch/witness.h"

#define PHASE "contracting"

/* What the two quotients count for, beside one level */
#define ARC_WEIGHT 2
#define HOP_WEIGHT 4

/* Above the price of any vertex that can be contracted */
#define HUB_PRICE 1e15F

/* A round looks at the least important of so many vertices, as told by a sample. */
#define ROUND_SHARE 4
#define SAMPLE_SIZE 256

/* Entries of plans: what a thread takes at a time, and what is planned at most in one go */
#define ENTRIES_PER_ITEM 1024
#define ENTRIES_PER_BATCH (1 << 22)

/*
 * Among turn states many witnesses are missing, and looking for them takes long.  Short searches
 * give prices that make as good an order.
 */
#define ESTIMATING_LIMIT 16

/* Arcs in the lists that shortcuts go into: a few milliseconds at most */
#define WORK_BETWEEN_REPORTS 2000000

const ContractionSettings default_contraction = {ORDER_BOTTOM_UP, DEFAULT_WITNESS_LIMIT,
                                                 DEFAULT_CORE_DEGREE, false};

const char *const contraction_order_names[] = {
    [ORDER_BOTTOM_UP] = "bottom_up",
    [ORDER_EDGE_DIFFERENCE] = "edge_difference",
    [ORDER_TOP_DOWN] = "top_down",
    NULL,
};

typedef struct Standing
{
    float price;
    uint32_t crowding;      /* its level, or how many of its neighbours have been removed */
    uint32_t last_deletion; /* so that a two-way neighbour counts once */
    bool price_is_current;
    bool is_removed;
} Standing;

/* A vertex whose shortcuts are being planned */
typedef struct Candidate
{
    Vertex vertex;
    bool price_was_current;
    size_t first_entry;
} Candidate;

typedef struct Contraction
{
    Task *task;
    const ContractionSettings *settings;
    Remainder remainder;
    Standing *standings;
    uint32_t *given; /* the importances, if they are fixed beforehand; else NULL */
    Vertex *left;    /* those that remained when the round began, in order */
    Vertex *order;   /* those that have been removed */
    uint64_t work;   /* since the last report */

    /* The present batch */
    bool is_pricing; /* its plans will not be carried out */
    Candidate *candidates;
    uint32_t candidate_count;
    bool *is_leaving;
    bool *entries;
    size_t entry_count;
    WitnessSearch *searches; /* by thread */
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
    uint32_t most =
        c->is_pricing && graph_is_of_states(c->remainder.graph) ? ESTIMATING_LIMIT : UINT32_MAX;

    return (WitnessLimits){MIN_OF(c->settings->witness_limit, most), hops};
}

/* A vertex with more pairs of neighbours than any in the core is not worth a search yet. */
static bool
is_hub(const Contraction *c, Vertex vertex)
{
    uint64_t side = 2 * (uint64_t) c->settings->core_degree;

    return plan_size(&c->remainder, vertex) > side * side;
}

static float
price_of_plan(const Contraction *c, const Plan *plan)
{
    const Remainder *remainder = &c->remainder;
    float arcs_removed = (float) plan->in.count + (float) plan->out.count;
    float arcs_added = 0;
    float hops_removed = 0;
    float hops_added = 0;

    for (uint32_t out = 0; out < plan->out.count; out++)
        hops_removed += remainder_hops(remainder, plan->out.arcs[out].id);
    for (uint32_t in = 0; in < plan->in.count; in++)
    {
        float hops = remainder_hops(remainder, plan->in.arcs[in].id);

        hops_removed += hops;
        for (uint32_t out = 0; out < plan->out.count; out++)
        {
            if (!plan_row(plan, in)[out])
                continue;
            arcs_added++;
            hops_added += hops + remainder_hops(remainder, plan->out.arcs[out].id);
        }
    }

    if (c->settings->order == ORDER_EDGE_DIFFERENCE)
        return arcs_added - arcs_removed;
    if (arcs_added == 0)
        return 0;
    return ARC_WEIGHT * arcs_added / arcs_removed + HOP_WEIGHT * hops_added / hops_removed;
}

static double
importance(const Contraction *c, Vertex vertex)
{
    const Standing *standing = &c->standings[vertex];

    if (c->given != NULL && standing->price != HUB_PRICE)
        return c->given[vertex];
    return (double) standing->price + standing->crowding;
}

static Plan
plan_of(const Contraction *c, const Candidate *candidate)
{
    return plan_at(&c->remainder, candidate->vertex, c->entries + candidate->first_entry);
}

/* An item is the candidates whose plans start in one stretch of the entries. */
static void
plan_item(Thread *thread, uint32_t item, void *argument)
{
    Contraction *c = argument;
    WitnessLimits limits = current_limits(c);
    uint32_t next;

    FIRST_POSITION_AFTER(next, c->candidate_count, i,
                         c->candidates[i].first_entry / ENTRIES_PER_ITEM < item);
    for (; next < c->candidate_count && c->candidates[next].first_entry / ENTRIES_PER_ITEM == item;
         next++)
    {
        Plan plan = plan_of(c, &c->candidates[next]);

        witness_plan(&c->searches[thread->number], thread, &plan, limits);
        c->standings[plan.via].price = price_of_plan(c, &plan);
        c->standings[plan.via].price_is_current = true;
    }
}

/* The last vertices take by far the longest; the root evens that out. */
static double
progress(const Contraction *c)
{
    return 1 - sqrt((double) c->remainder.vertex_count / c->remainder.graph->vertex_count);
}

/* Returns false if the batch is full, or the task has failed. */
static bool
add_candidate(Contraction *c, Vertex vertex)
{
    c->candidates[c->candidate_count++] =
        (Candidate){vertex, c->standings[vertex].price_is_current, c->entry_count};
    c->entry_count += plan_size(&c->remainder, vertex) + 1;
    return c->entry_count < ENTRIES_PER_BATCH;
}

/* Plans and prices the candidates. */
static bool
plan_batch(Contraction *c)
{
    uint32_t items;

    c->entries = task_reserve(c->task, c->entries, c->entry_count, sizeof(bool));
    if (c->candidate_count == 0)
        return task_ok(c->task);
    items = c->candidates[c->candidate_count - 1].first_entry / ENTRIES_PER_ITEM + 1;
    return parallel_step(c->task, PHASE, progress(c), progress(c), items, plan_item, c);
}

static void
clear_batch(Contraction *c)
{
    while (c->candidate_count > 0)
        c->is_leaving[c->candidates[--c->candidate_count].vertex] = false;
    c->entry_count = 0;
}

static bool
price_outdated(Contraction *c)
{
    for (uint32_t next = 0; next < c->remainder.vertex_count; clear_batch(c))
    {
        for (bool has_room = true; has_room && next < c->remainder.vertex_count; next++)
        {
            Vertex vertex = c->left[next];

            if (is_hub(c, vertex))
                c->standings[vertex].price = HUB_PRICE;
            else if (!c->standings[vertex].price_is_current && c->given == NULL)
                has_room = add_candidate(c, vertex);
        }
        if (!plan_batch(c))
            return false;
    }
    return true;
}

static int
compare_importances(const void *left, const void *right)
{
    return COMPARE(*(const double *) left, *(const double *) right);
}

/* The importance up to which a round takes vertices */
static double
round_limit(const Contraction *c)
{
    uint32_t count = MIN_OF(c->remainder.vertex_count, SAMPLE_SIZE);
    double sample[SAMPLE_SIZE];

    for (uint32_t i = 0; i < count; i++)
        sample[i] = importance(c, c->left[(uint64_t) i * c->remainder.vertex_count / count]);
    qsort(sample, count, sizeof(double), compare_importances);
    return sample[count / ROUND_SHARE];
}

/* Ties are broken at random, so that a road of equal vertices does not go one in each round. */
static bool
is_due(const Contraction *c, Vertex vertex, double limit)
{
    double own = importance(c, vertex);

    if (own > limit)
        return false;
    for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
    {
        ArcSpan span = remainder_arcs(&c->remainder, direction, vertex);

        for (uint32_t i = 0; i < span.count; i++)
        {
            Vertex neighbour = span.arcs[i].head;
            double other = importance(c, neighbour);

            if (other < own || (other == own && mix_bits(neighbour) < mix_bits(vertex)))
                return false;
        }
    }
    return true;
}

static void
update_hub_price(Contraction *c, Vertex vertex)
{
    Standing *standing = &c->standings[vertex];

    if (is_hub(c, vertex))
        standing->price = HUB_PRICE;
    else if (standing->price == HUB_PRICE)
        standing->price = 0; /* until it is priced */
}

static void
update_neighbour(Contraction *c, Vertex removed, Vertex neighbour)
{
    Standing *standing = &c->standings[neighbour];
    uint32_t deletion = c->remainder.vertex_count + 1; /* unique, and never 0 */

    if (standing->last_deletion == deletion)
        return;
    standing->last_deletion = deletion;
    standing->price_is_current = false;
    if (c->settings->order == ORDER_EDGE_DIFFERENCE)
        standing->crowding++;
    else
        standing->crowding = MAX_OF(standing->crowding, c->standings[removed].crowding + 1);
    update_hub_price(c, neighbour);
}

static bool
add_shortcut(Contraction *c, const Arc *in, const Arc *out)
{
    Bypass bypass = {in->head, out->head, in->cost + out->cost, {{in->id, out->id}}};

    c->work += (uint64_t) remainder_arcs(&c->remainder, FORWARD, bypass.tail).count +
               remainder_arcs(&c->remainder, BACKWARD, bypass.head).count;
    if (!remainder_add(&c->remainder, &bypass))
        return false;
    if (c->work < WORK_BETWEEN_REPORTS)
        return true;
    c->work = 0;
    return task_proceed(c->task, PHASE, progress(c));
}

/* A plan's arcs may move when shortcuts are added, so it is looked up again each time. */
static bool
contract_vertex(Contraction *c, const Candidate *candidate)
{
    Remainder *remainder = &c->remainder;
    Plan plan = plan_of(c, candidate);

    c->order[remainder->graph->vertex_count - remainder->vertex_count] = plan.via;
    c->standings[plan.via].is_removed = true;
    remainder_remove(remainder, plan.via);
    for (uint32_t i = 0; i < plan.in.count; i++)
    {
        for (uint32_t j = 0; j < plan.out.count; j++)
        {
            if (!plan_row(&plan, i)[j])
                continue;
            if (!add_shortcut(c, &plan.in.arcs[i], &plan.out.arcs[j]))
                return false;
            plan = plan_of(c, candidate);
        }
    }

    for (uint32_t i = 0; i < plan.in.count; i++)
        update_neighbour(c, plan.via, plan.in.arcs[i].head);
    for (uint32_t i = 0; i < plan.out.count; i++)
        update_neighbour(c, plan.via, plan.out.arcs[i].head);
    return true;
}

/* Graphs that are not road-like grow dense, and then each contraction adds more than the last. */
static bool
reached_core(const Contraction *c)
{
    return c->remainder.arc_count > (uint64_t) c->settings->core_degree * c->remainder.vertex_count;
}

/* Chooses no candidate if only hubs are left. */
static bool
choose_candidates(Contraction *c, double limit)
{
    bool has_room = true;

    for (uint32_t i = 0; i < c->remainder.vertex_count && has_room; i++)
    {
        Vertex vertex = c->left[i];

        if (c->standings[vertex].price != HUB_PRICE && is_due(c, vertex, limit))
        {
            c->is_leaving[vertex] = true;
            has_room = add_candidate(c, vertex);
        }
    }
    return c->candidate_count > 0;
}

/* A round removes a vertex or else brings a price up to date, so the rounds come to an end. */
static bool
run_round(Contraction *c, double limit)
{
    uint32_t count = c->remainder.vertex_count;
    uint32_t kept = 0;

    if (!plan_batch(c))
        return false;
    for (uint32_t i = 0; i < c->candidate_count && !reached_core(c); i++)
    {
        const Candidate *candidate = &c->candidates[i];

        if (!candidate->price_was_current && !is_due(c, candidate->vertex, limit))
            continue;
        if (!contract_vertex(c, candidate) ||
            (i % 256 == 255 && !task_proceed(c->task, PHASE, progress(c))))
            return false;
    }

    clear_batch(c);
    for (uint32_t i = 0; i < count; i++)
    {
        Vertex vertex = c->left[i];

        if (c->standings[vertex].is_removed)
            continue;
        c->left[kept++] = vertex;
        if (remainder_tidy(&c->remainder, vertex))
            update_hub_price(c, vertex);
    }
    return true;
}

static bool
contract_in_rounds(Contraction *c)
{
    uint32_t next_pricing = UINT32_MAX;

    while (c->remainder.vertex_count > 0 && !reached_core(c))
    {
        double limit;

        if (c->remainder.vertex_count <= next_pricing)
        {
            next_pricing = c->remainder.vertex_count / 3 * 2;
            c->is_pricing = true;
            if (!price_outdated(c))
                return false;
            c->is_pricing = false;
        }
        limit = round_limit(c);
        if (!choose_candidates(c, limit))
            break;
        if (!run_round(c, limit))
            return false;
    }
    return true;
}

/*
 * The core's vertices end the order, those with the most arcs last.  Ties are broken at random:
 * ranked along a road, each vertex would have all later ones in its label.
 */
static bool
append_core(Contraction *c)
{
    uint32_t count = c->remainder.vertex_count;
    int64_t *sizes = task_alloc(c->task, count, sizeof(int64_t));
    uint32_t *positions;

    for (uint32_t i = 0; i < count && sizes != NULL; i++)
        sizes[i] = (int64_t) (MIN_OF(plan_size(&c->remainder, c->left[i]), INT32_MAX) << 32 |
                              mix_bits(c->left[i]) >> 32);
    positions = sort_positions_by_id(c->task, sizes, count);
    for (uint32_t i = 0; i < count && positions != NULL; i++)
        c->order[c->remainder.graph->vertex_count - count + i] = c->left[positions[i]];
    task_free(c->task, sizes);
    task_free(c->task, positions);
    return task_ok(c->task);
}

static bool
begin_contraction(Contraction *c, const Graph *graph, uint32_t threads)
{
    Task *task = c->task;
    uint32_t count = graph->vertex_count;

    if (c->settings->order == ORDER_TOP_DOWN)
        c->given = cover_importances(task, graph);
    c->standings = task_alloc_zero(task, count, sizeof(Standing));
    c->left = task_alloc(task, count, sizeof(Vertex));
    c->order = task_alloc(task, count, sizeof(Vertex));
    c->candidates = task_alloc(task, MIN_OF(count, ENTRIES_PER_BATCH), sizeof(Candidate));
    c->is_leaving = task_alloc_zero(task, count, sizeof(bool));
    c->searches = task_alloc(task, threads, sizeof(WitnessSearch));
    if (!remainder_init(&c->remainder, task, graph))
        return false;

    for (Vertex v = 0; v < count; v++)
        c->left[v] = v;
    for (uint32_t i = 0; i < threads; i++)
    {
        c->searches[i] = (WitnessSearch){.remainder = &c->remainder, .is_leaving = c->is_leaving};
        frontier_init(&c->searches[i].frontier, task, count);
    }
    return task_ok(task);
}

/* All but the remainder and the order */
static void
end_contraction(Contraction *c, uint32_t threads)
{
    void *arrays[] = {c->given,      c->standings, c->left,    c->candidates,
                      c->is_leaving, c->entries,   c->searches};

    for (uint32_t i = 0; i < threads; i++)
        frontier_free(&c->searches[i].frontier);
    for (size_t i = 0; i < LENGTH_OF(arrays); i++)
        task_free(c->task, arrays[i]);
}

bool
contract_graph(Task *task, const Graph *graph, const ContractionSettings *settings,
               Hierarchy *hierarchy)
{
    UpwardGraph upward;
    Contraction c = {.task = task, .settings = settings};
    uint32_t threads = parallel_threads(task, UINT32_MAX);

    if (!begin_contraction(&c, graph, threads) || !contract_in_rounds(&c) || !append_core(&c))
        return false;
    end_contraction(&c, threads);

    if (!layout_hierarchy(hierarchy, &c.remainder, c.order))
        return false;
    remainder_free(&c.remainder);
    task_free(task, c.order);
    upward = hierarchy_upward(hierarchy);
    return !settings->has_transit_table || transit_build(task, &upward, &hierarchy->transit);
}
