/*
 * How many rows a query returns, as far as its arguments tell.
 */
#ifndef BYWAY_ESTIMATES_H
#define BYWAY_ESTIMATES_H

#include "nodes/supportnodes.h"

/* Sets request->rows.  False if the ROWS that the function is declared with is as good a guess. */
extern bool estimate_rows(SupportRequestRows *request);

#endif
