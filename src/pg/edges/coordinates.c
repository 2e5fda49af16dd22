#include "pg/compat.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "pg/catalog/rights.h"
#include "pg/edges/coordinates.h"
#include "pg/number.h"

typedef struct PointReader
{
    const Graph *graph;
    Point *points;
    bool has_seen_one; /* if only at a vertex that the graph lacks */
} PointReader;

static bool
has_coordinate_columns(const GraphDef *def)
{
    return def->columns[COLUMN_X1] != 0;
}

static ColumnRole
first_role(const GraphDef *def)
{
    return has_coordinate_columns(def) ? COLUMN_X1 : COLUMN_GEOM;
}

static ColumnRole
last_role(const GraphDef *def)
{
    return has_coordinate_columns(def) ? COLUMN_Y2 : COLUMN_GEOM;
}

void
coordinates_check(const GraphDef *def, const Method *method)
{
    if (def->columns[first_role(def)] == 0)
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("graph \"%s\" has no coordinates", def->name),
                method->option_count > 0
                    ? errdetail("Index \"%s\" needs them with these options.", method->name)
                    : errdetail("Method \"%s\" needs them.", method->name),
                errhint("Give create_graph() the argument coordinates or geom."));
    for (ColumnRole role = first_role(def); role <= last_role(def); role++)
        rights_check_column(def, role);
}

bool
coordinates_are_owners(const GraphDef *def)
{
    Bitmapset *columns = NULL;
    bool result;

    for (ColumnRole role = first_role(def); role <= last_role(def); role++)
        columns = bms_add_member(columns, def->columns[role]);
    result = rights_sees_owners_values(def, columns);
    bms_free(columns);
    return result;
}

static const char *
quoted_column(const GraphDef *def, ColumnRole role)
{
    return quote_identifier(definition_column_name(def, role));
}

/* PostGIS has its functions where it has its type. */
static const char *
postgis_schema(const GraphDef *def)
{
    Oid type = getBaseType(get_atttype(def->table, def->columns[COLUMN_GEOM]));

    return quote_identifier(get_namespace_name(
        GetSysCacheOid1(TYPEOID, Anum_pg_type_typnamespace, ObjectIdGetDatum(type))));
}

/* The id, x and y of the source, or with `end` 1 of the target */
static char *
end_columns(const GraphDef *def, int end)
{
    const char *id = quoted_column(def, COLUMN_SOURCE + end);
    const char *geom;
    const char *gis;
    const char *point;

    if (has_coordinate_columns(def))
        return psprintf("%s, %s::float8, %s::float8", id, quoted_column(def, COLUMN_X1 + 2 * end),
                        quoted_column(def, COLUMN_Y1 + 2 * end));

    gis = postgis_schema(def);
    geom = psprintf("%s::%s.geometry", quoted_column(def, COLUMN_GEOM), gis);
    if (end == 0)
        point = psprintf("%s.st_startpoint(%s.st_geometryn(%s, 1))", gis, gis, geom);
    else
        point = psprintf("%s.st_endpoint(%s.st_geometryn(%s, %s.st_numgeometries(%s)))", gis, gis,
                         geom, gis, geom);
    return psprintf("%s, %s.st_x(%s)::float8, %s.st_y(%s)::float8", id, gis, point, gis, point);
}

static bool
take_ends(TupleTableSlot *row, void *argument)
{
    PointReader *self = argument;

    slot_getallattrs(row);
    for (int at = 0; at < 6; at += 3)
    {
        const Datum *values = row->tts_values + at;
        const bool *nulls = row->tts_isnull + at;
        Oid type = getBaseType(TupleDescAttr(row->tts_tupleDescriptor, at)->atttypid);
        int64_t id;
        Point point;

        if (nulls[0] || nulls[1] || nulls[2] || !number_to_integer(values[0], type, &id))
            continue;
        point = (Point){{DatumGetFloat8(values[1]), DatumGetFloat8(values[2])}};
        points_offer(self->points, self->graph, id, point);
        self->has_seen_one |= isfinite(point.at[0]) && isfinite(point.at[1]);
    }
    return true;
}

const Point *
coordinates_read(const GraphDef *def, ScanPurpose purpose, const Graph *graph, ServerTask *task)
{
    PointReader self = {graph, points_begin(&task->task, graph), false};
    bool has_points;
    int64 rows;

    server_task_check(task, def->name);
    scan_lock(def);
    rows = scan_table(def, purpose, psprintf("%s, %s", end_columns(def, 0), end_columns(def, 1)),
                      NULL, task, take_ends, &self);
    has_points = points_complete(&task->task, graph, self.points);
    server_task_check(task, def->name);
    if (!has_points && rows > 0 && !self.has_seen_one)
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("graph \"%s\" has no coordinates", def->name),
                errdetail("No row of its table has a line or finite coordinates."));

    /* Changes since the graph was read have taken away all its vertices. */
    if (!has_points)
        memset(self.points, 0, graph->vertex_count * sizeof(Point));
    return self.points;
}
