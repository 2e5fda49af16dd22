/*
 * Each entry of the method table is complete, and its options make sense.
 */
#include <string.h>

#include "engine/methods/table.h"
#include "harness.h"
#include "scene.h"

static void
check_options(const Method *method)
{
    CHECK(method->option_count <= MAX_OPTIONS);
    for (int i = 0; i < method->option_count; i++)
    {
        const OptionSpec *spec = &method->options[i];

        if (spec->type == OPTION_CHOICE)
            CHECK(spec->fallback >= 0 && spec->choices[spec->fallback] != NULL);
        else
            CHECK(spec->min <= spec->fallback && spec->fallback <= spec->max);
        for (int earlier = 0; earlier < i; earlier++)
            CHECK(strcmp(method->options[earlier].name, spec->name) != 0);
    }
}

TEST(every_method_is_complete_and_found_by_its_name)
{
    CHECK(method_lookup("") == -1);
    for (int m = 0; m < method_count; m++)
    {
        const Method *method = methods[m];

        scene_note(NOTE_METHOD, "%s", method->name);
        CHECK(method_lookup(method->name) == m);
        CHECK(method->find != NULL && method->unpack != NULL);
        if (method->build != NULL)
            CHECK(method->image.view_size > 0 && method->image.attach != NULL &&
                  method->image.check != NULL);
        CHECK(method_has_index(method) || method->option_count == 0);
        CHECK((method->grow == NULL) == (method->numbering == NULL));
        check_options(method);
    }
}
