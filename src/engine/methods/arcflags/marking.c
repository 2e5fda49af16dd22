/*
 * Arc flags from boundary vertices (Lauther 2004; Schütz 2004, section 2.2).
 *
 * A path into a cell enters it for the last time at a boundary vertex b.  Up to there each of its
 * arcs (u, v) is tight: d(u, b) = cost + d(v, b).  From there on each leads to a member.  So the
 * flag goes to the arcs that are tight for some b, and to all that lead to a member.  That also
 * covers a shortcut, which may pass over b.
 *
 * Invariant: every shortest path is flagged, not just one of several.  Both ends of a bidirectional
 * search can then count on the same path.  Tightness is tested with a tolerance for rounding, which
 * can only add flags.
 */
#include "engine/methods/arcflags/marking.h"

#include <string.h>

typedef struct Campaign
{
    const Marking *marking;
    const Adjacency *arcs;
    Census census;
    BitTable table; /* a row for each flag, with a bit for each arc */
    Marker markers[MAX_THREADS];
} Campaign;

static ALWAYS_INLINE void
mark_tight_arcs(Marker *marker, const Cell *cell, const Cost *distances, size_t stride,
                const Vertex *rows, int lanes)
{
    Adjacency arcs = *marker->arcs;
    uint8_t *restrict marks = marker->marks;
    Cost slack = marker->marking->slack;
    VertexList scope = cell->scope;

    for (uint32_t i = 0; i < (scope.count > 0 ? scope.count : arcs.vertex_count); i++)
    {
        Vertex tail = scope.count > 0 ? scope.vertices[i] : i;
        const Cost *here = distances + (rows != NULL ? rows[tail] : tail) * stride;

        for_each_arc (arc, &arcs, tail)
        {
            const Cost *there = distances + (rows != NULL ? rows[arc->head] : arc->head) * stride;
            int64_t tight = 0;

            for (int lane = 0; lane < lanes; lane++)
                tight |= arc_is_tight(here[lane], arc->cost, there[lane], slack);
            marks[arc->position] |= (uint8_t) tight;
        }
    }
}

void
marker_mark_tree(Marker *marker, const Cell *cell)
{
    mark_tight_arcs(marker, cell, marker->distances, 1, NULL, 1);
}

SIMD_VERSIONS(mark_tight_arcs,
              (Marker * marker, const Cell *cell, const Cost *distances, size_t stride,
               const Vertex *rows),
              (marker, cell, distances, stride, rows, SWEEP_LANES));

void
marker_mark_trees(Marker *marker, const Cell *cell, const Cost *distances, size_t stride,
                  const Vertex *rows)
{
    mark_tight_arcs_versions[marker->simd](marker, cell, distances, stride, rows);
}

/* A subregion's row is shared with other regions, and so with other threads. */
static void
set_flag(uint64_t *row, uint32_t arc)
{
    __atomic_fetch_or(&row[arc / 64], UINT64_C(1) << (arc % 64), __ATOMIC_RELAXED);
}

/* Moves the marks into the cell's row of the table. */
static void
collect_marks(Campaign *campaign, Marker *marker, const Cell *cell)
{
    const Adjacency *arcs = campaign->arcs;
    uint32_t regions = campaign->marking->partition->size->regions;
    uint64_t *row =
        bit_row(&campaign->table,
                cell->scope.count > 0 ? regions + cell->place.subregion : cell->place.region);

    for (uint32_t arc = 0; cell->scope.count == 0 && arc < arcs->arc_count; arc++)
    {
        row[arc / 64] |= (uint64_t) marker->marks[arc] << (arc % 64);
        marker->marks[arc] = 0;
    }
    for (uint32_t i = 0; i < cell->scope.count; i++)
    {
        Vertex tail = cell->scope.vertices[i];

        for (uint32_t arc = arcs->first[tail]; arc < arcs->first[tail + 1]; arc++)
        {
            if (marker->marks[arc])
                set_flag(row, arc);
            marker->marks[arc] = 0;
        }
    }
}

static void
find_boundary(const Marker *marker, Cell *cell)
{
    const Membership *places = marker->marking->partition->places;

    cell->boundary = (VertexList){marker->boundary, 0};
    for (uint32_t i = 0; i < cell->members.count; i++)
    {
        bool is_entered = false;

        for_each_arc (arc, marker->trees, cell->members.vertices[i])
            is_entered |=
                places[arc->head].region != cell->place.region ||
                (cell->scope.count > 0 && places[arc->head].subregion != cell->place.subregion);
        if (is_entered)
            cell->boundary.vertices[cell->boundary.count++] = cell->members.vertices[i];
    }
}

static VertexList
census_stretch(const Census *census, uint32_t first_group, uint32_t group_count)
{
    uint32_t start = census->first[first_group];

    return (VertexList){census->vertices + start, census->first[first_group + group_count] - start};
}

static void
mark_cell(Campaign *campaign, Marker *marker, Cell cell)
{
    const Preprocessor *preprocessor = campaign->marking->preprocessor;

    find_boundary(marker, &cell);
    if (cell.boundary.count == 0)
        return;
    (cell.scope.count > 0 ? preprocessor->mark_subregion : preprocessor->mark_region)(marker,
                                                                                      &cell);
    collect_marks(campaign, marker, &cell);
}

static void
mark_region(Thread *thread, uint32_t region, void *argument)
{
    Campaign *campaign = argument;
    const Census *census = &campaign->census;
    Marker *marker = &campaign->markers[thread->number];
    VertexList members = census_stretch(census, region * census->stride, census->stride);

    marker->thread = thread;
    mark_cell(campaign, marker, (Cell){.place = {(uint16_t) region, 0}, .members = members});
    for (uint32_t sub = 0; sub < campaign->marking->partition->size->subregions; sub++)
        mark_cell(campaign, marker,
                  (Cell){.place = {(uint16_t) region, (uint16_t) sub},
                         .members = census_stretch(census, region * census->stride + sub, 1),
                         .scope = members});
}

/* Flags each arc for the cells that its head is in. */
static bool
flag_entering_arcs(Campaign *campaign, Task *task)
{
    const Marking *marking = campaign->marking;
    const Adjacency *arcs = campaign->arcs;
    const PartitionSize *size = marking->partition->size;
    Membership *places = task_alloc(task, arcs->vertex_count, sizeof(Membership));

    if (places == NULL)
        return false;
    for (Vertex v = 0; v < arcs->vertex_count; v++)
        places[marking->flags_hierarchy ? marking->hierarchy->rank[v] : v] =
            marking->partition->places[v];

    for (Vertex tail = 0; tail < arcs->vertex_count; tail++)
    {
        for (uint32_t arc = arcs->first[tail]; arc < arcs->first[tail + 1]; arc++)
        {
            Membership head = places[arc_at(&arcs->arrays, arc).head];

            set_flag(bit_row(&campaign->table, head.region), arc);
            if (size->subregions > 0 && head.region == places[tail].region)
                set_flag(bit_row(&campaign->table, size->regions + head.subregion), arc);
        }
    }
    task_free(task, places);
    return true;
}

static bool
fill_table(Campaign *campaign, Task *task)
{
    const Marking *marking = campaign->marking;
    const Graph *graph = marking->graph;
    uint32_t regions = marking->partition->size->regions;

    if (!census_take(task, marking->partition, graph->vertex_count, &campaign->census) ||
        !flag_entering_arcs(campaign, task))
        return false;

    for (uint32_t i = 0; i < parallel_threads(task, regions); i++)
    {
        Marker *marker = &campaign->markers[i];

        *marker = (Marker){.marking = marking,
                           .arcs = campaign->arcs,
                           .trees = &graph->adjacency[opposite(marking->direction)],
                           .simd = task->simd};
        marker->boundary = task_alloc(task, graph->vertex_count, sizeof(Vertex));
        marker->marks = task_alloc_zero(task, campaign->arcs->arc_count, sizeof(uint8_t));
        if (!marking->preprocessor->prepare(marker, task))
            return false;
    }
    return parallel_run(task,
                        marking->direction == FORWARD ? "flagging forwards" : "flagging backwards",
                        regions, mark_region, campaign);
}

bool
marking_run(Task *task, const Marking *marking, ArcFlags *flags)
{
    const Adjacency *sides =
        marking->flags_hierarchy ? marking->hierarchy->upward : marking->graph->adjacency;
    Campaign campaign = {.marking = marking, .arcs = &sides[marking->direction]};
    uint32_t rows = flag_count(marking->partition);
    Task scratch;

    if (!bit_table_init(&campaign.table, task, rows, campaign.arcs->arc_count))
        return false;

    task_begin_within(&scratch, task);
    fill_table(&campaign, &scratch);
    if (!task_end_within(&scratch, task) ||
        !flags_compress(task, &campaign.table, rows, campaign.arcs->arc_count, flags))
        return false;

    task_free(task, campaign.table.words);
    return true;
}
