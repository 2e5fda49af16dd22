#include "pg/compat.h"

#include "miscadmin.h"

#include "pg/catalog/options.h"
#include "pg/sql/query.h"

const Router *
query_router(FunctionCallInfo fcinfo, int method_argument, Need need)
{
    const Method *method = argument_is_null(fcinfo, method_argument)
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
