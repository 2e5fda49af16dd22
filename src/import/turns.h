/*
 * The rows of a profile's table of turn rules.
 */
#ifndef BYWAY_IMPORT_TURNS_H
#define BYWAY_IMPORT_TURNS_H

#include "import/layer.h"
#include "import/tables.h"

extern void turns_write(const Tables *tables, const Layer *layer);

#endif
