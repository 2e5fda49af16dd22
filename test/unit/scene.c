#include "scene.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include "harness.h"

/* Enough for any network of generate_network() */
#define MAX_SHOWN_EDGES 2000

struct Scene
{
    char notes[NOTE_COUNT][400];
    bool has_network;
    bool directed;
    size_t edge_count;
    Edge edges[MAX_SHOWN_EDGES];
};

static Scene *scene;

Scene *
scene_make(void)
{
    Scene *record =
        mmap(NULL, sizeof(Scene), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    CHECK(record != MAP_FAILED);
    return record;
}

void
scene_enter(Scene *record)
{
    scene = record;
}

static void
forget_from(Note outermost)
{
    for (Note note = outermost; note < NOTE_COUNT; note++)
        scene->notes[note][0] = '\0';
}

void
scene_clear(void)
{
    forget_from(NOTE_SEED);
    scene->has_network = false;
}

void
scene_note(Note note, const char *format, ...)
{
    va_list arguments;

    forget_from(note);
    va_start(arguments, format);
    vsnprintf(scene->notes[note], sizeof(scene->notes[note]), format, arguments);
    va_end(arguments);
}

void
scene_network(const Network *network)
{
    scene->has_network = true;
    scene->directed = network->directed;
    scene->edge_count = network->edge_count;
    if (network->edge_count > 0 && network->edge_count <= MAX_SHOWN_EDGES)
        memcpy(scene->edges, network->edges, network->edge_count * sizeof(Edge));
}

static void
print_network(const Scene *record)
{
    printf("# graph: %s, %zu edges", record->directed ? "directed" : "undirected",
           record->edge_count);
    if (record->edge_count > MAX_SHOWN_EDGES)
    {
        printf(", too many to show\n");
        return;
    }

    printf(" as {id, source, target, {cost, reverse cost}}\n");
    for (const Edge *edge = record->edges; edge < record->edges + record->edge_count; edge++)
        printf("#   {%" PRId64 ", %" PRId64 ", %" PRId64 ", {%.17g, %.17g}},\n", edge->id,
               edge->source, edge->target, edge->cost[FORWARD], edge->cost[BACKWARD]);
}

void
scene_print(const Scene *record, const char *test)
{
    static const char *const titles[NOTE_COUNT] = {"seed", "method", "options", "fault", "query"};

    printf("# replay: make unit UNIT=%s SEED=%s\n", test, record->notes[NOTE_SEED]);
    for (Note note = NOTE_SEED; note < NOTE_COUNT; note++)
    {
        if (record->notes[note][0] != '\0')
            printf("# %s: %s\n", titles[note], record->notes[note]);
    }
    if (record->has_network)
        print_network(record);
}
