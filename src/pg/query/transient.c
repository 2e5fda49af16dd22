#include "pg/compat.h"

#include "utils/memutils.h"

#include "pg/edges/coordinates.h"
#include "pg/query/transient.h"
#include "pg/settings.h"

#define MAX_KEPT 2

typedef struct Transient
{
    ServerTask *task; /* NULL if the slot is free */
    const Method *method;
    uint64 identity;
    const void *view;
} Transient;

static Transient kept[MAX_KEPT];
static int next_victim;
static bool is_busy;

bool
transient_is_busy(void)
{
    return is_busy;
}

static const Point *
read_points(const GraphDef *def, const Graph *graph, ServerTask *task)
{
    const Point *volatile points = NULL;

    is_busy = true;
    PG_TRY();
    {
        points = coordinates_read(def, SCAN_FOR_USER, graph, task);
    }
    PG_FINALLY();
    {
        is_busy = false;
    }
    PG_END_TRY();
    return points;
}

const void *
transient_view(const GraphDef *def, const Method *method, const Graph *graph, uint64 identity)
{
    Graph stored = *graph;
    BuildInput input = method_default_input(method, &stored);
    Transient fresh = {.method = method, .identity = identity};
    Transient *slot;

    if (method_needs_points(method, &input))
        coordinates_check(def, method);
    for (slot = kept; slot < kept + MAX_KEPT; slot++)
    {
        if (slot->method == method && slot->identity == identity)
            return slot->view;
    }

    /* The task goes with the caller's memory unless all is well. */
    stored.overlay = NULL;
    stored.vertex_count = graph_stored_vertices(graph);
    fresh.task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    if (method_needs_points(method, &input))
        input.points = read_points(def, &stored, fresh.task);
    fresh.view = server_task_build_view(fresh.task, method, &input, def->name);
    MemoryContextSetParent(fresh.task->context, TopMemoryContext);

    slot = &kept[next_victim++ % MAX_KEPT];
    if (slot->task != NULL)
        server_task_destroy(slot->task);
    *slot = fresh;
    return slot->view;
}
