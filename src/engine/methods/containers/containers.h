/*
 * Method "containers": each arc has a box around the vertices that it starts a shortest path to.
 */
#ifndef BYWAY_CONTAINERS_H
#define BYWAY_CONTAINERS_H

#include "engine/search/method.h"

extern const Method containers_method;

#endif
