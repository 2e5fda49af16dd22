/*
 * Changes a graph's turns.
 */
#ifndef BYWAY_TURNS_H
#define BYWAY_TURNS_H

#include "pg/catalog/definition.h"

/* For a graph whose table of rules has been dropped.  Its policy on U-turns stays. */
extern void turns_forget_rules(GraphDef *def);

#endif
