/*
 * A publication FOR ALL TABLES has byway's own tables too.  On a subscriber their rows would be
 * taken for those of the graphs that have the same numbers there, so a trigger skips them.
 */
#include "pg/compat.h"

#include "commands/trigger.h"
#include "replication/logicalworker.h"

/* A restore may run in the role of a replica too, and its rows are wanted. */
PG_FUNCTION_INFO_V1(byway_ignore_publisher);
PGDLLEXPORT Datum
byway_ignore_publisher(PG_FUNCTION_ARGS)
{
    const TriggerData *data = (TriggerData *) fcinfo->context;

    if (!CALLED_AS_TRIGGER(fcinfo) || !TRIGGER_FIRED_BEFORE(data->tg_event) ||
        !TRIGGER_FIRED_FOR_ROW(data->tg_event))
        ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
                errmsg("byway._ignore_publisher() must be called by a trigger before a row"));

    if (IsLogicalWorker())
        return PointerGetDatum(NULL);
    return PointerGetDatum(TRIGGER_FIRED_BY_UPDATE(data->tg_event) ? data->tg_newtuple
                                                                   : data->tg_trigtuple);
}
