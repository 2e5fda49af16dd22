#include "pg/compat.h"

#include "access/xact.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/options.h"
#include "pg/changes/unlogged.h"
#include "pg/changes/writer.h"
#include "pg/edges/build_input.h"
#include "pg/edges/columns.h"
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

    reader_read(def, SCAN_FOR_IMAGE, task, &reading);
    return reading;
}

/*
 * Rows that were committed after an old snapshot, but before the triggers were there to log them,
 * would be in neither the image nor the log, and a table that has been rewritten since looks empty.
 * Only looking can tell.
 */
static void
check_nothing_missed(const Build *build, Image image)
{
    const GraphDef *def = build->def;
    ServerTask *task = create_task(build);
    Image latest;

    PushActiveSnapshot(GetLatestSnapshot());
    latest = read_as_owner(def, task).image;
    PopActiveSnapshot();
    if (!image_same_pair(image_split(latest), image_split(image)))
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("could not serialize access due to concurrent update"),
                errdetail("The table of graph \"%s\" has changed since this transaction began.",
                          def->name));
    server_task_destroy(task);
}

static void
store_images(const Build *build, StoredImage *stored, ImagePair images, const StoredImage *kin)
{
    images_insert(build->def->id, stored, images, kin, build->started_at);
    images_prune(build->def->id);
    cache_file_sweep();
    if (kin == NULL && images.topology.size > 0)
        cache_file_prime(&stored->topology.id, images.topology);
    cache_file_prime(&stored->id, images.metric);
}

/* Takes over from the last stored graph whatever is the same, unless a rebuild was asked for. */
static void
store_reading(Build *build, const GraphState *state, ImagePair images)
{
    const StoredImage *last = build->not_before == 0 ? state_image(state, NULL) : NULL;
    StoredImage *stored = &build->stored_graph;
    ImagePair old = {0};

    if (last != NULL && last->topology.size == images.topology.size)
        old = mapping_images(build->def, last, NULL);
    if (last == NULL || !image_same_content(old.topology, images.topology))
        store_images(build, stored, images, NULL);
    else if (!image_same_content(old.metric, images.metric))
        store_images(build, stored, images, last);
    else
    {
        /* After VACUUM FULL, say, or a change that was undone, the images only need a new date. */
        stored->id = last->id;
        stored->size = last->size;
        stored->topology = last->topology;
        images_redate(build->def->id, last->epoch, stored);
        images_prune(build->def->id);
    }
}

/* Starts a new epoch, under the snapshot of `state`. */
static void
store_graph(Build *build, const GraphState *state)
{
    const StoredImage *previous = state->images != NIL ? llast(state->images) : NULL;
    ServerTask *task = create_task(build);
    Reading reading = read_as_owner(build->def, task);
    bool is_signed = watch_still_holds(build->def, &state->watch);

    if (IsolationUsesXactSnapshot() &&
        (previous == NULL || !state_is_watched_since(state, previous) || !is_signed))
        check_nothing_missed(build, reading.image);

    build->stored_graph =
        (StoredImage){.epoch = previous != NULL ? previous->epoch + 1 : 1,
                      .signature = is_signed ? state->watch.signature : 0,
                      .read_at = IsolationUsesXactSnapshot() ? GetCurrentTransactionStartTimestamp()
                                                             : build->started_at,
                      .vertex_count = reading.vertex_count,
                      .edge_count = reading.edge_count,
                      .skipped_rows = reading.skipped_rows,
                      .skipped_turns = reading.skipped_turns};
    writer_start_afresh();

    /* Beside REINDEX CONCURRENTLY, version 1.0 could leave entries out of the log's index. */
    log_seal(build->def->id, build->stored_graph.epoch,
             previous != NULL && (previous->is_inherited || previous->signature == 0));

    store_reading(build, state, image_split(reading.image));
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
    build->task = create_task(build);

    /* Whoever asks for a rebuild gets a whole one. */
    if (previous != NULL && method_is_customizable(build->method) && build->not_before == 0)
    {
        const Graph *graph =
            mapping_graph(build->def, state_graph_of_epoch(state, previous->epoch));

        build->previous = previous->id;
        build->previous_topology = mapping_images(build->def, previous, graph).topology;
        build->input.previous = mapping_index(build->def, previous, graph);
    }

    build_input_complete(build->def, build->method, mapping_space(build->def, &build->stored_graph),
                         SCAN_FOR_IMAGE, build->task, &build->input);
}

/* Reads the table, unless what is stored will do. */
static void
renew_stored(Build *build)
{
    const GraphState *state;
    const StoredImage *stored;

    build->started_at = GetCurrentTimestamp();
    catalog_push_snapshot();
    state = state_load(build->def);
    stored = state_image(state, NULL);
    if (state_is_current(state, stored) && stored->read_at >= build->not_before)
        build->stored_graph = *stored;
    else
        store_graph(build, state);
    PopActiveSnapshot();
}

void
build_prepare(Build *build)
{
    const GraphState *state;
    const StoredImage *index;
    const GraphDef *present;

    /* Its turns may have been set while the caller waited for the locks. */
    catalog_push_snapshot();
    present = definition_by_id(build->def->id);
    build->def = present != NULL ? present : build->def;
    PopActiveSnapshot();
    definition_check_intact(build->def);
    cache_sweep();
    renew_stored(build);
    if (columns_give_lines(build->def->lines))
        renew_stored(&(Build){.def = build->def->lines,
                              .not_before = build->not_before,
                              .progress = build->progress});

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
    return other != NULL && build->input.previous != NULL &&
           memcmp(&other->id, &build->previous, UUID_LEN) == 0 &&
           image_same_content(build->previous_topology, image_split(build->index).topology);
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
        store_images(build, &stored, image_split(build->index),
                     has_same_topology(build, rival) ? rival : NULL);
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
    if (unlogged_writes_are_visible(def->id, members_of_all(def)))
        ereport(ERROR, errcode(ERRCODE_OBJECT_IN_USE),
                errmsg("cannot build for graph \"%s\" during a statement that writes its table",
                       def->name));
    PopActiveSnapshot();

    watch_lock_members(def, AccessShareLock, true);
    if (watch_inspect_present(def).state == WATCH_REPAIRABLE)
        watch_repair(def, true);
    if (columns_give_lines(def->lines) &&
        watch_inspect_present(def->lines).state == WATCH_REPAIRABLE)
        watch_repair(def->lines, true);

    images_lock(def);
    build_prepare(&build);
    build_compute(&build);
    build_publish(&build);
}
