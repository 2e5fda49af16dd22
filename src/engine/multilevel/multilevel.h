/*
 * Method "multilevel": overlay graphs on a nested partition.
 */
#ifndef BYWAY_MULTILEVEL_H
#define BYWAY_MULTILEVEL_H

#include "engine/method.h"

extern const Method multilevel_method;

#endif
