/*
 * The surroundings of a worker: its signals, its connection and its transactions.
 */
#ifndef BYWAY_PROCESS_H
#define BYWAY_PROCESS_H

typedef enum ExitReason
{
    EXIT_NOT_ASKED,
    EXIT_TERMINATED, /* by a user, who wants the job to end */
    EXIT_MAKING_WAY  /* for a shutdown or for a command that needs the database to itself */
} ExitReason;

/*
 * SIGTERM acts as a cancel, and is remembered.  So the worker is never cut off in the middle of the
 * engine, and can still record what became of its job.
 */
extern void process_take_signals(void);
extern void process_connect(Oid database);

extern ExitReason process_exit_reason(void);

/* A transaction with an active snapshot.  Both keep the current memory context. */
extern void process_begin(void);
extern void process_commit(void);

/* In PG_CATCH: rolls back, and returns the error in `context`, which becomes the current one. */
extern ErrorData *process_recover(MemoryContext context);

/* A worker that has lost a deadlock, say to maintenance of byway's tables, just tries again. */
static inline bool
process_lost_deadlock(const ErrorData *error)
{
    return error->sqlerrcode == ERRCODE_T_R_DEADLOCK_DETECTED;
}

/* Sleeps, and notices signals. */
extern void process_nap(long milliseconds);

#endif
