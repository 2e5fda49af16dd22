#include "pg/compat.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_user_mapping.h"
#include "commands/defrem.h"
#include "foreign/foreign.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/dependencies.h"
#include "pg/catalog/family.h"
#include "pg/catalog/foreign.h"
#include "pg/catalog/identity.h"

typedef struct Connection
{
    Oid server;
    Oid role; /* the owner of a view on the way; invalid for whoever reads the graph */
} Connection;

static List *
add_connections(List *connections, Oid table, Oid role)
{
    List *family = family_of(table);
    ListCell *cell;

    foreach (cell, family)
    {
        Connection *connection;

        if (get_rel_relkind(lfirst_oid(cell)) != RELKIND_FOREIGN_TABLE)
            continue;
        connection = palloc(sizeof(Connection));
        *connection = (Connection){GetForeignTable(lfirst_oid(cell))->serverid, role};
        connections = lappend(connections, connection);
    }
    return connections;
}

static List *
connections_of(const GraphDef *def, const ViewDependencies *dependencies)
{
    List *connections = add_connections(NIL, def->table, InvalidOid);

    for (int i = 0; dependencies != NULL && i < list_length(dependencies->sources); i++)
    {
        const Source *source = list_nth(dependencies->sources, i);

        connections = add_connections(connections, source->relation, source->reader);
    }
    return connections;
}

/* Of the role's own mapping, else of the one for PUBLIC; 0 if there is neither. */
static uint64
mapping_version(Oid server, Oid role)
{
    HeapTuple tuple =
        SearchSysCache2(USERMAPPINGUSERSERVER, ObjectIdGetDatum(role), ObjectIdGetDatum(server));
    uint64 version;

    if (tuple == NULL)
        tuple = SearchSysCache2(USERMAPPINGUSERSERVER, ObjectIdGetDatum(InvalidOid),
                                ObjectIdGetDatum(server));
    if (tuple == NULL)
        return 0;
    version = catalog_row_version(tuple);
    ReleaseSysCache(tuple);
    return version;
}

/* postgres_fdw, for one, lets none but a superuser connect without a password. */
static bool
is_open_to_all(const UserMapping *mapping)
{
    ListCell *cell;

    foreach (cell, mapping->options)
    {
        DefElem *option = lfirst(cell);

        if (strcmp(option->defname, "password") == 0 ||
            (strcmp(option->defname, "password_required") == 0 && !defGetBoolean(option)))
            return true;
    }
    return false;
}

static bool
connects_as_owner(Oid server, Oid owner, bool may_act_as_owner)
{
    uint64 own = mapping_version(server, GetUserId());

    if (own != mapping_version(server, owner))
        return own == 0 && may_act_as_owner;
    return own == 0 || may_act_as_owner || !superuser_arg(owner) ||
           is_open_to_all(GetUserMapping(GetUserId(), server));
}

bool
foreign_rows_are_owners(const GraphDef *def, const ViewDependencies *dependencies,
                        bool may_act_as_owner)
{
    List *connections = connections_of(def, dependencies);
    ListCell *cell;

    foreach (cell, connections)
    {
        const Connection *connection = lfirst(cell);

        if (!OidIsValid(connection->role) &&
            !connects_as_owner(connection->server, identity_owner_of(def->table), may_act_as_owner))
            return false;
    }
    return true;
}

bool
foreign_is_read(const GraphDef *def)
{
    return connections_of(def, dependencies_of(def)) != NIL;
}

uint64
foreign_version(const GraphDef *def)
{
    List *connections = connections_of(def, dependencies_of(def));
    uint64 version = 0;
    ListCell *cell;

    foreach (cell, connections)
    {
        const Connection *connection = lfirst(cell);
        Oid role = OidIsValid(connection->role) ? connection->role : identity_owner_of(def->table);

        version += mapping_version(connection->server, role);
    }
    return version;
}
