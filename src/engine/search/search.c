#include "engine/search/search.h"

bool
search_init(Search *search, Task *task, uint32_t capacity)
{
    *search = (Search){.task = task, .capacity = capacity};
    return frontier_init_small(&search->frontiers[FORWARD], task, capacity) &&
           frontier_init_small(&search->frontiers[BACKWARD], task, capacity);
}

void *
search_add_scratch(Search *search, const ScratchKind *kind)
{
    Scratch *scratch = task_alloc_zero(search->task, 1, sizeof(Scratch) + kind->size);

    if (scratch == NULL ||
        (kind->init != NULL && !kind->init(scratch->data, search->task, search->capacity)))
        return NULL;
    scratch->kind = kind;
    scratch->next = search->scratches;
    search->scratches = scratch;
    return scratch->data;
}

Vertex
search_origin(const Search *search, Direction side, Vertex vertex)
{
    Terminal terminal = search->ends[side];

    if (terminal.count == 1)
        return terminal.origins[0].vertex;
    while (!is_origin_mark(vertex))
        vertex = frontier_label(&search->frontiers[side], vertex)->parent;
    return terminal.origins[origin_mark(vertex)].vertex;
}

bool
search_trace_side(Search *search, Direction side, Vertex vertex, StepArc step_arc,
                  const void *context)
{
    uint32_t first = search->trace.count;

    for (Vertex parent; (parent = search_parent(search, side, vertex)) != NO_VERTEX;
         vertex = parent)
    {
        if (!vector_push(&search->trace, search->task, step_arc(context, side, parent, vertex)))
            return false;
    }
    if (side == FORWARD)
        vector_reverse_from(&search->trace, first);
    return true;
}

bool
search_trace(Search *search, StepArc step_arc, const void *context)
{
    search->trace.count = 0;
    return search_trace_side(search, FORWARD, search->meeting, step_arc, context) &&
           search_trace_side(search, BACKWARD, search->meeting, step_arc, context);
}
