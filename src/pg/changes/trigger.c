/*
 * The trigger function: refuses rows that the graph could not hold, and logs the others.
 */
#include "pg/compat.h"

#include "access/xact.h"
#include "commands/trigger.h"
#include "utils/builtins.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/changes/log.h"
#include "pg/changes/watch.h"
#include "pg/edges/row.h"
#include "pg/jobs/launcher.h"

/* A statement that changes more rows of a table than this logs only so many. */
#define MAX_ENTRIES_PER_STATEMENT 1000

/* What one trigger remembers between rows */
typedef struct TriggerState
{
    GraphDef *def; /* NULL if the trigger serves no graph */
    RowFormat format;

    /* Logical replication keeps this state across statements, so they have to be told apart. */
    CommandId command;
    int entries;
} TriggerState;

static TriggerState *
create_state(const TriggerData *data)
{
    TriggerState *state = palloc0(sizeof(TriggerState));
    const Trigger *trigger = data->tg_trigger;
    GraphDef *def = NULL;

    /* The graph may be younger than this transaction's snapshot. */
    PushActiveSnapshot(GetLatestSnapshot());
    if (trigger->tgnargs == 1)
        def = definition_by_id(pg_strtoint32(trigger->tgargs[0]));
    PopActiveSnapshot();

    /* Anybody can put this function on a table, and a restore brings triggers without graphs. */
    if (def != NULL &&
        watch_recognizes(def, RelationGetRelid(data->tg_relation), trigger->tgname) &&
        definition_is_intact(def))
    {
        state->def = def;
        row_format_init(&state->format, def, RelationGetDescr(data->tg_relation));
    }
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

static void
log_change(TriggerState *state)
{
    CommandId command = ActiveSnapshotSet() ? GetActiveSnapshot()->curcid : InvalidCommandId;

    if (command != state->command || command == InvalidCommandId)
    {
        state->command = command;
        state->entries = 0;
    }
    if (state->entries == MAX_ENTRIES_PER_STATEMENT)
        return;

    log_append(state->def->id);
    if (state->entries++ == 0 && state->def->auto_refresh)
        launcher_wake_at_commit(state->def->id);
}

PG_FUNCTION_INFO_V1(byway_log_change);
PGDLLEXPORT Datum
byway_log_change(PG_FUNCTION_ARGS)
{
    TriggerData *data = (TriggerData *) fcinfo->context;
    TriggerState *state;
    Edge edge;

    if (!CALLED_AS_TRIGGER(fcinfo) || !TRIGGER_FIRED_AFTER(data->tg_event))
        ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
                errmsg("byway._log_change() must be called by an AFTER trigger"));

    state = trigger_state(fcinfo);
    if (state->def == NULL)
        return PointerGetDatum(NULL);

    if (TRIGGER_FIRED_FOR_ROW(data->tg_event) && !TRIGGER_FIRED_BY_DELETE(data->tg_event))
        row_to_edge(&state->format,
                    TRIGGER_FIRED_BY_UPDATE(data->tg_event) ? data->tg_newslot : data->tg_trigslot,
                    &edge);
    log_change(state);
    return PointerGetDatum(NULL);
}
