#include "options.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "engine/partition/partition.h"
#include "harness.h"
#include "scene.h"

#define FEW_REGIONS 3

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
    return noted(method, method_default_input(method, graph));
}

BuildInput
options_coarsen(const Method *method, BuildInput input)
{
    if (method->partition != NULL)
        input.options[OPT_REGIONS] = MIN_OF(input.options[OPT_REGIONS], FEW_REGIONS);
    return noted(method, input);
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
    {
        input.options[i] = draw_value(&method->options[i], random);
        if (method->options[i].type == OPTION_VERTICES)
            input.lists[i] = draw_ids(graph, input.options[i], random);
    }

    /* The default is slow, and gives most vertices of a small graph a region each. */
    if (method->partition != NULL &&
        input.options[OPT_REGIONS] == method->options[OPT_REGIONS].fallback &&
        !random_one_in(random, 4))
        input.options[OPT_REGIONS] = 2 + random_below(random, 15);
    if (method_needs_points(method, &input))
        input.points = draw_points(graph, random);
    return noted(method, input);
}
