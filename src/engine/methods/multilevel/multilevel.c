/*
 * The multi-level approach (Schulz, Wagner and Zaroliagis 2002), on cells as Delling, Goldberg,
 * Pajor and Werneck (2011) use them.  A search crosses the largest cell around a vertex that holds
 * none of its origins, by the tier of that cell's level.
 */
#include "engine/methods/multilevel/multilevel.h"

#include "engine/methods/astar/heading.h"
#include "engine/methods/multilevel/tiers.h"

enum
{
    OPT_FANOUT = HEADING_OPTION_COUNT,
    OPT_CELL_SIZE
};

static const OptionSpec multilevel_options[] = {
    HEADING_OPTIONS,
    [OPT_FANOUT] = {"fanout", OPTION_INTEGER, 8, .min = 2, .max = MAX_FANOUT},
    [OPT_CELL_SIZE] = {"cell_size", OPTION_INTEGER, 256, .min = 2, .max = MAX_VERTICES},
};

typedef struct Layout
{
    uint32_t bidirectional;
    uint32_t levels;
} Layout;

typedef struct TieredGraph
{
    const Layout *layout;
    Tiers tiers;
    Bound bound;
} TieredGraph;

static bool
multilevel_needs_points(const BuildInput *input)
{
    return input->options[HEADING_GOAL_DIRECTED];
}

static bool
multilevel_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    const Graph *graph = input->graph;
    uint32_t fanout = (uint32_t) input->options[OPT_FANOUT];
    Layout *layout = task_alloc(task, 1, sizeof(Layout));
    Tiers tiers = {0};
    Bound bound = {0};

    for (uint32_t size = graph->vertex_count;
         size > input->options[OPT_CELL_SIZE] && tiers.levels < MAX_LEVELS; size /= fanout)
        tiers.levels++;
    if (!task_ok(task) || !tiers_partition(task, graph, fanout, &tiers) ||
        !tiers_connect(task, graph, &tiers) ||
        (input->options[HEADING_GOAL_DIRECTED] && !bound_build(task, graph, input->points, &bound)))
        return false;

    *layout = (Layout){(uint32_t) input->options[HEADING_BIDIRECTIONAL], tiers.levels};
    image_write(writer, layout, 1, sizeof(Layout));
    image_write(writer, tiers.codes, graph->vertex_count, sizeof(uint32_t));
    image_write(writer, tiers.shortcuts, tiers.shortcut_count, sizeof(Shortcut));
    for (uint32_t i = 0; i < 2 * tiers.levels; i++)
        adjacency_write(&tiers.arcs[i / 2 + 1][i % 2], writer);
    bound_write(&bound, graph, writer);
    return true;
}

static void
multilevel_attach(void *view, const Graph *graph, ImageReader *reader)
{
    TieredGraph *self = view;
    Tiers *tiers = &self->tiers;

    self->layout = image_read(reader, 1, sizeof(Layout));
    tiers->levels = self->layout != NULL ? MIN_OF(self->layout->levels, MAX_LEVELS) : 0;
    tiers->codes = image_read(reader, graph->vertex_count, sizeof(uint32_t));
    tiers->shortcuts = image_read_counted(reader, &tiers->shortcut_count, sizeof(Shortcut));
    for (uint32_t i = 0; i < 2 * tiers->levels; i++)
        adjacency_read(&tiers->arcs[i / 2 + 1][i % 2], reader, graph->vertex_count);
    bound_read(&self->bound, graph, reader);
}

static bool
multilevel_check(const void *view, const Graph *graph)
{
    const TieredGraph *self = view;
    const Tiers *tiers = &self->tiers;

    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        if (tiers->codes[v] >> (CELL_BITS * tiers->levels) != 0)
            return false;
    }
    for (uint32_t i = 0; i < 2 * tiers->levels; i++)
    {
        if (!adjacency_check(&tiers->arcs[i / 2 + 1][i % 2],
                             (uint64_t) graph->arc_count + tiers->shortcut_count))
            return false;
    }
    return shortcuts_check(tiers->shortcuts, tiers->shortcut_count, graph) &&
           bound_check(&self->bound, graph);
}

typedef struct Query
{
    const Graph *graph;
    const Tiers *tiers;
    const Terminal *ends;
    Heading heading;
} Query;

/* A view may outlast the graph's place in memory, so it does not hold tier 0. */
static inline ArcRange
arcs_for(const Query *query, Direction side, Vertex vertex)
{
    uint32_t tier = query->tiers->levels;

    for (const Terminal *end = query->ends; end < query->ends + 2; end++)
    {
        for (uint32_t i = 0; i < end->count; i++)
        {
            uint32_t parting = tiers_parting(query->tiers, vertex, end->origins[i].vertex);

            tier = MIN_OF(tier, parting);
        }
    }
    return adjacency_arcs(
        tier > 0 ? &query->tiers->arcs[tier][side] : &query->graph->adjacency[side], vertex);
}

static inline void
scan_tier(const void *context, Search *search, Direction side, Vertex vertex)
{
    const Query *query = context;
    ArcRange arcs = arcs_for(query, side, vertex);

    (void) search;
    for_each_in (arc, arcs)
        heading_relax(&query->heading, side, vertex, arc);
}

static void
multilevel_find(const void *view, const Graph *graph, Search *search)
{
    const TieredGraph *self = view;
    Query query = {graph, &self->tiers, search->ends,
                   heading_for(&self->bound, graph, search, self->layout->bidirectional)};

    heading_run(&query.heading, scan_tier, &query);
}

static Query
last_query(const TieredGraph *self, const Graph *graph, const Search *search)
{
    return (Query){.graph = graph, .tiers = &self->tiers, .ends = search->ends};
}

static ArcId
step_arc(const void *query, Direction direction, Vertex parent, Vertex vertex)
{
    return arcs_find(arcs_for(query, direction, parent), vertex).id;
}

static bool
multilevel_unpack(const void *view, const Graph *graph, Search *search, Route *route)
{
    Query query = last_query(view, graph, search);

    return search_trace(search, step_arc, &query) &&
           shortcuts_unpack(query.tiers->shortcuts, graph, search, route);
}

static ArcId
multilevel_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
                   Vertex vertex)
{
    Query query = last_query(view, graph, search);

    return shortcuts_last_arc(
        query.tiers->shortcuts, graph, direction,
        step_arc(&query, direction, search_parent(search, direction, vertex), vertex));
}

const Method multilevel_method = {
    .name = "multilevel",
    .capabilities = METHOD_STORED,
    .options = multilevel_options,
    .option_count = LENGTH_OF(multilevel_options),
    .needs_points = multilevel_needs_points,
    .build = multilevel_build,
    .image = {sizeof(TieredGraph), multilevel_attach, multilevel_check},
    .find = multilevel_find,
    .unpack = multilevel_unpack,
    .arrival = multilevel_arrival,
};
