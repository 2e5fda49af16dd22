/*
 * Finds the lines that do not agree with the vertices that their rows give them.
 */
#ifndef BYWAY_FLAWS_H
#define BYWAY_FLAWS_H

#include "engine/geo/lines.h"

typedef enum Flaw
{
    FLAW_NO_LINE,
    FLAW_BACKWARD,
    FLAW_MISSES_VERTEX, /* it does not end where most lines of that vertex do */
    FLAW_NEARLY_MEETS,  /* it is a dead end, just short of another line or on it; both are open */
    FLAWS
} Flaw;

/*
 * For each row, a bit for each of its flaws; NULL if the task has failed.  The lines must have no
 * changes laid over them, and one SRID.  `is_closed` says for each row whether it is closed both
 * ways, and is NULL if none is.
 */
extern uint8_t *flaws_find(Task *task, const Lines *lines, const bool *is_closed);

#endif
