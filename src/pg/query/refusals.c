#include "pg/compat.h"

#include "utils/builtins.h"

#include "pg/jobs/agenda.h"
#include "pg/query/refusals.h"

void
refuse_missing_index(const GraphDef *def, const Method *method)
{
    const char *graph = quote_literal_cstr(def->name);
    const Target *target = agenda_target(agenda_load(def), method);

    if (target == NULL)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
                errmsg("graph \"%s\" has no index \"%s\"", def->name, method->name),
                errhint("Build one with byway.create_index(%s, '%s').", graph, method->name));
    if (target_has_failed(target))
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("index \"%s\" of graph \"%s\" is not built", method->name, def->name),
                errdetail("Its job failed or was cancelled; see byway.jobs."),
                errhint("Try again with byway.reindex(%s).", graph));
    ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
            errmsg("index \"%s\" of graph \"%s\" is not built yet", method->name, def->name),
            errhint("Call byway.wait(%s), or use method \"auto\".", graph));
}

static int
explain_staleness(const GraphState *state)
{
    const GraphDef *def = state->def;
    const char *graph = quote_literal_cstr(def->name);
    const char *cure = def->auto_refresh ? "wait" : "reindex";

    if (state->watch.state == WATCH_BLIND)
    {
        errdetail("Changes to the table are not being tracked.");
        return errhint("Look for disabled triggers, unlogged tables, and functions in a view that "
                       "are not IMMUTABLE.");
    }
    errdetail("The table has changed since the index was built.");
    if (def->when_stale == WHEN_STALE_EXACT)
        return errhint("Call byway.%s(%s), or use method \"auto\".", cure, graph);
    return errhint("Call byway.%s(%s), or byway.alter_graph(%s, when_stale => 'exact').", cure,
                   graph, graph);
}

void
refuse_stale_index(const GraphState *state, const StoredImage *index)
{
    ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
            errmsg("index \"%s\" of graph \"%s\" is stale", index->method->name, state->def->name),
            explain_staleness(state));
}
