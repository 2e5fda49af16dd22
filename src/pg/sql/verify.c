/*
 * byway.verify(): checks what is stored for a graph, and returns the problems as rows.
 */
#include "pg/compat.h"

#include "utils/builtins.h"
#include "utils/float.h"

#include "engine/queries/audit.h"
#include "pg/catalog/rights.h"
#include "pg/changes/unlogged.h"
#include "pg/edges/columns.h"
#include "pg/edges/reader.h"
#include "pg/jobs/launcher.h"
#include "pg/results/result.h"
#include "pg/settings.h"
#include "pg/sql/arguments.h"
#include "pg/store/mapping.h"
#include "pg/store/state.h"

typedef struct Verification
{
    ResultSet result;
    const GraphState *state;
    int samples;
    ServerTask *task;
} Verification;

static void
add_problem(const Verification *verification, const StoredImage *stored, const char *problem)
{
    Datum row[] = {CStringGetTextDatum(catalog_method_name(stored->method)),
                   CStringGetTextDatum(problem)};
    bool nulls[] = {stored->method == NULL, false};

    result_add_row(verification->result, row, nulls);
}

/* Reads the images from their tables, not from the cache.  False if they are unsound. */
static bool
load_images(const Verification *verification, const StoredImage *stored, const Graph *graph,
            ImagePair *images, void *view)
{
    const GraphState *state = verification->state;
    const char *problem =
        mapping_load_afresh(state->def, stored, graph, verification->task, images, view);
    const Graph *mapped = NULL;

    if (problem != NULL)
    {
        add_problem(verification, stored, problem);
        return false;
    }

    if (graph != NULL)
        mapped = mapping_graph(state->def, state_graph_of_epoch(state, stored->epoch));
    if (!image_same_pair(*images, mapping_images(state->def, stored, mapped)))
        add_problem(verification, stored, "The cache file differs from the stored image.");
    return true;
}

static void
verify_index(const Verification *verification, const StoredImage *stored, const StateSpace *space)
{
    const Graph *graph = &space->states;
    void *view = palloc(stored->method->image.view_size);
    ImagePair images;
    Task *task = &verification->task->task;
    Fault fault;

    if (load_images(verification, stored, graph, &images, view) &&
        audit_find_fault(task, stored->method, view, space, verification->samples, &fault))
        add_problem(verification, stored,
                    psprintf("From vertex %lld to %lld the index finds %s, and the cost is %s.",
                             (long long) space->roads.vertex_ids[fault.start],
                             (long long) space->roads.vertex_ids[fault.end],
                             fault.route_is_broken
                                 ? "a broken route"
                                 : psprintf("cost %s", float8out_internal(fault.found)),
                             float8out_internal(fault.expected)));
    server_task_check(verification->task, verification->state->def->name);
    task_free(task, images.topology.bytes);
    task_free(task, images.metric.bytes);
}

static void
verify_epoch(const Verification *verification, const StoredImage *stored)
{
    const GraphState *state = verification->state;
    Contents contents;
    ImagePair images;
    Reading reading;
    ListCell *cell;

    if (!load_images(verification, stored, NULL, &images, &contents))
        return;

    if (state_is_current(state, stored) && !state->watch.is_partial &&
        !unlogged_writes_are_visible(state->def->id, state->watch.members) &&
        !watch_was_rewritten(state->def))
    {
        ServerTask *task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);

        reader_read(state->def, SCAN_FOR_IMAGE, task, &reading);
        if (!image_same_pair(images, image_split(reading.image)))
            add_problem(verification, stored,
                        stored->is_lines ? "The stored lines differ from the table."
                                         : "The stored graph differs from the table.");
        server_task_destroy(task);
    }

    foreach (cell, state->images)
    {
        const StoredImage *index = lfirst(cell);

        if (index->usable && index->method != NULL && index->epoch == stored->epoch)
            verify_index(verification, index, &contents.space);
    }
}

static void
verify_images(Verification *verification, const GraphDef *def)
{
    ListCell *cell;

    verification->state = state_load(def);
    foreach (cell, verification->state->images)
    {
        const StoredImage *stored = lfirst(cell);

        if (stored->usable && stored->method == NULL)
            verify_epoch(verification, stored);
        task_end(&verification->task->task);
    }
}

PG_FUNCTION_INFO_V1(byway_verify);
PGDLLEXPORT Datum
byway_verify(PG_FUNCTION_ARGS)
{
    const GraphDef *def = definition_by_name(argument_string(fcinfo, 0), false);
    Verification verification = {.result = result_begin(fcinfo),
                                 .samples = DatumGetInt32(argument_required(fcinfo, 1))};

    rights_check_all_rows(def);
    definition_check_intact(def);
    if (verification.samples < 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("samples must not be negative"));

    launcher_resume();
    cache_sweep();
    verification.task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    verify_images(&verification, def);
    if (columns_give_lines(def->lines) && rights_may_read_lines(def->lines) &&
        rights_sees_all_rows(def->lines))
        verify_images(&verification, def->lines);
    server_task_destroy(verification.task);
    return (Datum) 0;
}
