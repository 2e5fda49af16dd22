#include "engine/queries/audit.h"

/* One tree serves this many samples, since it takes as long as thousands of indexed queries. */
#define SAMPLES_PER_TREE 32

static bool
grow_tree(Task *task, Frontier *tree, const Graph *graph, Vertex root)
{
    frontier_begin(tree, root);
    for (uint32_t settled = 0; tree->queue_size > 0; settled++)
    {
        Vertex vertex = frontier_settle(tree);

        frontier_scan(tree, graph_arcs(graph, FORWARD, vertex), vertex);
        if (!task_step(task, "verifying", settled, graph->vertex_count))
            return false;
    }
    return true;
}

static bool
costs_agree(Cost a, Cost b)
{
    return a == b || fabs(a - b) <= COST_TOLERANCE * fmin(a, b);
}

bool
audit_is_path(const Route *route, Vertex end, Cost cost)
{
    const uint32_t *first = route->graph->adjacency[FORWARD].first;
    Vertex vertex = route->start;
    Cost sum = 0;

    for (uint32_t i = 0; i < route->length; i++)
    {
        if (route->arc_ids[i] < first[vertex] || route->arc_ids[i] >= first[vertex + 1])
            return false;
        sum += graph_arc(route->graph, route->arc_ids[i]).cost;
        vertex = graph_arc(route->graph, route->arc_ids[i]).head;
    }
    return vertex == end && costs_agree(sum, cost);
}

/* `fault` has the query and its expected cost. */
static bool
is_fault(Finder finder, Search *search, Route *route, Fault *fault)
{
    if (!finder_find_pair(finder, search, fault->start, fault->end))
        return false;

    fault->found = search->cost;
    if (!costs_agree(fault->found, fault->expected))
        return true;

    fault->route_is_broken = search->cost < INFINITE_COST && finder_unpack(finder, search, route) &&
                             !audit_is_path(route, fault->end, fault->expected);
    return fault->route_is_broken;
}

bool
audit_find_fault(Task *task, const Method *method, const void *view, const Graph *graph,
                 uint32_t samples, Fault *fault)
{
    Task scratch;
    Frontier tree;
    Search search;
    Route route = route_empty(&scratch);
    bool found = false;

    task_begin_within(&scratch, task);
    if (graph->vertex_count > 0 && frontier_init(&tree, &scratch, graph->vertex_count) &&
        search_init(&search, &scratch, method_extent(method, view, graph)))
    {
        for (uint32_t i = 0; i < samples && !found && task_ok(&scratch); i++)
        {
            Vertex start = mix_bits(~(uint64_t) (i / SAMPLES_PER_TREE)) % graph->vertex_count;
            Vertex end = mix_bits(i + 1) % graph->vertex_count;

            if (i % SAMPLES_PER_TREE == 0 && !(task_proceed(&scratch, "verifying", 0) &&
                                               grow_tree(&scratch, &tree, graph, start)))
                break;
            *fault = (Fault){.start = start, .end = end, .expected = frontier_cost(&tree, end)};
            found = is_fault((Finder){method, view, graph}, &search, &route, fault);
        }
    }

    return task_end_within(&scratch, task) && found;
}
