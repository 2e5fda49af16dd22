#include "engine/queries/matrix.h"

/* How many queries take about as long as one whole tree: with some help, and with none */
#define HELPED_PAIRS_PER_TREE 32
#define PLAIN_PAIRS_PER_TREE 1

/* Looking up so many costs takes about as long as one start or end adds to a sweep. */
#define LOOKUPS_PER_CLIMB 100

/* Settling so many vertices takes about as long as selecting one end. */
#define SETTLED_PER_END 16

bool
matrix_prefers_pairs(Finder finder, uint32_t end_count)
{
    const Method *method = finder.method;

    return method_has_index(method) ||
           end_count <= (method_can(method, METHOD_HIERARCHY | METHOD_GUIDED)
                             ? HELPED_PAIRS_PER_TREE
                             : PLAIN_PAIRS_PER_TREE);
}

/* Puts the cost of goal i into costs[i * stride]. */
static void
copy_costs(Search *search, Direction direction, TerminalSet goals, Cost *costs, size_t stride)
{
    for (uint32_t i = 0; i < goals.count; i++)
        costs[i * stride] = tree_cost(search, direction, goals.terminals[i]);
}

static bool
find_by_tree(const Matrix *matrix, Direction direction, Terminal root, Cost *costs)
{
    TerminalSet goals = direction == FORWARD ? matrix->ends : matrix->starts;

    if (!tree_find_goals(matrix->search, matrix->finder.graph, direction, root, goals, goals.count,
                         UINT64_MAX))
        return false;
    copy_costs(matrix->search, direction, goals, costs,
               direction == FORWARD ? 1 : matrix->ends.count);
    return true;
}

static MatrixPlan
choose_plan(const Matrix *matrix, size_t buffer_size)
{
    uint32_t rows = matrix->starts.count;
    uint32_t columns = matrix->ends.count;
    bool backwards = columns < rows && (uint64_t) rows * columns <= buffer_size / sizeof(Cost);

    if (method_can(matrix->finder.method, METHOD_LOOKS_UP_COSTS) &&
        (uint64_t) rows * columns <= LOOKUPS_PER_CLIMB * ((uint64_t) rows + columns))
        return PLAN_PAIRS;
    if (method_is_hierarchy(matrix->finder.method))
        return PLAN_SWEEPS;
    if (method_can(matrix->finder.method, METHOD_GROWS_TREES))
        return PLAN_OWN_ROWS;
    if (matrix_prefers_pairs(matrix->finder, backwards ? rows : columns))
        return PLAN_PAIRS;
    return backwards ? PLAN_BACKWARD_TREES : PLAN_TREES;
}

static bool
list_exits(Matrix *matrix)
{
    const Phast *phast = &matrix->phast;
    uint32_t *first = task_alloc_zero(matrix->task, matrix->ends.count + 1, sizeof(uint32_t));
    Arc *arcs;

    for (uint32_t i = 0; first != NULL && i < matrix->ends.count; i++)
        first[i + 1] = first[i] + matrix->ends.terminals[i].count;
    if (first == NULL ||
        (arcs = task_alloc(matrix->task, first[matrix->ends.count], sizeof(Arc))) == NULL)
        return false;

    for (uint32_t i = 0; i < matrix->ends.count; i++)
    {
        const Origin *origins = matrix->ends.terminals[i].origins;

        for (uint32_t j = 0; j < first[i + 1] - first[i]; j++)
            arcs[first[i] + j] = (Arc){
                origins[j].cost, phast_place(phast, phast->upward.rank[origins[j].vertex]) - 1, 0};
    }
    matrix->exits = adjacency_of_packed(matrix->ends.count, first[matrix->ends.count], first, arcs);
    return true;
}

static bool
prepare_hierarchy(Matrix *matrix, Task *task)
{
    UpwardGraph upward = matrix->finder.method->upward(matrix->finder.view);
    const Hierarchy *hierarchy = matrix->finder.view;
    Search *search = matrix->search;

    matrix->is_folded = upward.is_folded;
    for (uint32_t i = 0; i < matrix->ends.count; i++)
        matrix->unfoldable_ends += !matrix->ends.terminals[i].is_foldable;
    if (method_can(matrix->finder.method, METHOD_CONTRACTED) && hierarchy->transit.count > 0 &&
        buckets_init(&matrix->buckets, task, search, hierarchy, matrix->ends))
    {
        matrix->plan = PLAN_BUCKETS;
        return true;
    }
    return task_ok(task) && task_ok(search->task) &&
           phast_init_for_goals(&matrix->phast, task, &upward, matrix->ends) && list_exits(matrix);
}

bool
matrix_begin(Matrix *matrix, Task *task, Finder finder, Search *search, TerminalSet starts,
             TerminalSet ends, size_t buffer_size)
{
    *matrix = (Matrix){finder, search, task, .starts = starts, .ends = ends};
    matrix->plan = choose_plan(matrix, buffer_size);
    matrix->costs = task_alloc(task, matrix->plan == PLAN_BACKWARD_TREES ? starts.count : 1,
                               ends.count * sizeof(Cost));
    if (!task_ok(task))
        return false;

    for (uint32_t i = 0; matrix->plan == PLAN_BACKWARD_TREES && i < ends.count; i++)
    {
        if (!find_by_tree(matrix, BACKWARD, ends.terminals[i], matrix->costs + i))
            return false;
    }
    return matrix->plan != PLAN_SWEEPS || prepare_hierarchy(matrix, task);
}

static TerminalSet
batch_from(const Matrix *matrix, uint32_t row)
{
    return (TerminalSet){MIN_OF(matrix->starts.count - row, SWEEP_LANES),
                         matrix->starts.terminals + row};
}

static bool
find_by_buckets(const Matrix *matrix, uint32_t row)
{
    if (row % SWEEP_LANES == 0 &&
        !buckets_find(&matrix->buckets, matrix->search, batch_from(matrix, row)))
        return false;
    for (uint32_t i = 0; i < matrix->ends.count; i++)
        matrix->costs[i] = buckets_cost(&matrix->buckets, row % SWEEP_LANES, i);
    return true;
}

static bool
sweep_batch(Matrix *matrix, TerminalSet starts)
{
    Phast *phast = &matrix->phast;

    for (uint32_t lane = 0; lane < starts.count; lane++)
    {
        frontier_begin_at(&phast->climb, starts.terminals[lane], phast->upward.rank);
        if (!phast_climb(phast, lane, matrix->task))
            return false;
    }
    return phast_descend(phast, matrix->task);
}

static bool
find_by_sweep(Matrix *matrix, uint32_t row)
{
    const Cost *lane = matrix->phast.costs + row % SWEEP_LANES;

    if (row % SWEEP_LANES == 0 && !sweep_batch(matrix, batch_from(matrix, row)))
        return false;
    for (uint32_t i = 0; i < matrix->ends.count; i++)
    {
        Cost least = INFINITE_COST;

        for_each_arc (arc, &matrix->exits, i)
            least = cost_min(lane[(size_t) arc->head * SWEEP_LANES] + arc->cost, least);
        matrix->costs[i] = least;
    }
    return true;
}

static bool
find_by_method(const Matrix *matrix, Terminal start)
{
    Finder finder = matrix->finder;
    Search *search = matrix->search;
    const uint32_t *numbers = finder.method->numbering(finder.view, FORWARD).of_vertex;
    Frontier *tree = &search->frontiers[FORWARD];
    const Cost *all = NULL;

    if (start.count == 1 && start.origins[0].cost == 0)
        all = finder.method->all_costs(finder.view, finder.graph, search, start.origins[0].vertex);
    if (all == NULL)
    {
        frontier_begin_at(tree, start, numbers);
        frontier_dequeue_all(tree);
        finder.method->grow(finder.view, search, FORWARD, INFINITE_COST);
    }
    for (uint32_t i = 0; i < matrix->ends.count; i++)
    {
        Terminal end = matrix->ends.terminals[i];

        matrix->costs[i] = INFINITE_COST;
        for (const Origin *at = end.origins; at < end.origins + end.count; at++)
            matrix->costs[i] = cost_min(
                matrix->costs[i],
                (all != NULL ? all[at->vertex] : frontier_cost(tree, numbers[at->vertex])) +
                    at->cost);
    }
    return task_proceed(search->task, "searching", 0);
}

static bool
find_pair(const Matrix *matrix, Terminal start, uint32_t column)
{
    Search *search = matrix->search;

    finder_find(matrix->finder, search, start, matrix->ends.terminals[column]);
    matrix->costs[column] = search->cost;
    return task_proceed(search->task, "searching", 0);
}

static bool
find_by_pairs(const Matrix *matrix, Terminal start)
{
    for (uint32_t i = 0; i < matrix->ends.count; i++)
    {
        if (!find_pair(matrix, start, i))
            return false;
    }
    return true;
}

/* A folded hierarchy has left mere lower bounds where either end is not foldable. */
static bool
mend_row(const Matrix *matrix, Terminal start)
{
    uint32_t count = start.is_foldable ? matrix->unfoldable_ends : matrix->ends.count;

    if (!matrix->is_folded || count == 0)
        return true;
    if (count > HELPED_PAIRS_PER_TREE)
        return find_by_tree(matrix, FORWARD, start, matrix->costs);
    for (uint32_t i = 0; i < matrix->ends.count; i++)
    {
        if (!(start.is_foldable && matrix->ends.terminals[i].is_foldable) &&
            !find_pair(matrix, start, i))
            return false;
    }
    return true;
}

const Cost *
matrix_next_row(Matrix *matrix)
{
    uint32_t row = matrix->rows_done++;
    Terminal start = matrix->starts.terminals[row];

    switch (matrix->plan)
    {
        case PLAN_BUCKETS:
            return find_by_buckets(matrix, row) && mend_row(matrix, start) ? matrix->costs : NULL;
        case PLAN_SWEEPS:
            return find_by_sweep(matrix, row) && mend_row(matrix, start) ? matrix->costs : NULL;
        case PLAN_OWN_ROWS:
            return find_by_method(matrix, start) ? matrix->costs : NULL;
        case PLAN_PAIRS:
            return find_by_pairs(matrix, start) ? matrix->costs : NULL;
        case PLAN_TREES:
            return find_by_tree(matrix, FORWARD, start, matrix->costs) ? matrix->costs : NULL;
        case PLAN_BACKWARD_TREES:
            break;
    }
    return matrix->costs + (size_t) row * matrix->ends.count;
}

/* Where ends are dense, a small tree finds the nearest before an index has looked at them all. */
const Cost *
matrix_nearest(Task *task, Finder finder, Search *search, Terminal start, TerminalSet ends,
               uint32_t wanted)
{
    uint64_t budget = matrix_prefers_pairs(finder, ends.count)
                          ? (uint64_t) ends.count * SETTLED_PER_END
                          : UINT64_MAX;
    Matrix matrix;

    /* With negative costs, the order in which a tree meets them says nothing. */
    if (tree_find_goals(search, finder.graph, FORWARD, start, ends,
                        !finder.graph->summary->negative_costs ? wanted : ends.count, budget))
    {
        Cost *costs = task_alloc(task, ends.count, sizeof(Cost));

        if (costs != NULL)
            copy_costs(search, FORWARD, ends, costs, 1);
        return costs;
    }
    if (!task_ok(search->task) ||
        !matrix_begin(&matrix, task, finder, search, (TerminalSet){1, &start}, ends, 0))
        return NULL;
    return matrix_next_row(&matrix);
}
