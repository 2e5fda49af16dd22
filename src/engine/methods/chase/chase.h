/*
 * Method "chase": a contraction hierarchy whose arcs have flags.
 */
#ifndef BYWAY_CHASE_H
#define BYWAY_CHASE_H

#include "engine/search/method.h"

extern const Method chase_method;

#endif
