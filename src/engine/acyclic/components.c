/*
 * Strong components by Kosaraju's two searches, without recursion.
 */
#include "engine/acyclic/components.h"

#include <string.h>

#define PHASE "finding components"
#define NO_COMPONENT UINT32_MAX

typedef struct Components
{
    Task *task;
    const Graph *graph;
    uint32_t *of_vertex; /* the position in `members` of its component's first */
    Vertex *members;     /* by component, in topological order */
    uint32_t *scratch;   /* by vertex */
} Components;

/* Lists the vertices in the order in which a depth-first search leaves them. */
static bool
list_by_finish(const Components *c, Vertex *finished)
{
    const Adjacency *arcs = &c->graph->adjacency[FORWARD];
    uint32_t *next_arc = memset(c->scratch, 0xff, arcs->vertex_count * sizeof(uint32_t));
    Vertex *stack = c->members;
    uint32_t count = 0;

    for (Vertex root = 0; root < arcs->vertex_count; root++)
    {
        uint32_t depth = 0;

        for (Vertex next = root; next_arc[next] == UINT32_MAX || depth > 0;)
        {
            Vertex top;

            if (next_arc[next] == UINT32_MAX)
            {
                next_arc[next] = arcs->first[next];
                stack[depth++] = next;
            }
            top = stack[depth - 1];
            if (next_arc[top] < arcs->first[top + 1])
                next = arcs->arcs[next_arc[top]++].head;
            else
            {
                finished[count++] = stack[--depth];
                if (!task_step(c->task, PHASE, count, 2 * (uint64_t) arcs->vertex_count))
                    return false;
            }
        }
    }
    return true;
}

static bool
find_components(const Components *c)
{
    uint32_t vertex_count = c->graph->vertex_count;
    Vertex *finished = task_alloc(c->task, vertex_count, sizeof(Vertex));
    uint32_t count = 0;

    if (finished == NULL || !list_by_finish(c, finished))
        return false;

    memset(c->of_vertex, 0xff, vertex_count * sizeof(uint32_t));
    for (uint32_t i = vertex_count; i-- > 0;)
    {
        uint32_t first = count;

        if (c->of_vertex[finished[i]] != NO_COMPONENT)
            continue;
        c->of_vertex[c->members[count++] = finished[i]] = first;
        for (uint32_t j = first; j < count; j++)
        {
            for_each_arc (arc, &c->graph->adjacency[BACKWARD], c->members[j])
            {
                if (c->of_vertex[arc->head] == NO_COMPONENT)
                    c->of_vertex[c->members[count++] = arc->head] = first;
            }
        }
    }
    task_free(c->task, finished);
    return task_proceed(c->task, PHASE, 1);
}

static bool
stays_within(const Components *c, Vertex vertex, const Arc *arc)
{
    return arc->head != vertex && c->of_vertex[arc->head] == c->of_vertex[vertex];
}

/* Lists a component's triggers, whose number it returns, and then their trees breadth first. */
static uint32_t
arrange(const Components *c, Direction direction, const Vertex *members, uint32_t size,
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

    itinerary->arcs = (Adjacency){original->vertex_count, original->arc_count, first, arcs};
    for (uint32_t i = 0; task_ok(task) && i < original->vertex_count &&
                         task_step(task, PHASE, i, original->vertex_count);
         i++)
    {
        first[i + 1] = first[i];
        for_each_arc (arc, original, itinerary->vertices[i])
            arcs[first[i + 1]++] = (Arc){arc->cost, itinerary->positions[arc->head], arc->link};
    }
    return task_ok(task);
}

static bool
build_itinerary(const Components *c, Direction direction, Itinerary *itinerary)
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
    Components c = {.task = task, .graph = graph};

    c.of_vertex = task_alloc(task, graph->vertex_count, sizeof(uint32_t));
    c.members = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    c.scratch = task_alloc(task, graph->vertex_count, sizeof(uint32_t));
    if (!task_ok(task) || !find_components(&c) ||
        !build_itinerary(&c, FORWARD, &itineraries[FORWARD]) ||
        !build_itinerary(&c, BACKWARD, &itineraries[BACKWARD]))
        return false;
    task_free(task, c.of_vertex);
    task_free(task, c.members);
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
