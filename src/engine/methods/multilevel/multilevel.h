/*
 * Method "multilevel": overlay graphs on a nested partition.
 */
#ifndef BYWAY_MULTILEVEL_H
#define BYWAY_MULTILEVEL_H

#include "engine/search/method.h"

extern const Method multilevel_method;

#endif
