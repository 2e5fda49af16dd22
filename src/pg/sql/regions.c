/*
 * byway.regions(): how an index has divided its graph.
 */
#include "pg/compat.h"

#include "miscadmin.h"

#include "engine/methods/partition/partition.h"
#include "pg/catalog/options.h"
#include "pg/catalog/rights.h"
#include "pg/edges/coordinates.h"
#include "pg/query/refusals.h"
#include "pg/query/router.h"
#include "pg/results/result.h"
#include "pg/sql/arguments.h"

/* Regions that were drawn by position tell where their vertices lie. */
static void
check_rights(const GraphDef *def, const Method *method)
{
    const IndexDef *index = definition_index(def, method);
    BuildInput input = index != NULL ? options_parse(index) : method_default_input(method, NULL);

    if (!method_needs_points(method, &input))
        return;
    coordinates_check(def, method);
    rights_check_all_rows(def);
    if (!coordinates_are_owners(def))
        ereport(
            ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
            errmsg("permission denied for the regions of graph \"%s\"", def->name),
            errdetail("They go by the coordinates that its owner sees, and you may see others."));
}

PG_FUNCTION_INFO_V1(byway_regions);
PGDLLEXPORT Datum
byway_regions(PG_FUNCTION_ARGS)
{
    const text *name = DatumGetTextPP(argument_required(fcinfo, 0));
    const Method *method = options_index_method(argument_string(fcinfo, 1));
    ResultSet result = result_begin(fcinfo);
    const Partition *partition;
    const GraphDef *def;
    const Router *router;

    if (!method_can(method, METHOD_PARTITIONED))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("an index of method \"%s\" has no regions", method->name));
    def = statement_use_graph(name)->state->def;
    check_rights(def, method);
    router = router_choose(name, method, NEED_ROUTE);
    if (router->plan.method != method)
        refuse_missing_index(def, method);
    partition = method->partition(router->plan.view);

    for (Vertex v = 0; v < router->roads->vertex_count; v++)
    {
        Vertex state = state_near(router->space, v);
        Membership place = state != NO_VERTEX ? partition->places[state] : (Membership){0};
        Datum row[] = {Int64GetDatum(router->roads->vertex_ids[v]), Int32GetDatum(place.region),
                       Int32GetDatum(place.subregion)};
        bool nulls[lengthof(row)] = {[2] = partition->size->subregions == 0};

        CHECK_FOR_INTERRUPTS();
        result_add_row(result, row, nulls);
    }
    return (Datum) 0;
}
