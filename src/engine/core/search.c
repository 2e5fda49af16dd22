#include "engine/core/search.h"

bool
search_init(Search *search, Task *task, uint32_t capacity)
{
    *search = (Search){.task = task, .capacity = capacity};
    search->trace = task_alloc(task, capacity, 2 * sizeof(Link));
    search->stack = task_alloc(task, capacity, sizeof(Link));
    search->tentative[FORWARD] = task_alloc(task, capacity, sizeof(Cost));
    search->tentative[BACKWARD] = task_alloc(task, capacity, sizeof(Cost));
    search->marks = task_alloc(task, capacity / 64 + 1, sizeof(uint64_t));
    search->room = task_alloc(task, (size_t) capacity + 1, SEARCH_ROOM);
    search->memos = task_alloc_zero(task, capacity, sizeof(Memo));
    return bit_queue_init(&search->ranks[FORWARD], task, capacity) &&
           bit_queue_init(&search->ranks[BACKWARD], task, capacity) &&
           frontier_init(&search->climb, task, capacity) &&
           frontier_init(&search->frontiers[FORWARD], task, capacity) &&
           frontier_init(&search->frontiers[BACKWARD], task, capacity) &&
           route_init(&search->route, task, capacity);
}

void
search_forget_memos(Search *search)
{
    if (++search->round == 0)
    {
        memset(search->memos, 0, search->capacity * sizeof(Memo));
        search->round = 1;
    }
}

void
links_reverse(Link *links, uint32_t count)
{
    for (uint32_t i = 0; i < count / 2; i++)
    {
        Link link = links[i];

        links[i] = links[count - 1 - i];
        links[count - 1 - i] = link;
    }
}

uint32_t
search_trace_side(const Search *search, Direction side, Vertex vertex, StepLink step_link,
                  const void *context, Link *links)
{
    uint32_t count = 0;
    Vertex parent;

    while ((parent = search_parent(search, side, vertex)) != NO_VERTEX)
    {
        links[count++] = step_link(context, side, parent, vertex);
        vertex = parent;
    }
    if (side == FORWARD)
        links_reverse(links, count);
    return count;
}

uint32_t
search_trace(Search *search, StepLink step_link, const void *context)
{
    Link *trace = search->trace;
    uint32_t count = search_trace_side(search, FORWARD, search->meeting, step_link, context, trace);

    return count +
           search_trace_side(search, BACKWARD, search->meeting, step_link, context, trace + count);
}
