/*
 * Methods and their options, as users name them.
 */
#ifndef BYWAY_OPTIONS_H
#define BYWAY_OPTIONS_H

#include "pg/catalog/definition.h"

/* These raise an error that lists the valid names.  A query's "auto" is returned as NULL. */
extern const Method *options_index_method(const char *name);
extern const Method *options_query_method(const text *name);

/* Validates the index's options, and returns them with the defaults for the rest. */
extern BuildInput options_parse(const IndexDef *index);

/* Raises an error if the method will not take on the graph of `input`. */
extern void options_check_objection(const GraphDef *def, const Method *method,
                                    const BuildInput *input);

#endif
