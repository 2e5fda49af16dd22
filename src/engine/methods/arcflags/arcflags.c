/*
 * Arc flags (Lauther 2004), with the second level and the bidirectional search of Schütz (2004).
 *
 * An arc has a flag for each region that it starts a shortest path into, and a search ignores those
 * without the flag of its goal's region.  Within that region nearly all arcs have it, so there a
 * second set of flags, for its subregions, takes over.
 */
#include "engine/methods/arcflags/arcflags.h"

#include "engine/methods/arcflags/marking.h"
#include "engine/methods/ch/contract.h"
#include "engine/methods/dijkstra/dijkstra.h"

enum
{
    OPT_SUBREGIONS = PARTITION_OPTION_COUNT,
    OPT_BIDIRECTIONAL,
    OPT_PREPROCESSING,
    OPT_INIT,
    OPT_KEY
};

static const char *const preprocessing_names[] = {"phast", "trees", "pruned", "centralized", NULL};
static const Preprocessor *const preprocessors[] = {
    &phast_preprocessor, &trees_preprocessor, &pruned_preprocessor, &centralized_preprocessor};

static const char *const init_names[] = {
    [START_INFINITE] = "infinite", [START_LIMITED] = "limited", [START_ABORTED] = "aborted", NULL};
static const char *const key_names[] = {
    [KEY_TENTATIVE] = "tentative", [KEY_TOTAL] = "total", [KEY_DOMINATION] = "domination", NULL};

static const OptionSpec arcflags_options[] = {
    PARTITION_OPTIONS,
    [OPT_SUBREGIONS] = {"subregions", OPTION_INTEGER, 0, .min = 0, .max = MAX_SUBREGIONS},
    [OPT_BIDIRECTIONAL] = {"bidirectional", OPTION_BOOLEAN, true, .max = 1},
    [OPT_PREPROCESSING] = {"preprocessing", OPTION_CHOICE, 0, .choices = preprocessing_names},
    [OPT_INIT] = {"init", OPTION_CHOICE, START_ABORTED, .choices = init_names},
    [OPT_KEY] = {"key", OPTION_CHOICE, KEY_TOTAL, .choices = key_names},
};

typedef struct FlaggedGraph
{
    Partition partition;
    bool bidirectional;
    ArcFlags flags[2]; /* by Direction */
} FlaggedGraph;

/* How the image's flags serve a backward search */
typedef enum BackwardFlags
{
    BACKWARD_NONE,
    BACKWARD_SAME, /* the graph is the same both ways */
    BACKWARD_OWN
} BackwardFlags;

static bool
arcflags_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    static const uint32_t kinds[] = {BACKWARD_NONE, BACKWARD_SAME, BACKWARD_OWN};
    const Graph *graph = input->graph;
    BackwardFlags backward = BACKWARD_NONE;
    Partition partition;
    Hierarchy hierarchy;
    Marking marking = {.graph = graph,
                       .partition = &partition,
                       .preprocessor = preprocessors[input->options[OPT_PREPROCESSING]],
                       .hierarchy = &hierarchy,
                       .central_start = (CentralStart) input->options[OPT_INIT],
                       .central_key = (CentralKey) input->options[OPT_KEY]};

    if (input->options[OPT_BIDIRECTIONAL])
        backward = graph_is_symmetric(graph) ? BACKWARD_SAME : BACKWARD_OWN;
    if (!partition_build(task, input, (uint32_t) input->options[OPT_SUBREGIONS], &partition) ||
        (marking.preprocessor == &phast_preprocessor &&
         !contract_graph(task, graph, &default_contraction, &hierarchy)))
        return false;

    image_write(writer, &kinds[backward], 1, sizeof(uint32_t));
    partition_write(&partition, graph, writer);
    for (; marking.direction <= (backward == BACKWARD_OWN ? BACKWARD : FORWARD);
         marking.direction++)
    {
        ArcFlags flags;

        if (!marking_run(task, &marking, &flags))
            return false;
        flags_write(&flags, &graph->adjacency[marking.direction], &partition, writer);
    }
    return true;
}

static void
arcflags_attach(void *view, const Graph *graph, ImageReader *reader)
{
    FlaggedGraph *self = view;
    const uint32_t *backward = image_read(reader, 1, sizeof(uint32_t));

    if (backward == NULL)
        return;
    self->bidirectional = *backward != BACKWARD_NONE;
    partition_read(&self->partition, graph, reader);
    flags_read(&self->flags[FORWARD], &graph->adjacency[FORWARD], &self->partition, reader);
    self->flags[BACKWARD] = self->flags[FORWARD];
    if (*backward == BACKWARD_OWN)
        flags_read(&self->flags[BACKWARD], &graph->adjacency[BACKWARD], &self->partition, reader);
}

static bool
arcflags_check(const void *view, const Graph *graph)
{
    const FlaggedGraph *self = view;

    return partition_check(&self->partition, graph) &&
           flags_check(&self->flags[FORWARD], &graph->adjacency[FORWARD]) &&
           flags_check(&self->flags[BACKWARD], &graph->adjacency[BACKWARD]);
}

typedef struct Query
{
    const FlaggedGraph *index;
    const Graph *graph;
} Query;

/* An arc that is flagged for several of the goals is relaxed for each, in vain after the first. */
static inline void
scan_flagged(const void *context, Search *search, Direction direction, Vertex vertex)
{
    const Query *query = context;
    const Partition *partition = &query->index->partition;
    const ArcFlags *flags = &query->index->flags[direction];
    Terminal goals = search->ends[opposite(direction)];
    Membership last = {0};

    for (uint32_t i = 0; i < goals.count; i++)
    {
        Membership goal = partition->places[goals.origins[i].vertex];
        uint32_t second = goal.region;

        if (i > 0 && goal.region == last.region && goal.subregion == last.subregion)
            continue;
        if (partition->size->subregions > 0 && partition->places[vertex].region == goal.region)
            second = partition->size->regions + goal.subregion;
        flags_scan(search, direction, &query->graph->adjacency[direction], flags,
                   bit_row(&flags->table, goal.region), bit_row(&flags->table, second), vertex);
        last = goal;
    }
}

static void
arcflags_find(const void *view, const Graph *graph, Search *search)
{
    const FlaggedGraph *self = view;

    dijkstra_run(search, self->bidirectional, scan_flagged, &(Query){self, graph});
}

static const Partition *
arcflags_partition(const void *view)
{
    return &((const FlaggedGraph *) view)->partition;
}

const Method arcflags_method = {
    .name = "arcflags",
    .capabilities = METHOD_STORED | METHOD_PARTITIONED,
    .options = arcflags_options,
    .option_count = LENGTH_OF(arcflags_options),
    .needs_points = partition_needs_points,
    .build = arcflags_build,
    .image = {sizeof(FlaggedGraph), arcflags_attach, arcflags_check},
    .find = arcflags_find,
    .unpack = dijkstra_unpack,
    .arrival = dijkstra_arrival,
    .partition = arcflags_partition,
};
