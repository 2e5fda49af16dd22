/*
 * Help with the wording of messages.
 */
#ifndef BYWAY_WORDING_H
#define BYWAY_WORDING_H

#include "nodes/pg_list.h"

/* Joins a list of strings as "a, b and c". */
extern char *wording_list(const List *words);

#endif
