#include "engine/acyclic/acyclic.h"

#include "engine/acyclic/feedback.h"
#include "engine/acyclic/spread.h"
#include "engine/core/shortcuts.h"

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

static bool
acyclic_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    const Itinerary *forward = &((const SortedGraph *) view)->itineraries[FORWARD];
    Frontier *frontier = &search->frontiers[FORWARD];
    Vertex goal = forward->positions[end];

    (void) graph;
    search_begin(search, forward->positions[start], goal);
    frontier_settle(frontier);
    if (!acyclic_spread(forward, search, FORWARD, INFINITE_COST, goal))
        return false;
    search_offer(search, goal, frontier_cost(frontier, goal));
    return true;
}

static Link
step_link(const void *view, Direction direction, Vertex parent, Vertex vertex)
{
    const Itinerary *itinerary = &((const SortedGraph *) view)->itineraries[direction];

    return arcs_find(adjacency_arcs(&itinerary->arcs, parent), vertex)->link;
}

static bool
acyclic_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    return shortcuts_unpack(NULL, graph, search, start, search_trace(search, step_link, view));
}

static Link
acyclic_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
                Vertex vertex)
{
    (void) graph;
    return step_link(view, direction, search_parent(search, direction, vertex), vertex);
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

    return acyclic_spread(&self->itineraries[direction], search, direction, limit, NO_VERTEX);
}

static const Cost *
acyclic_all_costs(const void *view, const Graph *graph, Search *search, Vertex start)
{
    const Feedback *feedback = &((const SortedGraph *) view)->feedback;

    if (feedback->count == 0)
        return NULL;
    feedback_costs(feedback, graph, start, search->tentative[FORWARD], search->tentative[BACKWARD]);
    return search->tentative[FORWARD];
}

const Method acyclic_method = {
    .name = "acyclic",
    .build = acyclic_build,
    .view_size = sizeof(SortedGraph),
    .attach = acyclic_attach,
    .check = acyclic_check,
    .find = acyclic_find,
    .unpack = acyclic_unpack,
    .arrival = acyclic_arrival,
    .numbering = acyclic_numbering,
    .grow = acyclic_grow,
    .all_costs = acyclic_all_costs,
};
