#include "options.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/methods/ch/contract.h"
#include "engine/methods/labels/labels.h"
#include "engine/methods/partition/partition.h"
#include "harness.h"
#include "scene.h"

#define FEW_REGIONS 3

BuildInput
options_noted(const Method *method, BuildInput input)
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

/* Some ids are repeated, and some are no vertex's. */
static const int64_t *
draw_ids(const Graph *graph, int64_t count, Random *random)
{
    static int64_t ids[8];

    CHECK(count <= (int64_t) LENGTH_OF(ids));
    for (int64_t i = 0; i < count; i++)
        ids[i] = graph->vertex_count == 0 || random_one_in(random, 5)
                     ? random_below(random, 100)
                     : graph->vertex_ids[random_below(random, graph->vertex_count)];
    return ids;
}

/* On a lattice that may be a single point, and whose steps may be tiny or all but overflow */
static const Point *
draw_points(const Graph *graph, Random *random)
{
    static const uint32_t sides[] = {1, 2, 5, 1000};
    static const double steps[] = {1, 1e-320, 0.1, 3e305};
    static Point *points;
    uint32_t side = sides[random_below(random, LENGTH_OF(sides))];
    double step = steps[random_below(random, LENGTH_OF(steps))];

    free(points);
    points = harness_alloc(graph->vertex_count, sizeof(Point));
    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        for (int axis = 0; axis < 2; axis++)
            points[v].at[axis] = step * (random_below(random, side) - side / 2.0);
    }
    return points;
}

BuildInput
options_default(const Method *method, const Graph *graph)
{
    Random random = random_from(1);

    return options_complete(method, method_default_input(method, graph), &random);
}

/* Labelling a core takes a search of it from each of its vertices. */
static void
spare_labels_a_core(const Method *method, BuildInput *input)
{
    if (method == &labels_method)
        options_set(method, input, "core_degree", DEFAULT_CORE_DEGREE);
}

BuildInput
options_coarsen(const Method *method, BuildInput input)
{
    spare_labels_a_core(method, &input);
    if (method_can(method, METHOD_PARTITIONED))
    {
        options_choose(method, &input, "partition", "metis");
        input.options[OPT_REGIONS] = MIN_OF(input.options[OPT_REGIONS], FEW_REGIONS);
    }
    for (int i = 0; i < method->option_count; i++)
    {
        if (method->options[i].choices == contraction_order_names &&
            input.options[i] == ORDER_TOP_DOWN)
            input.options[i] = ORDER_BOTTOM_UP;
    }
    if (!method_needs_points(method, &input))
        input.points = NULL;
    return options_noted(method, input);
}

BuildInput
options_least(const Method *method, const Graph *graph)
{
    BuildInput input = method_default_input(method, graph);
    Random random = random_from(1);

    for (int i = 0; i < method->option_count; i++)
        input.options[i] = method->options[i].type == OPTION_CHOICE ? 0 : method->options[i].min;
    spare_labels_a_core(method, &input);
    return options_complete(method, input, &random);
}

BuildInput
options_draw(const Method *method, const Graph *graph, Random *random)
{
    BuildInput input = method_default_input(method, graph);

    for (int i = 0; i < method->option_count; i++)
        input.options[i] = draw_value(&method->options[i], random);

    /* The default is slow, and gives most vertices of a small graph a region each. */
    if (method_can(method, METHOD_PARTITIONED) &&
        input.options[OPT_REGIONS] == method->options[OPT_REGIONS].fallback &&
        !random_one_in(random, 4))
        input.options[OPT_REGIONS] = 2 + random_below(random, 15);
    return options_complete(method, input, random);
}

BuildInput
options_complete(const Method *method, BuildInput input, Random *random)
{
    for (int i = 0; i < method->option_count; i++)
    {
        if (method->options[i].type == OPTION_VERTICES)
            input.lists[i] = draw_ids(input.graph, input.options[i], random);
    }
    input.points = method_needs_points(method, &input) ? draw_points(input.graph, random) : NULL;
    return options_noted(method, input);
}

static int
option_position(const Method *method, const char *name)
{
    int position = 0;

    while (position < method->option_count && strcmp(method->options[position].name, name) != 0)
        position++;
    CHECK_THAT(position < method->option_count, "%s has no option \"%s\"", method->name, name);
    return position;
}

static int
choice_position(const Method *method, const char *name, const char *choice)
{
    const char *const *choices = method->options[option_position(method, name)].choices;
    int position = 0;

    while (choices[position] != NULL && strcmp(choices[position], choice) != 0)
        position++;
    CHECK_THAT(choices[position] != NULL, "%s cannot be \"%s\"", name, choice);
    return position;
}

void
options_set(const Method *method, BuildInput *input, const char *name, int64_t value)
{
    input->options[option_position(method, name)] = value;
}

void
options_choose(const Method *method, BuildInput *input, const char *name, const char *choice)
{
    options_set(method, input, name, choice_position(method, name, choice));
}

bool
options_has_choice(const Method *method, const BuildInput *input, const char *name,
                   const char *choice)
{
    return input->options[option_position(method, name)] == choice_position(method, name, choice);
}

bool
options_next_choices(const Method *method, BuildInput *input)
{
    for (int i = 0; i < method->option_count; i++)
    {
        const OptionSpec *spec = &method->options[i];
        int64_t *value = &input->options[i];

        if (spec->type != OPTION_CHOICE && spec->type != OPTION_BOOLEAN)
            continue;
        ++*value;
        if (spec->type == OPTION_CHOICE ? spec->choices[*value] != NULL : *value == 1)
            return true;
        *value = 0;
    }
    return false;
}
