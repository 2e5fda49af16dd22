#include "pg/compat.h"

#include "utils/timestamp.h"

#include "pg/jobs/pace.h"
#include "pg/settings.h"

/* A table that never rests is refreshed after this many delays. */
#define MAX_DELAYS 20

/* While queries suffer from a long backlog or a bulk change, refreshes store so much faster. */
#define URGENCY 10

/* The refreshes before these pay for what they stored, and for their time, with a pause. */
static TimestampTz
end_of_pause(const GraphState *state, const List *targets, int urgency)
{
    const StoredImage *graph = state_image(state, NULL);
    double rate = 1024.0 * settings_refresh_wal_rate * urgency / USECS_PER_SEC;
    double bytes = graph != NULL ? (double) graph->size : 0;
    TimestampTz last_end = 0;
    int64 busy = 0;
    ListCell *cell;

    foreach (cell, targets)
    {
        const Target *target = lfirst(cell);
        const Job *job = target->last_job;

        if (job == NULL || !job->automatic || job->started_at == 0)
            continue;
        last_end = Max(last_end, job->ended_at);
        busy += job->ended_at - job->started_at;
        if (target->image != NULL &&
            (target->image->is_lines ||
             (target->method != NULL && target->method->image.derive == NULL)))
            bytes += (double) stored_metric(target->image).size;
    }
    return rate > 0 && last_end != 0 ? last_end + Max(busy, (int64) (bytes / rate)) : 0;
}

bool
pace_allows(Pace *pace, const GraphState *state, const List *targets)
{
    TimestampTz now = GetCurrentTimestamp();
    int64 delay = (int64) settings_refresh_delay * 1000;
    const Target *first = linitial(targets);
    Backlog backlog = log_backlog(first->state->def->id, UNSEALED - 1);
    bool is_long = backlog_is_long(backlog);
    Lane lane = lane_of(first->method);

    if (pace->due_since == 0 || pace->changes != backlog.digest)
        pace->resting_since = now;
    if (pace->due_since == 0)
        pace->due_since = now;
    pace->changes = backlog.digest;

    if (lock_is_held(lane_hurry_lock(lane), state->def->id))
        return true;
    if (now < end_of_pause(state, targets, is_long || backlog.has_bulk ? URGENCY : 1))
        return false;
    return is_long || now - pace->resting_since >= delay ||
           now - pace->due_since >= MAX_DELAYS * delay;
}
