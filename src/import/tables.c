/*
 * --replace empties the tables of an earlier import and fills them again.  They are the same tables
 * afterwards, so users' views, grants, columns, indexes and graphs all stay.  Only what can no
 * longer be right is dropped, and never with CASCADE: the server then names what is in the way.
 */
#include "import/tables.h"

#define IN_THE_WAY "Drop or change what stands in the way, or import under another --prefix."

typedef struct Column
{
    const char *name;
    const char *type; /* as format_type() spells it */
} Column;

typedef ARRAY_OF(Column) Columns;

const char *
tables_qualify(const Tables *tables, const char *name)
{
    return psprintf("%s.%s", database_name(tables->schema), database_name(name));
}

ProfileNames
tables_profile_names(const Tables *tables, const char *profile)
{
    return (ProfileNames){.graph = psprintf("%s%s", tables->options->prefix, profile),
                          .turns = psprintf("%s%s_turns", tables->options->prefix, profile),
                          .cost = psprintf("%s_cost", profile),
                          .reverse_cost = psprintf("reverse_%s_cost", profile),
                          .snappable = psprintf("%s_snappable", profile)};
}

static void
need_extensions(void)
{
    Words outdated = database_run(
        "SELECT extname FROM pg_catalog.pg_extension"
        " WHERE extname IN ('byway', 'byway_postgis') AND extversion = '1.0' ORDER BY 1");

    if (outdated.count > 0)
    {
        pg_log_error("the database has version 1.0 of extension \"%s\"", outdated.items[0]);
        pg_log_error_hint("Run ALTER EXTENSION byway UPDATE, and the same for byway_postgis.");
        exit(1);
    }
    database_set_hint("The server needs PostGIS and byway installed, and a superuser must run "
                      "CREATE EXTENSION byway_postgis CASCADE in this database.");
    database_run("CREATE EXTENSION IF NOT EXISTS byway_postgis CASCADE");
    database_set_hint(NULL);
}

Tables
tables_locate(const Options *options)
{
    Tables tables = {options, options->schema, .roads = psprintf("%sroads", options->prefix)};
    Words found;

    need_extensions();
    if (tables.schema == NULL)
    {
        if ((found = database_run("SELECT pg_catalog.current_schema()")).count == 0)
            pg_fatal("search_path has no schema to put the tables in; name one with --schema");
        tables.schema = found.items[0];
    }
    database_use_safe_path();

    /* IF NOT EXISTS would ask for the right to create one even if it exists. */
    if (database_run("SELECT to_regnamespace(%s)", database_literal(database_name(tables.schema)))
            .count == 0)
        database_run("CREATE SCHEMA %s", database_name(tables.schema));

    found = database_run("SELECT extnamespace::regnamespace || '.geometry(LineString,4326)'"
                         " FROM pg_extension WHERE extname = 'postgis'");
    tables.geometry = found.items[0];
    return tables;
}

static Columns
list_columns(const Column *columns, size_t count)
{
    Columns list = {0};

    for (size_t i = 0; i < count; i++)
        array_add(list, columns[i]);
    return list;
}

static Columns
road_columns(const Tables *tables)
{
    const Column columns[] = {
        {"id", "bigint"},           {"source", "bigint"},
        {"target", "bigint"},       {"osm_id", "bigint"},
        {"name", "text"},           {"highway", "text"},
        {"tags", "jsonb"},          {"length_m", "double precision"},
        {"geom", tables->geometry}, {"copy_of", "bigint"},
    };

    return list_columns(columns, lengthof(columns));
}

static Columns
profile_columns(const ProfileNames *names)
{
    const Column columns[] = {{names->cost, "double precision"},
                              {names->reverse_cost, "double precision"},
                              {names->snappable, "boolean"}};

    return list_columns(columns, lengthof(columns));
}

static Columns
turn_columns(void)
{
    const Column columns[] = {{"path", "bigint[]"}, {"cost", "double precision"},
                              {"via", "bigint"},    {"mandatory", "boolean"},
                              {"kind", "text"},     {"osm_id", "bigint"}};

    return list_columns(columns, lengthof(columns));
}

static bool
exists(const char *table)
{
    return database_run("SELECT to_regclass(%s)", database_literal(table)).count > 0;
}

/* The type of a plain table's column, or NULL */
static const char *
find_type(const char *table, const char *column)
{
    Words found = database_run("SELECT format_type(atttypid, atttypmod)"
                               " FROM pg_attribute JOIN pg_class ON oid = attrelid"
                               " WHERE oid = to_regclass(%s) AND relkind = 'r' AND attname = %s",
                               database_literal(table), database_literal(column));

    return found.count > 0 ? found.items[0] : NULL;
}

/* How many of these columns it has, of whatever type */
static uint32
count_columns(const char *table, Columns columns)
{
    uint32 count = 0;

    for_each_item (column, columns)
        count += find_type(table, column->name) != NULL;
    return count;
}

/* Is it a table of an earlier import, though perhaps altered? */
static bool
resembles(const char *table, Columns columns)
{
    return 2 * count_columns(table, columns) > columns.count;
}

static void
check_columns(const char *table, Columns columns)
{
    for_each_item (column, columns)
    {
        const char *type = find_type(table, column->name);

        if (is_same(type, column->type))
            continue;
        if (type == NULL)
            pg_log_error("table %s lacks column \"%s\" of type %s", table, column->name,
                         column->type);
        else
            pg_log_error("column \"%s\" of table %s has type %s, not %s", column->name, table, type,
                         column->type);
        pg_log_error_hint(
            "Put that right with ALTER TABLE, drop the table, or import under another --prefix.");
        exit(1);
    }
}

static void
add_columns(const char *table, Columns columns)
{
    for_each_item (column, columns)
        database_run("ALTER TABLE %s ADD %s %s", table, database_name(column->name), column->type);
}

/* Edge ids change, so a reference would be to another road, or would cascade. */
static void
check_is_unreferenced(const char *table)
{
    Words others =
        database_run("SELECT relname FROM pg_constraint JOIN pg_class c ON c.oid = conrelid"
                     " WHERE confrelid = %s::regclass AND conrelid <> confrelid",
                     database_literal(table));

    if (others.count == 0)
        return;
    pg_log_error("table \"%s\" references %s by a foreign key", others.items[0], table);
    pg_log_error_hint(IN_THE_WAY);
    exit(1);
}

/* TRUNCATE is quicker, but would take the rows from older snapshots too. */
static void
empty_table(const char *table, bool is_rehearsal)
{
    database_run("LOCK TABLE ONLY %s", table);
    check_is_unreferenced(table);
    database_use_own_path();
    database_run(is_rehearsal ? "TRUNCATE ONLY %s" : "DELETE FROM ONLY %s", table);
    database_use_safe_path();

    if (database_run("SELECT true FROM ONLY %s LIMIT 1", table).count == 0)
        return;
    pg_log_error("a trigger or a rule keeps rows in table %s", table);
    pg_log_error_hint(IN_THE_WAY);
    exit(1);
}

/* Returns whether the table is new. */
static bool
prepare_table(const Tables *tables, const char *name, Columns columns, bool is_rehearsal)
{
    const char *table = tables_qualify(tables, name);

    if (exists(table))
    {
        if (!tables->options->replaces)
        {
            pg_log_error("table \"%s\" already exists in schema \"%s\"", name, tables->schema);
            pg_log_error_hint("Use --replace to replace it, or --prefix to choose other names.");
            exit(1);
        }
        if (resembles(table, columns))
        {
            check_columns(table, columns);
            empty_table(table, is_rehearsal);
            return false;
        }
        database_set_hint(IN_THE_WAY);
        database_run("DROP TABLE %s", table);
        database_set_hint(NULL);
        if (!is_rehearsal)
            pg_log_warning("dropping table %s, which is not from an import", table);
    }
    database_run("CREATE TABLE %s ()", table);
    add_columns(table, columns);
    return true;
}

static bool
is_imported(const Tables *tables, const char *name)
{
    for_each_item (profile, tables->options->profiles)
    {
        if (is_same(profile->name, name))
            return true;
    }
    return false;
}

/* A profile that is not imported again would be left with no costs, and rules for other edges. */
static void
drop_other_profiles(const Tables *tables, const char *roads)
{
    Words profiles = database_run("SELECT substring(attname FROM '^(.+)_snappable$')"
                                  " FROM pg_attribute WHERE attrelid = %s::regclass",
                                  database_literal(roads));

    for_each_item (profile, profiles)
    {
        ProfileNames names = tables_profile_names(tables, *profile);
        const char *turns = tables_qualify(tables, names.turns);

        if (is_imported(tables, *profile) || !resembles(roads, profile_columns(&names)) ||
            !resembles(turns, turn_columns()))
            continue;
        database_set_hint(psprintf("The earlier import has profile \"%s\", and this one does not. "
                                   "Add it to --profile, or drop what depends on it.",
                                   *profile));
        database_run("SELECT byway.drop_graph(graph) FROM byway.graphs"
                     " WHERE graph = %s AND edges = %s::regclass",
                     database_literal(names.graph), database_literal(roads));
        database_run("DROP TABLE %s; ALTER TABLE %s DROP IF EXISTS %s, DROP IF EXISTS %s, DROP %s",
                     turns, roads, database_name(names.cost), database_name(names.reverse_cost),
                     database_name(names.snappable));
        database_set_hint(NULL);
    }
}

bool
tables_prepare(const Tables *tables, bool is_rehearsal)
{
    const char *roads = tables_qualify(tables, tables->roads);
    bool is_new = prepare_table(tables, tables->roads, road_columns(tables), is_rehearsal);

    drop_other_profiles(tables, roads);
    for_each_item (profile, tables->options->profiles)
    {
        ProfileNames names = tables_profile_names(tables, profile->name);

        if (count_columns(roads, profile_columns(&names)) == 0)
            add_columns(roads, profile_columns(&names));
        check_columns(roads, profile_columns(&names));

        /* It has no key, and without this a publication would forbid DELETE. */
        if (prepare_table(tables, names.turns, turn_columns(), is_rehearsal))
            database_run("ALTER TABLE %s REPLICA IDENTITY FULL",
                         tables_qualify(tables, names.turns));
    }
    return is_new;
}

void
tables_finish(const Tables *tables, bool is_new)
{
    const char *roads = tables_qualify(tables, tables->roads);

    if (is_new)
        database_run("ALTER TABLE %s ADD PRIMARY KEY (id); CREATE INDEX ON %s USING gist (geom)",
                     roads, roads);

    /* A full sample of lines and tags would take as long as the COPY. */
    database_use_own_path();
    database_run("SET LOCAL default_statistics_target = 10; ANALYZE %s", roads);
    database_use_safe_path();
}
