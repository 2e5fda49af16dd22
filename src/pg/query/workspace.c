#include "pg/compat.h"

#include "access/xact.h"
#include "utils/memutils.h"

#include "pg/host.h"
#include "pg/query/workspace.h"

/* A search of all New York fits into this, and the next one finds its pages in place. */
#define KEPT_BYTES ((size_t) 32 << 20)

static ServerTask *search_task;
static Search search;
static Route route;

void
workspace_check(const Router *router)
{
    if (search_task != NULL && !task_ok(&search_task->task))
        server_task_check(search_task, router->graph_name);
}

void
workspace_check_with(const Router *router, ServerTask *task)
{
    workspace_check(router);
    server_task_check(task, router->graph_name);
}

static pg_noinline void
enlarge(const Router *router, uint32 needed)
{
    if (search_task == NULL)
        search_task = server_task_create(TopMemoryContext, SIZE_MAX, NULL);

    /* Some slack, so that a table that is growing does not get a new workspace for each row. */
    task_end(&search_task->task);
    route = route_empty(&search_task->task);
    if (!search_init(&search, &search_task->task, needed + needed / 64 + 1))
        search.capacity = 0;
    workspace_check(router);
}

Traveller
workspace_get(const Router *router)
{
    if (unlikely(search.capacity <= router->extent))
        enlarge(router, router->extent);
    return (Traveller){router->space, router_finder(router), &search, &route};
}

static void
at_transaction_event(XactEvent event, void *argument)
{
    (void) event;
    (void) argument;
    if (search_task != NULL && search_task->task.memory_used > KEPT_BYTES)
    {
        task_end(&search_task->task);
        search.capacity = 0;
    }
}

void
workspace_init(void)
{
    RegisterXactCallback(at_transaction_event, NULL);
}
