/*
 * What is taken are the dual values of the assignment problem, in which each stop chooses another
 * to go to.  They are found by shortest augmenting paths (Jonker and Volgenant 1987).  The duals
 * are valid after any number of those, so a hard table is simply left less reduced.
 *
 * The assignment itself is a set of cycles, which are patched into one (Karp 1979).  The further
 * the costs are from symmetric, the fewer those are, and the better the result.
 */
#include "engine/queries/assignment.h"

#define PHASE "ordering the stops"

/* No more rows are assigned once so many have been scanned for each stop. */
#define SCANS_PER_STOP 100

#define NO_STOP UINT32_MAX

typedef struct Column
{
    Cost dual;
    uint32_t row; /* that it is assigned to, or NO_STOP */

    /* In the search in hand */
    Cost distance;
    uint32_t previous; /* the column by whose row it was reached, or NO_STOP */
    bool is_settled;
} Column;

/* Offers the legs of a row, which has been reached by `previous`, and returns the nearest column.
 */
static uint32_t
scan_row(const CostTable *table, Column *columns, uint32_t row, uint32_t previous)
{
    Cost base = 0;
    uint32_t nearest = NO_STOP;
    Cost least = INFINITE_COST;

    if (previous != NO_STOP)
        base = columns[previous].distance -
               (table_cost(table, row, previous) - columns[previous].dual);
    for (uint32_t to = 0; to < table->count; to++)
    {
        Column *column = &columns[to];
        Cost distance = base + (table_cost(table, row, to) - column->dual);

        if (column->is_settled)
            continue;
        if (to != row && distance < column->distance)
        {
            column->distance = distance;
            column->previous = previous;
        }
        if (column->distance < least || (column->distance == least && column->row == NO_STOP))
        {
            least = column->distance;
            nearest = to;
        }
    }
    return nearest;
}

/* Returns how many rows it has scanned. */
static uint32_t
assign_row(const CostTable *table, Column *columns, uint32_t row)
{
    uint32_t scans = 1;
    uint32_t end;

    for (Column *column = columns; column < columns + table->count; column++)
        *column = (Column){column->dual, column->row, INFINITE_COST, NO_STOP, false};
    for (end = scan_row(table, columns, row, NO_STOP); columns[end].row != NO_STOP; scans++)
    {
        columns[end].is_settled = true;
        end = scan_row(table, columns, columns[end].row, end);
    }

    for (Column *column = columns; column < columns + table->count; column++)
        column->dual += column->is_settled ? column->distance - columns[end].distance : 0;
    for (uint32_t before; (before = columns[end].previous) != NO_STOP; end = before)
        columns[end].row = columns[before].row;
    columns[end].row = row;
    return scans;
}

/* Takes the columns' duals from a row, and then its least leg. */
static void
reduce_row(const CostTable *table, const Column *columns, uint32_t row)
{
    Cost *costs = table->costs + (size_t) row * table->count;
    Cost least = INFINITE_COST;

    for (uint32_t to = 0; to < table->count; to++)
    {
        costs[to] -= columns[to].dual;
        least = to != row ? cost_min(costs[to], least) : least;
    }
    for (uint32_t to = 0; to < table->count; to++)
        costs[to] -= least;
}

/* Rows that have been left out take the columns that have. */
static void
complete_assignment(Column *columns, uint32_t count, uint32_t next_row)
{
    for (uint32_t to = 0; to < count; to++)
    {
        columns[to].row = columns[to].row != NO_STOP ? columns[to].row : next_row++;
        columns[to].is_settled = false;
    }
}

static void
settle_cycle(Column *columns, uint32_t stop)
{
    for (; !columns[stop].is_settled; stop = columns[stop].row)
        columns[stop].is_settled = true;
}

/* Joins the cycle of a stop to the settled one, by the cheapest exchange of two legs. */
static void
patch_cycle(const CostTable *table, Column *columns, uint32_t stop)
{
    uint32_t best[2] = {stop, 0};
    Cost least = INFINITE_COST;
    uint32_t a = stop;
    uint32_t row;

    do
    {
        for (uint32_t b = 0; b < table->count; b++)
        {
            Cost cost = table_cost(table, columns[a].row, b) +
                        table_cost(table, columns[b].row, a) -
                        table_cost(table, columns[a].row, a) - table_cost(table, columns[b].row, b);

            if (columns[b].is_settled && cost < least)
            {
                least = cost;
                best[0] = a;
                best[1] = b;
            }
        }
    } while ((a = columns[a].row) != stop);

    settle_cycle(columns, stop);
    row = columns[best[0]].row;
    columns[best[0]].row = columns[best[1]].row;
    columns[best[1]].row = row;
}

static void
patch_cycles(Task *task, const CostTable *table, Column *columns, uint32_t *order)
{
    settle_cycle(columns, 0);
    for (uint32_t stop = 1; stop < table->count && task_proceed(task, PHASE, 0); stop++)
    {
        if (!columns[stop].is_settled)
            patch_cycle(table, columns, stop);
    }
    for (uint32_t place = table->count, stop = 0; place-- > 0;)
        order[place] = stop = columns[stop].row;
}

bool
assignment_reduce(Task *task, const CostTable *table, uint32_t *order)
{
    uint32_t count = table->count;
    Column *columns = task_alloc(task, count, sizeof(Column));
    uint32_t assigned = 0;
    uint64_t scans = 0;

    if (columns == NULL)
        return false;
    for (uint32_t to = 0; to < count; to++)
        columns[to] = (Column){INFINITE_COST, .row = NO_STOP};
    for (uint32_t from = 0; from < count && task_proceed(task, PHASE, 0); from++)
    {
        for (uint32_t to = 0; to < count; to++)
            columns[to].dual = to != from ? cost_min(table_cost(table, from, to), columns[to].dual)
                                          : columns[to].dual;
    }
    while (assigned < count && scans < (uint64_t) SCANS_PER_STOP * count &&
           task_proceed(task, PHASE, 0))
        scans += assign_row(table, columns, assigned++);
    for (uint32_t row = 0; row < count && task_proceed(task, PHASE, 0); row++)
        reduce_row(table, columns, row);
    if (task_ok(task))
    {
        complete_assignment(columns, count, assigned);
        patch_cycles(task, table, columns, order);
    }
    task_free(task, columns);
    return task_ok(task);
}
