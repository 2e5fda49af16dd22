/*
 * byway.regions(): how an index has divided its graph.
 */
#include "pg/compat.h"

#include "miscadmin.h"

#include "engine/partition/partition.h"
#include "pg/catalog/options.h"
#include "pg/edges/coordinates.h"
#include "pg/query/router.h"
#include "pg/results/result.h"
#include "pg/sql/arguments.h"

/* Regions that were drawn by position tell where their vertices lie. */
static void
check_rights(const GraphDef *def, const Method *method)
{
    const IndexDef *index = definition_index(def, method);
    BuildInput input = index != NULL ? options_parse(index) : method_default_input(method, NULL);

    if (method_needs_points(method, &input))
        coordinates_check(def, method);
}

PG_FUNCTION_INFO_V1(byway_regions);
PGDLLEXPORT Datum
byway_regions(PG_FUNCTION_ARGS)
{
    const text *name = DatumGetTextPP(argument_required(fcinfo, 0));
    const Method *method = options_index_method(argument_string(fcinfo, 1));
    ResultSet result = result_begin(fcinfo);
    const Partition *partition;
    Router router;

    if (method->partition == NULL)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("an index of method \"%s\" has no regions", method->name));
    check_rights(statement_use_graph(name)->state->def, method);
    router = router_choose(name, method, NEED_ROUTE);
    partition = method->partition(router.index);

    for (Vertex v = 0; v < router.graph->vertex_count; v++)
    {
        Datum row[] = {Int64GetDatum(router.graph->vertex_ids[v]),
                       Int32GetDatum(partition->places[v].region),
                       Int32GetDatum(partition->places[v].subregion)};
        bool nulls[lengthof(row)] = {[2] = partition->size->subregions == 0};

        CHECK_FOR_INTERRUPTS();
        result_add_row(result, row, nulls);
    }
    return (Datum) 0;
}
