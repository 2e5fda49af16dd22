#include "engine/search/method.h"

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
