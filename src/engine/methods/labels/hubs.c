#include "engine/methods/labels/hubs.h"

static_assert(sizeof(HubLabel) == 64, "a header is one cache line");

static bool
is_symmetric(const Hubs *hubs)
{
    return hubs->stores[BACKWARD].starts == hubs->stores[FORWARD].starts;
}

/* These are the last arrays of an image, and a symmetric graph's end early. */
void
hubs_write(const Hubs *hubs, uint32_t vertex_count, ImageWriter *writer)
{
    image_write(writer, hubs->is_narrow, 1, sizeof(uint32_t));
    for (Direction side = FORWARD; side <= (is_symmetric(hubs) ? FORWARD : BACKWARD); side++)
    {
        const LabelStore *store = &hubs->stores[side];

        image_write(writer, store->starts, vertex_count, sizeof(uint32_t));
        image_write(writer, store->lines, store->line_count, sizeof(HubLabel));
    }
}

static void
read_store(LabelStore *store, uint32_t vertex_count, ImageReader *reader)
{
    store->starts = image_read(reader, vertex_count, sizeof(uint32_t));
    store->lines = image_read_counted(reader, &store->line_count, sizeof(HubLabel));
}

void
hubs_read(Hubs *hubs, uint32_t vertex_count, ImageReader *reader)
{
    hubs->is_narrow = image_read(reader, 1, sizeof(uint32_t));
    read_store(&hubs->stores[FORWARD], vertex_count, reader);
    hubs->stores[BACKWARD] = hubs->stores[FORWARD];
    if (!image_exhausted(reader))
        read_store(&hubs->stores[BACKWARD], vertex_count, reader);
}

static bool
is_sound_hub(void *vertex_count, Vertex hub, Cost cost)
{
    return hub < *(uint32_t *) vertex_count && cost >= 0;
}

static bool
is_vacant(const void *costs, bool narrow, size_t place)
{
    return cost_at(costs, narrow, place) == (narrow ? NARROW_INFINITY : INFINITE_COST);
}

/* A merge reads the places of all fixed hubs, and whole blocks. */
static bool
check_padding(const HubLabel *label, bool narrow)
{
    for (uint32_t bit = 0; bit < fixed_count(narrow); bit++)
    {
        if ((label->top[0] >> bit & 1) == 0 && !is_vacant(label + 1, narrow, bit))
            return false;
    }
    for (uint32_t i = label->other_count; i % BLOCK_HUBS != 0; i++)
    {
        const Vertex *block = label_block(label, narrow, i / BLOCK_HUBS);

        if (block[i % BLOCK_HUBS] != NO_VERTEX ||
            !is_vacant(block + BLOCK_HUBS, narrow, i % BLOCK_HUBS))
            return false;
    }
    return true;
}

static bool
check_label(const LabelStore *store, bool narrow, uint32_t vertex_count, Vertex vertex)
{
    const HubLabel *label;
    uint32_t top_count = 0;
    uint32_t place_count = fixed_count(narrow);

    if (store->starts[vertex] >= store->line_count)
        return false;
    label = label_of(store, vertex);
    for (uint32_t word = 0; word < TOP_WORDS; word++)
    {
        top_count += __builtin_popcountll(label->top[word]);
        place_count += __builtin_popcountll(further_hubs(label, narrow, word));
    }
    return top_count == label->top_count && place_count == label->place_count &&
           label_lines(label, narrow) <= store->line_count - store->starts[vertex] &&
           label_visit(label, narrow, vertex_count, is_sound_hub, &vertex_count) &&
           check_padding(label, narrow);
}

bool
hubs_check(const Hubs *hubs, uint32_t vertex_count)
{
    for (Direction side = FORWARD; side <= (is_symmetric(hubs) ? FORWARD : BACKWARD); side++)
    {
        for (Vertex v = 0; v < vertex_count; v++)
        {
            if (!check_label(&hubs->stores[side], *hubs->is_narrow, vertex_count, v))
                return false;
        }
    }
    return true;
}
