#include "engine/methods/table.h"

#include <string.h>

#include "engine/methods/acyclic/acyclic.h"
#include "engine/methods/arcflags/arcflags.h"
#include "engine/methods/astar/astar.h"
#include "engine/methods/cch/cch.h"
#include "engine/methods/ch/ch.h"
#include "engine/methods/chase/chase.h"
#include "engine/methods/containers/containers.h"
#include "engine/methods/dijkstra/dijkstra.h"
#include "engine/methods/labels/labels.h"
#include "engine/methods/multilevel/multilevel.h"

const Method *const methods[] = {
    &chase_method,         &labels_method,     &ch_method,         &cch_method,
    &arcflags_method,      &containers_method, &multilevel_method, &acyclic_method,
    &bidirectional_method, &astar_method,      &dijkstra_method,
};

const int method_count = LENGTH_OF(methods);

static_assert(LENGTH_OF(methods) <= MAX_METHODS, "MAX_METHODS is too small");

int
method_lookup(const char *name)
{
    for (int i = 0; i < method_count; i++)
    {
        if (strcmp(methods[i]->name, name) == 0)
            return i;
    }
    return -1;
}

const Method *
method_fastest_without_index(void)
{
    int position = 0;

    while (method_has_index(methods[position]))
        position++;
    return methods[position];
}
