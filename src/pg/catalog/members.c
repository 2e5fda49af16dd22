#include "pg/compat.h"

#include "pg/catalog/dependencies.h"
#include "pg/catalog/family.h"
#include "pg/catalog/members.h"

List *
members_roots(const GraphDef *def)
{
    const ViewDependencies *dependencies = dependencies_of(def);
    List *roots = list_make1_oid(def->table);

    for (int i = 0; dependencies != NULL && i < list_length(dependencies->sources); i++)
        roots = list_append_unique_oid(roots,
                                       ((Source *) list_nth(dependencies->sources, i))->relation);
    return roots;
}

List *
members_of(const GraphDef *def)
{
    List *roots = members_roots(def);
    List *members = NIL;
    ListCell *cell;

    foreach (cell, roots)
        members = list_concat(members, family_of(lfirst_oid(cell)));
    return members;
}

List *
members_of_all(const GraphDef *def)
{
    List *members = members_of(def);

    if (def->rules != NULL && OidIsValid(def->rules->table))
        members = list_concat(members, members_of(def->rules));
    return members;
}
