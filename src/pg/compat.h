/*
 * The first include of every server-side file: postgres.h, and the differences between versions 15
 * to 18.  The code is written in the terms of the newest version that has a given facility.
 */
#ifndef BYWAY_COMPAT_H
#define BYWAY_COMPAT_H

#include "postgres.h"

#if PG_VERSION_NUM < 150000
#error "byway needs PostgreSQL 15 or later"
#endif

/* The library hides its symbols, which the server expects only from version 16 on. */
#undef PGDLLEXPORT
#define PGDLLEXPORT __attribute__((visibility("default")))

#include "fmgr.h"

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#define owns_table(table, role) object_ownercheck(RelationRelationId, table, role)
#define owns_database(database, role) object_ownercheck(DatabaseRelationId, database, role)
#define function_aclcheck(function, role, mode)                                                    \
    object_aclcheck(ProcedureRelationId, function, role, mode)
#define schema_aclcheck(schema, role, mode) object_aclcheck(NamespaceRelationId, schema, role, mode)
#define relation_file_number(relation) ((relation)->rd_locator.relNumber)
#define attribute_map_by_name(from, to) build_attrmap_by_name(from, to, false)
#else
#define relation_file_number(relation) ((relation)->rd_node.relNode)
#define attribute_map_by_name(from, to) build_attrmap_by_name(from, to)
#define owns_table(table, role) pg_class_ownercheck(table, role)
#define owns_database(database, role) pg_database_ownercheck(database, role)
#define function_aclcheck(function, role, mode) pg_proc_aclcheck(function, role, mode)
#define schema_aclcheck(schema, role, mode) pg_namespace_aclcheck(schema, role, mode)
#endif

#if PG_VERSION_NUM >= 170000
#define holds_lock(tag, mode) LockHeldByMe(tag, mode, false)
#define planned_array_length(array) estimate_array_length(NULL, array)
#else
#define holds_lock(tag, mode) LockHeldByMe(tag, mode)
#define planned_array_length(array) estimate_array_length(array)
#endif

#if PG_VERSION_NUM >= 180000
#define executor_run_all(query) ExecutorRun(query, ForwardScanDirection, 0)
#else
#define executor_run_all(query) ExecutorRun(query, ForwardScanDirection, 0, true)
#endif

#endif
