#include "engine/graph/graph.h"

#include <string.h>

#include "engine/base/sort.h"

void
graph_write_topology(const Graph *graph, ImageWriter *writer)
{
    const Adjacency *sides = graph->adjacency;

    image_write(writer, graph->vertex_ids, graph->vertex_count, sizeof(int64_t));
    image_write(writer, graph->vertex_by_id.slots, graph->vertex_by_id.slot_count, sizeof(Vertex));
    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        image_write(writer, sides[way].first, graph->vertex_count + 1, sizeof(uint32_t));
        image_write(writer, sides[way].arrays.heads, graph->arc_count, sizeof(Vertex));
    }
    image_write(writer, sides[BACKWARD].arrays.ids, graph->arc_count, sizeof(ArcId));
    if (graph->reversed == NULL)
        return;
    image_write(writer, graph->edge_ids, graph->arc_count, sizeof(int64_t));
    image_write(writer, graph->reversed, graph->arc_count / 8 + 1, sizeof(uint8_t));
    image_write(writer, graph->arcs_by_edge, graph->arc_count, sizeof(ArcId));
    image_write(writer, graph->closed, graph->closed_count, sizeof(LooseArc));
}

void
graph_write_metric(const Graph *graph, ImageWriter *writer)
{
    image_write(writer, graph->summary, 1, sizeof(GraphSummary));
    for (Direction way = FORWARD; way <= BACKWARD; way++)
        image_write(writer, graph->adjacency[way].arrays.costs, graph->arc_count, sizeof(Cost));
    if (graph->potentials != NULL)
    {
        image_write(writer, graph->potentials, graph->vertex_count, sizeof(Cost));
        image_write(writer, graph->own_costs, graph->arc_count, sizeof(Cost));
    }
}

void
graph_write(const Graph *graph, ImageWriter *writer)
{
    graph_write_topology(graph, writer);
    image_end_topology(writer);
    graph_write_metric(graph, writer);
}

void
graph_read_topology(Graph *graph, ImageReader *reader, bool has_edges)
{
    IdTable *by_id = &graph->vertex_by_id;

    *graph = (Graph){0};
    graph->vertex_ids = image_read_counted(reader, &graph->vertex_count, sizeof(int64_t));
    by_id->slots = image_read_counted(reader, &by_id->slot_count, sizeof(Vertex));
    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        const uint32_t *first =
            image_read(reader, (size_t) graph->vertex_count + 1, sizeof(uint32_t));
        const Vertex *heads = way == FORWARD
                                  ? image_read_counted(reader, &graph->arc_count, sizeof(Vertex))
                                  : image_read(reader, graph->arc_count, sizeof(Vertex));

        graph->adjacency[way] =
            (Adjacency){graph->vertex_count, graph->arc_count, first, {heads, NULL, NULL, 1, 1}};
    }
    graph->adjacency[BACKWARD].arrays.ids = image_read(reader, graph->arc_count, sizeof(ArcId));
    if (!has_edges)
        return;
    graph->edge_ids = image_read(reader, graph->arc_count, sizeof(int64_t));
    graph->reversed = image_read(reader, graph->arc_count / 8 + 1, sizeof(uint8_t));
    graph->arcs_by_edge = image_read(reader, graph->arc_count, sizeof(ArcId));
    graph->closed = image_read_counted(reader, &graph->closed_count, sizeof(LooseArc));
}

void
graph_read_metric(Graph *graph, ImageReader *reader, bool may_have_potentials)
{
    graph->summary = image_read(reader, 1, sizeof(GraphSummary));
    for (Direction way = FORWARD; way <= BACKWARD; way++)
        graph->adjacency[way].arrays.costs = image_read(reader, graph->arc_count, sizeof(Cost));
    if (may_have_potentials && image_has_more(reader))
    {
        graph->potentials = image_read(reader, graph->vertex_count, sizeof(Cost));
        graph->own_costs = image_read(reader, graph->arc_count, sizeof(Cost));
    }
}

static void
attach(void *view, const Graph *none, ImageReader *reader)
{
    (void) none;
    graph_read_topology(view, reader, true);
    image_turn_to_metric(reader);
    graph_read_metric(view, reader, true);
}

static bool
check(const void *view, const Graph *none)
{
    (void) none;
    return graph_check(view);
}

const ImageKind graph_image_kind = {sizeof(Graph), attach, check, NULL};

bool
image_attach(const ImageKind *kind, void *view, const Graph *graph, ImagePair images)
{
    ImageReader reader = image_open(images);

    kind->attach(view, graph, &reader);
    return image_exhausted(&reader);
}

bool
graph_check(const Graph *graph)
{
    for (uint32_t i = 0; graph->arcs_by_edge != NULL && i < graph->arc_count; i++)
    {
        if (graph->arcs_by_edge[i] >= graph->arc_count)
            return false;
    }
    for (uint32_t i = 0; i < graph->closed_count; i++)
    {
        if (graph->closed[i].tail >= graph->vertex_count ||
            graph->closed[i].head >= graph->vertex_count)
            return false;
    }
    return graph->vertex_count <= MAX_VERTICES &&
           id_table_check(&graph->vertex_by_id, graph->vertex_count) &&
           adjacency_check(&graph->adjacency[FORWARD], graph->arc_count) &&
           adjacency_check(&graph->adjacency[BACKWARD], graph->arc_count);
}

/* Takes the arcs to the next head out of `arcs`, and returns the cheapest. */
static Cost
take_parallel_arcs(ArcRange *arcs)
{
    Vertex head = arc_at(&arcs->arrays, arcs->begin).head;
    Cost least = INFINITE_COST;

    for (; arcs->begin < arcs->end && arc_at(&arcs->arrays, arcs->begin).head == head;
         arcs->begin++)
        least = cost_min(least, arc_at(&arcs->arrays, arcs->begin).cost);
    return least;
}

bool
graph_has_symmetric_distances(const Graph *graph)
{
    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        ArcRange out = adjacency_arcs(&graph->adjacency[FORWARD], v);
        ArcRange in = adjacency_arcs(&graph->adjacency[BACKWARD], v);

        while (out.begin < out.end || in.begin < in.end)
        {
            if (out.begin == out.end || in.begin == in.end ||
                arc_at(&out.arrays, out.begin).head != arc_at(&in.arrays, in.begin).head ||
                take_parallel_arcs(&out) != take_parallel_arcs(&in))
                return false;
        }
    }
    return true;
}

bool
graph_is_symmetric(const Graph *graph)
{
    const Adjacency *forward = &graph->adjacency[FORWARD];
    const Adjacency *backward = &graph->adjacency[BACKWARD];

    for (uint32_t i = 0; i < graph->arc_count; i++)
    {
        if (forward->arrays.heads[i] != backward->arrays.heads[i] ||
            forward->arrays.costs[i] != backward->arrays.costs[i])
            return false;
    }
    return memcmp(forward->first, backward->first, graph->vertex_count * sizeof(uint32_t)) == 0;
}

Cost
graph_cost_bound(const Graph *graph)
{
    Cost bound = 0;

    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        Cost dearest = 0;

        for_each_arc (arc, &graph->adjacency[FORWARD], v)
            dearest = arc->cost > dearest ? arc->cost : dearest;
        bound += dearest;
    }
    return bound;
}

uint32_t
graph_first_closed(const Graph *graph, Vertex tail)
{
    uint32_t first;

    FIRST_POSITION_AFTER(first, graph->closed_count, i, graph->closed[i].tail < tail);
    return first;
}

Vertex
graph_find_vertex(const Graph *graph, int64_t id)
{
    const Delta *delta = graph->delta;
    const IdTable *by_id = &graph->vertex_by_id;
    Vertex vertex = by_id->slots[id_table_slot(by_id, graph->vertex_ids, id)];
    uint32_t new_count = graph->vertex_count - graph_stored_vertices(graph);
    uint32_t position;

    if (delta == NULL)
        return vertex;
    if (vertex != NO_VERTEX)
        return sorted_contains(delta->vanished, delta->vanished_count, vertex) ? NO_VERTEX : vertex;

    FIRST_POSITION_AFTER(position, new_count, i, delta->new_ids[i] < id);
    if (position == new_count || delta->new_ids[position] != id)
        return NO_VERTEX;
    return graph_stored_vertices(graph) + position;
}

Vertex
graph_tail(const Graph *graph, ArcId arc_id)
{
    const Adjacency *forward = &graph->adjacency[FORWARD];

    if (arc_id >= graph->arc_count)
        return graph->delta->added[arc_id - graph->arc_count].tail;
    return sorted_position(forward->first + 1, forward->vertex_count, arc_id + 1);
}

LooseArc
graph_describe(const Graph *graph, ArcId arc_id)
{
    if (arc_id >= graph->arc_count)
        return graph->delta->added[arc_id - graph->arc_count];
    return graph_describe_from(graph, graph_tail(graph, arc_id), arc_id);
}

bool
graph_lists_arc(const Graph *graph, Vertex tail, ArcId arc_id)
{
    for_each_in (arc, graph_arcs(graph, FORWARD, tail))
    {
        if (arc->id == arc_id)
            return true;
    }
    return false;
}

EdgeArcs
graph_edge_arcs(const Graph *graph, int64_t id)
{
    const Delta *delta = graph->delta;
    EdgeArcs arc_ids = {.graph = graph, .id = id};

    FIRST_POSITION_AFTER(arc_ids.stored, graph->arc_count, i,
                         graph->edge_ids[graph->arcs_by_edge[i]] < id);
    if (delta != NULL)
        FIRST_POSITION_AFTER(arc_ids.added, delta->added_count, i, delta->added[i].edge_id < id);
    return arc_ids;
}

bool
edge_arcs_next(EdgeArcs *arc_ids, ArcId *arc_id)
{
    const Graph *graph = arc_ids->graph;
    const Delta *delta = graph->delta;

    if (arc_ids->stored < graph->arc_count &&
        graph->edge_ids[graph->arcs_by_edge[arc_ids->stored]] == arc_ids->id)
        *arc_id = graph->arcs_by_edge[arc_ids->stored++];
    else if (delta != NULL && arc_ids->added < delta->added_count &&
             delta->added[arc_ids->added].edge_id == arc_ids->id)
        *arc_id = graph->arc_count + arc_ids->added++;
    else
        return false;
    return true;
}

uint32_t
delta_position(const Delta *delta, Vertex vertex)
{
    uint32_t position = sorted_position(delta->touched, delta->touched_count, vertex);

    return position < delta->touched_count && delta->touched[position] == vertex ? position
                                                                                 : NO_VERTEX;
}

EdgeCursor
graph_edge_cursor(const Graph *graph, int64_t edge_id, const Vertex ends[2], Direction way)
{
    LooseArc wanted = {0, edge_id, ends[opposite(way)], ends[way], way};
    ArcRange out = graph_arcs(graph, FORWARD, wanted.tail);
    ArcRange in = graph_arcs(graph, BACKWARD, wanted.head);

    if (out.end - out.begin <= in.end - in.begin)
        return (EdgeCursor){graph, out, wanted.head, wanted, NO_ARC};
    return (EdgeCursor){graph, in, wanted.tail, wanted, NO_ARC};
}

bool
edge_cursor_next(EdgeCursor *cursor)
{
    while (cursor->arcs.begin < cursor->arcs.end)
    {
        Arc arc = arc_at(&cursor->arcs.arrays, cursor->arcs.begin++);
        LooseArc found;

        if (arc.head != cursor->other_end)
            continue;
        found = graph_describe_from(cursor->graph, cursor->arc.tail, arc.id);
        if (found.edge_id == cursor->arc.edge_id && found.reversed == cursor->arc.reversed)
        {
            cursor->arc = found;
            cursor->arc_id = arc.id;
            return true;
        }
    }
    return false;
}
