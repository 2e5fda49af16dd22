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

#include "pg/changes/flight.h"
#include "pg/changes/triggers.h"
#include "pg/changes/writer.h"
#include "pg/edges/row.h"

/* What one trigger remembers between rows */
typedef struct TriggerState
{
    GraphDef *def;  /* NULL if the trigger serves no graph */
    bool has_edges; /* the rows are edges, and not just what a view makes some from */
    RowFormat format;
} TriggerState;

/* Anybody can put this function on a table, and a restore brings triggers without graphs. */
static bool
serves_graph(const TriggerData *data, const GraphDef *def)
{
    Oid table = RelationGetRelid(data->tg_relation);

    return triggers_is_own_name(def, data->tg_trigger->tgname) && definition_is_intact(def) &&
           (table == def->table || list_member_oid(watch_members(def), table));
}

static TriggerState *
create_state(const TriggerData *data)
{
    TriggerState *state = palloc0(sizeof(TriggerState));
    const Trigger *trigger = data->tg_trigger;
    GraphDef *def = NULL;

    /* The graph may be younger than this transaction's snapshot. */
    PushActiveSnapshot(GetLatestSnapshot());
    if (trigger->tgnargs >= 1)
        def = definition_by_id(pg_strtoint32(trigger->tgargs[0]));
    PopActiveSnapshot();

    if (def != NULL && serves_graph(data, def))
    {
        state->def = def;
        state->has_edges = get_rel_relkind(def->table) != RELKIND_VIEW;
    }
    if (state->has_edges)
        row_format_init(&state->format, def, RelationGetDescr(data->tg_relation));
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

static void
log_change(const TriggerState *state, const TriggerData *data)
{
    TriggerEvent event = data->tg_event;
    CommandId command = writing_command(data);
    bool is_known = state->has_edges && TRIGGER_FIRED_FOR_ROW(event);
    Change changes[2] = {{.sign = 1}};
    int count = 0;

    /*
     * A query within this statement may have moved on to a new command, and kept what it found.
     * Marking that command as used gives the next query another.
     */
    (void) GetCurrentCommandId(true);

    if (is_known && !TRIGGER_FIRED_BY_DELETE(event))
        count = row_to_edge(&state->format,
                            TRIGGER_FIRED_BY_UPDATE(event) ? data->tg_newslot : data->tg_trigslot,
                            &changes[0].edge);
    if (writer_is_covered(state->def, command))
        return;

    /* A bad row that got in while the triggers were off must be allowed to go. */
    if (is_known && !TRIGGER_FIRED_BY_INSERT(event))
    {
        RowKind kind = row_examine(&state->format, data->tg_trigslot, &changes[count].edge, NULL);

        changes[count].sign = -1;
        count += kind == ROW_EDGE;
        is_known = kind != ROW_BAD;
    }
    writer_log(state->def, command, is_known ? changes : NULL, count);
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
        flight_note_statement(state->def);
    return PointerGetDatum(NULL);
}
