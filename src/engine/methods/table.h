/*
 * The method table.  A new method is a folder that defines a Method, and a line in table.c.
 */
#ifndef BYWAY_TABLE_H
#define BYWAY_TABLE_H

#include "engine/search/method.h"

#define MAX_METHODS 16

/* Fastest first, for routes. */
extern const Method *const methods[];
extern const int method_count;

/* The position in the table of the method with this name, or -1. */
extern int method_lookup(const char *name);

extern const Method *method_fastest_without_index(void);

#endif
