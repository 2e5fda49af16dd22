#include "engine/methods/ch/ch.h"

#include "engine/methods/ch/contract.h"
#include "engine/methods/ch/query.h"

static const OptionSpec ch_options[] = {CONTRACTION_OPTIONS};

static bool
ch_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    ContractionSettings settings = contraction_settings(input->options);
    Hierarchy hierarchy;

    if (!contract_graph(task, input->graph, &settings, &hierarchy))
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
    .find = hierarchy_find,
    .unpack = hierarchy_unpack,
    .arrival = hierarchy_arrival,
    .upward = hierarchy_upward,
};
