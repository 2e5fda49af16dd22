#include "options.h"

#include <inttypes.h>
#include <stdio.h>

#include "harness.h"
#include "scene.h"

static BuildInput
noted(const Method *method, BuildInput input)
{
    char text[400] = "";
    size_t length = 0;

    for (int i = 0; i < method->option_count; i++)
    {
        const OptionSpec *spec = &method->options[i];

        if (spec->type == OPTION_CHOICE)
            length += snprintf(text + length, sizeof(text) - length, "%s=%s ", spec->name,
                               spec->choices[input.options[i]]);
        else
            length += snprintf(text + length, sizeof(text) - length, "%s=%" PRId64 " ", spec->name,
                               input.options[i]);
        CHECK(length < sizeof(text));
    }
    scene_note(NOTE_METHOD, "%s", method->name);
    scene_note(NOTE_OPTIONS, "%s", text);
    return input;
}

static int64_t
draw_value(const OptionSpec *spec, Random *random)
{
    uint32_t choice_count = 0;
    int64_t small;

    if (spec->type == OPTION_CHOICE)
    {
        while (spec->choices[choice_count] != NULL)
            choice_count++;
        return random_below(random, choice_count);
    }

    if (random_one_in(random, 3))
        return spec->fallback;
    if (random_one_in(random, 3))
        return spec->min;
    small = spec->min + 1 + random_below(random, 7);
    return small < spec->max ? small : spec->max;
}

BuildInput
options_default(const Method *method, const Graph *graph)
{
    return noted(method, method_default_input(method, graph));
}

BuildInput
options_least(const Method *method, const Graph *graph)
{
    BuildInput input = method_default_input(method, graph);

    for (int i = 0; i < method->option_count; i++)
        input.options[i] = method->options[i].type == OPTION_CHOICE ? 0 : method->options[i].min;
    return noted(method, input);
}

BuildInput
options_draw(const Method *method, const Graph *graph, Random *random)
{
    BuildInput input = method_default_input(method, graph);

    for (int i = 0; i < method->option_count; i++)
        input.options[i] = draw_value(&method->options[i], random);
    return noted(method, input);
}
