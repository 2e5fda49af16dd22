#include "engine/search/phast.h"

#define PHASE "searching"

/* The pass asks whether to go on after so many rows. */
#define ROWS_PER_STEP 4096

static bool
begin(Phast *phast, Task *task, const UpwardGraph *upward, Direction direction, uint32_t width)
{
    *phast = (Phast){*upward, direction, width, task->simd, .rows = *upward};
    return frontier_init_small(&phast->climb, task, upward->rank_count) &&
           sparse_init(&phast->places, task, upward->rank_count, sizeof(uint32_t));
}

static bool
make_rows(Phast *phast, Task *task)
{
    size_t count = phast->rows.rank_count;

    phast->costs = lanes_alloc(task, count * phast->width);
    phast->is_seeded = task_alloc_zero(task, count, sizeof(bool));
    phast->seeded = task_alloc(task, count, sizeof(Vertex));
    return task_ok(task);
}

bool
phast_init(Phast *phast, Task *task, const UpwardGraph *upward, Direction direction, uint32_t width)
{
    assert(width == 1 || width == SWEEP_LANES);
    return begin(phast, task, upward, direction, width) && make_rows(phast, task);
}

bool
phast_init_for_thread(Phast *phast, Task *task, const UpwardGraph *upward, Direction direction)
{
    return phast_init(phast, task, upward, direction, SWEEP_LANES) &&
           frontier_reserve(&phast->climb, upward->rank_count) &&
           sparse_reserve(&phast->places, upward->rank_count) &&
           vector_reserve(&phast->selection, task, upward->rank_count);
}

void
phast_select(Phast *phast, Vertex rank)
{
    uint32_t *place = phast_place(phast, rank) == 0 ? sparse_edit(&phast->places, rank) : NULL;

    if (place != NULL && vector_push(&phast->selection, phast->places.task, rank))
        *place = phast->selection.count;
}

void
phast_clear_selection(Phast *phast)
{
    sparse_clear(&phast->places);
    phast->selection.count = 0;
}

/* The climbs search the core completely, so nothing descends within it. */
static ALWAYS_INLINE ArcRange
from_above(const UpwardGraph *upward, Direction direction, Vertex rank)
{
    ArcRange arcs = upward_arcs(upward, opposite(direction), rank);

    arcs.end = rank < upward->core_start ? arcs.end : arcs.begin;
    return arcs;
}

bool
phast_finish_selection(Phast *phast, Task *task)
{
    Vector *selection = &phast->selection;

    for (uint32_t i = 0; i < selection->count; i++)
    {
        for_each_in (arc, from_above(&phast->upward, phast->direction, selection->items[i]))
        {
            if (arc->cost < INFINITE_COST)
                phast_select(phast, arc->head);
        }
        if (task != NULL && !task_step(task, PHASE, i, UINT64_MAX))
            return false;
    }
    sort_distinct(selection->items, selection->count);
    return task == NULL || task_ok(task);
}

/* Numbers the selected ranks in their order, and copies the arcs between them. */
static bool
make_compact(Phast *phast, Task *task)
{
    const Vector *selection = &phast->selection;
    uint32_t count = selection->count;
    uint32_t *first = task_alloc_zero(task, count + 1, sizeof(uint32_t));
    size_t most = 0;
    Arc *arcs;

    for (uint32_t row = 0; row < count; row++)
    {
        ArcRange range = from_above(&phast->upward, FORWARD, selection->items[row]);

        *(uint32_t *) sparse_get(&phast->places, selection->items[row]) = row + 1;
        most += range.end - range.begin;
    }
    if ((arcs = task_alloc(task, most, sizeof(Arc))) == NULL)
        return false;

    for (uint32_t row = 0; row < count; row++)
    {
        first[row + 1] = first[row];
        for_each_in (arc, from_above(&phast->upward, FORWARD, selection->items[row]))
        {
            if (arc->cost < INFINITE_COST)
                arcs[first[row + 1]++] = (Arc){arc->cost, phast_place(phast, arc->head) - 1, 0};
        }
    }
    phast->is_compact = true;
    phast->rows = (UpwardGraph){.rank_count = count, .core_start = count};
    phast->rows.arcs[BACKWARD] = adjacency_of_packed(count, first[count], first, arcs);
    return true;
}

bool
phast_init_for_goals(Phast *phast, Task *task, const UpwardGraph *upward, TerminalSet goals)
{
    if (!begin(phast, task, upward, FORWARD, SWEEP_LANES))
        return false;
    for (const Terminal *goal = goals.terminals; goal < goals.terminals + goals.count; goal++)
    {
        for (uint32_t i = 0; i < goal->count; i++)
            phast_select(phast, upward->rank[goal->origins[i].vertex]);
    }
    return phast_finish_selection(phast, task) && make_compact(phast, task) &&
           make_rows(phast, task);
}

bool
phast_climb(Phast *phast, uint32_t lane, Task *task)
{
    const Frontier *climb = &phast->climb;

    if (!upward_climb(&phast->upward, phast->direction, &phast->climb, task))
        return false;
    for (uint32_t i = 0; i < climb->reached_count; i++)
    {
        Vertex rank = climb->reached[i];
        Cost *lanes;
        Vertex row;

        if (phast->is_compact && phast_place(phast, rank) == 0)
            continue;
        lanes = (Cost *) phast_row(phast, rank);
        row = phast->is_compact ? phast_place(phast, rank) - 1 : rank;
        if (!phast->is_seeded[row])
        {
            phast->is_seeded[row] = true;
            phast->seeded[phast->seeded_count++] = row;
            for (uint32_t other = 0; other < phast->width; other++)
                lanes[other] = INFINITE_COST;
        }
        lanes[lane] = frontier_cost(climb, rank);
    }
    return true;
}

/*
 * Finishes the rows from just below `end` down to `begin`, which are places in `list` unless that
 * is NULL.  An infinite arc may come from a row that is not selected, and adds nothing whatever
 * that holds: a NaN loses in cost_min().
 */
static ALWAYS_INLINE void
finish_rows(const Phast *phast, const Vertex *list, uint32_t begin, uint32_t end, int width,
            Direction direction)
{
    UpwardGraph rows = phast->rows;
    const bool *is_seeded = phast->is_seeded;
    Cost *costs = phast->costs;

    for (uint32_t i = end; i-- > begin;)
    {
        size_t row = list != NULL ? list[i] : i;
        Cost best[SWEEP_LANES];

        lanes_clear(best);
        if (is_seeded[row])
            memcpy(best, costs + row * width, width * sizeof(Cost));
        lanes_pull(best, costs, from_above(&rows, direction, row), width);
        memcpy(costs + row * width, best, width * sizeof(Cost));
    }
}

static ALWAYS_INLINE void
descend(const Phast *phast, const Vertex *list, uint32_t begin, uint32_t end)
{
    if (phast->width == 1)
        finish_rows(phast, list, begin, end, 1, phast->direction);
    else if (phast->direction == FORWARD)
        finish_rows(phast, list, begin, end, SWEEP_LANES, FORWARD);
    else
        finish_rows(phast, list, begin, end, SWEEP_LANES, BACKWARD);
}

SIMD_VERSIONS(descend, (const Phast *phast, const Vertex *list, uint32_t begin, uint32_t end),
              (phast, list, begin, end));

bool
phast_descend(Phast *phast, Task *task)
{
    const Vector *selection = &phast->selection;
    const Vertex *list = !phast->is_compact && selection->count > 0 ? selection->items : NULL;
    bool proceeds = true;

    for (uint32_t end = list != NULL ? selection->count : phast->rows.rank_count, begin;
         end > 0 && proceeds; end = begin)
    {
        begin = end - MIN_OF(end, ROWS_PER_STEP);
        descend_versions[phast->simd](phast, list, begin, end);
        proceeds = task == NULL || task_proceed(task, PHASE, 0);
    }
    while (phast->seeded_count > 0)
        phast->is_seeded[phast->seeded[--phast->seeded_count]] = false;
    return proceeds;
}

void
phast_run(Phast *phast, const Vertex *roots, uint32_t count)
{
    assert(count <= phast->width);
    for (uint32_t lane = 0; lane < count; lane++)
    {
        frontier_begin(&phast->climb, roots[lane]);
        phast_climb(phast, lane, NULL);
    }
    phast_descend(phast, NULL);
}
