/*
 * Method "astar": a search from both ends, each drawn towards the other as the crow flies.
 */
#ifndef BYWAY_ASTAR_H
#define BYWAY_ASTAR_H

#include "engine/search/method.h"

extern const Method astar_method;

#endif
