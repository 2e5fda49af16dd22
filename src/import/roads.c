#include "import/roads.h"

#include <math.h>

#include "import/copy.h"
#include "import/report.h"

/* To millimetres or milliseconds, which is all that the digits are good for */
static double
rounded(double value)
{
    return rint(value * 1000) / 1000;
}

static void
write_use(const EdgeUse *use, bool is_copy)
{
    bool applies = !is_copy || use->role == ROLE_SHORTCUT;

    for (int back = 0; back < 2; back++)
    {
        if (applies && use->cost[back] >= 0)
            copy_float8(rounded(use->cost[back]));
        else
            copy_null();
    }
    copy_bool(applies && use->is_snappable);
}

static void
write_row(const Network *network, const Layers *layers, uint32 number, bool is_copy)
{
    const Extract *extract = network->extract;
    const Edge *edge = &network->edges.items[number];
    const Way *way = &extract->ways.items[edge->way];

    copy_row(ROAD_COLUMN_COUNT + 3 * layers->count);
    copy_int8(network_row_id(network, number, is_copy));
    copy_int8(extract_point(extract, edge->points[0])->id);
    copy_int8(extract_point(extract, edge->points[1])->id);
    copy_int8(way->id);
    copy_text(way->name);
    copy_text(way->highway);
    copy_jsonb(way->tags);
    copy_float8(rounded(edge->length));
    copy_line(extract, edge->points[0], edge->points[1]);
    if (is_copy)
        copy_int8(network_row_id(network, number, false));
    else
        copy_null();
    for_each_item (layer, *layers)
        write_use(&layer->edges[number], is_copy);
}

void
roads_write(const Tables *tables, const Network *network, const Layers *layers, bool is_new)
{
    const char *columns = ROAD_COLUMNS;

    for_each_item (layer, *layers)
    {
        ProfileNames names = tables_profile_names(tables, layer->profile->name);

        columns = psprintf("%s, %s, %s, %s", columns, database_name(names.cost),
                           database_name(names.reverse_cost), database_name(names.snappable));
    }

    copy_begin(tables_qualify(tables, tables->roads), columns, is_new);
    for (uint32 edge = 0; edge < network->edges.count; edge++)
    {
        write_row(network, layers, edge, false);
        report_progress((double) edge / network->edges.count);
    }
    for_each_item (edge, network->copies)
        write_row(network, layers, *edge, true);
    copy_end();
}
