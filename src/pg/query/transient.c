#include "pg/compat.h"

#include "miscadmin.h"

#include "pg/cache.h"
#include "pg/catalog/options.h"
#include "pg/edges/build_input.h"
#include "pg/edges/coordinates.h"
#include "pg/query/transient.h"
#include "pg/settings.h"

/* One that stands in for a stored index goes with a private copy, and there are few of those. */
static CacheKind transients = {"transient index", .capacity = 2};
static CacheKind stand_ins = {"private index", .capacity = 4};

const void *
transient_view(const GraphDef *def, const Method *method, const StateSpace *space,
               const void *previous)
{
    const IndexDef *index = method_has_index(method) ? definition_index(def, method) : NULL;
    BuildInput input = index != NULL ? options_parse(index) : method_default_input(method, NULL);
    uintptr_t key[] = {(uintptr_t) method, (uintptr_t) space, InvalidOid};
    CacheKind *kind = method_has_index(method) ? &stand_ins : &transients;
    ServerTask *task;
    void *view;
    Image block;

    if (method_needs_points(method, &input))
    {
        coordinates_check(def, method);

        /* Roles that share a graph may still get different coordinates from its view. */
        if (!coordinates_are_owners(def))
            key[2] = GetUserId();
    }
    if ((view = cache_find(kind, key, sizeof(key))) != NULL)
        return view;

    input.previous = previous;
    view = cache_create(kind, method->image.view_size);
    cache_rest_on(view, space);
    task = server_task_create(cache_context(view), settings_build_memory(), NULL);
    build_input_complete(def, method, space, SCAN_FOR_USER, task, &input);
    if (method_build(method, &task->task, &input, &block))
        task_keep_only(&task->task, block.bytes);
    server_task_check(task, def->name);
    image_attach(&method->image, view, input.graph, image_split(block));
    cache_publish(view, key, sizeof(key));
    return view;
}
