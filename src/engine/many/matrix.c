#include "engine/many/matrix.h"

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
           end_count <= (method->ladder != NULL ? HELPED_PAIRS_PER_TREE : PLAIN_PAIRS_PER_TREE);
}

/* Puts the cost of goal i into costs[i * stride]. */
static void
copy_costs(const Search *search, Direction direction, VertexSet goals, Cost *costs, size_t stride)
{
    for (uint32_t i = 0; i < goals.count; i++)
        costs[i * stride] = tree_cost(search, direction, goals.vertices[i]);
}

static bool
find_by_tree(const Matrix *matrix, Direction direction, Vertex root, Cost *costs)
{
    VertexSet goals = direction == FORWARD ? matrix->ends : matrix->starts;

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

    if (matrix->finder.method->looks_up_costs &&
        (uint64_t) rows * columns <= LOOKUPS_PER_CLIMB * ((uint64_t) rows + columns))
        return PLAN_PAIRS;
    if (method_is_hierarchy(matrix->finder.method))
        return PLAN_SWEEPS;
    if (matrix->finder.method->grow != NULL)
        return PLAN_OWN_ROWS;
    if (matrix_prefers_pairs(matrix->finder, backwards ? rows : columns))
        return PLAN_PAIRS;
    return backwards ? PLAN_BACKWARD_TREES : PLAN_TREES;
}

static bool
prepare_hierarchy(Matrix *matrix, Task *task)
{
    Ladder ladder = matrix->finder.method->ladder(matrix->finder.view);
    Search *search = matrix->search;

    if (ladder.with_summit != NULL &&
        buckets_init(&matrix->buckets, task, search, ladder.with_summit, matrix->ends))
    {
        matrix->plan = PLAN_BUCKETS;
        return true;
    }
    return task_ok(task) && task_ok(search->task) &&
           selection_init(&matrix->selection, task, search, ladder, matrix->ends);
}

bool
matrix_begin(Matrix *matrix, Task *task, Finder finder, Search *search, VertexSet starts,
             VertexSet ends, size_t buffer_size)
{
    *matrix = (Matrix){finder, search, .starts = starts, .ends = ends};
    matrix->plan = choose_plan(matrix, buffer_size);
    matrix->costs = task_alloc(task, matrix->plan == PLAN_BACKWARD_TREES ? starts.count : 1,
                               ends.count * sizeof(Cost));
    if (!task_ok(task))
        return false;

    for (uint32_t i = 0; matrix->plan == PLAN_BACKWARD_TREES && i < ends.count; i++)
    {
        if (!find_by_tree(matrix, BACKWARD, ends.vertices[i], matrix->costs + i))
            return false;
    }
    return matrix->plan != PLAN_SWEEPS || prepare_hierarchy(matrix, task);
}

static VertexSet
batch_from(const Matrix *matrix, uint32_t row)
{
    return (VertexSet){MIN_OF(matrix->starts.count - row, SWEEP_LANES),
                       matrix->starts.vertices + row};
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
find_by_sweep(const Matrix *matrix, uint32_t row)
{
    if (row % SWEEP_LANES == 0 &&
        !selection_sweep(&matrix->selection, matrix->search, batch_from(matrix, row)))
        return false;
    for (uint32_t i = 0; i < matrix->ends.count; i++)
        matrix->costs[i] = selection_cost(&matrix->selection, matrix->search, row % SWEEP_LANES,
                                          matrix->ends.vertices[i]);
    return true;
}

static bool
find_by_method(const Matrix *matrix, Vertex start)
{
    Finder finder = matrix->finder;
    Search *search = matrix->search;
    const Cost *all = finder.method->all_costs(finder.view, finder.graph, search, start);
    const uint32_t *numbers = finder.method->numbering(finder.view, FORWARD).of_vertex;
    Frontier *tree = &search->frontiers[FORWARD];

    if (all == NULL)
    {
        frontier_clear(tree);
        frontier_lower(tree, numbers[start], 0, NO_VERTEX);
        finder.method->grow(finder.view, search, FORWARD, INFINITE_COST);
    }
    for (uint32_t i = 0; i < matrix->ends.count; i++)
    {
        Vertex end = matrix->ends.vertices[i];

        matrix->costs[i] = all != NULL ? all[end] : frontier_cost(tree, numbers[end]);
    }
    return task_proceed(search->task, "searching", 0);
}

static bool
find_by_pairs(const Matrix *matrix, Vertex start)
{
    Finder finder = matrix->finder;
    Search *search = matrix->search;

    for (uint32_t i = 0; i < matrix->ends.count; i++)
    {
        if (!finder.method->find(finder.view, finder.graph, search, start,
                                 matrix->ends.vertices[i]) ||
            !task_proceed(search->task, "searching", 0))
            return false;
        matrix->costs[i] = search->cost;
    }
    return true;
}

const Cost *
matrix_next_row(Matrix *matrix)
{
    uint32_t row = matrix->rows_done++;
    Vertex start = matrix->starts.vertices[row];

    switch (matrix->plan)
    {
        case PLAN_BUCKETS:
            return find_by_buckets(matrix, row) ? matrix->costs : NULL;
        case PLAN_SWEEPS:
            return find_by_sweep(matrix, row) ? matrix->costs : NULL;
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
matrix_nearest(Task *task, Finder finder, Search *search, Vertex start, VertexSet ends,
               uint32_t wanted)
{
    uint64_t budget = matrix_prefers_pairs(finder, ends.count)
                          ? (uint64_t) ends.count * SETTLED_PER_END
                          : UINT64_MAX;
    Matrix matrix;

    /* With negative costs, the order in which a tree meets them says nothing. */
    if (tree_find_goals(search, finder.graph, FORWARD, start, ends,
                        finder.graph->heights == NULL ? wanted : ends.count, budget))
    {
        Cost *costs = task_alloc(task, ends.count, sizeof(Cost));

        if (costs != NULL)
            copy_costs(search, FORWARD, ends, costs, 1);
        return costs;
    }
    if (!task_ok(search->task) ||
        !matrix_begin(&matrix, task, finder, search, (VertexSet){1, &start}, ends, 0))
        return NULL;
    return matrix_next_row(&matrix);
}
