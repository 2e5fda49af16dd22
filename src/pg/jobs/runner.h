/*
 * Runs one job in a worker, and records how it ended.
 */
#ifndef BYWAY_RUNNER_H
#define BYWAY_RUNNER_H

#include "pg/jobs/queue.h"

/* Call it once the worker has its connection. */
extern void runner_init(void);

/* Is called outside a transaction, several times a second, and may run another job. */
typedef void (*Interlude)(void);

/*
 * Call outside a transaction.  The current memory context must last until it returns.  `interlude`
 * may be NULL, and must be for a job that is run from one.
 */
extern void runner_run(const GraphDef *def, const Job *job, Interlude interlude);

#endif
