/*
 * The tables that an import fills: their names and definitions, and the place of earlier ones.
 */
#ifndef BYWAY_TABLES_H
#define BYWAY_TABLES_H

#include "import/options.h"

/* The columns that COPY fills.  In "roads", three for each profile follow. */
#define ROAD_COLUMNS "id, source, target, osm_id, name, highway, tags, length_m, geom, copy_of"
#define ROAD_COLUMN_COUNT 10
#define TURN_COLUMNS "path, via, mandatory, kind, osm_id"
#define TURN_COLUMN_COUNT 5

/* What belongs to one profile, unquoted */
typedef struct ProfileNames
{
    const char *graph;
    const char *turns;
    const char *cost;
    const char *reverse_cost;
    const char *snappable;
} ProfileNames;

typedef struct Tables
{
    const Options *options;
    const char *schema;
    const char *roads;
    const char *geometry; /* the type, as SQL */
} Tables;

/* Makes the extensions and the schema if they are missing, and then sets a safe search_path. */
extern Tables tables_locate(const Options *options);

extern ProfileNames tables_profile_names(const Tables *tables, const char *profile);

/* A table's name with the schema, as SQL */
extern const char *tables_qualify(const Tables *tables, const char *name);

/*
 * Leaves all tables there and empty.  Returns whether "roads" is new, and so has no indexes yet.  A
 * rehearsal must be rolled back.
 */
extern bool tables_prepare(const Tables *tables, bool is_rehearsal);

/* For when they are full */
extern void tables_finish(const Tables *tables, bool is_new);

#endif
