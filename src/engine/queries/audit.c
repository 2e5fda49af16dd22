#include "engine/queries/audit.h"

#include "engine/queries/tree.h"

/* One tree serves this many samples, since it takes as long as thousands of indexed queries. */
#define SAMPLES_PER_TREE 32

typedef struct Audit
{
    const StateSpace *space;
    Finder finder;
    Search search;
    Search reference; /* has the tree */
    Route route;
    OriginList lists[2];
} Audit;

static void
grow_tree(Audit *self, Vertex root)
{
    frontier_begin_at(&self->reference.frontiers[FORWARD],
                      terminal_of_vertex(&self->lists[FORWARD], self->space, FORWARD, root), NULL);
    while (tree_grow(&self->reference, self->finder.graph, FORWARD, INFINITE_COST) != NO_VERTEX)
        continue;
}

static bool
costs_agree(Cost a, Cost b)
{
    return a == b || fabs(a - b) <= COST_TOLERANCE * fmin(a, b);
}

bool
audit_is_path(const Route *route, Vertex end, Cost at_start, Cost cost)
{
    const uint32_t *first = route->graph->adjacency[FORWARD].first;
    Vertex vertex = route->start;
    Cost sum = at_start;

    for (uint32_t i = 0; i < route->length; i++)
    {
        if (route->arc_ids[i] < first[vertex] || route->arc_ids[i] >= first[vertex + 1])
            return false;
        sum += graph_arc(route->graph, route->arc_ids[i]).cost;
        vertex = graph_arc(route->graph, route->arc_ids[i]).head;
    }
    return vertex == end && costs_agree(sum, cost);
}

/* `fault` has the query. */
static bool
is_fault(Audit *self, Fault *fault)
{
    Terminal start = terminal_of_vertex(&self->lists[FORWARD], self->space, FORWARD, fault->start);
    Terminal end = terminal_of_vertex(&self->lists[BACKWARD], self->space, BACKWARD, fault->end);
    Route *route = &self->route;

    if ((fault->start == fault->end && states_have_turns(self->space)) ||
        !task_ok(self->search.task) || !finder_find(self->finder, &self->search, start, end))
        return false;

    fault->expected = INFINITE_COST;
    for (uint32_t i = 0; i < end.count; i++)
        fault->expected =
            cost_min(fault->expected,
                     frontier_cost(&self->reference.frontiers[FORWARD], end.origins[i].vertex));
    fault->found = self->search.cost;
    if (!costs_agree(fault->found, fault->expected))
        return true;

    fault->route_is_broken =
        fault->found < INFINITE_COST && finder_unpack(self->finder, &self->search, route) &&
        (terminal_cost_at(end, route_end(route)) != 0 ||
         !audit_is_path(route, route_end(route), terminal_cost_at(start, route->start),
                        fault->expected));
    return fault->route_is_broken;
}

bool
audit_find_fault(Task *task, const Method *method, const void *view, const StateSpace *space,
                 uint32_t samples, Fault *fault)
{
    const Graph *graph = &space->states;
    uint32_t count = space->roads.vertex_count;
    Task scratch;
    Audit self = {space,
                  {method, view, graph},
                  .route = route_empty(&scratch),
                  .lists = {{.task = &scratch}, {.task = &scratch}}};
    bool found = false;

    task_begin_within(&scratch, task);
    if (count > 0 && search_init(&self.reference, &scratch, graph->vertex_count) &&
        search_init(&self.search, &scratch, method_extent(method, view, graph)))
    {
        for (uint32_t i = 0; i < samples && !found && task_proceed(&scratch, "verifying", 0); i++)
        {
            *fault = (Fault){mix_bits(~(uint64_t) (i / SAMPLES_PER_TREE)) % count,
                             .end = mix_bits(i + 1) % count};
            if (i % SAMPLES_PER_TREE == 0)
                grow_tree(&self, fault->start);
            found = is_fault(&self, fault);
        }
    }

    return task_end_within(&scratch, task) && found;
}
