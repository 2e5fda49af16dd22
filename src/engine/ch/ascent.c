#include "engine/ch/ascent.h"

/* Below the summit, vertices are left only if the search has been stopped. */
static ALWAYS_INLINE Entries
list_entries(const Hierarchy *hierarchy, Ascent ascent, uint32_t *peaks, Cost *costs)
{
    Frontier *frontier = ascent.frontier;
    Entries entries = {0, peaks, costs, frontier, frontier->reached_count};
    Vertex summit = hierarchy_summit_start(hierarchy);

    for (Vertex v = ascent.next; v != BIT_QUEUE_EMPTY; v = bit_queue_take(ascent.queue, v))
    {
        frontier_list(frontier, v);
        if (v < summit)
            continue;
        entries.peaks[entries.count] = v - summit;
        entries.costs[entries.count++] = frontier_cost(frontier, v);
    }
    return entries;
}

bool
ascent_climb_two(const Hierarchy *hierarchy, Search *search, Direction side,
                 const Vertex origins[2], Entries entries[2])
{
    Vertex summit = hierarchy_summit_start(hierarchy);
    bool proceeds = true;
    Ascent one;
    Ascent other;

    search_clear(search);
    one = ascent_begin(hierarchy, search, 0, side, origins[0]);
    other = ascent_begin(hierarchy, search, 1, side, origins[1]);
    for (uint64_t step = 0; proceeds && MIN_OF(one.next, other.next) < summit; step++)
    {
        if (one.next < summit)
            ascent_step(hierarchy, search, &one, NULL, NULL);
        if (other.next < summit)
            ascent_step(hierarchy, search, &other, NULL, NULL);
        proceeds = task_step(search->task, "searching", step, UINT64_MAX);
    }
    entries[0] = list_entries(hierarchy, one, search->trace, search->tentative[0]);
    entries[1] = list_entries(hierarchy, other, search->stack, search->tentative[1]);
    return proceeds && task_proceed(search->task, "searching", 0);
}

void
ascent_finish(const Hierarchy *hierarchy, Search *search, Ascent forward, Ascent backward)
{
    const Summit *summit = &hierarchy->summit;
    Entries entries = list_entries(hierarchy, forward, search->trace, search->tentative[FORWARD]);
    Entries exits = list_entries(hierarchy, backward, search->stack, search->tentative[BACKWARD]);

    search->settled =
        search->frontiers[FORWARD].reached_count + search->frontiers[BACKWARD].reached_count;
    for (uint32_t i = 0; i < entries.count; i++)
    {
        const Cost *row = summit->costs + (size_t) entries.peaks[i] * summit->count;
        Cost least = INFINITE_COST;

        if (entries.costs[i] >= search->cost)
            continue;
        for (uint32_t j = 0; j < exits.count; j++)
            least = cost_min(row[exits.peaks[j]] + exits.costs[j], least);
        search_offer(search, hierarchy_summit_start(hierarchy) + entries.peaks[i],
                     entries.costs[i] + least);
    }
}

Vertex
ascent_exit(const Hierarchy *hierarchy, const Search *search)
{
    const Frontier *frontier = &search->frontiers[BACKWARD];
    Vertex summit = hierarchy_summit_start(hierarchy);
    const Cost *row =
        hierarchy->summit.costs + (size_t) (search->meeting - summit) * hierarchy->summit.count;
    Cost least = INFINITE_COST;
    Vertex best = NO_VERTEX;

    for (uint32_t i = frontier->reached_count; i-- > 0 && frontier->reached[i] >= summit;)
    {
        Vertex vertex = frontier->reached[i];
        Cost cost = row[vertex - summit] + frontier_cost(frontier, vertex);

        best = cost < least ? vertex : best;
        least = cost_min(cost, least);
    }
    return best;
}
