#include "engine/methods/acyclic/acyclic.h"

#include "engine/methods/acyclic/feedback.h"
#include "engine/methods/acyclic/spread.h"
#include "engine/search/shortcuts.h"

typedef struct SortedGraph
{
    Itinerary itineraries[2]; /* by Direction */
    Feedback feedback;
} SortedGraph;

static bool
acyclic_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    SortedGraph self;

    if (!itineraries_build(task, input->graph, self.itineraries) ||
        !feedback_build(task, input->graph, &self.itineraries[FORWARD], &self.feedback))
        return false;
    itinerary_write(&self.itineraries[FORWARD], input->graph, writer);
    itinerary_write(&self.itineraries[BACKWARD], input->graph, writer);
    feedback_write(&self.feedback, writer);
    return true;
}

static void
acyclic_attach(void *view, const Graph *graph, ImageReader *reader)
{
    SortedGraph *self = view;

    itinerary_read(&self->itineraries[FORWARD], graph, reader);
    itinerary_read(&self->itineraries[BACKWARD], graph, reader);
    feedback_read(&self->feedback, reader);
}

static bool
acyclic_check(const void *view, const Graph *graph)
{
    const SortedGraph *self = view;

    return itinerary_check(&self->itineraries[FORWARD], graph) &&
           itinerary_check(&self->itineraries[BACKWARD], graph) &&
           feedback_check(&self->feedback, graph);
}

static void
acyclic_find(const void *view, const Graph *graph, Search *search)
{
    const Itinerary *forward = &((const SortedGraph *) view)->itineraries[FORWARD];

    (void) graph;
    search_begin(search, forward->positions);
    frontier_dequeue_all(&search->frontiers[FORWARD]);
    acyclic_spread(forward, search, FORWARD, INFINITE_COST, true);
}

static ArcId
step_arc(const void *view, Direction direction, Vertex parent, Vertex vertex)
{
    const Itinerary *itinerary = &((const SortedGraph *) view)->itineraries[direction];

    return arcs_find(adjacency_arcs(&itinerary->arcs, parent), vertex).id;
}

static bool
acyclic_unpack(const void *view, const Graph *graph, Search *search, Route *route)
{
    return search_trace(search, step_arc, view) && shortcuts_unpack(NULL, graph, search, route);
}

static ArcId
acyclic_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
                Vertex vertex)
{
    (void) graph;
    return step_arc(view, direction, search_parent(search, direction, vertex), vertex);
}

static Numbering
acyclic_numbering(const void *view, Direction direction)
{
    const Itinerary *itinerary = &((const SortedGraph *) view)->itineraries[direction];

    return (Numbering){itinerary->positions, itinerary->vertices};
}

static bool
acyclic_grow(const void *view, Search *search, Direction direction, Cost limit)
{
    const SortedGraph *self = view;

    return acyclic_spread(&self->itineraries[direction], search, direction, limit, false);
}

static bool
init_costs(void *costs, Task *task, uint32_t capacity)
{
    return (*(Cost **) costs = task_alloc(task, capacity, 2 * sizeof(Cost))) != NULL;
}

static const Cost *
acyclic_all_costs(const void *view, const Graph *graph, Search *search, Vertex start)
{
    static const ScratchKind kind = {sizeof(Cost *), init_costs};
    const Feedback *feedback = &((const SortedGraph *) view)->feedback;
    Cost *const *costs = feedback->count > 0 ? search_scratch(search, &kind) : NULL;

    if (costs == NULL)
        return NULL;
    feedback_costs(feedback, graph, start, *costs, *costs + graph->vertex_count);
    return *costs;
}

const Method acyclic_method = {
    .name = "acyclic",
    .capabilities = METHOD_STORED | METHOD_GROWS_TREES,
    .build = acyclic_build,
    .image = {sizeof(SortedGraph), acyclic_attach, acyclic_check},
    .find = acyclic_find,
    .unpack = acyclic_unpack,
    .arrival = acyclic_arrival,
    .numbering = acyclic_numbering,
    .grow = acyclic_grow,
    .all_costs = acyclic_all_costs,
};
