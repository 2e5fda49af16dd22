/*
 * Method "astar": a search from both ends that is drawn towards the other by straight-line
 * distance.
 */
#ifndef BYWAY_ASTAR_H
#define BYWAY_ASTAR_H

#include "engine/method.h"

extern const Method astar_method;

#endif
