/*
 * CHASE (Bauer, Delling, Sanders, Schieferdecker, Schultes and Wagner 2008), with flags on the
 * whole hierarchy, which sweeps make affordable.
 *
 * Each end climbs as in a plain hierarchy, but only by arcs that start a shortest path into the
 * other end's region.  Those seldom lead to a vertex that could be stalled, so that is not tried.
 */
#include "engine/methods/chase/chase.h"

#include "engine/methods/arcflags/marking.h"
#include "engine/methods/ch/ascent.h"
#include "engine/methods/ch/contract.h"
#include "engine/methods/ch/query.h"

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
is_flagged(const void *context, Direction side, const ArcCursor *arc)
{
    const Query *query = context;
    const FlaggedHierarchy *self = query->index;

    return bit_is_set(query->rows[side], self->flags[side].patterns[arc->position]);
}

static const Partition *
chase_partition(const void *view)
{
    return &((const FlaggedHierarchy *) view)->partition;
}

/* The flags for a side that heads for these origins; NULL unless they all lie in one region */
static ALWAYS_INLINE const uint64_t *
flags_towards(const FlaggedHierarchy *self, Direction side, Terminal goal)
{
    const Membership *places = self->partition.places;

    for (uint32_t i = 1; i < goal.count; i++)
    {
        if (places[goal.origins[i].vertex].region != places[goal.origins[0].vertex].region)
            return NULL;
    }
    return goal.count > 0 ? bit_row(&self->flags[side].table, places[goal.origins[0].vertex].region)
                          : NULL;
}

static void
chase_find(const void *view, const Graph *graph, Search *search)
{
    const FlaggedHierarchy *self = view;
    Query query = {self,
                   {[FORWARD] = flags_towards(self, FORWARD, search->ends[BACKWARD]),
                    [BACKWARD] = flags_towards(self, BACKWARD, search->ends[FORWARD])}};

    if (query.rows[FORWARD] == NULL || query.rows[BACKWARD] == NULL)
        hierarchy_find(view, graph, search);
    else if (self->hierarchy.transit.count > 0)
        ascent_find(&self->hierarchy, search, is_flagged, &query);
    else
        upward_search(self->hierarchy.rank, search, scan_flagged, &query);
}

const Method chase_method = {
    .name = "chase",
    .capabilities = METHOD_STORED | METHOD_HIERARCHY | METHOD_CONTRACTED | METHOD_PARTITIONED,
    .options = chase_options,
    .option_count = LENGTH_OF(chase_options),
    .needs_points = partition_needs_points,
    .build = chase_build,
    .image = {sizeof(FlaggedHierarchy), chase_attach, chase_check},
    .find = chase_find,
    .unpack = hierarchy_unpack,
    .arrival = hierarchy_arrival,
    .upward = hierarchy_upward,
    .partition = chase_partition,
};
