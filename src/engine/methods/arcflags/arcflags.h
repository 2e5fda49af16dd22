/*
 * Method "arcflags": Dijkstra's algorithm over just the arcs that lead towards the other end.
 */
#ifndef BYWAY_ARCFLAGS_H
#define BYWAY_ARCFLAGS_H

#include "engine/search/method.h"

extern const Method arcflags_method;

#endif
