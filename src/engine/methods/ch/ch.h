/*
 * Method "ch": contraction hierarchies.
 *
 * contract.c orders and contracts the vertices, working on remainder.c's shrinking graph and asking
 * witness.c which shortcuts are needed.  layout.c lays the result out, and query.c searches it.
 * With turns, fold.c shrinks the graph first, and unfold.c keeps the answers exact.
 */
#ifndef BYWAY_CH_H
#define BYWAY_CH_H

#include "engine/search/method.h"

extern const Method ch_method;

#endif
