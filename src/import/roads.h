/*
 * The rows of the table "roads".
 */
#ifndef BYWAY_ROADS_H
#define BYWAY_ROADS_H

#include "import/layer.h"
#include "import/tables.h"

extern void roads_write(const Tables *tables, const Network *network, const Layers *layers,
                        bool is_new);

#endif
