/*
 * The trigger function: refuses rows that the graph could not hold, and logs the others.
 */
#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "commands/trigger.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/changes/triggers.h"
#include "pg/changes/unlogged.h"
#include "pg/changes/writer.h"
#include "pg/edges/columns.h"
#include "pg/edges/line_row.h"
#include "pg/edges/rule_row.h"

/* What one trigger remembers between rows */
typedef struct TriggerState
{
    const GraphDef *def; /* NULL if the trigger serves no graph */

    /* Not so under a view, nor in a foreign partition, whose rows only the writer may get to see */
    bool has_edges;
    RowFormat format;
} TriggerState;

/* Anybody can put this function on a table, and a restore brings triggers without graphs. */
static bool
serves_graph(const TriggerData *data, const GraphDef *def)
{
    return (definition_is_lines(def) ? columns_give_lines(def) : definition_is_intact(def)) &&
           watch_has_member(def, RelationGetRelid(data->tg_relation));
}

static TriggerState *
create_state(const TriggerData *data)
{
    TriggerState *state = palloc0(sizeof(TriggerState));
    const Trigger *trigger = data->tg_trigger;
    const GraphDef *graph = NULL;
    const GraphDef *def = NULL;

    /* The graph may be younger than this transaction's snapshot. */
    PushActiveSnapshot(GetLatestSnapshot());
    if (trigger->tgnargs >= 1)
        graph = definition_by_id(pg_strtoint32(trigger->tgargs[0]));
    PopActiveSnapshot();

    for_each_watched(part, graph) def = triggers_is_own_name(part, trigger->tgname) ? part : def;
    if (def != NULL && serves_graph(data, def))
    {
        state->def = def;
        state->has_edges = get_rel_relkind(def->table) != RELKIND_VIEW &&
                           data->tg_relation->rd_rel->relkind != RELKIND_FOREIGN_TABLE;
    }
    if (state->has_edges)
        row_format_init_stored(&state->format, def, RelationGetDescr(data->tg_relation));
    return state;
}

static TriggerState *
trigger_state(FunctionCallInfo fcinfo)
{
    FmgrInfo *function = fcinfo->flinfo;

    if (function->fn_extra == NULL)
    {
        MemoryContext caller_context = MemoryContextSwitchTo(function->fn_mcxt);

        function->fn_extra = create_state((TriggerData *) fcinfo->context);
        MemoryContextSwitchTo(caller_context);
    }
    return function->fn_extra;
}

/* The command that wrote the row.  Other triggers may have run later ones since. */
static CommandId
writing_command(const TriggerData *data)
{
    HeapTupleHeader row = TRIGGER_FIRED_FOR_ROW(data->tg_event) ? data->tg_trigtuple->t_data : NULL;
    bool is_new = TRIGGER_FIRED_BY_INSERT(data->tg_event);

    if (row == NULL || !TransactionIdIsCurrentTransactionId(
                           is_new ? HeapTupleHeaderGetXmin(row) : HeapTupleHeaderGetUpdateXid(row)))
        return GetCurrentCommandId(true);
    return is_new ? HeapTupleHeaderGetCmin(row) : HeapTupleHeaderGetCmax(row);
}

/*
 * Adds a row that has come, or with `sign` -1 gone.  A bad one that comes is an error.  One that
 * got in while the triggers were off must be allowed to go, and then this is false.
 */
static bool
add_row(const RowFormat *format, TupleTableSlot *row, int sign, RowRules *rules, RowChange *change)
{
    Change *edge = &change->edges[change->edge_count];
    RowKind kind;

    rules->count = 0;
    if (format->def->is_rules)
        kind = sign < 0                            ? rule_row_examine(format, row, rules)
               : rule_row_read(format, row, rules) ? ROW_EDGE
                                                   : ROW_LEFT_OUT;
    else
        kind = sign < 0                                ? row_examine(format, row, &edge->edge)
               : row_to_edge(format, row, &edge->edge) ? ROW_EDGE
                                                       : ROW_LEFT_OUT;
    if (kind == ROW_EDGE && !format->def->is_rules)
    {
        edge->sign = sign;
        change->edge_count++;
        rule_row_line(format, row, &edge->edge, rules);
    }
    for (int i = 0; i < rules->count; i++)
    {
        rules->rules[i].sign = (int8) sign;
        change->rules[change->rule_count] = rules->rules[i];
        change->paths[change->rule_count++] = rules->path;
    }
    return kind != ROW_BAD;
}

/* The row that has come is read last, since only one line lasts at a time. */
static void
log_lines(const TriggerState *state, const TriggerData *data, CommandId command, bool is_known)
{
    TriggerEvent event = data->tg_event;
    RowKind kinds[] = {ROW_LEFT_OUT, ROW_LEFT_OUT};
    LineRow rows[2];
    RowChange change = {0};

    if (writer_is_covered(state->def, command))
        return;
    if (is_known && !TRIGGER_FIRED_BY_INSERT(event))
        kinds[0] = line_row_examine(&state->format, data->tg_trigslot, &rows[0], &change.line);
    if (is_known && !TRIGGER_FIRED_BY_DELETE(event))
        kinds[1] = line_row_examine(
            &state->format, TRIGGER_FIRED_BY_UPDATE(event) ? data->tg_newslot : data->tg_trigslot,
            &rows[1], &change.line);
    change.gone = kinds[0] == ROW_EDGE ? &rows[0] : NULL;
    change.come = kinds[1] == ROW_EDGE ? &rows[1] : NULL;
    change.line.count = change.come != NULL ? change.line.count : 0;
    is_known &= kinds[0] != ROW_BAD && kinds[1] != ROW_BAD;
    writer_log(state->def, command, RelationGetRelid(data->tg_relation), is_known ? &change : NULL);
}

static void
log_change(const TriggerState *state, const TriggerData *data)
{
    TriggerEvent event = data->tg_event;
    CommandId command = writing_command(data);
    bool is_known = state->has_edges && TRIGGER_FIRED_FOR_ROW(event);
    RowChange change = {0};
    RowRules rules[2];

    /*
     * A query within this statement may have moved on to a new command, and kept what it found.
     * Marking that command as used gives the next query another.
     */
    (void) GetCurrentCommandId(true);

    if (definition_is_lines(state->def))
    {
        log_lines(state, data, command, is_known);
        return;
    }
    if (is_known && !TRIGGER_FIRED_BY_DELETE(event))
        add_row(&state->format,
                TRIGGER_FIRED_BY_UPDATE(event) ? data->tg_newslot : data->tg_trigslot, 1, &rules[0],
                &change);
    if (writer_is_covered(state->def, command))
        return;
    if (is_known && !TRIGGER_FIRED_BY_INSERT(event))
        is_known = add_row(&state->format, data->tg_trigslot, -1, &rules[1], &change);
    writer_log(state->def, command, RelationGetRelid(data->tg_relation), is_known ? &change : NULL);
}

PG_FUNCTION_INFO_V1(byway_log_change);
PGDLLEXPORT Datum
byway_log_change(PG_FUNCTION_ARGS)
{
    const TriggerData *data = (TriggerData *) fcinfo->context;
    TriggerState *state;

    if (!CALLED_AS_TRIGGER(fcinfo) ||
        (!TRIGGER_FIRED_AFTER(data->tg_event) && TRIGGER_FIRED_FOR_ROW(data->tg_event)))
        ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
                errmsg("byway._log_change() must be called by one of a graph's triggers"));

    state = trigger_state(fcinfo);
    if (state->def != NULL && TRIGGER_FIRED_AFTER(data->tg_event))
        log_change(state, data);
    else if (state->def != NULL)
        unlogged_writes_note_statement(state->def);
    return PointerGetDatum(NULL);
}
