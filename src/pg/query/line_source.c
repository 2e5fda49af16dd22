#include "pg/compat.h"

#include "utils/memutils.h"

#include "pg/catalog/rights.h"
#include "pg/changes/unlogged.h"
#include "pg/query/line_source.h"
#include "pg/query/live_graph.h"
#include "pg/query/private_graph.h"
#include "pg/store/mapping.h"

/* The costs that have been looked up, by hash */
typedef struct Namesakes
{
    MemoryContext context;
    uint32 count;
    uint32 room;
    RowCosts *items;
} Namesakes;

void
line_source_check(const GraphDef *def)
{
    if (def->lines == NULL)
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("graph \"%s\" has no geometry", def->name),
                errhint("Give create_graph() the argument geom."));
}

static GraphUse *
use_lines(GraphUse *use)
{
    const GraphDef *def = use->state->def->lines;
    MemoryContext caller_context;
    GraphUse *lines;

    line_source_check(use->state->def);
    definition_check_intact(def);
    for (ColumnRole role = COLUMN_GEOM; role <= LINE_COLUMN_SNAPPABLE; role++)
    {
        if (def->columns[role] != 0)
            rights_check_column(def, role);
    }
    rights_check_read(def);

    caller_context = MemoryContextSwitchTo(cache_context(use));
    lines = palloc0(sizeof(GraphUse));
    lines->state = state_load(def);
    lines->sees_all_rows = state_is_open_to_user(lines->state);
    lines->serial = use->serial;
    MemoryContextSwitchTo(caller_context);
    return lines;
}

static bool
has_unlogged_writes(const GraphUse *lines)
{
    return unlogged_writes_are_visible(lines->state->def->id, lines->state->watch.members);
}

/* NULL if the table has to be read. */
static const Lines *
shared_lines(const GraphUse *lines, bool may_be_current)
{
    const GraphState *state = lines->state;
    const StoredImage *stored = lines->sees_all_rows ? state_image(state, NULL) : NULL;
    const Lines *found = NULL;

    if (may_be_current && stored != NULL)
        found = state_is_current(state, stored) ? mapping_lines(state->def, stored)
                                                : live_graph_lines(lines, stored);
    if (found == NULL && stored != NULL && state->def->when_stale == WHEN_STALE_ALLOW)
        found = mapping_lines(state->def, stored);
    if (found != NULL)
        private_graph_discard(state->def->id);
    return found;
}

const Lines *
line_source_get(GraphUse *use)
{
    const Lines *lines = NULL;
    bool is_unlogged;

    if (use->lines_use == NULL)
        use->lines_use = use_lines(use);
    if ((is_unlogged = has_unlogged_writes(use->lines_use)))
        lines = shared_lines(use->lines_use, false);
    else if ((lines = use->lines) == NULL)
    {
        MemoryContext caller_context = MemoryContextSwitchTo(cache_context(use));

        lines = use->lines = shared_lines(use->lines_use, true);
        MemoryContextSwitchTo(caller_context);
    }
    if (lines == NULL)
        lines = &private_graph_get(use->lines_use, is_unlogged)->lines;

    if (lines->summary->other_srid != lines->frame->srid)
        ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
                errmsg("the lines of graph \"%s\" have more than one SRID", use->state->def->name),
                errdetail("Some have %lld, and some %lld.", (long long) lines->frame->srid,
                          (long long) lines->summary->other_srid),
                errhint("Bring them into one with ST_Transform() or ST_SetSRID()."));
    return lines;
}

void
line_source_recall_costs(const GraphUse *use, RoadMap *map)
{
    if (use->namesakes != NULL && !has_unlogged_writes(use->lines_use))
    {
        map->supplied = use->namesakes->items;
        map->supplied_count = use->namesakes->count;
    }
}

static void
add_costs(Namesakes *known, RowCosts costs)
{
    if (known->count == known->room)
    {
        RowCosts *items = MemoryContextAllocHuge(
            known->context, (known->room = 2 * known->room + 16) * sizeof(RowCosts));

        known->items =
            known->count > 0 ? memcpy(items, known->items, known->count * sizeof(RowCosts)) : items;
    }
    known->items[known->count++] = costs;
}

typedef struct Supplier
{
    const Lines *lines;
    Namesakes *known;
} Supplier;

/* Many rows may share an id and be no namesakes. */
static void
take_costs(RowKey key, RowCosts costs, void *argument)
{
    const Supplier *self = argument;
    RowCursor cursor = lines_with_key(self->lines, key);

    for (int count = 0; count < 2; count++)
    {
        if (!row_cursor_next(&cursor))
            return;
    }
    add_costs(self->known, costs);
}

static int
compare_costs(const void *left, const void *right)
{
    return COMPARE(((const RowCosts *) left)->hash, ((const RowCosts *) right)->hash);
}

/* Of rows that are the same but for their costs, each direction takes the cheapest. */
static void
merge_costs(Namesakes *known)
{
    RowCosts *items = known->items;
    uint32 count = 0;

    qsort(items, known->count, sizeof(RowCosts), compare_costs);
    for (uint32 i = 0; i < known->count; i++)
    {
        if (count == 0 || items[count - 1].hash != items[i].hash)
            items[count++] = items[i];
        for (Direction way = FORWARD; way <= BACKWARD; way++)
            items[count - 1].cost[way] = cost_min(items[count - 1].cost[way], items[i].cost[way]);
    }
    known->count = count;
}

/* A row that the table lacks, which takes outdated lines, is closed. */
void
line_source_supply_costs(GraphUse *use, ServerTask *task, RoadMap *map)
{
    bool will_last = private_graph_is_steady(use) && private_graph_is_steady(use->lines_use) &&
                     !has_unlogged_writes(use->lines_use);
    uint32 count = sort_distinct(map->wanted.items, map->wanted.count);
    int64_t *ids = palloc(count * sizeof(int64_t));
    Namesakes known = {.context = will_last ? cache_context(use) : CurrentMemoryContext};

    if (will_last && use->namesakes != NULL)
        known = *use->namesakes;
    for (uint32 i = 0; !will_last && i < map->supplied_count; i++)
        add_costs(&known, map->supplied[i]);
    for (uint32 i = 0; i < count; i++)
        ids[i] = lines_row(map->lines, map->wanted.items[i])->key.id;
    reader_read_costs(use->state->def, ids, (int) count, task, take_costs,
                      &(Supplier){map->lines, &known});
    for (uint32 i = 0; i < count; i++)
        add_costs(&known, (RowCosts){lines_row(map->lines, map->wanted.items[i])->hash,
                                     {INFINITE_COST, INFINITE_COST}});
    merge_costs(&known);

    if (will_last && use->namesakes == NULL)
        use->namesakes = MemoryContextAlloc(known.context, sizeof(Namesakes));
    if (will_last)
        *use->namesakes = known;
    map->supplied = known.items;
    map->supplied_count = known.count;
    map->wanted.count = 0;
}
