#include "pg/compat.h"

#include "pg/edges/columns.h"
#include "pg/jobs/agenda.h"

/*
 * A job that failed or was cancelled is not tried again until the table changes.  One that kept
 * crashing the server is not tried again until somebody asks.  What failed under version 1.0 gets
 * another chance.
 */
static bool
is_held_back(const GraphState *state, const Target *target)
{
    const Job *last_job = target->last_job;
    uint64 changes;

    if (last_job == NULL || last_job->state == JOB_DONE ||
        signature_is_from_1_0(last_job->signature))
        return false;
    if (last_job->error_code == ERRCODE_CRASH_SHUTDOWN &&
        (target->image == NULL || target->image->read_at < last_job->ended_at))
        return true;
    if (last_job->signature != state->watch.signature)
        return false;
    changes = log_backlog(state->def->id, 0).digest;
    return changes == last_job->changes || changes == 0;
}

/* An upgrade is made good whether or not refreshes are automatic. */
static bool
wants_refresh(const GraphState *state, const Target *target)
{
    return state->def->auto_refresh || (target->image != NULL && target->image->is_inherited);
}

/* `state` is the graph's, or that of its lines. */
static Target *
load_target(const Agenda *agenda, const GraphState *state, const Method *method, List *jobs)
{
    Target *target = palloc0(sizeof(Target));
    ListCell *cell;

    target->state = state;
    target->method = method;
    target->image = state_image(state, method);
    target->is_current = state_is_current(state, target->image);
    foreach (cell, jobs)
    {
        const Job *job = lfirst(cell);

        if (job->method == method && job_has_ended(job))
            target->last_job = job;
        else if (job->method == method && target->open_job == NULL)
            target->open_job = job;
    }

    target->is_due = !target->is_current &&
                     (target->image == NULL ||
                      (wants_refresh(state, target) && state->watch.state == WATCH_COMPLETE)) &&
                     target->open_job == NULL && !is_held_back(agenda->state, target);
    return target;
}

static bool
needs_repair(const Agenda *agenda, const Target *target)
{
    return target->state->watch.state == WATCH_REPAIRABLE &&
           (wants_refresh(target->state, target) || !agenda_is_empty(agenda));
}

Agenda *
agenda_load(const GraphDef *def)
{
    Agenda *agenda = palloc0(sizeof(Agenda));
    List *indexes = definition_indexes(def);
    List *jobs = queue_list(def->id);
    ListCell *cell;

    agenda->state = state_load(def);
    foreach (cell, indexes)
    {
        const Method *method = ((IndexDef *) lfirst(cell))->method;

        agenda->targets =
            lappend(agenda->targets, load_target(agenda, agenda->state, method, jobs));
    }
    agenda->stored_graph = load_target(agenda, agenda->state, NULL, jobs);
    if (indexes == NIL)
        agenda->targets = list_make1(agenda->stored_graph);
    if (columns_give_lines(def->lines) && definition_is_intact(def))
    {
        agenda->lines = load_target(agenda, state_load(def->lines), NULL, jobs);
        agenda->targets = lappend(agenda->targets, agenda->lines);
    }

    foreach (cell, agenda->targets)
        agenda->any_due |= ((Target *) lfirst(cell))->is_due;
    foreach (cell, jobs)
    {
        if (!job_has_ended(lfirst(cell)))
            agenda->open_jobs = lappend(agenda->open_jobs, lfirst(cell));
    }
    if (needs_repair(agenda, agenda->stored_graph))
        agenda->needs_repair = def;
    else if (agenda->lines != NULL && needs_repair(agenda, agenda->lines))
        agenda->needs_repair = def->lines;
    return agenda;
}

const Target *
agenda_target(const Agenda *agenda, const Method *method)
{
    ListCell *cell;

    foreach (cell, agenda->targets)
    {
        if (((Target *) lfirst(cell))->method == method)
            return lfirst(cell);
    }
    return NULL;
}

bool
target_has_failed(const Target *target)
{
    const Job *job = target->last_job;

    if (target->is_current || target->is_due || target->open_job != NULL || job == NULL)
        return false;
    return job->state == JOB_FAILED || (job->state == JOB_CANCELLED && target->image == NULL);
}
