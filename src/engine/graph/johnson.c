/*
 * The algorithm of Bellman and Ford, with Tarjan's subtree disassembly (1981).
 *
 * When a vertex gets lower, all that hang from it in the tree are about to as well, so they are
 * taken off and not scanned meanwhile.  That keeps long chains linear, and finds a negative cycle
 * the moment it closes: the vertex that offers the way is among those taken off.
 */
#include "engine/graph/johnson.h"

#include <float.h>

#define PHASE "reweighting"
#define DETACHED 0

/* The tree is a ring in preorder, with one more vertex as its root. */
typedef struct Twig
{
    Vertex previous;
    Vertex next;
    uint32_t depth; /* 1 at the root, or DETACHED */
    bool is_queued;
    Cost doubt; /* how far rounding on the way here may have moved its Johnson potential; never
                   falls */
} Twig;

typedef struct Descent
{
    const Adjacency *arcs;
    Cost *potentials;
    Twig *twigs;
    Vertex *queue; /* a ring with room for all */
    uint32_t front;
    uint32_t waiting;
} Descent;

static void
attach(Descent *d, Vertex vertex, Vertex parent)
{
    Twig *twig = &d->twigs[vertex];

    twig->previous = parent;
    twig->next = d->twigs[parent].next;
    twig->depth = d->twigs[parent].depth + 1;
    d->twigs[twig->next].previous = d->twigs[parent].next = vertex;
    if (!twig->is_queued)
        d->queue[(d->front + d->waiting++) % d->arcs->vertex_count] = vertex;
    twig->is_queued = true;
}

static void
detach_subtree(Descent *d, Vertex top)
{
    uint32_t depth = d->twigs[top].depth;
    Vertex before = d->twigs[top].previous;
    Vertex vertex = top;

    do
    {
        d->twigs[vertex].depth = DETACHED;
        vertex = d->twigs[vertex].next;
    } while (d->twigs[vertex].depth > depth);
    d->twigs[before].next = vertex;
    d->twigs[vertex].previous = before;
}

/* Small costs inherit the rounding of large ones before them, and each sum adds its own. */
static Cost
doubt_about(const Descent *d, Vertex tail, const ArcCursor *arc)
{
    Cost size = fabs(arc->cost) + fabs(d->potentials[tail]);
    Cost doubt = fmax(d->twigs[tail].doubt + size * DBL_EPSILON, cost_rounding(size));

    return cost_min(fmax(doubt, d->twigs[arc->head].doubt), cost_rounding(INFINITE_COST));
}

/* Returns the arc that closes a negative cycle, or NO_ARC.  Gains from rounding do not count. */
static ArcId
scan(Descent *d, Vertex tail)
{
    for_each_arc (arc, d->arcs, tail)
    {
        Cost *potential = &d->potentials[arc->head];
        Cost offer = d->potentials[tail] + arc->cost;
        Cost doubt = doubt_about(d, tail, arc);

        if (d->twigs[arc->head].depth == DETACHED)
        {
            if (offer > *potential + doubt)
                continue;
        }
        else if (offer < *potential - doubt)
            detach_subtree(d, arc->head);
        else
            continue;

        if (d->twigs[tail].depth == DETACHED)
            return arc->id;
        *potential = cost_min(offer, *potential);
        d->twigs[arc->head].doubt = doubt;
        attach(d, arc->head, tail);
    }
    return NO_ARC;
}

static ArcId
find_potentials(Task *task, Descent *d)
{
    Vertex root = d->arcs->vertex_count;
    ArcId closing = NO_ARC;

    d->twigs[root] = (Twig){root, root, .depth = 1};
    for (Vertex v = 0; v < root; v++)
        attach(d, v, root);

    for (uint64_t step = 0;
         d->waiting > 0 && closing == NO_ARC && task_step(task, PHASE, step, UINT64_MAX); step++)
    {
        Vertex vertex = d->queue[d->front];

        d->front = (d->front + 1) % root;
        d->waiting--;
        d->twigs[vertex].is_queued = false;
        if (d->twigs[vertex].depth != DETACHED)
            closing = scan(d, vertex);
    }
    return closing;
}

static bool
apply_potentials(Task *task, Graph *graph, GraphSummary *summary, const Cost *potentials)
{
    Cost *own_costs = task_alloc(task, graph->arc_count, sizeof(Cost));

    for (Vertex v = 0; v < graph->vertex_count && own_costs != NULL; v++)
    {
        summary->least_potential = cost_min(summary->least_potential, potentials[v]);
        for_each_arc (arc, &graph->adjacency[FORWARD], v)
        {
            Cost cost = reweighted_cost(arc->cost, potentials[v], potentials[arc->head]);

            if (!isfinite(cost))
                return task_fail(task, TASK_TOO_LARGE);
            own_costs[arc->id] = arc->cost;
            ((Cost *) arc->range.arrays.costs)[arc->id] = fmax(cost, 0);
        }
    }
    summary->least_cost = 0;
    graph->potentials = potentials;
    graph->own_costs = own_costs;
    return task_ok(task);
}

bool
johnson_reweight(Task *task, Graph *graph, GraphSummary *summary, int64_t *cycle_edge)
{
    Descent d = {.arcs = &graph->adjacency[FORWARD]};
    ArcId closing;
    ArcId arc_id = 0;

    while (arc_id < graph->arc_count && graph_arc(graph, arc_id).cost >= 0)
        arc_id++;
    if (arc_id == graph->arc_count)
        return true;

    d.potentials = task_alloc_zero(task, graph->vertex_count, sizeof(Cost));
    d.twigs = task_alloc_zero(task, graph->vertex_count + 1, sizeof(Twig));
    d.queue = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    if (!task_ok(task))
        return false;

    closing = find_potentials(task, &d);
    task_free(task, d.twigs);
    task_free(task, d.queue);
    if (closing != NO_ARC)
    {
        *cycle_edge = graph->edge_ids[closing];
        return task_fail(task, TASK_NEGATIVE_CYCLE);
    }
    return apply_potentials(task, graph, summary, d.potentials);
}
