/*
 * Keeps all workers together within byway.total_build_memory.
 *
 * That is cut into equal shares, each of them a lock, and a worker claims one for each whole share
 * that its job has come to hold.  Nobody can tell beforehand how much a build will need, and two
 * that waited for each other's memory would wait for ever.  So a job that finds no share free gives
 * up all that it has.  It starts again once the worker has gathered several times as many, and at
 * the latest with all of them it cannot fail again.
 */
#ifndef BYWAY_BUDGET_H
#define BYWAY_BUDGET_H

/* Puts this process's tasks under the budget. */
extern void budget_init(void);

/* Is this the error by which a job gives up? */
extern bool budget_caused(const ErrorData *error);

/* Has a job given up, and not yet got what it needs to start again? */
extern bool budget_is_short(void);

/* Claims what is free towards that.  True once the next job may start.  Only while none is running.
 */
extern bool budget_gather(void);

/* Gives back all shares.  Only while no job holds memory. */
extern void budget_release(void);

/* The same, and stops asking for more, since the job that gave up is no longer wanted. */
extern void budget_forget(void);

#endif
