/*
 * Without the hubs the graph is acyclic, and one pass in topological order finds all the paths that
 * avoid them.  So from any start, a pass leads to the first hubs, a table to the last, and a second
 * pass on from there.
 */
#include "engine/methods/acyclic/feedback.h"

#define PHASE "finding hubs"

/* Each hub costs a pass to build, and their square a step in each row. */
#define MAX_HUBS 256
#define FEW_HUBS 8

#define PLACED UINT32_MAX

/* Kahn's topological sort, which makes a hub of a vertex whenever it is stuck */
typedef struct Peeling
{
    const Graph *graph;
    const Itinerary *itinerary;
    uint32_t *waiting; /* by vertex: for how many arcs, or PLACED */
    Vertex *touched;   /* those that have begun to be freed, the earliest first */
    uint32_t touched_count;
    Vertex *order;
    uint32_t ordered;
    uint32_t hub_count;
} Peeling;

static uint32_t
count_entering(const Graph *graph, Vertex vertex)
{
    uint32_t count = 0;

    for_each_arc (arc, &graph->adjacency[BACKWARD], vertex)
        count += arc->head != vertex;
    return count;
}

static void
free_successors(Peeling *p, Vertex vertex, bool *is_touched)
{
    for_each_arc (arc, &p->graph->adjacency[FORWARD], vertex)
    {
        if (p->waiting[arc->head] == PLACED)
            continue;
        if (--p->waiting[arc->head] == 0)
            p->waiting[p->order[p->ordered++] = arc->head] = PLACED;
        else if (!is_touched[arc->head])
            is_touched[p->touched[p->touched_count++] = arc->head] = true;
    }
}

/* In the first unfinished component, whoever has waited longest most likely waits for a cycle. */
static Vertex
choose_hub(const Peeling *p, uint32_t position)
{
    for (uint32_t i = 0; i < p->touched_count; i++)
    {
        Vertex vertex = p->touched[i];

        if (p->waiting[vertex] != PLACED &&
            p->itinerary->positions[vertex] < p->itinerary->stations[position].component_end)
            return vertex;
    }
    return p->itinerary->vertices[position];
}

/* False if it takes more hubs than `limit`, or if the task has failed. */
static bool
peel(Task *task, Peeling *p, uint32_t limit, bool *is_touched)
{
    uint32_t count = p->graph->vertex_count;
    uint32_t position = 0;

    for (Vertex v = 0; v < count; v++)
    {
        if ((p->waiting[v] = count_entering(p->graph, v)) == 0)
            p->waiting[p->order[p->ordered++] = v] = PLACED;
    }
    for (uint32_t done = 0;;)
    {
        Vertex hub;

        for (; done < p->ordered; done++)
            free_successors(p, p->order[done], is_touched);
        while (position < count && p->waiting[p->itinerary->vertices[position]] == PLACED)
            position++;
        if (position == count || p->hub_count == limit || !task_proceed(task, PHASE, 0))
            return position == count;

        hub = choose_hub(p, position);
        p->waiting[p->order[count - ++p->hub_count] = hub] = PLACED;
        free_successors(p, hub, is_touched);
    }
}

static void
relax_from(const Graph *graph, const Vertex *vertices, uint32_t count, Cost *costs)
{
    for (uint32_t i = 0; i < count; i++)
    {
        Cost cost = costs[vertices[i]];

        if (cost == INFINITE_COST)
            continue;
        for_each_arc (arc, &graph->adjacency[FORWARD], vertices[i])
            costs[arc->head] = cost_min(cost + arc->cost, costs[arc->head]);
    }
}

/* The costs of the paths that have no hub between their ends */
static void
first_pass(const Feedback *feedback, const Graph *graph, Vertex start, Cost *costs)
{
    for (Vertex v = 0; v < feedback->count; v++)
        costs[v] = INFINITE_COST;
    costs[start] = 0;
    relax_from(graph, &start, 1, costs);
    relax_from(graph, feedback->order, feedback->count - feedback->hub_count, costs);
}

static void
offer_row(Cost *restrict best, Cost first_part, const Cost *rest, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        best[i] = cost_min(first_part + rest[i], best[i]);
}

static bool
fill_table(Task *task, const Graph *graph, Feedback *feedback)
{
    uint32_t size = feedback->hub_count;
    const Vertex *hubs = feedback->order + (feedback->count - size);
    Cost *between = task_alloc(task, (size_t) size * size, sizeof(Cost));
    Cost *costs = task_alloc(task, feedback->count, sizeof(Cost));

    for (size_t from = 0; from < size && task_proceed(task, PHASE, (double) from / size); from++)
    {
        first_pass(feedback, graph, hubs[from], costs);
        for (uint32_t to = 0; to < size; to++)
            between[from * size + to] = costs[hubs[to]];
    }

    /* Floyd and Warshall */
    for (size_t via = 0; via < size && task_ok(task); via++)
    {
        for (size_t from = 0; from < size; from++)
        {
            if (from != via)
                offer_row(between + from * size, between[from * size + via], between + via * size,
                          size);
        }
    }
    feedback->between = between;
    task_free(task, costs);
    return task_ok(task);
}

bool
feedback_build(Task *task, const Graph *graph, const Itinerary *forward, Feedback *feedback)
{
    uint32_t limit = (uint32_t) fmin(fmax(sqrt(graph->arc_count), FEW_HUBS), MAX_HUBS);
    Peeling p = {.graph = graph, .itinerary = forward};
    bool *is_touched = task_alloc_zero(task, graph->vertex_count, sizeof(bool));

    p.waiting = task_alloc(task, graph->vertex_count, sizeof(uint32_t));
    p.touched = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    p.order = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    *feedback = (Feedback){0};
    if (task_ok(task) && peel(task, &p, limit, is_touched))
        *feedback = (Feedback){graph->vertex_count, p.order, .hub_count = p.hub_count};
    task_free(task, is_touched);
    task_free(task, p.waiting);
    task_free(task, p.touched);
    return task_ok(task) && (feedback->count == 0 || fill_table(task, graph, feedback));
}

void
feedback_costs(const Feedback *feedback, const Graph *graph, Vertex start, Cost *costs,
               Cost *scratch)
{
    uint32_t size = feedback->hub_count;
    const Vertex *hubs = feedback->order + (feedback->count - size);

    first_pass(feedback, graph, start, costs);
    if (size == 0)
        return;

    for (uint32_t i = 0; i < size; i++)
        scratch[i] = INFINITE_COST;
    for (size_t first = 0; first < size; first++)
        offer_row(scratch, costs[hubs[first]], feedback->between + first * size, size);
    for (uint32_t i = 0; i < size; i++)
        costs[hubs[i]] = scratch[i];
    relax_from(graph, hubs, size, costs);
    relax_from(graph, feedback->order, feedback->count - size, costs);
}

void
feedback_write(const Feedback *feedback, ImageWriter *writer)
{
    image_write(writer, feedback->order, feedback->count, sizeof(Vertex));
    image_write(writer, feedback->between, (size_t) feedback->hub_count * feedback->hub_count,
                sizeof(Cost));
}

void
feedback_read(Feedback *feedback, ImageReader *reader)
{
    uint32_t entries;

    feedback->order = image_read_counted(reader, &feedback->count, sizeof(Vertex));
    feedback->between = image_read_counted(reader, &entries, sizeof(Cost));
    feedback->hub_count = (uint32_t) sqrt(entries);
}

bool
feedback_check(const Feedback *feedback, const Graph *graph)
{
    for (uint32_t i = 0; i < feedback->count; i++)
    {
        if (feedback->order[i] >= graph->vertex_count)
            return false;
    }
    return (feedback->count == 0 || feedback->count == graph->vertex_count) &&
           feedback->hub_count <= feedback->count;
}
