#include "pg/compat.h"

#include <limits.h>

#include "pg/settings.h"
#include "pg/store/cache_file.h"
#include "pg/store/mapping.h"

typedef struct Mapping
{
    pg_uuid_t id;
    MappedFile file;
} Mapping;

/* A pair of images being loaded, the topology first */
typedef struct Loading
{
    const GraphDef *def;
    const StoredImage *stored;
    const Graph *graph; /* for an index */
    void *view;
    bool is_at_metric;
    ImagePair images;
} Loading;

static bool
file_is_gone(const void *mapping)
{
    return !cache_file_is_current(&((const Mapping *) mapping)->id,
                                  ((const Mapping *) mapping)->file);
}

static void
unmap_file(void *mapping)
{
    cache_file_unmap(((Mapping *) mapping)->file);
}

static CacheKind files = {"file", INT_MAX, file_is_gone, .destroy = unmap_file};
static CacheKind views = {"view", .capacity = INT_MAX};

static StoredPart
part_in_hand(const Loading *loading)
{
    return loading->is_at_metric ? stored_metric(loading->stored) : loading->stored->topology;
}

static bool
is_derived(const Loading *loading)
{
    return loading->is_at_metric && stored_kind(loading->stored)->derive != NULL;
}

/* A job has once done the same within its limit, so this sets none. */
static bool
derive_metric(const Loading *loading, ImageConsumer consume, void *sink)
{
    ServerTask *task = server_task_create(CurrentMemoryContext, SIZE_MAX, NULL);
    ImageWriter writer = {0};
    bool fits;

    task->task.thread_limit = settings_build_threads();
    fits = stored_kind(loading->stored)
               ->derive(&task->task, loading->graph, loading->images.topology, &writer) &&
           image_size(&writer) == part_in_hand(loading).size;
    if (task->task.status != TASK_DAMAGED)
        server_task_check(task, loading->def->name);
    if (fits)
        image_emit(&writer, consume, sink);
    server_task_destroy(task);
    return fits;
}

static bool
produce(void *loading, ImageConsumer consume, void *sink)
{
    return is_derived(loading) ? derive_metric(loading, consume, sink)
                               : parts_read(part_in_hand(loading), consume, sink);
}

/*
 * Takes in the part in hand.  With the metric, the pair is complete and can be checked as a whole.
 */
static const char *
examine(Loading *loading, Image image)
{
    const ImageKind *kind = stored_kind(loading->stored);

    if (image.size != part_in_hand(loading).size || image.size == 0)
        return "The image does not have its recorded size.";
    if (!is_derived(loading) && !parts_authenticate(part_in_hand(loading), image))
        return "The image does not match its checksum.";

    *(loading->is_at_metric ? &loading->images.metric : &loading->images.topology) = image;
    if (loading->is_at_metric &&
        !(image_attach(kind, loading->view, loading->graph, loading->images) &&
          kind->check(loading->view, loading->graph)))
        return "The image is not well formed.";
    return NULL;
}

static void
inspect(void *loading, Image image)
{
    const char *problem = examine(loading, image);

    if (problem != NULL)
        report_damage(((const Loading *) loading)->def->name, problem);
}

static Image
map_part(Loading *loading)
{
    StoredPart part = part_in_hand(loading);
    Mapping *mapping = cache_find(&files, &part.id, UUID_LEN);

    if (mapping == NULL)
    {
        mapping = cache_create(&files, sizeof(Mapping));
        mapping->id = part.id;
        mapping->file = cache_file_map(part, (FileRecipe){produce, inspect, loading});
        cache_publish(mapping, &part.id, UUID_LEN);
    }
    cache_rest_on(loading->view, mapping);
    return mapping->file.image;
}

/* Its view is not listed. */
static Loading
map_pair(const GraphDef *def, const StoredImage *stored, const Graph *graph)
{
    const ImageKind *kind = stored_kind(stored);
    Loading loading = {def, stored, graph, .view = cache_create(&views, kind->view_size)};

    if (graph != NULL)
        cache_rest_on(loading.view, graph);
    if (stored->topology.size > 0)
        loading.images.topology = map_part(&loading);
    loading.is_at_metric = true;
    loading.images.metric = map_part(&loading);
    if (!image_attach(kind, loading.view, graph, loading.images))
        report_damage(def->name, "Its cache file is not well formed.");
    return loading;
}

const void *
mapping_index(const GraphDef *def, const StoredImage *stored, const Graph *graph)
{
    void *view = cache_find(&views, &stored->id, UUID_LEN);

    if (view == NULL)
    {
        view = map_pair(def, stored, graph).view;
        cache_publish(view, &stored->id, UUID_LEN);
    }
    return view;
}

const StateSpace *
mapping_space(const GraphDef *def, const StoredImage *stored)
{
    return mapping_index(def, stored, NULL);
}

const Lines *
mapping_lines(const GraphDef *def, const StoredImage *stored)
{
    return mapping_index(def, stored, NULL);
}

const void *
mapping_index_of(const GraphState *state, const StoredImage *stored)
{
    return mapping_index(state->def, stored,
                         mapping_graph(state->def, state_graph_of_epoch(state, stored->epoch)));
}

ImagePair
mapping_images(const GraphDef *def, const StoredImage *stored, const Graph *graph)
{
    return map_pair(def, stored, graph).images;
}

static const char *
load_part(Loading *loading, ServerTask *task)
{
    Image image = {task_alloc(&task->task, part_in_hand(loading).size, 1), 0};

    server_task_check(task, loading->def->name);
    if (!produce(loading, image_append, &image))
        image.size = 0;
    return examine(loading, image);
}

const char *
mapping_load_afresh(const GraphDef *def, const StoredImage *stored, const Graph *graph,
                    ServerTask *task, ImagePair *images, void *view)
{
    Loading loading = {def, stored, graph, .view = view};
    const char *problem = stored->topology.size > 0 ? load_part(&loading, task) : NULL;

    loading.is_at_metric = true;
    if (problem == NULL)
        problem = load_part(&loading, task);
    *images = loading.images;
    return problem;
}
