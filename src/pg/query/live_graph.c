#include "pg/compat.h"

#include "engine/methods/guided/guided.h"
#include "pg/edges/reader.h"
#include "pg/query/live_graph.h"
#include "pg/settings.h"
#include "pg/store/mapping.h"

#define MAX_KEPT 8

/* A stored graph with one backlog laid over it */
typedef struct Layer
{
    uint64 digest;
    uint64 checked_for; /* the GraphUse that it was last found right for */
    bool is_usable;     /* else those entries make no delta, and the rest means nothing */
    Contents contents;
    UncoveredArcs uncovered; /* for a hierarchy of the stored graph */
} Layer;

/* A private view of a customizable index */
typedef struct Follower
{
    ServerTask *task;
    const Layer *layer; /* held: the one that it agrees with, or NULL for the stored graph */
    UncoveredArcs uncovered;
    uint64 view[FLEXIBLE_ARRAY_MEMBER];
} Follower;

static void
release_layer(void *follower)
{
    cache_release(((Follower *) follower)->layer);
}

/* Both by the address of the mapped view that they rest on */
static CacheKind layers = {"delta", .capacity = MAX_KEPT};
static CacheKind followers = {"partial customization", MAX_KEPT, .destroy = release_layer};

static bool
lay_over_graph(const GraphState *state, const StateSpace *stored, int64 epoch, Backlog backlog,
               Task *task, Layer *layer)
{
    const GraphDef *def = state->def;
    Changes changes;
    bool is_usable = log_read(def->id, epoch, backlog, state->watch.members, task, &changes) &&
                     states_apply(task, stored, def->directed, &changes, &layer->contents.space) &&
                     guided_find_uncovered(task, &layer->contents.space.states, &layer->uncovered);

    task_free(task, (void *) changes.edges);
    return is_usable;
}

static bool
lay_over_lines(const GraphState *state, const Lines *stored, int64 epoch, Backlog backlog,
               Task *task, Layer *layer)
{
    LinesBuilder come = {.task = task};
    LinesBuilder gone = {.task = task};

    return log_read_lines(state->def->id, epoch, backlog, state->watch.members, &come, &gone) &&
           lines_apply(stored, &come, &gone, &layer->contents.lines);
}

static Layer *
make_layer(const GraphState *state, const void *stored, int64 epoch, Backlog backlog)
{
    Layer *layer = cache_create(&layers, sizeof(Layer));

    cache_rest_on(layer, stored);
    layer->digest = backlog.digest;
    if (backlog_is_useful(backlog))
    {
        ServerTask *task = server_task_create(cache_context(layer), settings_build_memory(), NULL);

        layer->is_usable = definition_is_lines(state->def)
                               ? lay_over_lines(state, stored, epoch, backlog, &task->task, layer)
                               : lay_over_graph(state, stored, epoch, backlog, &task->task, layer);
        server_task_check(task, state->def->name);
    }
    cache_publish(layer, &stored, sizeof(stored));
    return layer;
}

/* NULL if there is no usable one. */
static const Layer *
current_layer(const GraphUse *use, const StoredImage *stored)
{
    const void *graph;
    Layer *layer;

    if (stored == NULL || !state_is_watched_since(use->state, stored))
        return NULL;

    graph = mapping_index(use->state->def, stored, NULL);
    layer = cache_peek(&layers, &graph, sizeof(graph));
    if (layer == NULL || layer->checked_for != use->serial)
    {
        Backlog backlog = log_backlog(use->state->def->id, stored->epoch);

        if (layer == NULL || layer->digest != backlog.digest || !layer->is_usable)
            layer = make_layer(use->state, graph, stored->epoch, backlog);
        layer->checked_for = use->serial;
    }
    cache_pin(layer, CurrentMemoryContext);
    return layer->is_usable ? layer : NULL;
}

const StateSpace *
live_graph_get(const GraphUse *use, const StoredImage *stored)
{
    const Layer *layer = current_layer(use, stored);

    return layer != NULL ? &layer->contents.space : NULL;
}

const Lines *
live_graph_lines(const GraphUse *use, const StoredImage *stored)
{
    const Layer *layer = current_layer(use, stored);

    return layer != NULL ? &layer->contents.lines : NULL;
}

/* A follower is changed in place, unless some query may still be using it as it is. */
static const Follower *
follow(const GraphDef *def, const Method *method, const Graph *stored, const void *view,
       const Layer *layer)
{
    Follower *follower = cache_peek(&followers, &view, sizeof(view));

    if (follower != NULL && (follower->layer == layer || !cache_is_in_use(follower)))
        cache_pin(follower, CurrentMemoryContext);
    else
    {
        follower = cache_create(&followers, offsetof(Follower, view) + method->image.view_size);
        cache_rest_on(follower, view);
        follower->task = server_task_create(cache_context(follower), settings_build_memory(), NULL);
        follower->task->is_sparse = true;
        memcpy(follower->view, view, method->image.view_size);
    }
    if (follower->layer == layer)
        return follower;

    /* It is of no use if this fails. */
    cache_retire(follower);
    method->customize_partially(follower->view, &follower->task->task,
                                follower->layer != NULL ? &follower->layer->contents.space.states
                                                        : stored,
                                &layer->contents.space.states, &follower->uncovered);
    server_task_check(follower->task, def->name);
    cache_hold(layer);
    cache_release(follower->layer);
    follower->layer = layer;
    cache_publish(follower, &view, sizeof(view));
    return follower;
}

const StateSpace *
live_graph_with_index(const GraphUse *use, const StoredImage *index, const void **view,
                      UncoveredArcs *uncovered)
{
    const GraphDef *def = use->state->def;
    const StoredImage *stored = state_graph_of_epoch(use->state, index->epoch);
    const Layer *layer = current_layer(use, stored);

    if (layer == NULL)
        return NULL;

    *view = mapping_index_of(use->state, index);
    *uncovered = layer->uncovered;
    if (method_is_customizable(index->method))
    {
        const Follower *follower =
            follow(def, index->method, mapping_graph(def, stored), *view, layer);

        *view = follower->view;
        *uncovered = follower->uncovered;
    }
    return &layer->contents.space;
}
