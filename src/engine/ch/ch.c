#include "engine/ch/ch.h"

#include "engine/ch/contract.h"
#include "engine/ch/query.h"

enum
{
    OPT_ORDER,
    OPT_WITNESS_LIMIT,
    OPT_CORE_DEGREE
};

static const char *const order_names[] = {
    [ORDER_BOTTOM_UP] = "bottom_up",
    [ORDER_EDGE_DIFFERENCE] = "edge_difference",
    NULL,
};

static const OptionSpec ch_options[] = {
    [OPT_ORDER] = {"order", OPTION_CHOICE, ORDER_BOTTOM_UP, .choices = order_names},
    [OPT_WITNESS_LIMIT] = {"witness_limit", OPTION_INTEGER, DEFAULT_WITNESS_LIMIT, 1, 1000000},
    [OPT_CORE_DEGREE] = {"core_degree", OPTION_INTEGER, DEFAULT_CORE_DEGREE, 1, 1000000},
};

static bool
ch_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    ContractionSettings settings = {.order = (ContractionOrder) input->options[OPT_ORDER],
                                    .witness_limit = (uint32_t) input->options[OPT_WITNESS_LIMIT],
                                    .core_degree = (uint32_t) input->options[OPT_CORE_DEGREE]};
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

static bool
ch_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    (void) graph;
    return hierarchy_find(view, search, start, end);
}

static bool
ch_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    return hierarchy_unpack(view, graph, search, start);
}

const Method ch_method = {
    .name = "ch",
    .options = ch_options,
    .option_count = LENGTH_OF(ch_options),
    .build = ch_build,
    .view_size = sizeof(Hierarchy),
    .attach = ch_attach,
    .check = ch_check,
    .find = ch_find,
    .unpack = ch_unpack,
};
