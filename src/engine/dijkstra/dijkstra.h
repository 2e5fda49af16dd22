/*
 * The two methods that need no index.
 */
#ifndef BYWAY_DIJKSTRA_H
#define BYWAY_DIJKSTRA_H

#include "engine/method.h"

extern const Method dijkstra_method;
extern const Method bidirectional_method;

#endif
