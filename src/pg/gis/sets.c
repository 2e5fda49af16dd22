/*
 * The SQL functions for two arrays of points: point_matrix and point_nearest.  They take the points
 * in blocks that fit into work_mem.
 */
#include "pg/compat.h"

#include "miscadmin.h"

#include "engine/queries/catchment.h"
#include "pg/gis/point_query.h"
#include "pg/settings.h"

/* So many rows would spill some gigabytes, and so many pairs take some seconds. */
#define MAX_PAIRS 100000000

/* Beyond MAX_PAIRS, the work for each vertex goes by the square of k. */
#define MAX_LABELS 100

/* About what a point takes: its probe, place and terminal, and as an end its part of a matrix */
#define BYTES_PER_POINT 512
#define MIN_BLOCK 64

/* The time of a start in a matrix, and that of a label, in units of one cell */
#define CELLS_PER_START 1000
#define CELLS_PER_LABEL 40

enum
{
    ARG_GRAPH,
    ARG_STARTS,
    ARG_ENDS
};

/* Some neighbouring points of an array */
typedef struct Block
{
    PointArray points;
    uint32 size;
    ServerTask *task;
    uint32 first;
    PlaceSet set;
} Block;

typedef struct Table
{
    PointQuery query;
    ResultSet result;
    Block starts;
    Block ends;
    Goals goals;       /* of the ends in hand */
    uint32 wanted;     /* of the ends, for each start; 0 for all */
    Ranking *rankings; /* by start in hand, if some are wanted */
} Table;

static size_t
working_bytes(void)
{
    return (size_t) work_mem * 1024;
}

static Block
block_of(PointArray points)
{
    return (Block){
        points, (uint32) Min(Max(working_bytes() / BYTES_PER_POINT, MIN_BLOCK), MAX_POINTS),
        server_task_create(CurrentMemoryContext, settings_build_memory(), NULL), .first = 0};
}

static void
check_task(const Table *self, ServerTask *task)
{
    workspace_check_with(self->query.router, task);
}

/* `first` is 0, or follows the block in hand. */
static void
load_block(Table *self, Block *block, uint32 first)
{
    uint32 count = Min(block->size, block->points.count - first);
    Probe *probes = palloc(count * sizeof(Probe));

    if (first == 0)
        point_array_rewind(&block->points);
    point_array_read(&self->query, &block->points, count, probes);
    block->first = first;
    do
    {
        task_end(&block->task->task);
        snap_all(&self->query.map, &block->task->task, probes, count, &block->set, NULL);
        check_task(self, block->task);
    } while (point_query_must_repeat(&self->query));
    pfree(probes);
}

/* A block that has them all stays. */
static void
load_ends(Table *self, uint32 first)
{
    Block *ends = &self->ends;

    if (ends->set.count == ends->points.count)
        return;
    if (ends->points.array == self->starts.points.array &&
        self->starts.set.count == ends->points.count)
        ends->set = self->starts.set;
    else
        load_block(self, ends, first);
    goals_init(&self->goals, &ends->task->task, self->query.map.space, ends->set);
    check_task(self, ends->task);
}

static inline void
add_cost(const Table *self, uint32 start, uint32 end, Cost cost)
{
    result_add_row(self->result,
                   (Datum[]){Int32GetDatum(self->starts.first + start + 1), Int32GetDatum(end + 1),
                             Float8GetDatum(cost)},
                   NULL);
}

static void
take_row(Table *self, uint32 start, const Cost *costs)
{
    const Block *ends = &self->ends;

    CHECK_FOR_INTERRUPTS();
    for (uint32 end = 0; end < ends->set.count; end++)
    {
        if (self->wanted > 0)
            ranking_offer(&self->rankings[start], ends->first + end, costs[end]);
        else if (costs[end] < INFINITE_COST)
            add_cost(self, start, ends->first + end, costs[end]);
        else
            point_query_note_no_route(&self->query, self->starts.set.places[start],
                                      ends->set.places[end]);
    }
}

/* Between the starts in hand and all ends */
static void
run_matrices(Table *self)
{
    for (uint32 first = 0; first < self->ends.points.count; first += self->ends.size)
    {
        ServerTask *task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
        Traveller traveller;
        PlaceMatrix matrix;

        load_ends(self, first);
        traveller = workspace_get(self->query.router);
        place_matrix_begin(&matrix, &task->task, &traveller, self->starts.set, &self->goals,
                           working_bytes());
        check_task(self, task);
        for (uint32 start = 0; start < self->starts.set.count; start++)
        {
            const Cost *costs = place_matrix_next_row(&matrix);

            check_task(self, task);
            take_row(self, start, costs);
        }
        server_task_destroy(task);
    }
}

static void
begin_table(Table *self, FunctionCallInfo fcinfo, int max_distance_argument)
{
    *self = (Table){.result = result_begin(fcinfo),
                    .starts = block_of(point_array_open(fcinfo, ARG_STARTS, "start_points")),
                    .ends = block_of(point_array_open(fcinfo, ARG_ENDS, "end_points"))};
    point_query_begin(&self->query, fcinfo, NEED_MANY_COSTS, max_distance_argument);
}

static void
end_table(Table *self)
{
    server_task_destroy(self->starts.task);
    server_task_destroy(self->ends.task);
    point_query_end(&self->query);
}

static void
check_pairs(const Table *self, uint32 per_start)
{
    if ((int64) self->starts.points.count * per_start > MAX_PAIRS)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("too many pairs of points: %u by %u", self->starts.points.count, per_start),
                errdetail("The limit is %d pairs.", MAX_PAIRS),
                errhint("Ask for some of the starts at a time."));
}

PG_FUNCTION_INFO_V1(byway_point_matrix);
PGDLLEXPORT Datum
byway_point_matrix(PG_FUNCTION_ARGS)
{
    Table self;

    begin_table(&self, fcinfo, 3);
    if (PG_ARGISNULL(ARG_ENDS))
        self.ends.points = self.starts.points;
    check_pairs(&self, self.ends.points.count);
    for (uint32 first = 0; first < self.starts.points.count; first += self.starts.size)
    {
        load_block(&self, &self.starts, first);
        run_matrices(&self);
    }
    end_table(&self);
    return (Datum) 0;
}

/*
 * A catchment needs all ends at once, and some labels for each vertex.  It is taken if those are
 * few and it is the quicker, or if there are too many pairs for a matrix.
 */
static bool
prefers_catchment(const Table *self)
{
    const Graph *states = &self->query.map.space->states;
    double starts = self->starts.points.count;
    double ends = self->ends.points.count;
    double labels = (double) states->vertex_count * self->wanted;

    if (states->summary->negative_costs || self->wanted > MAX_LABELS)
        return false;
    if (starts * ends > MAX_PAIRS)
        return true;
    return ends <= self->ends.size &&
           (self->wanted <= 2 || labels * sizeof(Ranked) <= (double) working_bytes()) &&
           labels * (CELLS_PER_LABEL + self->wanted) < starts * (CELLS_PER_START + ends);
}

static void
add_nearest(Table *self, uint32 start)
{
    Ranking *ranking = &self->rankings[start];

    CHECK_FOR_INTERRUPTS();
    ranking_settle(ranking);
    for (uint32 i = 0; i < ranking->count; i++)
        add_cost(self, start, ranking->items[i].goal, ranking->items[i].cost);
    if (ranking->count == 0)
        point_query_note_no_route(&self->query, self->starts.set.places[start],
                                  self->ends.set.places[0]);
}

static void
find_nearest(Table *self)
{
    bool by_catchment = prefers_catchment(self);
    size_t room = ranking_room(self->wanted);
    uint32 size = (uint32) Min(Max(working_bytes() / (BYTES_PER_POINT + room * sizeof(Ranked)), 1),
                               self->starts.points.count);
    Ranked *items;
    Catchment catchment;

    check_pairs(self, by_catchment ? self->wanted : self->ends.points.count);
    items = palloc_extended(size * room * sizeof(Ranked), MCXT_ALLOC_HUGE);
    self->rankings = palloc(size * sizeof(Ranking));
    self->starts.size = size;
    if (by_catchment)
    {
        self->ends.size = self->ends.points.count;
        load_ends(self, 0);
        catchment_build(&catchment, &self->ends.task->task, self->query.map.space, &self->goals,
                        self->wanted);
        check_task(self, self->ends.task);
    }

    for (uint32 first = 0; first < self->starts.points.count; first += size)
    {
        load_block(self, &self->starts, first);
        for (uint32 i = 0; i < self->starts.set.count; i++)
        {
            self->rankings[i] = ranking_begin(self->wanted, items + i * room);
            if (by_catchment)
                catchment_offer(&catchment, self->starts.set.places[i], &self->rankings[i]);
        }
        check_task(self, self->ends.task);
        if (!by_catchment)
            run_matrices(self);
        for (uint32 i = 0; i < self->starts.set.count; i++)
            add_nearest(self, i);
    }
}

PG_FUNCTION_INFO_V1(byway_point_nearest);
PGDLLEXPORT Datum
byway_point_nearest(PG_FUNCTION_ARGS)
{
    uint32 wanted =
        (uint32) query_check_cost(NULL, DatumGetInt32(argument_required(fcinfo, 3)), "k");
    Table self;

    begin_table(&self, fcinfo, 4);
    self.wanted = Min(wanted, self.ends.points.count);
    if (self.wanted > 0 && self.starts.points.count > 0)
        find_nearest(&self);
    end_table(&self);
    return (Datum) 0;
}
