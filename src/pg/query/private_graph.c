/*
 * A copy is kept for as long as it is known to be right.  If the table is watched, that is while
 * the same changes are pending against the same stored graph, across statements and transactions.
 * Otherwise it is for one statement, and where policies, settings or unlogged writes decide, for
 * one call.
 */
#include "pg/compat.h"

#include "access/xact.h"
#include "utils/snapmgr.h"

#include "pg/catalog/dependencies.h"
#include "pg/changes/writer.h"
#include "pg/edges/reader.h"
#include "pg/query/private_graph.h"
#include "pg/settings.h"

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
    Contents contents; /* first, so that it is the cache's value too */
    Version version;
    uint64 checked_for; /* the GraphUse that it was last found right for */
} Copy;

/* By the graph's id */
static CacheKind copies = {"private graph", .capacity = 4};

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

void
private_graph_discard(int32 graph)
{
    cache_retire(cache_peek(&copies, &graph, sizeof(graph)));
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
    reader_read(def, SCAN_FOR_USER, task, reading);
    PopActiveSnapshot();
    return !is_outdated;
}

bool
private_graph_is_steady(const GraphUse *use)
{
    for_each_table (part, use->state->def)
    {
        if (dependencies_of(part) != NULL && dependencies_of(part)->variation != NULL)
            return false;
    }
    return use->sees_all_rows;
}

const Contents *
private_graph_get(const GraphUse *use, bool has_unlogged_writes)
{
    const GraphDef *def = use->state->def;
    bool is_reusable = !has_unlogged_writes && private_graph_is_steady(use);
    Copy *copy = is_reusable ? cache_peek(&copies, &def->id, sizeof(def->id)) : NULL;
    Version version = {0};
    Reading reading;

    if (is_reusable && (copy == NULL || copy->checked_for != use->serial))
        version = version_of(use);
    if (copy != NULL && (copy->checked_for == use->serial ||
                         memcmp(&copy->version, &version, sizeof(Version)) == 0))
    {
        copy->checked_for = use->serial;
        cache_pin(copy, CurrentMemoryContext);
        return &copy->contents;
    }

    private_graph_discard(def->id);
    copy = cache_create(&copies, sizeof(Copy));
    is_reusable &=
        read_table(def, server_task_create(cache_context(copy), settings_build_memory(), NULL),
                   &reading) &&
        watch_still_holds(def, &use->state->watch);
    *copy = (Copy){reading.contents, version, use->serial};
    if (is_reusable)
        cache_publish(copy, &def->id, sizeof(def->id));
    return &copy->contents;
}
