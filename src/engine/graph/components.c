/*
 * Strong components by Kosaraju's two searches, without recursion.
 */
#include "engine/graph/components.h"

#include <string.h>

#include "engine/base/sparse.h"
#include "engine/base/vector.h"

#define PHASE "finding components"

/* Lists the vertices in the order in which a depth-first search leaves them. */
static bool
list_by_finish(Task *task, const Graph *graph, const Components *scratch, Vertex *finished)
{
    uint32_t *taken = memset(scratch->of_vertex, 0xff, graph->vertex_count * sizeof(uint32_t));
    Vertex *stack = scratch->members;
    uint32_t count = 0;

    for (Vertex root = 0; root < graph->vertex_count; root++)
    {
        uint32_t depth = 0;

        for (Vertex next = root; taken[next] == UINT32_MAX || depth > 0;)
        {
            ArcRange arcs;
            Vertex top;

            if (taken[next] == UINT32_MAX)
            {
                taken[next] = 0;
                stack[depth++] = next;
            }
            top = stack[depth - 1];
            arcs = graph_arcs(graph, FORWARD, top);
            if (taken[top] < arcs.end - arcs.begin)
                next = arc_at(&arcs.arrays, arcs.begin + taken[top]++).head;
            else
            {
                finished[count++] = stack[--depth];
                if (!task_step(task, PHASE, count, 2 * (uint64_t) graph->vertex_count))
                    return false;
            }
        }
    }
    return true;
}

/* Lists all that leads to a root and is in no component yet.  Returns the new count. */
static uint32_t
gather(Task *task, const Graph *graph, bool is_strong, Vertex root, const Components *c,
       uint32_t first)
{
    uint32_t count = first;

    c->of_vertex[c->members[count++] = root] = first;
    for (uint32_t i = first; i < count && task_step(task, PHASE, graph->vertex_count + i,
                                                    2 * (uint64_t) graph->vertex_count);
         i++)
    {
        for (Direction way = is_strong ? BACKWARD : FORWARD; way <= BACKWARD; way++)
        {
            for_each_in (arc, graph_arcs(graph, way, c->members[i]))
            {
                if (c->of_vertex[arc->head] == NO_COMPONENT)
                    c->of_vertex[c->members[count++] = arc->head] = first;
            }
        }
    }
    return count;
}

bool
components_find(Task *task, const Graph *graph, bool are_strong, Components *components)
{
    Vertex *finished = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    uint32_t count = 0;

    components->of_vertex = task_alloc(task, graph->vertex_count, sizeof(uint32_t));
    components->members = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    if (!task_ok(task) || !list_by_finish(task, graph, components, finished))
        return false;

    memset(components->of_vertex, 0xff, graph->vertex_count * sizeof(uint32_t));
    for (uint32_t i = graph->vertex_count; i-- > 0 && task_ok(task);)
    {
        if (components->of_vertex[finished[i]] == NO_COMPONENT)
            count = gather(task, graph, are_strong, finished[i], components, count);
    }
    task_free(task, finished);
    return task_proceed(task, PHASE, 1);
}

/* An edge that is open both ways counts by its forward arc. */
static bool
stands_for_edge(const Graph *graph, LooseArc arc)
{
    EdgeCursor forward =
        graph_edge_cursor(graph, arc.edge_id, (Vertex[]){arc.head, arc.tail}, FORWARD);

    return !arc.reversed || !edge_cursor_next(&forward);
}

bool
components_keep_large(Task *task, const Graph *graph, uint64_t min_edges, Components *components)
{
    uint32_t *of_vertex = components->of_vertex;
    uint32_t *edges = task_alloc_zero(task, graph->vertex_count, sizeof(uint32_t));
    Vertex leader = 0; /* of the vertices in the largest, the one with the lowest id */
    uint32_t largest;

    for (Vertex v = 0;
         v < graph->vertex_count && task_ok(task) && task_step(task, PHASE, v, graph->vertex_count);
         v++)
    {
        for_each_in (arc, graph_arcs(graph, FORWARD, v))
            edges[of_vertex[v]] += of_vertex[arc->head] == of_vertex[v] &&
                                   stands_for_edge(graph, graph_describe_from(graph, v, arc->id));
    }
    if (!task_ok(task) || graph->vertex_count == 0)
        return task_ok(task);

    for (Vertex v = 1; v < graph->vertex_count; v++)
    {
        int order = COMPARE(edges[of_vertex[v]], edges[of_vertex[leader]]);

        if (order > 0 || (order == 0 && graph_vertex_id(graph, v) < graph_vertex_id(graph, leader)))
            leader = v;
    }
    largest = of_vertex[leader];
    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        if (of_vertex[v] != largest && edges[of_vertex[v]] < min_edges)
            of_vertex[v] = NO_COMPONENT;
    }
    task_free(task, edges);
    return true;
}

static void
visit(SparseArray *is_seen, Vector *seen, Vertex vertex)
{
    bool *mark = sparse_edit(is_seen, vertex);

    if (mark != NULL && !*mark)
        *mark = vector_push(seen, is_seen->task, vertex);
}

bool
components_is_cut_off(Task *task, const Graph *graph, Vertex vertex, Direction direction,
                      Vertex other, uint32_t limit)
{
    SparseArray is_seen;
    Vector seen = {0};
    bool is_cut_off;

    if (!sparse_init(&is_seen, task, graph->vertex_count, sizeof(bool)))
        return false;
    visit(&is_seen, &seen, vertex);
    for (uint32_t i = 0; i < seen.count && seen.count < limit; i++)
    {
        for_each_in (arc, graph_arcs(graph, direction, seen.items[i]))
            visit(&is_seen, &seen, arc->head);
    }
    is_cut_off =
        task_ok(task) && seen.count < limit && !*(const bool *) sparse_get(&is_seen, other);
    sparse_free(&is_seen);
    task_free(task, seen.items);
    return is_cut_off;
}
