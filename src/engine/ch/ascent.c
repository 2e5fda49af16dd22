#include "engine/ch/ascent.h"

/* Below the summit, vertices are left only if the search has been stopped. */
static ALWAYS_INLINE Entries
list_entries(const Hierarchy *hierarchy, Search *search, Ascent ascent, uint32_t *peaks)
{
    Frontier *frontier = &search->frontiers[ascent.side];
    Entries entries = {0, peaks, search->tentative[ascent.side], frontier->reached_count};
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

Entries
ascent_climb(const Hierarchy *hierarchy, Search *search, Direction side, Vertex origin)
{
    Ascent ascent;

    search_clear(search);
    ascent = ascent_begin(hierarchy, search, side, origin);
    for (uint64_t step = 0; ascent.next < hierarchy_summit_start(hierarchy) &&
                            task_step(search->task, "searching", step, UINT64_MAX);
         step++)
        ascent_step(hierarchy, search, &ascent, NULL, NULL);
    return list_entries(hierarchy, search, ascent, search->stack);
}

void
ascent_finish(const Hierarchy *hierarchy, Search *search, Ascent forward, Ascent backward)
{
    const Summit *summit = &hierarchy->summit;
    Entries entries = list_entries(hierarchy, search, forward, search->trace);
    Entries exits = list_entries(hierarchy, search, backward, search->stack);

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
