/*
 * The loop that the guided searches share.
 */
#ifndef BYWAY_COURSE_H
#define BYWAY_COURSE_H

#include "engine/core/search.h"

/*
 * If the changes have cut the end off, the search would cover the whole graph.  A plain search from
 * the end notices that, and takes one step for so many.
 */
#define STEPS_PER_PROBE 8

/* The forward keys include the estimates, and the backward ones do not. */
static ALWAYS_INLINE bool
course_run(Search *search, ScanStep scan, const void *context)
{
    while (frontier_radius(&search->frontiers[FORWARD]) < search->cost &&
           search->frontiers[BACKWARD].queue_size > 0)
    {
        if (search->settled % STEPS_PER_PROBE == STEPS_PER_PROBE - 1)
            scan(context, search, BACKWARD, search_settle(search, BACKWARD));
        else
            scan(context, search, FORWARD, search_settle(search, FORWARD));

        /* Rounding can have a vertex settled many times, so there is no telling the progress. */
        if (!task_step(search->task, "searching", search->settled, UINT64_MAX))
            return false;
    }
    return true;
}

#endif
