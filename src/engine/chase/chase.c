/*
 * CHASE (Bauer, Delling, Sanders, Schieferdecker, Schultes and Wagner 2008), with flags on the
 * whole hierarchy, which sweeps make affordable.
 *
 * Each end climbs as in a plain hierarchy, but only by arcs that start a shortest path into the
 * other end's region.  Those seldom lead to a vertex that could be stalled, so that is not tried.
 */
#include "engine/chase/chase.h"

#include "engine/arcflags/marking.h"
#include "engine/ch/ascent.h"
#include "engine/ch/contract.h"
#include "engine/ch/query.h"

static const OptionSpec chase_options[] = {PARTITION_OPTIONS, CONTRACTION_OPTIONS};

typedef struct FlaggedHierarchy
{
    Hierarchy hierarchy; /* first, so that the view also serves as a plain hierarchy's */
    Partition partition;
    ArcFlags flags[2]; /* by Direction */
} FlaggedHierarchy;

static bool
chase_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    ContractionSettings settings = contraction_settings(input->options + PARTITION_OPTION_COUNT);
    Hierarchy hierarchy;
    Partition partition;

    /*
     * Of two paths that rounding makes equal, a hierarchy may keep the dearer.  Its arcs then miss
     * being tight by a share of the whole route, however little of that is left to go.
     */
    Marking marking = {.graph = input->graph,
                       .partition = &partition,
                       .preprocessor = &phast_preprocessor,
                       .hierarchy = &hierarchy,
                       .flags_hierarchy = true,
                       .slack = ROUNDING_SHARE * graph_cost_bound(input->graph)};

    if (!partition_build(task, input, 0, &partition) ||
        !contract_graph(task, input->graph, &settings, &hierarchy))
        return false;

    hierarchy_write(&hierarchy, writer);
    partition_write(&partition, input->graph, writer);
    for (; marking.direction <= BACKWARD; marking.direction++)
    {
        ArcFlags flags;

        if (!marking_run(task, &marking, &flags))
            return false;
        flags_write(&flags, &hierarchy.upward[marking.direction], &partition, writer);
    }
    return true;
}

static void
chase_attach(void *view, const Graph *graph, ImageReader *reader)
{
    FlaggedHierarchy *self = view;

    hierarchy_read(&self->hierarchy, graph, reader);
    partition_read(&self->partition, graph, reader);
    for (Direction side = FORWARD; side <= BACKWARD; side++)
        flags_read(&self->flags[side], &self->hierarchy.upward[side], &self->partition, reader);
}

static bool
chase_check(const void *view, const Graph *graph)
{
    const FlaggedHierarchy *self = view;

    return hierarchy_check(&self->hierarchy, graph) && partition_check(&self->partition, graph) &&
           flags_check(&self->flags[FORWARD], &self->hierarchy.upward[FORWARD]) &&
           flags_check(&self->flags[BACKWARD], &self->hierarchy.upward[BACKWARD]);
}

typedef struct Query
{
    const FlaggedHierarchy *index;
    const uint64_t *rows[2]; /* by Direction: the flags of the region that it is heading for */
} Query;

static inline void
scan_flagged(const void *context, Search *search, Direction side, Vertex vertex)
{
    const Query *query = context;

    flags_scan(search, side, &query->index->hierarchy.upward[side], &query->index->flags[side],
               query->rows[side], query->rows[side], vertex);
}

static ALWAYS_INLINE bool
is_flagged(const void *context, Direction side, const Arc *arc)
{
    const Query *query = context;
    const FlaggedHierarchy *self = query->index;

    return bit_is_set(query->rows[side],
                      self->flags[side].patterns[arc - self->hierarchy.upward[side].arcs]);
}

static const Partition *
chase_partition(const void *view)
{
    return &((const FlaggedHierarchy *) view)->partition;
}

static bool
chase_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    const FlaggedHierarchy *self = view;
    const Place *places = self->partition.places;
    Query query = {self,
                   {[FORWARD] = bit_row(&self->flags[FORWARD].table, places[end].region),
                    [BACKWARD] = bit_row(&self->flags[BACKWARD].table, places[start].region)}};

    (void) graph;
    if (self->hierarchy.summit.count > 0)
        return ascent_find(&self->hierarchy, search, start, end, is_flagged, &query);
    return hierarchy_climb(self->hierarchy.rank, search, start, end, scan_flagged, &query);
}

const Method chase_method = {
    .name = "chase",
    .options = chase_options,
    .option_count = LENGTH_OF(chase_options),
    .needs_points = partition_needs_points,
    .build = chase_build,
    .view_size = sizeof(FlaggedHierarchy),
    .attach = chase_attach,
    .check = chase_check,
    .find = chase_find,
    .unpack = hierarchy_unpack,
    .arrival = hierarchy_arrival,
    .ladder = hierarchy_ladder,
    .partition = chase_partition,
};
