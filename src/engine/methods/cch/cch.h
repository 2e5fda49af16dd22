/*
 * Method "cch": customizable contraction hierarchies (Dibbelt, Strasser and Wagner 2014).
 *
 * peel.c and dissection.c order the vertices and elimination.c contracts them, into a topology that
 * no cost has a say in.  customize.c adds the costs, row by row, and partial.c follows a few
 * changes to them.  tree.c and unpack.c find routes.
 */
#ifndef BYWAY_CCH_H
#define BYWAY_CCH_H

#include "engine/search/method.h"

extern const Method cch_method;

#endif
