#include "pg/compat.h"

#include "miscadmin.h"

#include "pg/results/path.h"

/* The steps of a route that are looked up together */
#define BATCH_SIZE 128

static NullableDatum
vertex_datum(const Graph *graph, Vertex vertex)
{
    if (vertex == NO_VERTEX)
        return (NullableDatum){.isnull = true};
    return (NullableDatum){.value = Int64GetDatum(graph_vertex_id(graph, vertex))};
}

void
path_begin(PathWriter *writer, const Graph *graph, Vertex start, Vertex end)
{
    writer->path_id++;
    writer->path_seq = 0;
    writer->ends[0] = vertex_datum(graph, start);
    writer->ends[1] = vertex_datum(graph, end);
    writer->earlier_cost += writer->path_cost;
    writer->path_cost = 0;
}

static void
check_room(const PathWriter *writer, uint32 rows)
{
    CHECK_FOR_INTERRUPTS();
    if ((int64) writer->seq + rows > PG_INT32_MAX)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("the routes have more rows than seq can number"));
}

static pg_attribute_always_inline void
add_row(PathWriter *writer, NullableDatum node, int64 edge, Cost cost)
{
    const NullableDatum *ends = writer->ends;
    Datum row[] = {0,
                   Int32GetDatum(writer->path_id),
                   Int32GetDatum(++writer->path_seq),
                   ends[0].value,
                   ends[1].value,
                   node.value,
                   Int64GetDatum(edge),
                   Float8GetDatum(cost),
                   Float8GetDatum(writer->path_cost),
                   Float8GetDatum(writer->earlier_cost + writer->path_cost)};
    bool nulls[lengthof(row)] = {[3] = ends[0].isnull, ends[1].isnull, node.isnull};

    /* Without legs, seq takes the place of path_id, and the last column is not read. */
    int first = writer->has_legs ? 0 : 1;

    row[first] = Int32GetDatum(++writer->seq);
    result_add_row(writer->result, row + first,
                   ends[0].isnull || ends[1].isnull || node.isnull ? nulls + first : NULL);
    writer->path_cost += cost;
}

void
path_add_step(PathWriter *writer, const Graph *graph, Vertex from, int64 edge, Cost cost)
{
    check_room(writer, 1);
    add_row(writer, vertex_datum(graph, from), edge, cost);
}

/*
 * Nearly every step misses the cache three times.  In loops that do nothing else, the processor
 * waits for many of those at once.
 */
static void
add_batch(PathWriter *writer, const Route *route, uint32 first, uint32 count, Vertex *from)
{
    const Graph *graph = route->graph;
    const ArcId *arc_ids = route->arc_ids + first;
    Vertex vertices[BATCH_SIZE + 1];
    int64 nodes[BATCH_SIZE];
    int64 edges[BATCH_SIZE];
    Cost costs[BATCH_SIZE];

    vertices[0] = *from;
    for (uint32 i = 0; i < count; i++)
    {
        vertices[i + 1] = graph_arc(graph, arc_ids[i]).head;
        edges[i] = graph_edge_id(graph, arc_ids[i]);
        costs[i] = route_step_cost(route, first + i);
    }
    for (uint32 i = 0; i < count; i++)
        nodes[i] = graph_vertex_id(graph, vertices[i]);
    *from = vertices[count];

    check_room(writer, count);
    for (uint32 i = 0; i < count; i++)
        add_row(writer, (NullableDatum){.value = Int64GetDatum(nodes[i])}, edges[i], costs[i]);
}

void
path_add_route(PathWriter *writer, const Route *route)
{
    Vertex vertex = route->start;

    for (uint32 step = 0; step < route->length; step += BATCH_SIZE)
        add_batch(writer, route, step, Min(route->length - step, BATCH_SIZE), &vertex);
}

void
path_end(PathWriter *writer)
{
    check_room(writer, 1);
    add_row(writer, writer->ends[1], -1, 0);
}

void
path_write(PathWriter *writer, const Route *route, Vertex end)
{
    path_begin(writer, route->graph, route->start, end);
    path_add_route(writer, route);
    path_end(writer);
}
