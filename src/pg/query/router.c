/*
 * From the quickest to the slowest, a query is answered by: an index that is current; a hierarchy
 * and the logged changes; the stored graph, with those if need be; and the table itself.
 */
#include "pg/compat.h"

#include "miscadmin.h"

#include "engine/graph/state_delta.h"
#include "pg/catalog/rights.h"
#include "pg/changes/unlogged.h"
#include "pg/host.h"
#include "pg/jobs/agenda.h"
#include "pg/query/live_graph.h"
#include "pg/query/private_graph.h"
#include "pg/query/refusals.h"
#include "pg/query/router.h"
#include "pg/query/transient.h"
#include "pg/store/mapping.h"

/* Has no padding, since it is a key of the cache. */
typedef struct Question
{
    const GraphUse *use;
    const Method *method;
    intptr_t need;
} Question;

typedef struct Inquiry
{
    const GraphUse *use;
    const GraphState *state;
    bool has_unlogged_writes; /* then nothing stored or logged is current */
    Request request;
} Inquiry;

/* A router pins all that it points into.  It is kept for as long as its GraphUse. */
static CacheKind routers = {"router", .capacity = 256};

static bool
is_current(const Inquiry *inquiry, const StoredImage *image)
{
    return !inquiry->has_unlogged_writes && state_is_current(inquiry->state, image);
}

static void
take_inventory(Inquiry *inquiry)
{
    Request *request = &inquiry->request;

    for (int i = 0; i < method_count && inquiry->use->sees_all_rows; i++)
    {
        const StoredImage *index = state_image(inquiry->state, methods[i]);

        if (index != NULL)
            request->indexes[i] = is_current(inquiry, index) ? INDEX_CURRENT : INDEX_STALE;
    }

    /* Nobody is to blame for an upgrade, so a query that names such an index gets its answer. */
    if (request->method != NULL && inquiry->use->sees_all_rows &&
        state_has_outdated_format(inquiry->state, request->method))
        request->method = NULL;
}

static void
use_space(Router *router, const StateSpace *space)
{
    router->space = space;
    router->roads = &space->roads;
    router->plan.graph = &space->states;
}

static bool
try_log(const Inquiry *inquiry, Router *router)
{
    SearchPlan *plan = &router->plan;
    const GraphState *state = inquiry->state;
    const StoredImage *stored = state_image(state, NULL);
    const Method *helpers[MAX_METHODS];
    int count = planner_indexes_for_delta(&inquiry->request, helpers);
    const StateSpace *space;

    if (!inquiry->use->sees_all_rows || inquiry->has_unlogged_writes)
        return false;
    for (int i = 0; i < count; i++)
    {
        const void *view;
        UncoveredArcs uncovered;

        space =
            live_graph_with_index(inquiry->use, state_image(state, helpers[i]), &view, &uncovered);
        if (space == NULL)
            continue;
        use_space(router, space);
        if (plan_with_delta(plan, helpers[i], view, plan->graph, uncovered))
            return true;
    }
    if (method_has_index(plan->method))
        return false;

    space = state_is_current(state, stored) ? mapping_space(state->def, stored)
                                            : live_graph_get(inquiry->use, stored);
    if (space == NULL)
        return false;
    use_space(router, space);
    if (method_can(plan->method, METHOD_TRANSIENT))
        plan->view =
            transient_view(state->def, plan->method, mapping_space(state->def, stored), NULL);
    return true;
}

/* A copy that will serve many queries is worth an index, if that can be had by customizing. */
static void
read_table(const Inquiry *inquiry, Router *router)
{
    SearchPlan *plan = &router->plan;
    const GraphState *state = inquiry->state;
    bool will_last = !inquiry->has_unlogged_writes && state->watch.state == WATCH_COMPLETE;
    const Method *helpers[MAX_METHODS];
    const StoredImage *index = NULL;

    if (planner_indexes_for_delta(&inquiry->request, helpers) > 0 &&
        method_is_customizable(helpers[0]))
        index = state_image(state, helpers[0]);
    if (method_has_index(plan->method) && !will_last)
        refuse_stale_index(state, index);

    use_space(router, &private_graph_get(inquiry->use, inquiry->has_unlogged_writes)->space);
    if (index != NULL && will_last)
    {
        plan->method = index->method;
        plan->view = transient_view(state->def, index->method, router->space,
                                    mapping_index_of(state, index));
    }
    else if (method_can(plan->method, METHOD_TRANSIENT))
        plan->view = transient_view(state->def, plan->method, router->space, NULL);
}

/*
 * A restore refreshes materialized views before any index is back, and cannot wait for one.  So
 * such a refresh, known by being a restricted operation, builds an index that it names for itself.
 */
static bool
builds_own_index(const Inquiry *inquiry)
{
    const Method *named = inquiry->request.method;
    const Target *target;

    if (!InSecurityRestrictedOperation() || named == NULL || !method_has_index(named) ||
        !inquiry->use->sees_all_rows || planner_best_index(&inquiry->request) != NULL)
        return false;
    target = agenda_target(agenda_load(inquiry->state->def), named);
    return target != NULL && !target_has_failed(target);
}

/* NULL if it takes another way to be exact, and that is allowed. */
static const StoredImage *
choose_index(const Inquiry *inquiry)
{
    const GraphDef *def = inquiry->state->def;
    const Method *named = inquiry->request.method;
    const Method *best = planner_best_index(&inquiry->request);
    const StoredImage *index = best != NULL ? state_image(inquiry->state, best) : NULL;

    if (index == NULL && named != NULL && method_has_index(named))
    {
        rights_check_all_rows(def);
        refuse_missing_index(def, named);
    }
    if (index == NULL || is_current(inquiry, index) || def->when_stale == WHEN_STALE_ALLOW)
        return index;
    if (def->when_stale == WHEN_STALE_ERROR || (named != NULL && !method_is_customizable(named)))
        refuse_stale_index(inquiry->state, index);
    return NULL;
}

/* False if it rests on a private copy, which the cache must be free to evict. */
static bool
work_out_router(const Inquiry *inquiry, Router *router)
{
    const GraphState *state = inquiry->state;
    const Method *named = inquiry->request.method;
    SearchPlan *plan = &router->plan;
    const StoredImage *index;

    router->graph_name = state->def->name;
    plan->method = named != NULL ? named : method_fastest_without_index();
    if (builds_own_index(inquiry))
    {
        use_space(router, &private_graph_get(inquiry->use, inquiry->has_unlogged_writes)->space);
        plan->view = transient_view(state->def, named, router->space, NULL);
        return false;
    }

    if ((index = choose_index(inquiry)) != NULL)
    {
        plan->method = index->method;
        use_space(router, mapping_space(state->def, state_graph_of_epoch(state, index->epoch)));
        plan->view = mapping_index(state->def, index, plan->graph);
        router->stale = !is_current(inquiry, index);
    }
    else if (!try_log(inquiry, router))
    {
        read_table(inquiry, router);
        return false;
    }

    if (!router->stale && named == NULL)
        private_graph_discard(state->def->id);
    return true;
}

static bool
has_unlogged_writes(const GraphUse *use)
{
    return unlogged_writes_are_visible(use->state->def->id, use->state->watch.members);
}

static pg_noinline const Router *
make_router(const GraphUse *use, const Method *requested, Need need)
{
    Inquiry inquiry = {use, use->state, has_unlogged_writes(use), {requested, .need = need}};
    Router *router = cache_create(&routers, sizeof(Router));
    MemoryContext caller_context = MemoryContextSwitchTo(cache_context(router));
    bool may_be_kept;

    cache_rest_on(router, use);
    take_inventory(&inquiry);
    may_be_kept = work_out_router(&inquiry, router) && !inquiry.has_unlogged_writes;
    router->extent =
        method_extent(router->plan.method, router_finder(router).view, router->plan.graph);
    if (may_be_kept)
        cache_publish(router, &(Question){use, requested, need}, sizeof(Question));
    MemoryContextSwitchTo(caller_context);
    return router;
}

const Router *
router_choose(const text *graph_name, const Method *requested, Need need)
{
    const GraphUse *use = statement_peek_graph(graph_name);
    const Router *router = NULL;

    if (use != NULL && !has_unlogged_writes(use))
        router = cache_find(&routers, &(Question){use, requested, need}, sizeof(Question));
    return router != NULL ? router : make_router(statement_use_graph(graph_name), requested, need);
}

const Router *
router_avoid(const Router *router, const int64_t *edge_ids, int count, Vector arc_ids)
{
    ServerTask *task = server_task_create(CurrentMemoryContext, SIZE_MAX, NULL);
    Router *result = memcpy(palloc(sizeof(Router)), router, sizeof(Router));
    StateSpace *avoiding = palloc(sizeof(StateSpace));
    Vector closed = {0};

    if (!plan_can_avoid(&router->plan))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("method \"%s\" cannot avoid edges", router->plan.method->name),
                errhint("Use method \"auto\"."));
    for (uint32 i = 0; i < arc_ids.count; i++)
        vector_push(&closed, &task->task, arc_ids.items[i]);
    if (delta_list_arcs(&task->task, router->roads, edge_ids, count, &closed) &&
        states_avoid(&task->task, router->space, closed, avoiding))
        plan_avoid(&result->plan, &task->task, &avoiding->states);
    server_task_check(task, router->graph_name);
    result->space = avoiding;
    result->roads = &avoiding->roads;
    result->extent =
        method_extent(result->plan.method, router_finder(result).view, result->plan.graph);
    return result;
}

Vertex
router_find_vertex(const Router *router, int64 id, bool missing_ok)
{
    Vertex vertex = graph_find_vertex(router->roads, id);

    if (vertex == NO_VERTEX && !missing_ok)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("vertex %lld is not in graph \"%s\"", (long long) id, router->graph_name),
                router->stale ? errdetail("A stale index answered, which may not know it yet.") : 0,
                errhint("With missing_ok => true, such a vertex just has no routes."));
    return vertex;
}
