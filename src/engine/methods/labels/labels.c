/*
 * The index keeps the hierarchy that its labels came from.  That finds the routes, for which labels
 * would have to be twice as large, and serves the queries with many ends or changed edges.
 */
#include "engine/methods/labels/labels.h"

#include "engine/methods/ch/contract.h"
#include "engine/methods/ch/query.h"
#include "engine/methods/labels/derive.h"
#include "engine/methods/labels/merge.h"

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

/* The hubs of the labels count as settled. */
static void
labels_find(const void *view, const Graph *graph, Search *search)
{
    const Hubs *hubs = &((const LabelledHierarchy *) view)->hubs;
    Terminal start = search->ends[FORWARD];
    Terminal end = search->ends[BACKWARD];
    Cost least = INFINITE_COST;
    uint64_t settled = 0;

    (void) graph;
    for (uint32_t i = 0; i < start.count; i++)
    {
        for (uint32_t j = 0; j < end.count; j++)
        {
            const HubLabel *from = label_of(&hubs->stores[FORWARD], start.origins[i].vertex);
            const HubLabel *to = label_of(&hubs->stores[BACKWARD], end.origins[j].vertex);
            Cost cost;

            merge_labels(search->task->simd, from, to, *hubs->is_narrow, &cost);
            least = cost_min(start.origins[i].cost + cost + end.origins[j].cost, least);
            settled +=
                (uint64_t) from->top_count + from->other_count + to->top_count + to->other_count;
        }
    }
    search->cost = least;
    search->settled = settled;
    search->relaxed = 0;
}

static bool
labels_unpack(const void *view, const Graph *graph, Search *search, Route *route)
{
    uint64_t settled = search->settled;

    hierarchy_find(view, graph, search);
    search->settled = settled;
    if (search->cost == INFINITE_COST || !task_ok(search->task))
        return task_fail(search->task, TASK_DAMAGED);
    return hierarchy_unpack(view, graph, search, route);
}

static bool
mark_settled(void *frontier, Vertex hub, Cost cost)
{
    (void) cost;
    if (frontier_cost(frontier, hub) < INFINITE_COST)
        frontier_label(frontier, hub)->slot = NOT_QUEUED;
    return true;
}

/* A whole climb finds the ways to the hubs.  What else it reaches passes for still being queued. */
static void
labels_recall(const void *view, Search *search)
{
    const LabelledHierarchy *self = view;
    UpwardGraph upward = hierarchy_upward(view);

    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        Frontier *frontier = &search->frontiers[side];
        Terminal end = search->ends[side];

        frontier_begin_at(frontier, end, upward.rank);
        upward_climb(&upward, side, frontier, search->task);
        for (uint32_t i = 0; i < frontier->reached_count; i++)
            frontier_label(frontier, frontier->reached[i])->slot = 0;
        for (uint32_t i = 0; i < end.count; i++)
            label_visit(label_of(&self->hubs.stores[side], end.origins[i].vertex),
                        *self->hubs.is_narrow, upward.rank_count, mark_settled, frontier);
    }
}

const Method labels_method = {
    .name = "labels",
    .capabilities = METHOD_STORED | METHOD_HIERARCHY | METHOD_CONTRACTED | METHOD_LOOKS_UP_COSTS,
    .options = labels_options,
    .option_count = LENGTH_OF(labels_options),
    .build = labels_build,
    .image = {sizeof(LabelledHierarchy), labels_attach, labels_check},
    .find = labels_find,
    .unpack = labels_unpack,
    .arrival = hierarchy_arrival,
    .recall = labels_recall,
    .upward = hierarchy_upward,
};
