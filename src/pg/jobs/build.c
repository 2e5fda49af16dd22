#include "pg/compat.h"

#include "access/xact.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/options.h"
#include "pg/changes/flight.h"
#include "pg/changes/writer.h"
#include "pg/edges/coordinates.h"
#include "pg/edges/reader.h"
#include "pg/jobs/build.h"
#include "pg/settings.h"
#include "pg/store/cache_file.h"
#include "pg/store/mapping.h"

static ServerTask *
create_task(const Build *build)
{
    ServerTask *task =
        server_task_create(CurrentMemoryContext, settings_build_memory(), build->progress);

    task->task.thread_limit = settings_build_threads();
    return task;
}

static Reading
read_as_owner(const GraphDef *def, ServerTask *task)
{
    Reading reading;

    reader_read_graph(def, SCAN_FOR_IMAGE, task, &reading);
    return reading;
}

/*
 * Rows that were committed after an old snapshot, but before the triggers were there to log them,
 * would be in neither the image nor the log, and a table that has been rewritten since looks empty.
 * Only looking can tell.
 */
static void
check_nothing_missed(const GraphDef *def, ServerTask *task, Image image)
{
    Image latest;

    PushActiveSnapshot(GetLatestSnapshot());
    latest = read_as_owner(def, task).image;
    PopActiveSnapshot();
    if (!image_same_content(latest, image))
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("could not serialize access due to concurrent update"),
                errdetail("The table of graph \"%s\" has changed since this transaction began.",
                          def->name));
    task_free(&task->task, latest.bytes);
}

static void
store_image(const Build *build, StoredImage *stored, Image image, const StoredImage *kin)
{
    images_insert(build->def->id, stored, image, kin, build->started_at);
    images_prune(build->def->id);
    cache_file_sweep();
    cache_file_prime(stored, image);
}

static bool
is_stored_already(const GraphState *state, Image image)
{
    const StoredImage *stored = state_image(state, NULL);

    return stored != NULL && stored->size == image.size &&
           image_same_content(image, mapping_bytes(mapping_graph(state->def, stored)));
}

/* Starts a new epoch, under the snapshot of `state`. */
static void
store_graph(Build *build, const GraphState *state)
{
    const StoredImage *previous = state->images != NIL ? llast(state->images) : NULL;
    ServerTask *task = create_task(build);
    Reading reading = read_as_owner(build->def, task);

    if (IsolationUsesXactSnapshot() &&
        (previous == NULL || !state_is_watched_since(state, previous) ||
         watch_inspect_present(build->def).signature != previous->signature))
        check_nothing_missed(build->def, task, reading.image);

    build->stored_graph =
        (StoredImage){.epoch = previous != NULL ? previous->epoch + 1 : 1,
                      .signature = state->watch.signature,
                      .read_at = IsolationUsesXactSnapshot() ? GetCurrentTransactionStartTimestamp()
                                                             : build->started_at,
                      .vertex_count = reading.graph.vertex_count,
                      .edge_count = (int64) reading.graph.summary->edge_count,
                      .skipped_rows = reading.skipped_rows};
    writer_start_afresh();
    log_seal(build->def->id, build->stored_graph.epoch);

    /* After VACUUM FULL, say, or a change that was undone, the images only need a new date. */
    if (build->not_before == 0 && is_stored_already(state, reading.image))
    {
        build->stored_graph.id = state_image(state, NULL)->id;
        build->stored_graph.size = reading.image.size;
        images_redate(build->def->id, state_image(state, NULL)->epoch, &build->stored_graph);
        images_prune(build->def->id);
    }
    else
        store_image(build, &build->stored_graph, reading.image, NULL);
    server_task_destroy(task);
}

static void
prepare_input(Build *build, const GraphState *state, const StoredImage *previous)
{
    const IndexDef *index = definition_index(build->def, build->method);

    if (index == NULL)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
                errmsg("index \"%s\" of graph \"%s\" has been dropped", build->method->name,
                       build->def->name));
    build->input = options_parse(index);
    build->input.graph = mapping_graph(build->def, &build->stored_graph);
    options_check_objection(build->def, build->method, &build->input);
    build->task = create_task(build);

    /* Whoever asks for a rebuild gets a whole one. */
    if (previous != NULL && method_is_customizable(build->method) && build->not_before == 0)
    {
        build->previous = previous->id;
        build->input.previous = mapping_index_of(state, previous);
    }

    if (method_needs_points(build->method, &build->input))
        build->input.points =
            coordinates_read(build->def, SCAN_FOR_IMAGE, build->input.graph, build->task);
}

void
build_prepare(Build *build)
{
    const GraphState *state;
    const StoredImage *graph;
    const StoredImage *index;

    definition_check_intact(build->def);
    mapping_release_unused();
    build->started_at = GetCurrentTimestamp();
    catalog_push_snapshot();
    state = state_load(build->def);
    graph = state_image(state, NULL);
    if (state_is_current(state, graph) && graph->read_at >= build->not_before)
        build->stored_graph = *graph;
    else
        store_graph(build, state);
    PopActiveSnapshot();

    catalog_push_snapshot();
    state = state_load(build->def);
    index = state_image(state, build->method);
    build->index_is_needed =
        build->method != NULL && (index == NULL || index->epoch < build->stored_graph.epoch);
    if (build->index_is_needed)
        prepare_input(build, state, index);
    PopActiveSnapshot();
}

void
build_compute(Build *build)
{
    if (!build->index_is_needed)
        return;
    method_build(build->method, &build->task->task, &build->input, &build->index);
    server_task_check(build->task, build->def->name);
}

static bool
has_same_topology(const Build *build, const StoredImage *other)
{
    size_t size = image_tail_size(build->index, build->method->topology_arrays);
    Image old;

    if (other == NULL || build->input.previous == NULL || other->topology_size != size ||
        memcmp(&other->id, &build->previous, UUID_LEN) != 0)
        return false;
    old = mapping_bytes(build->input.previous);
    return memcmp(old.bytes + old.size - size, build->index.bytes + build->index.size - size,
                  size) == 0;
}

bool
build_publish(Build *build)
{
    const GraphState *state;
    const StoredImage *rival;
    const StoredImage *graph;

    if (!build->index_is_needed)
        return true;

    catalog_push_snapshot();
    state = state_load(build->def);
    rival = state_image(state, build->method);
    graph = state_image_by_id(state, &build->stored_graph.id);
    if (graph != NULL && (rival == NULL || rival->epoch < graph->epoch))
    {
        StoredImage stored = *graph;

        stored.method = build->method;
        images_delete_index(build->def->id, build->method);
        store_image(build, &stored, build->index, has_same_topology(build, rival) ? rival : NULL);
    }
    PopActiveSnapshot();

    server_task_destroy(build->task);
    return graph != NULL;
}

void
build_in_place(const GraphDef *def, const Method *method, TimestampTz not_before)
{
    Build build = {.def = def, .method = method, .not_before = not_before};

    definition_check_intact(def);
    catalog_push_snapshot();
    if (flight_is_visible(def->id, watch_members(def)))
        ereport(ERROR, errcode(ERRCODE_OBJECT_IN_USE),
                errmsg("cannot build for graph \"%s\" during a statement that writes its table",
                       def->name));
    PopActiveSnapshot();

    watch_lock_members(def, AccessShareLock, true);
    if (watch_inspect_present(def).state == WATCH_REPAIRABLE)
        watch_repair(def, true);

    images_lock(def);
    build_prepare(&build);
    build_compute(&build);
    build_publish(&build);
}
