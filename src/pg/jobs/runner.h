/*
 * Runs one job in a worker, and records how it ended.
 */
#ifndef BYWAY_RUNNER_H
#define BYWAY_RUNNER_H

#include "pg/jobs/queue.h"

/* Call outside a transaction.  The current memory context must last until it returns. */
extern void runner_run(const GraphDef *def, const Job *job);

#endif
