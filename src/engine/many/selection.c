/*
 * A shortest path to a goal descends through vertices that are above that goal.  Those are few, so
 * they are copied into a small graph of their own.  A sweep climbs from each start as usual, and
 * then finishes all of them in one pass from the top.
 */
#include "engine/many/selection.h"

#include "engine/core/sort.h"

/* The climbs search the core completely, so nothing descends within it. */
static Rungs
descents_to(const Ladder *ladder, Vertex rank)
{
    return rank < ladder->core_start ? ladder->rungs(ladder->view, BACKWARD, rank) : (Rungs){0};
}

static void
select_rank(Search *search, Vertex rank, uint32_t *count)
{
    if (!search_has_memo(search, rank))
    {
        search->memos[rank].round = search->round;
        search->stack[(*count)++] = rank;
    }
}

/* Lists the selection in search->stack, by rank. */
static bool
select_all(Selection *selection, Search *search, VertexSet goals)
{
    const Ladder *ladder = &selection->ladder;
    Adjacency *sizes = &selection->from_above;

    search_forget_memos(search);
    for (uint32_t i = 0; i < goals.count; i++)
        select_rank(search, ladder->rank[goals.vertices[i]], &sizes->vertex_count);
    for (uint32_t i = 0; i < sizes->vertex_count; i++)
    {
        Rungs rungs = descents_to(ladder, search->stack[i]);

        for (uint32_t j = 0; j < rungs.count; j++)
        {
            if (rung_cost(rungs, j) == INFINITE_COST)
                continue;
            select_rank(search, rung_head(rungs, j), &sizes->vertex_count);
            sizes->arc_count++;
        }
        if (!task_step(search->task, "searching", i, UINT64_MAX))
            return false;
    }

    sort_distinct(search->stack, sizes->vertex_count);
    for (uint32_t i = 0; i < sizes->vertex_count; i++)
        search->memos[search->stack[i]].number = i;
    return true;
}

bool
selection_init(Selection *selection, Task *task, Search *search, Ladder ladder, VertexSet goals)
{
    Adjacency *from_above = &selection->from_above;
    uint32_t *first;
    Arc *arcs;

    *selection = (Selection){.ladder = ladder, .simd = task->simd};
    if (!select_all(selection, search, goals))
        return false;

    from_above->first = first =
        task_alloc_zero(task, from_above->vertex_count + 1, sizeof(uint32_t));
    from_above->arcs = arcs = task_alloc(task, from_above->arc_count, sizeof(Arc));
    selection->costs = lanes_alloc(task, from_above->vertex_count);
    for (uint32_t i = 0; i < from_above->vertex_count && task_ok(task); i++)
    {
        Rungs rungs = descents_to(&ladder, search->stack[i]);

        first[i + 1] = first[i];
        for (uint32_t j = 0; j < rungs.count; j++)
        {
            if (rung_cost(rungs, j) < INFINITE_COST)
                arcs[first[i + 1]++] =
                    (Arc){rung_cost(rungs, j), search->memos[rung_head(rungs, j)].number, 0};
        }
    }
    return task_ok(task);
}

static ALWAYS_INLINE void
descend(const Adjacency *from_above, Cost *costs)
{
    for (uint32_t i = from_above->vertex_count; i-- > 0;)
        lanes_pull_into(costs + (size_t) i * SWEEP_LANES, costs, adjacency_arcs(from_above, i));
}

SIMD_VERSIONS(descend, (const Adjacency *from_above, Cost *costs), (from_above, costs));

bool
selection_sweep(const Selection *selection, Search *search, VertexSet starts)
{
    Frontier *climb = &search->climb;

    lanes_clear_all(selection->costs, selection->from_above.vertex_count);
    for (uint32_t lane = 0; lane < starts.count; lane++)
    {
        frontier_begin(climb, selection->ladder.rank[starts.vertices[lane]]);
        if (!ladder_climb(&selection->ladder, FORWARD, climb, search->task))
            return false;
        for (uint32_t i = 0; i < climb->reached_count; i++)
        {
            Vertex rank = climb->reached[i];

            if (search_has_memo(search, rank))
                selection->costs[(size_t) search->memos[rank].number * SWEEP_LANES + lane] =
                    frontier_cost(climb, rank);
        }
    }
    descend_versions[selection->simd](&selection->from_above, selection->costs);
    return task_proceed(search->task, "searching", 0);
}
