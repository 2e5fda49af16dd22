#include "engine/ch/ch.h"

#include "engine/ch/contract.h"
#include "engine/ch/query.h"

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
    .options = ch_options,
    .option_count = LENGTH_OF(ch_options),
    .build = ch_build,
    .view_size = sizeof(Hierarchy),
    .attach = ch_attach,
    .check = ch_check,
    .find = hierarchy_find,
    .unpack = hierarchy_unpack,
    .arrival = hierarchy_arrival,
    .ladder = hierarchy_ladder,
};
