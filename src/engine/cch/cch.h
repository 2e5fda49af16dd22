/*
 * Method "cch": customizable contraction hierarchies (Dibbelt, Strasser and Wagner 2014).
 *
 * dissection.c orders the vertices and elimination.c contracts them, into a topology that no cost
 * has a say in.  customize.c adds the costs, and adapt.c follows a few changes to them.  query.c
 * and unpack.c find routes.
 */
#ifndef BYWAY_CCH_H
#define BYWAY_CCH_H

#include "engine/method.h"

extern const Method cch_method;

#endif
