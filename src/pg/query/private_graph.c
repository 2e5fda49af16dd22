/*
 * A copy is kept for as long as it is known to be right.  If the table is watched, that is while
 * the same changes are pending against the same stored graph, across statements and transactions.
 * Otherwise it is for one statement, and where policies, settings or writes in flight decide, for
 * one call.
 */
#include "pg/compat.h"

#include "access/xact.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/catalog/lineage.h"
#include "pg/catalog/options.h"
#include "pg/changes/writer.h"
#include "pg/edges/reader.h"
#include "pg/query/private_graph.h"
#include "pg/settings.h"
#include "pg/store/mapping.h"

#define MAX_COPIES 4

/* Has no padding, so that it can be compared as bytes. */
typedef struct Version
{
    pg_uuid_t stored_graph;
    int64 epoch;
    uint64 signature;
    uint64 changes;
    uint64 hidden_changes;
    uint64 statement;
} Version;

typedef struct Copy
{
    ServerTask *task; /* NULL if the slot is free */
    int32 graph_id;
    bool reusable;
    Version version;
    uint64 checked_for; /* the GraphUse that it was last found right for */
    uint64 serial;
    Graph graph;
    const Method *method; /* of its index, if it has one */
    const void *view;
} Copy;

static Copy copies[MAX_COPIES];
static int next_victim;
static uint64 last_serial;

static Version
version_of(const GraphUse *use)
{
    const GraphState *state = use->state;
    const StoredImage *newest = state->images != NIL ? llast(state->images) : NULL;
    Version version = {.signature = state->watch.signature};

    if (state->watch.state != WATCH_COMPLETE)
    {
        version.statement = use->serial;
        return version;
    }
    if (newest != NULL)
    {
        version.stored_graph = newest->id;
        version.epoch = newest->epoch;
    }
    version.changes = log_backlog(state->def->id, version.epoch).digest;
    version.hidden_changes = writer_hidden_version();
    return version;
}

static Copy *
find_copy(int32 graph)
{
    for (Copy *copy = copies; copy < copies + MAX_COPIES; copy++)
    {
        if (copy->task != NULL && copy->graph_id == graph)
            return copy;
    }
    return NULL;
}

static void
discard(Copy *copy)
{
    if (copy != NULL && copy->task != NULL)
    {
        server_task_destroy(copy->task);
        copy->task = NULL;
    }
}

void
private_graph_discard(int32 graph)
{
    discard(find_copy(graph));
}

static Copy *
vacant_copy(void)
{
    for (Copy *copy = copies; copy < copies + MAX_COPIES; copy++)
    {
        if (copy->task == NULL)
            return copy;
    }
    next_victim = (next_victim + 1) % MAX_COPIES;
    discard(&copies[next_victim]);
    return &copies[next_victim];
}

/*
 * A plain query that waits for a table's lock takes its snapshot afterwards, so in READ COMMITTED
 * it never finds a reloaded table empty.  To do as well, this may read under a later snapshot, and
 * then returns false.
 */
static bool
read_table(const GraphDef *def, ServerTask *task, Reading *reading)
{
    bool is_outdated = !IsolationUsesXactSnapshot() && watch_was_rewritten(def);

    if (is_outdated && IsInParallelMode())
        ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
                errmsg("the table of graph \"%s\" was rewritten during the query", def->name));

    PushActiveSnapshot(is_outdated ? GetLatestSnapshot() : GetActiveSnapshot());
    reader_read_graph(def, SCAN_FOR_USER, task, reading);
    PopActiveSnapshot();
    return !is_outdated;
}

const Graph *
private_graph_get(const GraphUse *use, bool write_in_flight)
{
    GraphDef def = *use->state->def;
    const Lineage *lineage = lineage_of(&def);
    bool may_vary = !use->sees_all_rows || (lineage != NULL && lineage->variation != NULL);
    Copy fresh = {.graph_id = def.id, .reusable = !may_vary && !write_in_flight};
    Copy *copy = find_copy(def.id);
    Reading reading;

    if (fresh.reusable)
    {
        if (copy != NULL && copy->reusable && copy->checked_for == use->serial)
            return &copy->graph;
        fresh.version = version_of(use);
        fresh.checked_for = use->serial;
        if (copy != NULL && copy->reusable &&
            memcmp(&copy->version, &fresh.version, sizeof(Version)) == 0)
        {
            copy->checked_for = use->serial;
            return &copy->graph;
        }
    }
    discard(copy);

    /* The task goes with the caller's memory unless the reading succeeds. */
    def.name = pstrdup(def.name);
    fresh.task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    fresh.reusable &= read_table(&def, fresh.task, &reading);
    MemoryContextSetParent(fresh.task->context, TopMemoryContext);
    fresh.graph = reading.graph;
    fresh.serial = --last_serial;

    private_graph_discard(def.id);
    copy = vacant_copy();
    *copy = fresh;
    return &copy->graph;
}

uint64
private_graph_serial(int32 graph)
{
    return find_copy(graph)->serial;
}

const void *
private_graph_index(const GraphState *state, const StoredImage *index)
{
    const Method *method = index->method;
    Copy *copy = find_copy(state->def->id);
    ServerTask *task;
    BuildInput input;

    if (copy->method == method)
        return copy->view;

    input = options_parse(definition_index(state->def, method));
    input.graph = &copy->graph;
    input.previous = mapping_index_of(state, index);
    task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    copy->view = server_task_build_view(task, method, &input, state->def->name);
    MemoryContextSetParent(task->context, copy->task->context);
    copy->method = method;
    return copy->view;
}
