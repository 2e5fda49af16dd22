#include "engine/method.h"

#include <string.h>

#include "engine/acyclic/acyclic.h"
#include "engine/arcflags/arcflags.h"
#include "engine/astar/astar.h"
#include "engine/cch/cch.h"
#include "engine/ch/ch.h"
#include "engine/chase/chase.h"
#include "engine/containers/containers.h"
#include "engine/dijkstra/dijkstra.h"
#include "engine/labels/labels.h"
#include "engine/multilevel/multilevel.h"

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

bool
method_always(const BuildInput *input)
{
    (void) input;
    return true;
}

BuildInput
method_default_input(const Method *method, const Graph *graph)
{
    BuildInput input = {.graph = graph};

    assert(method->option_count <= MAX_OPTIONS);
    for (int i = 0; i < method->option_count; i++)
        input.options[i] = method->options[i].fallback;
    return input;
}

bool
method_build(const Method *method, Task *task, const BuildInput *input, Image *image)
{
    ImageWriter writer = {0};

    return method->build(task, input, &writer) && image_assemble(task, &writer, image);
}

bool
method_attach(const Method *method, void *view, const Graph *graph, Image image)
{
    ImageReader reader = image_open(image);

    method->attach(view, graph, &reader);
    return image_exhausted(&reader);
}
