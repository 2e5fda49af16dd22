/*
 * The arguments that the functions for alternatives share.
 */
#ifndef BYWAY_MORE_ROUTES_H
#define BYWAY_MORE_ROUTES_H

#include "engine/queries/alternatives.h"
#include "pg/sql/query.h"

/* From k, max_stretch and max_shared, in that order.  An error if they do not suit the graph. */
extern AlternativeLimits alternative_limits_read(FunctionCallInfo fcinfo, int first_argument,
                                                 const Router *router);

#endif
