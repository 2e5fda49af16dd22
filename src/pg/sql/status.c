/*
 * The functions behind the views.
 */
#include "pg/compat.h"

#include "utils/builtins.h"

#include "pg/catalog/rights.h"
#include "pg/jobs/agenda.h"
#include "pg/jobs/launcher.h"
#include "pg/results/result.h"
#include "pg/sql/arguments.h"

/* The graph of the first argument, if the user may read it. */
static const GraphDef *
readable_graph(FunctionCallInfo fcinfo)
{
    const GraphDef *def = definition_by_id(PG_GETARG_INT32(0));

    launcher_resume();
    return def != NULL && rights_may_read(def) ? def : NULL;
}

PG_FUNCTION_INFO_V1(byway_ref_table);
PGDLLEXPORT Datum
byway_ref_table(PG_FUNCTION_ARGS)
{
    if (!OidIsValid(ref_table(PG_GETARG_DATUM(0))))
        PG_RETURN_NULL();
    PG_RETURN_OID(ref_table(PG_GETARG_DATUM(0)));
}

PG_FUNCTION_INFO_V1(byway_graph_status);
PGDLLEXPORT Datum
byway_graph_status(PG_FUNCTION_ARGS)
{
    ResultSet result = result_begin(fcinfo);
    const GraphDef *def = readable_graph(fcinfo);

    if (def != NULL)
    {
        const GraphState *state = state_load(def);
        Datum row[] = {
            ObjectIdGetDatum(def->table),
            BoolGetDatum(state->watch.state == WATCH_COMPLETE && !state->watch.is_partial),
            BoolGetDatum(state_is_open_to_user(state))};
        bool nulls[lengthof(row)] = {!OidIsValid(def->table)};

        result_add_row(result, row, nulls);
    }
    return (Datum) 0;
}

static const char *
index_state(const Target *target)
{
    if (target->is_current)
        return "ready";
    if (target_has_failed(target))
        return "failed";
    return target->image != NULL ? "stale" : "pending";
}

PG_FUNCTION_INFO_V1(byway_index_status);
PGDLLEXPORT Datum
byway_index_status(PG_FUNCTION_ARGS)
{
    ResultSet result = result_begin(fcinfo);
    const GraphDef *def = readable_graph(fcinfo);
    const Agenda *agenda = def != NULL ? agenda_load(def) : NULL;
    List *targets = agenda != NULL ? agenda->targets : NIL;
    ListCell *cell;

    foreach (cell, targets)
    {
        const Target *target = lfirst(cell);
        const StoredImage *image = state_is_open_to_user(agenda->state) ? target->image : NULL;
        Datum row[] = {CStringGetTextDatum(catalog_method_name(target->method)),
                       CStringGetTextDatum(index_state(target)),
                       image != NULL ? UUIDPGetDatum(&image->id) : 0};
        bool nulls[lengthof(row)] = {[2] = image == NULL};

        if (target->method != NULL)
            result_add_row(result, row, nulls);
    }
    return (Datum) 0;
}
