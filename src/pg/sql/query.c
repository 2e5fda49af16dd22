#include "pg/compat.h"

#include "miscadmin.h"

#include "pg/catalog/options.h"
#include "pg/sql/query.h"

Router
query_router(FunctionCallInfo fcinfo, int method_argument, Need need)
{
    const Method *method = PG_ARGISNULL(method_argument)
                               ? NULL
                               : options_query_method(PG_GETARG_TEXT_PP(method_argument));

    return router_choose(DatumGetTextPP(argument_required(fcinfo, 0)), method, need);
}

#define ST_SORT sort_ids
#define ST_ELEMENT_TYPE int64_t
#define ST_COMPARE(a, b) COMPARE(*(a), *(b))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

VertexSet
query_vertex_set(FunctionCallInfo fcinfo, int argument, const Router *router, bool missing_ok)
{
    int count;
    const int64_t *given = argument_ids(fcinfo, argument, &count);
    int64_t *ids = palloc(count * sizeof(int64_t));
    Vertex *vertices = palloc(count * sizeof(Vertex));
    VertexSet set = {0, vertices};

    for (int i = 0; i < count; i++)
        ids[i] = given[i];
    sort_ids(ids, count);
    for (int i = 0; i < count; i++)
    {
        CHECK_FOR_INTERRUPTS();
        if (i > 0 && ids[i] == ids[i - 1])
            continue;
        vertices[set.count] = router_find_vertex(router, ids[i], missing_ok);
        set.count += vertices[set.count] != NO_VERTEX;
    }
    pfree(ids);
    return set;
}

Cost
query_check_cost(const Graph *graph, double value, const char *name)
{
    bool may_be_negative = graph != NULL && graph->summary->negative_costs;

    if (isnan(value) || (value < 0 && !may_be_negative))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                isnan(value) ? errmsg("%s must not be NaN", name)
                             : errmsg("%s must not be negative", name));
    if (value == -INFINITE_COST)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s must not be -Infinity", name));
    return value + 0.0; /* no -0 */
}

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
add_row(PathWriter *writer, NullableDatum node, int64 edge, Cost cost)
{
    Datum row[10];
    bool nulls[lengthof(row)] = {0};
    int column = 0;

    CHECK_FOR_INTERRUPTS();
    if (writer->seq == PG_INT32_MAX)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("the routes have more rows than seq can number"));

    row[column++] = Int32GetDatum(++writer->seq);
    if (writer->has_legs)
        row[column++] = Int32GetDatum(writer->path_id);
    row[column++] = Int32GetDatum(++writer->path_seq);
    for (int i = 0; i < 3; i++)
    {
        nulls[column] = (i < 2 ? writer->ends[i] : node).isnull;
        row[column++] = (i < 2 ? writer->ends[i] : node).value;
    }
    row[column++] = Int64GetDatum(edge);
    row[column++] = Float8GetDatum(cost);
    row[column++] = Float8GetDatum(writer->path_cost);
    row[column] = Float8GetDatum(writer->earlier_cost + writer->path_cost);

    result_add_row(writer->fcinfo, row, nulls);
    writer->path_cost += cost;
}

void
path_add_step(PathWriter *writer, const Graph *graph, Vertex from, int64 edge, Cost cost)
{
    add_row(writer, vertex_datum(graph, from), edge, cost);
}

void
path_add_route(PathWriter *writer, const Route *route)
{
    const Graph *graph = route->graph;
    Vertex vertex = route->start;

    for (uint32 step = 0; step < route->length; step++)
    {
        const Arc *arc = graph_arc(graph, route->links[step]);

        path_add_step(writer, graph, vertex, graph_edge_id(graph, arc->link),
                      graph_own_cost(graph, arc->link));
        vertex = arc->head;
    }
}

void
path_end(PathWriter *writer)
{
    add_row(writer, writer->ends[1], -1, 0);
}

void
path_write(PathWriter *writer, const Route *route, Vertex end)
{
    path_begin(writer, route->graph, route->start, end);
    path_add_route(writer, route);
    path_end(writer);
}
