/*
 * The errors for an index that cannot answer.
 */
#ifndef BYWAY_REFUSALS_H
#define BYWAY_REFUSALS_H

#include "pg/store/state.h"

extern void refuse_missing_index(const GraphDef *def, const Method *method)
    __attribute__((noreturn));
extern void refuse_stale_index(const GraphState *state, const StoredImage *index)
    __attribute__((noreturn));

#endif
