/*
 * byway.verify(): checks what is stored for a graph, and returns the problems as rows.
 */
#include "pg/compat.h"

#include "utils/builtins.h"
#include "utils/float.h"

#include "engine/audit.h"
#include "pg/catalog/rights.h"
#include "pg/changes/flight.h"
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

static void
append_chunk(const char *bytes, size_t size, void *argument)
{
    Image *image = argument;

    memcpy(image->bytes + image->size, bytes, size);
    image->size += size;
}

/* Reads the image from its table, not from the cache.  It has no bytes if it is unsound. */
static Image
load_image(const Verification *verification, const StoredImage *stored, const Graph *graph,
           void *view)
{
    const GraphDef *def = verification->state->def;
    Image image = {task_alloc(&verification->task->task, stored->size, 1), 0};
    const char *problem;

    server_task_check(verification->task, def->name);
    if (!images_read(stored, append_chunk, &image))
        image.size = 0;
    problem = mapping_examine(stored, image, graph, view);
    if (problem != NULL)
    {
        add_problem(verification, stored, problem);
        return (Image){NULL, 0};
    }

    if (!image_same_content(image, mapping_bytes(graph != NULL ? mapping_index(def, stored, graph)
                                                               : mapping_graph(def, stored))))
        add_problem(verification, stored, "The cache file differs from the stored image.");
    return image;
}

static void
verify_index(const Verification *verification, const StoredImage *stored, const Graph *graph)
{
    void *view = palloc(stored->method->view_size);
    Image image = load_image(verification, stored, graph, view);
    Task *task = &verification->task->task;
    Fault fault;

    if (image.bytes != NULL &&
        audit_find_fault(task, stored->method, view, graph, verification->samples, &fault))
        add_problem(verification, stored,
                    psprintf("From vertex %lld to %lld the index finds %s, and the cost is %s.",
                             (long long) graph->vertex_ids[fault.start],
                             (long long) graph->vertex_ids[fault.end],
                             fault.route_is_broken
                                 ? "a broken route"
                                 : psprintf("cost %s", float8out_internal(fault.found)),
                             float8out_internal(fault.expected)));
    server_task_check(verification->task, verification->state->def->name);
    task_free(task, image.bytes);
}

static void
verify_epoch(const Verification *verification, const StoredImage *stored)
{
    const GraphState *state = verification->state;
    Graph graph;
    Image image = load_image(verification, stored, NULL, &graph);
    Reading reading;
    ListCell *cell;

    if (image.bytes == NULL)
        return;

    if (state_is_current(state, stored) && !state->watch.is_partial &&
        !flight_is_visible(state->def->id, state->watch.members) &&
        !watch_was_rewritten(state->def))
    {
        reader_read_graph(state->def, SCAN_FOR_IMAGE, verification->task, &reading);
        if (!image_same_content(image, reading.image))
            add_problem(verification, stored, "The stored graph differs from the table.");
        task_free(&verification->task->task, reading.image.bytes);
    }

    foreach (cell, state->images)
    {
        const StoredImage *index = lfirst(cell);

        if (index->usable && index->method != NULL && index->epoch == stored->epoch)
            verify_index(verification, index, &graph);
    }
}

PG_FUNCTION_INFO_V1(byway_verify);
PGDLLEXPORT Datum
byway_verify(PG_FUNCTION_ARGS)
{
    const GraphDef *def = definition_by_name(argument_string(fcinfo, 0), false);
    Verification verification = {.result = result_begin(fcinfo),
                                 .samples = DatumGetInt32(argument_required(fcinfo, 1))};
    ListCell *cell;

    rights_check_all_rows(def);
    definition_check_intact(def);
    if (verification.samples < 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("samples must not be negative"));

    launcher_resume();
    mapping_release_unused();
    verification.state = state_load(def);
    verification.task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    foreach (cell, verification.state->images)
    {
        const StoredImage *stored = lfirst(cell);

        if (stored->usable && stored->method == NULL)
            verify_epoch(&verification, stored);
        task_end(&verification.task->task);
    }
    server_task_destroy(verification.task);
    return (Datum) 0;
}
