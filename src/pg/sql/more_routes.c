/*
 * The SQL functions for several routes between two vertices: alternatives and k_shortest.
 */
#include "pg/compat.h"

#include "engine/queries/k_shortest.h"
#include "pg/host.h"
#include "pg/results/path.h"
#include "pg/settings.h"
#include "pg/sql/more_routes.h"

#define MAX_ALTERNATIVES 100
#define MAX_SHORTEST_PATHS 1000

enum
{
    ARG_GRAPH,
    ARG_START,
    ARG_END,
    ARG_K
};

typedef struct Inquiry
{
    const Router *router;
    PathWriter writer;
    Vertex ends[2];
    Traveller traveller;
    ServerTask *task;
    PathSet paths;
} Inquiry;

static uint32
read_count(FunctionCallInfo fcinfo, int argument, int limit)
{
    int32 count = DatumGetInt32(argument_required(fcinfo, argument));

    query_check_cost(NULL, count, "k");
    if (count > limit)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("k is too large: %d", count),
                errdetail("The limit is %d.", limit));
    return count;
}

AlternativeLimits
alternative_limits_read(FunctionCallInfo fcinfo, int first_argument, const Router *router)
{
    AlternativeLimits limits = {.count = read_count(fcinfo, first_argument, MAX_ALTERNATIVES)};

    limits.stretch = DatumGetFloat8(argument_required(fcinfo, first_argument + 1));
    limits.shared = DatumGetFloat8(argument_required(fcinfo, first_argument + 2));
    if (!(limits.stretch >= 1))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("max_stretch must be a number of at least 1"));
    if (!(limits.shared >= 0 && limits.shared <= 1))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("max_shared must be between 0 and 1"));
    if (router->roads->summary->negative_costs)
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("graph \"%s\" has no alternatives, as it allows negative costs",
                       router->graph_name),
                errhint("Use byway.k_shortest()."));
    return limits;
}

/* missing_ok follows the method.  False if the answer is complete without a search. */
static bool
begin_inquiry(Inquiry *self, FunctionCallInfo fcinfo, int method_argument, uint32 wanted)
{
    bool missing_ok = argument_flag(fcinfo, method_argument + 1);

    self->writer = (PathWriter){result_begin(fcinfo), .has_legs = true};
    if (PG_ARGISNULL(ARG_START) || PG_ARGISNULL(ARG_END))
        return false;
    self->ends[FORWARD] = router_find_vertex(self->router, PG_GETARG_INT64(ARG_START), missing_ok);
    self->ends[BACKWARD] = router_find_vertex(self->router, PG_GETARG_INT64(ARG_END), missing_ok);
    if (self->ends[FORWARD] == NO_VERTEX || self->ends[BACKWARD] == NO_VERTEX || wanted == 0)
        return false;
    if (self->ends[FORWARD] == self->ends[BACKWARD])
    {
        path_begin(&self->writer, self->router->roads, self->ends[FORWARD], self->ends[BACKWARD]);
        path_end(&self->writer);
        return false;
    }

    self->task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    self->paths = (PathSet){.task = &self->task->task};
    self->traveller = workspace_get(self->router);
    return true;
}

static void
write_paths(Inquiry *self)
{
    const Traveller *t = &self->traveller;

    workspace_check_with(self->router, self->task);
    for (uint32 i = 0; i < self->paths.count; i++)
    {
        if (path_set_recall(&self->paths, i, t->finder.graph, t->route))
            states_to_roads(t->space, t->route, true);
        workspace_check(self->router);
        path_write(&self->writer, t->route, self->ends[BACKWARD]);
    }
    server_task_destroy(self->task);
}

PG_FUNCTION_INFO_V1(byway_alternatives);
PGDLLEXPORT Datum
byway_alternatives(PG_FUNCTION_ARGS)
{
    int method_argument = ARG_K + 3;
    Inquiry self = {.router = query_router(fcinfo, method_argument, NEED_MANY_ENDS)};
    AlternativeLimits limits = alternative_limits_read(fcinfo, ARG_K, self.router);
    Terminal ends[2];

    if (!begin_inquiry(&self, fcinfo, method_argument, limits.count))
        return (Datum) 0;
    if (trip_terminals(self.traveller.space, self.traveller.search, self.ends[FORWARD],
                       self.ends[BACKWARD], ends))
        alternatives_find(&self.traveller, ends, limits, &self.paths);
    write_paths(&self);
    return (Datum) 0;
}

PG_FUNCTION_INFO_V1(byway_k_shortest);
PGDLLEXPORT Datum
byway_k_shortest(PG_FUNCTION_ARGS)
{
    int method_argument = ARG_K + 1;
    uint32 wanted = read_count(fcinfo, ARG_K, MAX_SHORTEST_PATHS);
    Inquiry self = {.router = query_router(fcinfo, method_argument, NEED_MANY_ENDS)};

    if (!begin_inquiry(&self, fcinfo, method_argument, wanted))
        return (Datum) 0;
    k_shortest_find(&self.traveller, self.ends[FORWARD], self.ends[BACKWARD], wanted, &self.paths);
    write_paths(&self);
    return (Datum) 0;
}
