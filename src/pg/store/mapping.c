#include "pg/compat.h"

#include "lib/ilist.h"
#include "utils/memutils.h"

#include "pg/edges/scan.h"
#include "pg/store/cache_file.h"
#include "pg/store/mapping.h"

typedef struct Mapping
{
    slist_node node;
    pg_uuid_t id;
    uint64 serial;
    MappedFile file;
    uint64 view[FLEXIBLE_ARRAY_MEMBER];
} Mapping;

/* What an image is being mapped for */
typedef struct Purpose
{
    const GraphDef *def;
    const StoredImage *stored;
    const Graph *graph; /* for an index */
} Purpose;

uint64 mapping_generation;
static slist_head mappings;
static uint64 last_serial;
static const void *held_view;

static size_t
view_size(const StoredImage *stored)
{
    return stored->method != NULL ? stored->method->view_size : sizeof(Graph);
}

static bool
attach(const StoredImage *stored, Image image, const Graph *graph, void *view)
{
    if (stored->method != NULL)
        return method_attach(stored->method, view, graph, image);
    return graph_attach(view, image);
}

const char *
mapping_examine(const StoredImage *stored, Image image, const Graph *graph, void *view)
{
    if (image.size != stored->size || image.size == 0)
        return "The image does not have its recorded size.";
    if (!images_authenticate(stored, image))
        return "The image does not match its checksum.";
    if (!attach(stored, image, graph, view) ||
        !(stored->method != NULL ? stored->method->check(view, graph) : graph_check(view)))
        return "The image is not well formed.";
    return NULL;
}

static void
inspect(Image image, void *argument)
{
    const Purpose *purpose = argument;
    const char *problem =
        mapping_examine(purpose->stored, image, purpose->graph, palloc(view_size(purpose->stored)));

    if (problem != NULL)
        report_damage(purpose->def->name, problem);
}

static const void *
find_or_map(Purpose purpose)
{
    const StoredImage *stored = purpose.stored;
    slist_iter iterator;
    Mapping *mapping;

    slist_foreach (iterator, &mappings)
    {
        mapping = slist_container(Mapping, node, iterator.cur);
        if (memcmp(&mapping->id, &stored->id, UUID_LEN) == 0)
            return mapping->view;
    }

    mapping = MemoryContextAlloc(TopMemoryContext, offsetof(Mapping, view) + view_size(stored));
    *mapping = (Mapping){.id = stored->id, .serial = ++last_serial};
    PG_TRY();
    {
        mapping->file = cache_file_map(stored, inspect, &purpose);
        if (!attach(stored, mapping->file.image, purpose.graph, mapping->view))
            report_damage(purpose.def->name, "Its cache file is not well formed.");
    }
    PG_CATCH();
    {
        cache_file_unmap(mapping->file);
        pfree(mapping);
        PG_RE_THROW();
    }
    PG_END_TRY();

    slist_push_head(&mappings, &mapping->node);
    return mapping->view;
}

const Graph *
mapping_graph(const GraphDef *def, const StoredImage *stored)
{
    return find_or_map((Purpose){def, stored, NULL});
}

const void *
mapping_index(const GraphDef *def, const StoredImage *stored, const Graph *graph)
{
    return find_or_map((Purpose){def, stored, graph});
}

const void *
mapping_index_of(const GraphState *state, const StoredImage *stored)
{
    return mapping_index(state->def, stored,
                         mapping_graph(state->def, state_graph_of_epoch(state, stored->epoch)));
}

static const Mapping *
mapping_of(const void *view)
{
    return (const Mapping *) ((const char *) view - offsetof(Mapping, view));
}

Image
mapping_bytes(const void *view)
{
    return mapping_of(view)->file.image;
}

uint64
mapping_serial(const void *view)
{
    return mapping_of(view)->serial;
}

bool
mapping_exists(uint64 serial)
{
    slist_iter iterator;

    slist_foreach (iterator, &mappings)
    {
        if (slist_container(Mapping, node, iterator.cur)->serial == serial)
            return true;
    }
    return false;
}

void
mapping_hold(const void *view)
{
    held_view = view;
}

void
mapping_release_unused(void)
{
    slist_mutable_iter iterator;

    /* Whoever started the scan may be using them. */
    if (scan_is_running())
        return;
    slist_foreach_modify (iterator, &mappings)
    {
        Mapping *mapping = slist_container(Mapping, node, iterator.cur);

        if (mapping->view != held_view && !cache_file_is_current(&mapping->id, mapping->file))
        {
            mapping_generation++;
            slist_delete_current(&iterator);
            cache_file_unmap(mapping->file);
            pfree(mapping);
        }
    }
}
