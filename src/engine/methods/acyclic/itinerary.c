#include "engine/methods/acyclic/itinerary.h"

#include "engine/graph/components.h"

#define PHASE "finding components"

typedef struct Arranger
{
    Task *task;
    const Graph *graph;
    const uint32_t *of_vertex; /* as in Components */
    const Vertex *members;
    uint32_t *scratch; /* by vertex */
} Arranger;

static bool
stays_within(const Arranger *c, Vertex vertex, const ArcCursor *arc)
{
    return arc->head != vertex && c->of_vertex[arc->head] == c->of_vertex[vertex];
}

/* Lists a component's triggers, whose number it returns, and then their trees breadth first. */
static uint32_t
arrange(const Arranger *c, Direction direction, const Vertex *members, uint32_t size,
        Vertex *arranged)
{
    uint32_t *entering = c->scratch;
    uint32_t count = 0;
    uint32_t triggers;

    for (uint32_t i = 0; i < size; i++)
    {
        entering[members[i]] = 0;
        for_each_arc (arc, &c->graph->adjacency[opposite(direction)], members[i])
            entering[members[i]] += stays_within(c, members[i], arc);
        if (entering[members[i]] > 1)
            arranged[count++] = members[i];
    }
    if (count == 0)
        entering[arranged[count++] = members[0]] = 0;
    triggers = size > 1 ? count : 0;

    for (uint32_t i = 0; i < count; i++)
    {
        for_each_arc (arc, &c->graph->adjacency[direction], arranged[i])
        {
            if (stays_within(c, arranged[i], arc) && entering[arc->head] == 1)
                arranged[count++] = arc->head;
        }
    }
    assert(count == size);
    return triggers;
}

static bool
copy_arcs(Task *task, const Adjacency *original, Itinerary *itinerary)
{
    uint32_t *first = task_alloc_zero(task, original->vertex_count + 1, sizeof(uint32_t));
    Arc *arcs = task_alloc(task, original->arc_count, sizeof(Arc));

    itinerary->arcs = adjacency_of_packed(original->vertex_count, original->arc_count, first, arcs);
    for (uint32_t i = 0; task_ok(task) && i < original->vertex_count &&
                         task_step(task, PHASE, i, original->vertex_count);
         i++)
    {
        first[i + 1] = first[i];
        for_each_arc (arc, original, itinerary->vertices[i])
            arcs[first[i + 1]++] = (Arc){arc->cost, itinerary->positions[arc->head], arc->id};
    }
    return task_ok(task);
}

static bool
build_itinerary(const Arranger *c, Direction direction, Itinerary *itinerary)
{
    uint32_t count = c->graph->vertex_count;
    uint32_t *positions = task_alloc(c->task, count, sizeof(uint32_t));
    Vertex *vertices = task_alloc(c->task, count, sizeof(Vertex));
    Station *stations = task_alloc(c->task, count, sizeof(Station));

    if (!task_proceed(c->task, PHASE, 1))
        return false;

    for (uint32_t first = 0, size = 0; first < count; first += size, size = 0)
    {
        uint32_t start;
        uint32_t triggers;

        while (first + size < count && c->of_vertex[c->members[first + size]] == first)
            size++;
        start = direction == FORWARD ? first : count - first - size;
        triggers = arrange(c, direction, c->members + first, size, vertices + start);
        for (uint32_t i = 0; i < size; i++)
        {
            positions[vertices[start + i]] = start + i;
            stations[start + i] = (Station){start + size, i < triggers};
        }
    }
    *itinerary = (Itinerary){positions, vertices, .stations = stations};
    return copy_arcs(c->task, &c->graph->adjacency[direction], itinerary);
}

bool
itineraries_build(Task *task, const Graph *graph, Itinerary itineraries[2])
{
    Components strong;
    Arranger c;

    if (!components_find(task, graph, true, &strong))
        return false;
    c = (Arranger){task, graph, strong.of_vertex, strong.members,
                   task_alloc(task, graph->vertex_count, sizeof(uint32_t))};
    if (!task_ok(task) || !build_itinerary(&c, FORWARD, &itineraries[FORWARD]) ||
        !build_itinerary(&c, BACKWARD, &itineraries[BACKWARD]))
        return false;
    task_free(task, strong.of_vertex);
    task_free(task, strong.members);
    task_free(task, c.scratch);
    return true;
}

void
itinerary_write(const Itinerary *itinerary, const Graph *graph, ImageWriter *writer)
{
    image_write(writer, itinerary->positions, graph->vertex_count, sizeof(uint32_t));
    image_write(writer, itinerary->vertices, graph->vertex_count, sizeof(Vertex));
    image_write(writer, itinerary->stations, graph->vertex_count, sizeof(Station));
    adjacency_write(&itinerary->arcs, writer);
}

void
itinerary_read(Itinerary *itinerary, const Graph *graph, ImageReader *reader)
{
    itinerary->positions = image_read(reader, graph->vertex_count, sizeof(uint32_t));
    itinerary->vertices = image_read(reader, graph->vertex_count, sizeof(Vertex));
    itinerary->stations = image_read(reader, graph->vertex_count, sizeof(Station));
    adjacency_read(&itinerary->arcs, reader, graph->vertex_count);
}

bool
itinerary_check(const Itinerary *itinerary, const Graph *graph)
{
    for (uint32_t position = 0; position < graph->vertex_count; position++)
    {
        Vertex vertex = itinerary->vertices[position];
        uint32_t end = itinerary->stations[position].component_end;

        if (vertex >= graph->vertex_count || itinerary->positions[vertex] != position ||
            end <= position || end > graph->vertex_count)
            return false;
    }
    return adjacency_check(&itinerary->arcs, graph->arc_count);
}
