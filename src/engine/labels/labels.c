/*
 * The index keeps the hierarchy that its labels came from.  That finds the routes, for which labels
 * would have to be twice as large, and serves the queries with many ends or changed edges.
 */
#include "engine/labels/labels.h"

#include "engine/ch/contract.h"
#include "engine/ch/query.h"
#include "engine/labels/derive.h"
#include "engine/labels/merge.h"

static const OptionSpec labels_options[] = {CONTRACTION_OPTIONS};

typedef struct LabelledHierarchy
{
    Hierarchy hierarchy; /* first, so that the view also serves as a plain hierarchy's */
    Hubs hubs;
} LabelledHierarchy;

static bool
labels_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    ContractionSettings settings = contraction_settings(input->options);
    LabelledHierarchy self;

    if (!contract_graph(task, input->graph, &settings, &self.hierarchy) ||
        !derive_labels(task, input->graph, &self.hierarchy, &self.hubs))
        return false;
    hierarchy_write(&self.hierarchy, writer);
    hubs_write(&self.hubs, input->graph->vertex_count, writer);
    return true;
}

static void
labels_attach(void *view, const Graph *graph, ImageReader *reader)
{
    LabelledHierarchy *self = view;

    hierarchy_read(&self->hierarchy, graph, reader);
    hubs_read(&self->hubs, graph->vertex_count, reader);
}

static bool
labels_check(const void *view, const Graph *graph)
{
    const LabelledHierarchy *self = view;

    return hierarchy_check(&self->hierarchy, graph) && hubs_check(&self->hubs, graph->vertex_count);
}

/* The hubs of the two labels count as settled. */
static bool
labels_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    const Hubs *hubs = &((const LabelledHierarchy *) view)->hubs;
    const HubLabel *from = label_of(&hubs->stores[FORWARD], start);
    const HubLabel *to = label_of(&hubs->stores[BACKWARD], end);

    (void) graph;
    merge_labels(search->task->simd, from, to, *hubs->is_narrow, &search->cost);
    search->origins[FORWARD] = start;
    search->origins[BACKWARD] = end;
    search->settled =
        (uint64_t) from->top_count + from->other_count + to->top_count + to->other_count;
    search->relaxed = 0;
    return true;
}

static bool
labels_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    uint64_t settled = search->settled;

    if (!hierarchy_find(view, graph, search, start, search->origins[BACKWARD]))
        return false;
    search->settled = settled;
    if (search->cost == INFINITE_COST)
        return task_fail(search->task, TASK_DAMAGED);
    return hierarchy_unpack(view, graph, search, start);
}

static bool
mark_settled(void *frontier, Vertex hub, Cost cost)
{
    (void) cost;
    ((Frontier *) frontier)->labels[hub].slot = NOT_QUEUED;
    return true;
}

/* A whole climb finds the ways to the hubs.  What else it reaches passes for still being queued. */
static void
labels_recall(const void *view, Search *search)
{
    const LabelledHierarchy *self = view;

    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        const Adjacency *upward = &self->hierarchy.upward[side];
        Frontier *frontier = &search->frontiers[side];

        frontier_begin(frontier, self->hierarchy.rank[search->origins[side]]);
        while (frontier->queue_size > 0)
        {
            Vertex vertex = frontier_settle(frontier);

            frontier_scan(frontier, adjacency_arcs(upward, vertex), vertex);
        }
        for (uint32_t i = 0; i < frontier->reached_count; i++)
            frontier->labels[frontier->reached[i]].slot = 0;
        label_visit(label_of(&self->hubs.stores[side], search->origins[side]),
                    *self->hubs.is_narrow, upward->vertex_count, mark_settled, frontier);
    }
}

const Method labels_method = {
    .name = "labels",
    .options = labels_options,
    .option_count = LENGTH_OF(labels_options),
    .build = labels_build,
    .view_size = sizeof(LabelledHierarchy),
    .attach = labels_attach,
    .check = labels_check,
    .find = labels_find,
    .unpack = labels_unpack,
    .looks_up_costs = true,
    .arrival = hierarchy_arrival,
    .recall = labels_recall,
    .ladder = hierarchy_ladder,
};
