#include "pg/compat.h"

#include "utils/memutils.h"

#include "pg/host.h"
#include "pg/query/workspace.h"

static ServerTask *search_task;
static Search search;

void
workspace_check(const Router *router)
{
    if (!task_ok(&search_task->task))
        server_task_check(search_task, router->graph_name);
}

static pg_noinline void
enlarge(const Router *router, uint32 needed)
{
    if (search_task == NULL)
    {
        search_task = server_task_create(TopMemoryContext, SIZE_MAX, NULL);
        search_task->is_sparse = true;
    }

    /* Some slack, so that a table that is growing does not get a new workspace for each row. */
    task_end(&search_task->task);
    if (!search_init(&search, &search_task->task, needed + needed / 64))
        search.capacity = 0;
    workspace_check(router);
}

Search *
workspace_get(const Router *router)
{
    uint32 needed = method_extent(router->method, router_finder(router).view, router->graph);

    if (unlikely(search.capacity < needed || search_task == NULL))
        enlarge(router, needed);
    return &search;
}

Search *
workspace_search(const Router *router, Vertex start, Vertex end, bool unpack)
{
    const Method *method = router->method;
    const void *view = router_finder(router).view;

    if (method->find(view, router->graph, workspace_get(router), start, end) && unpack &&
        search.cost < INFINITE_COST)
        method->unpack(view, router->graph, &search, start);
    workspace_check(router);
    return &search;
}
