#include "engine/methods/ch/ascent.h"

static bool
init_scratch(void *scratch, Task *task, uint32_t capacity)
{
    BitQueue *queues = ((AscentScratch *) scratch)->queues;

    return bit_queue_init(&queues[0], task, capacity) && bit_queue_init(&queues[1], task, capacity);
}

AscentScratch *
ascent_prepare(const Hierarchy *hierarchy, Search *search)
{
    static const ScratchKind kind = {sizeof(AscentScratch), init_scratch};
    AscentScratch *scratch = search_scratch(search, &kind);
    uint32_t count = hierarchy->transit.count;

    search_clear(search);
    if (scratch == NULL || scratch->room >= count)
        return scratch;
    for (int slot = 0; slot < 2; slot++)
    {
        scratch->nodes[slot] =
            task_resize(search->task, scratch->nodes[slot], count, sizeof(uint32_t));
        scratch->costs[slot] = task_resize(search->task, scratch->costs[slot], count, sizeof(Cost));
    }
    if (!task_ok(search->task))
        return NULL;
    scratch->room = count;
    return scratch;
}

/* Below the transit table, vertices are left only if the search has been stopped. */
static ALWAYS_INLINE AccessNodes
list_access_nodes(const Hierarchy *hierarchy, Ascent ascent, const AscentScratch *scratch, int slot)
{
    Frontier *frontier = ascent.frontier;
    AccessNodes access = {0, scratch->nodes[slot], scratch->costs[slot], frontier,
                          frontier->reached_count};
    Vertex transit = hierarchy_transit_start(hierarchy);

    for (Vertex v = ascent.next; v != BIT_QUEUE_EMPTY; v = bit_queue_take(ascent.queue, v))
    {
        Cost cost = frontier_list(frontier, v);

        if (v < transit)
            continue;
        access.nodes[access.count] = v - transit;
        access.costs[access.count++] = cost;
    }
    return access;
}

bool
ascent_climb_two(const Hierarchy *hierarchy, Search *search, Direction side,
                 const Terminal terminals[2], AccessNodes access[2])
{
    const AscentScratch *scratch = ascent_prepare(hierarchy, search);
    Vertex transit = hierarchy_transit_start(hierarchy);
    bool proceeds = true;
    Ascent one;
    Ascent other;

    if (scratch == NULL)
        return false;
    one = ascent_begin(hierarchy, search, scratch, 0, side, terminals[0]);
    other = ascent_begin(hierarchy, search, scratch, 1, side, terminals[1]);
    for (uint64_t step = 0; proceeds && MIN_OF(one.next, other.next) < transit; step++)
    {
        if (one.next < transit)
            ascent_step(hierarchy, search, &one, NULL, NULL);
        if (other.next < transit)
            ascent_step(hierarchy, search, &other, NULL, NULL);
        proceeds = task_step(search->task, "searching", step, UINT64_MAX);
    }
    access[0] = list_access_nodes(hierarchy, one, scratch, 0);
    access[1] = list_access_nodes(hierarchy, other, scratch, 1);
    return proceeds && task_proceed(search->task, "searching", 0);
}

void
ascent_finish(const Hierarchy *hierarchy, Search *search, const AscentScratch *scratch,
              Ascent forward, Ascent backward)
{
    const TransitTable *transit = &hierarchy->transit;
    AccessNodes access = list_access_nodes(hierarchy, forward, scratch, FORWARD);
    AccessNodes exits = list_access_nodes(hierarchy, backward, scratch, BACKWARD);

    search->settled =
        search->frontiers[FORWARD].reached_count + search->frontiers[BACKWARD].reached_count;
    for (uint32_t i = 0; i < access.count; i++)
    {
        const Cost *row = transit->costs + (size_t) access.nodes[i] * transit->count;
        Cost least = INFINITE_COST;

        if (access.costs[i] >= search->cost)
            continue;
        for (uint32_t j = 0; j < exits.count; j++)
            least = cost_min(row[exits.nodes[j]] + exits.costs[j], least);
        search_offer(search, hierarchy_transit_start(hierarchy) + access.nodes[i],
                     access.costs[i] + least);
    }
}

Vertex
ascent_exit(const Hierarchy *hierarchy, const Search *search)
{
    const Frontier *frontier = &search->frontiers[BACKWARD];
    Vertex transit = hierarchy_transit_start(hierarchy);
    const Cost *row =
        hierarchy->transit.costs + (size_t) (search->meeting - transit) * hierarchy->transit.count;
    Cost least = INFINITE_COST;
    Vertex best = NO_VERTEX;

    for (uint32_t i = frontier->reached_count; i-- > 0 && frontier->reached[i] >= transit;)
    {
        Vertex vertex = frontier->reached[i];
        Cost cost = row[vertex - transit] + frontier_cost(frontier, vertex);

        best = cost < least ? vertex : best;
        least = cost_min(cost, least);
    }
    return best;
}
