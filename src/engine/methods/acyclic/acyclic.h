/*
 * Method "acyclic": for graphs with few cycles, in which most vertices need no queue.
 *
 * components.c finds the strong components and their trigger vertices, and spread.c searches them.
 * feedback.c is the all-pairs method.
 */
#ifndef BYWAY_ACYCLIC_H
#define BYWAY_ACYCLIC_H

#include "engine/search/method.h"

extern const Method acyclic_method;

#endif
