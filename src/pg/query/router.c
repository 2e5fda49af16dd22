#include "pg/compat.h"

#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/catalog/rights.h"
#include "pg/changes/flight.h"
#include "pg/host.h"
#include "pg/jobs/agenda.h"
#include "pg/query/private_graph.h"
#include "pg/query/router.h"
#include "pg/store/mapping.h"

/* One workspace serves all of a backend's queries. */
static ServerTask *search_task;
static Search search;

/* The fastest index that there is, or that is current. */
static const StoredImage *
fastest_index(const GraphState *state, bool must_be_current)
{
    for (int i = 0; i < method_count; i++)
    {
        const StoredImage *image = state_image(state, methods[i]);

        if (must_be_current ? state_is_current(state, image) : image != NULL)
            return image;
    }
    return NULL;
}

static void
report_no_index(const GraphDef *def, const Method *method)
{
    const char *graph = quote_literal_cstr(def->name);
    const Target *target = agenda_target(agenda_load(def), method);

    if (target == NULL)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
                errmsg("graph \"%s\" has no index \"%s\"", def->name, method->name),
                errhint("Build one with byway.create_index(%s, '%s').", graph, method->name));
    if (target_has_failed(target))
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("index \"%s\" of graph \"%s\" is not built", method->name, def->name),
                errdetail("Its job failed or was cancelled; see byway.jobs."),
                errhint("Try again with byway.reindex(%s).", graph));
    ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
            errmsg("index \"%s\" of graph \"%s\" is not built yet", method->name, def->name),
            errhint("Call byway.wait(%s), or use method \"auto\".", graph));
}

static int
explain_staleness(const GraphState *state)
{
    const GraphDef *def = state->def;
    const char *graph = quote_literal_cstr(def->name);
    const char *cure = def->auto_refresh ? "wait" : "reindex";

    if (state->watch.state == WATCH_BLIND)
    {
        errdetail("Changes to the table are not being tracked.");
        return errhint(
            "Look for disabled triggers, and for tables that are not ordinary and logged.");
    }
    errdetail("The table has changed since the index was built.");
    if (def->when_stale == WHEN_STALE_EXACT)
        return errhint("Call byway.%s(%s), or use method \"auto\".", cure, graph);
    return errhint("Call byway.%s(%s), or byway.alter_graph(%s, when_stale => 'exact').", cure,
                   graph, graph);
}

static void
report_stale(const GraphState *state, const StoredImage *index)
{
    ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
            errmsg("index \"%s\" of graph \"%s\" is stale", index->method->name, state->def->name),
            explain_staleness(state));
}

/* The index that is to answer, or NULL.  With a write in flight, none is current. */
static const StoredImage *
choose_index(const GraphUse *use, const Method *requested, bool write_in_flight)
{
    const GraphState *state = use->state;
    const GraphDef *def = state->def;
    const StoredImage *index;

    if (requested != NULL && !method_has_index(requested))
        return NULL;
    if (requested != NULL)
    {
        rights_check_all_rows(def);
        index = state_image(state, requested);
        if (index == NULL)
            report_no_index(def, requested);
    }
    else if (!use->sees_all_rows)
        return NULL;
    else if ((index = fastest_index(state, true)) == NULL)
        index = fastest_index(state, false);

    if (index == NULL || (state_is_current(state, index) && !write_in_flight) ||
        def->when_stale == WHEN_STALE_ALLOW)
        return index;
    if (requested != NULL || def->when_stale == WHEN_STALE_ERROR)
        report_stale(state, index);
    return NULL;
}

Router
router_choose(const text *graph_name, const Method *requested)
{
    GraphUse *use = statement_use_graph(graph_name);
    const GraphState *state = use->state;
    const GraphDef *def = state->def;
    bool write_in_flight = flight_is_visible(def->id, state->watch.members);
    Router router = {.graph_name = def->name};
    const StoredImage *index;
    const StoredImage *graph;

    if (use->router.graph != NULL && use->requested == requested && !write_in_flight)
        return use->router;

    index = choose_index(use, requested, write_in_flight);
    graph = index != NULL ? state_graph_of_epoch(state, index->epoch) : state_image(state, NULL);
    router.stale = write_in_flight || !state_is_current(state, graph);
    if (index != NULL)
        router.method = index->method;
    else
        router.method = requested != NULL ? requested : method_fastest_without_index();

    if (index == NULL && (router.stale || !use->sees_all_rows))
        return (Router){.graph_name = text_to_cstring(graph_name),
                        .graph = private_graph_get(use, write_in_flight),
                        .method = router.method};

    router.graph = mapping_graph(def, graph);
    if (index != NULL)
        router.index = mapping_index(def, index, router.graph);
    if (!router.stale)
        private_graph_discard(def->id);
    use->requested = requested;
    use->router = write_in_flight ? (Router){0} : router;
    return router;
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

static void
reserve_workspace(const Router *router)
{
    uint32_t needed = router->graph->vertex_count;

    if (search_task == NULL)
    {
        search_task = server_task_create(TopMemoryContext, SIZE_MAX, NULL);
        search_task->is_sparse = true;
    }
    if (search.capacity >= needed)
        return;

    /* Some slack, so that a table that is growing does not get a new workspace for each row. */
    task_end(&search_task->task);
    if (!search_init(&search, &search_task->task, needed + needed / 64))
        search.capacity = 0;
    server_task_check(search_task, router->graph_name);
}

const Search *
router_search(const Router *router, Vertex start, Vertex end, bool unpack)
{
    const Method *method = router->method;

    reserve_workspace(router);
    if (method->find(router->index, router->graph, &search, start, end) && unpack &&
        search.cost < INFINITE_COST)
        method->unpack(router->index, router->graph, &search, start);
    server_task_check(search_task, router->graph_name);
    return &search;
}
