/*
 * Work whose errors, or whose locks, are not to outlast it.
 */
#ifndef BYWAY_SUBTRANSACTION_H
#define BYWAY_SUBTRANSACTION_H

/*
 * Runs `work` in a subtransaction, in the current memory context.  Returns its error, or NULL.  The
 * subtransaction is rolled back unless `commits` is true and there was no error.
 */
extern ErrorData *subtransaction_try(void (*work)(void *), void *argument, bool commits);

#endif
