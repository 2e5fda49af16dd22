/*
 * Every kind of tour becomes a round trip with finite costs.  Few stops are solved by Held and
 * Karp's dynamic program (1962).  More get a rough order, which tour_search.c improves.
 */
#include "engine/queries/tour.h"

#include <string.h>

#include "engine/queries/tour_search.h"

#define PHASE "ordering the stops"

/* The way back to the first stop stands for the end of the tour. */
static Cost
leg_cost(const Cost *costs, uint32_t count, TourEnd end, uint32_t from, uint32_t to)
{
    if (from == to || (to == 0 && end == END_ANYWHERE))
        return 0;
    return costs[(size_t) from * count + (to == 0 && end == END_AT_LAST ? count - 1 : to)];
}

/*
 * Scales the costs to below 1, by a power of two, which is exact.  A missing leg then costs more
 * than any tour without one.
 */
static void
make_finite(const CostTable *table)
{
    size_t cells = (size_t) table->count * table->count;
    Cost largest = 0;
    int exponent;

    for (size_t i = 0; i < cells; i++)
        largest = table->costs[i] < INFINITE_COST ? fmax(largest, fabs(table->costs[i])) : largest;
    frexp(largest, &exponent);
    for (size_t i = 0; i < cells; i++)
        table->costs[i] = table->costs[i] < INFINITE_COST ? ldexp(table->costs[i], -exponent)
                                                          : 2.0 * table->count;
}

/* For a set of the stops after the first, and one of them: the best path through it to that */
static bool
solve_exactly(Task *task, const CostTable *table, uint32_t *order)
{
    uint32_t others = table->count - 1;
    uint32_t all = (UINT32_C(1) << others) - 1;
    Cost(*best)[MAX_EXACT_STOPS] = task_alloc(task, all + 1, sizeof(*best));

    if (best == NULL)
        return false;
    for (uint32_t set = 1; set <= all; set++)
    {
        for (uint32_t last = 0; last < others; last++)
        {
            uint32_t rest = set & ~(UINT32_C(1) << last);

            best[set][last] = rest == 0 ? table_cost(table, 0, last + 1) : INFINITE_COST;
            for (uint32_t before = 0; rest != 0 && rest != set && before < others; before++)
                best[set][last] = cost_min(
                    best[rest][before] + table_cost(table, before + 1, last + 1), best[set][last]);
        }
    }

    for (uint32_t set = all, place = others, next = 0; place > 0; place--)
    {
        Cost least = INFINITE_COST;

        for (uint32_t last = 0; last < others; last++)
        {
            Cost cost = best[set][last] + table_cost(table, last + 1, next);

            order[place] = cost < least ? last + 1 : order[place];
            least = cost_min(cost, least);
        }
        next = order[place];
        set &= ~(UINT32_C(1) << (next - 1));
    }
    task_free(task, best);
    return true;
}

/* On to the nearest stop, but first those from which most can be reached */
static void
order_greedily(Task *task, const CostTable *table, const uint32_t *reaches, uint32_t *order)
{
    for (uint32_t place = 1; place < table->count && task_proceed(task, PHASE, 0); place++)
    {
        for (uint32_t i = place + 1; i < table->count; i++)
        {
            uint32_t stop = order[i];

            if (reaches[stop] != reaches[order[place]]
                    ? reaches[stop] > reaches[order[place]]
                    : table_cost(table, order[place - 1], stop) <
                          table_cost(table, order[place - 1], order[place]))
            {
                order[i] = order[place];
                order[place] = stop;
            }
        }
    }
}

static Cost
cost_of_order(const CostTable *table, const uint32_t *order)
{
    Cost cost = table_cost(table, order[table->count - 1], order[0]);

    for (uint32_t place = 1; place < table->count; place++)
        cost += table_cost(table, order[place - 1], order[place]);
    return cost;
}

/*
 * Reduces the table, and takes the better of two orders.  The greedy one is sure to pass one-way
 * parts of the network in their order.
 */
static bool
order_roughly(Task *task, const CostTable *table, uint32_t *order)
{
    uint32_t *reaches = task_alloc_zero(task, table->count, sizeof(uint32_t));
    uint32_t *patched = task_alloc(task, table->count, sizeof(uint32_t));

    for (uint32_t from = 0; from < table->count && task_proceed(task, PHASE, 0); from++)
    {
        for (uint32_t to = 1; to < table->count; to++)
            reaches[from] += table_cost(table, from, to) < 1;
    }
    if (!assignment_reduce(task, table, patched))
        return false;
    order_greedily(task, table, reaches, order);
    if (cost_of_order(table, patched) < cost_of_order(table, order))
        memcpy(order, patched, table->count * sizeof(uint32_t));
    task_free(task, reaches);
    task_free(task, patched);
    return task_ok(task);
}

bool
tour_order(Task *task, const Cost *costs, uint32_t count, TourEnd end, uint32_t *order)
{
    CostTable table = {.count = count - (end == END_AT_LAST)};

    for (uint32_t stop = 0; stop < count; stop++)
        order[stop] = stop;
    if (count <= 2)
        return true;

    table.costs = task_alloc(task, table.count, table.count * sizeof(Cost));
    for (uint32_t from = 0; from < table.count && task_proceed(task, PHASE, 0); from++)
    {
        for (uint32_t to = 0; to < table.count; to++)
            table.costs[(size_t) from * table.count + to] = leg_cost(costs, count, end, from, to);
    }
    if (!task_ok(task))
        return false;
    make_finite(&table);

    if (table.count <= MAX_EXACT_STOPS)
        solve_exactly(task, &table, order);
    else if (order_roughly(task, &table, order))
        tour_improve(task, &table, order);
    task_free(task, table.costs);
    return task_ok(task);
}
