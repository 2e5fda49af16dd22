/*
 * When a refresh may start.
 *
 * It waits until the table has been at rest for byway.refresh_delay, so that a burst of writes
 * causes one rebuild and not one for each write.  And it keeps its distance from the last refresh,
 * so that a steady stream of writes cannot flood the WAL or keep a processor busy.
 */
#ifndef BYWAY_PACE_H
#define BYWAY_PACE_H

#include "pg/jobs/agenda.h"

/* What a worker remembers while it puts refreshes off.  Zero it when there are none to put off. */
typedef struct Pace
{
    TimestampTz due_since;
    TimestampTz resting_since;
    uint64 changes;
} Pace;

/* Is it time to refresh these targets, which are due?  Ask again and again, under new snapshots. */
extern bool pace_allows(Pace *pace, const GraphState *state, const List *targets);

#endif
