#include "pg/compat.h"

#include "utils/memutils.h"

#include "pg/host.h"
#include "pg/query/live_graph.h"
#include "pg/settings.h"
#include "pg/store/mapping.h"

#define MAX_LIVES 8

/* One overlay, which lies in its task's memory */
typedef struct Layer
{
    ServerTask *task;
    Graph graph;
    Gains gains; /* for a hierarchy of the stored graph */
} Layer;

/* A private view of a customizable index */
typedef struct Follower
{
    ServerTask *task; /* NULL if there is none */
    uint64 mapping;
    void *view;
    Layer *layer; /* that it agrees with, or NULL for the stored graph */
    Gains gains;
} Follower;

typedef struct Live
{
    uint64 mapping;     /* of the stored graph; 0 if the slot is free */
    uint64 checked_for; /* the GraphUse that it was last found right for */
    uint64 digest;
    Layer *layer; /* NULL if those entries make none */
    Follower follower;
} Live;

static Live lives[MAX_LIVES];
static int next_victim;
static uint64 swept_generation;

/* The follower needs its layer until it has seen the next one. */
static void
replace_layer(Live *live, Layer **holder, Layer *layer)
{
    Layer *old = *holder;

    *holder = layer;
    if (old != NULL && old != live->layer && old != live->follower.layer)
        server_task_destroy(old->task);
}

static void
discard_follower(Live *live)
{
    replace_layer(live, &live->follower.layer, NULL);
    if (live->follower.task != NULL)
        server_task_destroy(live->follower.task);
    live->follower = (Follower){0};
}

static void
discard(Live *live)
{
    discard_follower(live);
    replace_layer(live, &live->layer, NULL);
    *live = (Live){0};
}

void
live_graph_sweep(void)
{
    for (Live *live = lives; swept_generation != mapping_generation && live < lives + MAX_LIVES;
         live++)
    {
        if (!mapping_exists(live->mapping))
            discard(live);
    }
    swept_generation = mapping_generation;
}

static Live *
slot_for(uint64 mapping)
{
    Live *vacant = NULL;

    for (Live *live = lives; live < lives + MAX_LIVES; live++)
    {
        if (live->mapping == mapping)
            return live;
        if (live->mapping == 0)
            vacant = live;
    }
    if (vacant == NULL)
        discard(vacant = &lives[next_victim++ % MAX_LIVES]);
    vacant->mapping = mapping;
    return vacant;
}

static Layer *
make_layer(const GraphDef *def, const Graph *stored, int64 epoch, Backlog backlog)
{
    /* The task goes with the caller's memory unless all is well. */
    ServerTask *task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    Layer *layer = MemoryContextAlloc(task->context, sizeof(Layer));
    Change *changes = palloc(2 * backlog.entries * sizeof(Change));
    uint32 count = log_read(def->id, epoch, backlog, changes);
    bool fits = overlay_apply(&task->task, stored, def->directed, changes, count, &layer->graph) &&
                guided_find_gains(&task->task, &layer->graph, &layer->gains);

    pfree(changes);
    server_task_check(task, def->name);
    if (!fits)
    {
        server_task_destroy(task);
        return NULL;
    }
    layer->task = task;
    MemoryContextSetParent(task->context, TopMemoryContext);
    return layer;
}

/* NULL if it has no layer. */
static Live *
bring_up_to_date(const GraphUse *use, const StoredImage *stored)
{
    const GraphDef *def = use->state->def;
    const Graph *graph;
    Live *live;

    if (stored == NULL || !state_is_watched_since(use->state, stored))
        return NULL;

    graph = mapping_graph(def, stored);
    live = slot_for(mapping_serial(graph));
    if (live->checked_for != use->serial)
    {
        Backlog backlog = log_backlog(def->id, stored->epoch);

        if (live->digest != backlog.digest || live->layer == NULL)
            replace_layer(
                live, &live->layer,
                backlog_is_useful(backlog) ? make_layer(def, graph, stored->epoch, backlog) : NULL);
        live->digest = backlog.digest;
        live->checked_for = use->serial;
    }
    return live->layer != NULL ? live : NULL;
}

const Graph *
live_graph_get(const GraphUse *use, const StoredImage *stored)
{
    const Live *live = bring_up_to_date(use, stored);

    return live != NULL ? &live->layer->graph : NULL;
}

static void
follow(Live *live, const GraphDef *def, const Method *method, const Graph *stored, const void *view)
{
    Follower *follower = &live->follower;

    if (follower->mapping != mapping_serial(view))
    {
        discard_follower(live);
        follower->task = server_task_create(TopMemoryContext, settings_build_memory(), NULL);
        follower->task->is_sparse = true;
        follower->view = MemoryContextAlloc(follower->task->context, method->view_size);
        memcpy(follower->view, view, method->view_size);
    }

    /* It is of no use if this fails. */
    follower->mapping = 0;
    if (follower->layer != live->layer)
        method->adapt(follower->view, &follower->task->task,
                      follower->layer != NULL ? &follower->layer->graph : stored,
                      &live->layer->graph, &follower->gains);
    server_task_check(follower->task, def->name);
    follower->mapping = mapping_serial(view);
    replace_layer(live, &follower->layer, live->layer);
}

const Graph *
live_graph_with_index(const GraphUse *use, const StoredImage *index, const void **view,
                      Gains *gains)
{
    const GraphDef *def = use->state->def;
    const StoredImage *stored = state_graph_of_epoch(use->state, index->epoch);
    Live *live = bring_up_to_date(use, stored);

    if (live == NULL)
        return NULL;

    *view = mapping_index_of(use->state, index);
    *gains = live->layer->gains;
    if (method_is_customizable(index->method))
    {
        follow(live, def, index->method, mapping_graph(def, stored), *view);
        *view = live->follower.view;
        *gains = live->follower.gains;
    }
    return &live->layer->graph;
}
