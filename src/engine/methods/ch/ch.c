#include "engine/methods/ch/ch.h"

#include "engine/methods/ch/contract.h"
#include "engine/methods/ch/fold.h"
#include "engine/methods/ch/unfold.h"

static const OptionSpec ch_options[] = {CONTRACTION_OPTIONS};

static bool
contract_folded(Task *task, const StateSpace *space, const ContractionSettings *settings,
                Hierarchy *hierarchy)
{
    Folding folding;

    if (!folding_build(task, space, &folding) ||
        !contract_graph(task, &folding.graph, settings, hierarchy))
        return false;
    for (Vertex state = 0; state < space->states.vertex_count; state++)
        folding.of_state[state] = hierarchy->rank[folding.of_state[state]];
    hierarchy->vertex_count = space->states.vertex_count;
    hierarchy->rank = folding.of_state;
    for (Direction side = FORWARD; side <= BACKWARD; side++)
        adjacency_free(task, &folding.graph.adjacency[side]);
    return true;
}

static bool
ch_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    ContractionSettings settings = contraction_settings(input->options);
    Hierarchy hierarchy;

    if (!(input->space != NULL ? contract_folded(task, input->space, &settings, &hierarchy)
                               : contract_graph(task, input->graph, &settings, &hierarchy)))
        return false;
    hierarchy_write(&hierarchy, writer);
    return true;
}

static void
ch_attach(void *view, const Graph *graph, ImageReader *reader)
{
    hierarchy_read(view, graph, reader);
}

static bool
ch_check(const void *view, const Graph *graph)
{
    return hierarchy_check(view, graph);
}

const Method ch_method = {
    .name = "ch",
    .capabilities = METHOD_STORED | METHOD_HIERARCHY | METHOD_CONTRACTED,
    .options = ch_options,
    .option_count = LENGTH_OF(ch_options),
    .build = ch_build,
    .image = {sizeof(Hierarchy), ch_attach, ch_check},
    .find = unfold_find,
    .unpack = unfold_unpack,
    .arrival = unfold_arrival,
    .upward = hierarchy_upward,
};
