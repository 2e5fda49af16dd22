/*
 * From the quickest to the slowest, a query is answered by: an index that is current; a hierarchy
 * and the logged changes; the stored graph, with those if need be; and the table itself.
 */
#include "pg/compat.h"

#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/catalog/rights.h"
#include "pg/changes/flight.h"
#include "pg/host.h"
#include "pg/query/live_graph.h"
#include "pg/query/private_graph.h"
#include "pg/query/refusals.h"
#include "pg/query/router.h"
#include "pg/query/transient.h"
#include "pg/store/mapping.h"

typedef struct Request
{
    GraphUse *use;
    const Method *method; /* or NULL */
    Need need;
    bool write_in_flight; /* then nothing stored or logged is current */
} Request;

/*
 * Working out a router may displace whatever private data an earlier one points to, so it begins a
 * new turn, and only those that rest on stored images alone outlast theirs.  So does going on with
 * that work after users' code, whose queries have had turns of their own.
 */
static uint64 turn = 1;

static bool
serves(const Method *method, Need need)
{
    return need == NEED_ROUTE || need == NEED_COST || method->ladder != NULL ||
           (need != NEED_AVOID && method->grow != NULL);
}

/* The index at this position of the method table, if there is one that may answer. */
static const StoredImage *
candidate(const Request *request, int position)
{
    const Method *method = methods[position];

    if (!method_has_index(method) || !request->use->sees_all_rows ||
        (request->method != NULL ? method != request->method : !serves(method, request->need)))
        return NULL;
    return state_image(request->use->state, method);
}

static bool
is_current(const Request *request, const StoredImage *image)
{
    return !request->write_in_flight && state_is_current(request->use->state, image);
}

/* The fastest candidate that is current, or else the fastest. */
static const StoredImage *
best_index(const Request *request)
{
    bool wants_costs = request->need == NEED_COST || request->need == NEED_MANY_COSTS;
    const StoredImage *best = NULL;
    int best_merit = -1;

    for (int i = 0; i < method_count; i++)
    {
        const StoredImage *index = candidate(request, i);
        int merit = 2 * is_current(request, index) + (wants_costs && methods[i]->looks_up_costs);

        if (index != NULL && merit > best_merit)
        {
            best = index;
            best_merit = merit;
        }
    }
    return best;
}

static const StoredImage *
customizable_index(const Request *request)
{
    for (int i = 0; i < method_count; i++)
    {
        if (method_is_customizable(methods[i]) && candidate(request, i) != NULL)
            return candidate(request, i);
    }
    return NULL;
}

static void
let_index_guide(Router *router, Gains gains)
{
    router->guide = (Guide){router->method->ladder(router->index), gains};
    router->method = &guided_method;
}

/* `index` is a hierarchy, or NULL. */
static bool
try_hierarchy_and_log(const Request *request, const StoredImage *index, Router *router)
{
    const Graph *graph = NULL;
    const void *view;
    Gains gains;

    if (index != NULL)
        graph = live_graph_with_index(request->use, index, &view, &gains);
    if (graph == NULL || gains.count > MAX_GAINS)
        return false;

    *router = (Router){router->graph_name, graph, index->method, .index = view};
    if (!method_is_customizable(index->method) || gains.count > 0 ||
        graph->vertex_count > graph_stored_vertices(graph))
        let_index_guide(router, gains);
    return true;
}

static bool
try_log(const Request *request, Router *router)
{
    const GraphState *state = request->use->state;
    const StoredImage *stored = state_image(state, NULL);

    if (!request->use->sees_all_rows || request->write_in_flight)
        return false;
    if (try_hierarchy_and_log(request, customizable_index(request), router))
        return true;
    if (method_has_index(router->method))
        return false;

    for (int i = 0; i < method_count; i++)
    {
        if (methods[i]->ladder != NULL && !method_is_customizable(methods[i]) &&
            try_hierarchy_and_log(request, candidate(request, i), router))
            return true;
    }
    router->graph = state_is_current(state, stored) ? mapping_graph(state->def, stored)
                                                    : live_graph_get(request->use, stored);
    if (router->graph != NULL && router->method->is_transient)
        router->index = transient_view(state->def, router->method, router->graph,
                                       mapping_serial(mapping_graph(state->def, stored)));
    return router->graph != NULL;
}

/* A copy that will serve many queries is worth an index, if that can be had by customizing. */
static Router
read_table(Request request, const text *graph_name, const Method *method)
{
    bool will_last = !request.write_in_flight && request.use->state->watch.state == WATCH_COMPLETE;
    Router router = {.graph_name = text_to_cstring(graph_name), .method = method};
    const StoredImage *index = customizable_index(&request);
    GraphDef def = *request.use->state->def;

    def.name = (char *) router.graph_name;
    if (method_has_index(method) && !will_last)
        refuse_stale_index(request.use->state, index);

    router.graph = private_graph_get(request.use, request.write_in_flight);
    turn++;
    if (method->is_transient)
        router.index = transient_view(&def, method, router.graph, private_graph_serial(def.id));
    if (index == NULL || !will_last)
        return router;

    request.use = statement_use_graph(graph_name);
    index = customizable_index(&request);
    router.method = index != NULL ? index->method : method_fastest_without_index();
    router.index = index != NULL ? private_graph_index(request.use->state, index) : NULL;
    return router;
}

static Router
use_index_as_it_is(const Request *request, const StoredImage *index)
{
    const GraphState *state = request->use->state;
    const Graph *graph = mapping_graph(state->def, state_graph_of_epoch(state, index->epoch));

    return (Router){state->def->name, graph, index->method, mapping_index(state->def, index, graph),
                    .stale = !is_current(request, index)};
}

/* NULL if it takes another way to be exact, and that is allowed. */
static const StoredImage *
choose_index(const Request *request)
{
    const GraphState *state = request->use->state;
    const GraphDef *def = state->def;
    const Method *named = request->method;
    const StoredImage *index = best_index(request);

    if (index == NULL && named != NULL && method_has_index(named))
    {
        rights_check_all_rows(def);
        refuse_missing_index(def, named);
    }
    if (index == NULL || is_current(request, index) || def->when_stale == WHEN_STALE_ALLOW)
        return index;
    if (def->when_stale == WHEN_STALE_ERROR || (named != NULL && !method_is_customizable(named)))
        refuse_stale_index(state, index);
    return NULL;
}

static pg_noinline Router
work_out_router(Request request, const text *graph_name)
{
    const GraphDef *def = request.use->state->def;
    Router router = {.graph_name = def->name,
                     .method =
                         request.method != NULL ? request.method : method_fastest_without_index()};
    const StoredImage *index;

    turn++;
    live_graph_sweep();
    if ((index = choose_index(&request)) != NULL)
        router = use_index_as_it_is(&request, index);
    else if (!try_log(&request, &router))
        return read_table(request, graph_name, router.method);

    if (!router.stale && request.method == NULL)
        private_graph_discard(def->id);
    if (!request.write_in_flight)
        request.use->choices[request.need] =
            (Choice){request.method, index != NULL ? PG_UINT64_MAX : turn, router};
    return router;
}

Router
router_choose(const text *graph_name, const Method *requested, Need need)
{
    GraphUse *use = statement_use_graph(graph_name);
    const Choice *choice = &use->choices[need];
    bool write_in_flight = flight_is_visible(use->state->def->id, use->state->watch.members);

    if (choice->last_turn >= turn && choice->requested == requested && !write_in_flight)
        return choice->router;
    return work_out_router((Request){use, requested, need, write_in_flight}, graph_name);
}

void
router_avoid(Router *router, const int64_t *edge_ids, int count)
{
    static ServerTask *task;
    static Graph avoiding;

    if (method_has_index(router->method) && router->method->ladder == NULL)
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("method \"%s\" cannot avoid edges", router->method->name),
                errhint("Use method \"auto\"."));
    if (method_has_index(router->method))
        let_index_guide(router, (Gains){0});

    if (task == NULL)
        task = server_task_create(TopMemoryContext, SIZE_MAX, NULL);
    task_end(&task->task);
    overlay_avoid(&task->task, router->graph, edge_ids, count, &avoiding);
    server_task_check(task, router->graph_name);
    router->graph = &avoiding;
}

Vertex
router_find_vertex(const Router *router, int64 id, bool missing_ok)
{
    Vertex vertex = graph_find_vertex(router->graph, id);

    if (vertex == NO_VERTEX && !missing_ok)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("vertex %lld is not in graph \"%s\"", (long long) id, router->graph_name),
                router->stale ? errdetail("A stale index answered, which may not know it yet.") : 0,
                errhint("With missing_ok => true, such a vertex just has no routes."));
    return vertex;
}
