/*
 * The library's entry point.  It needs no shared memory, so any session may load it at any time.
 */
#include "pg/compat.h"

#include "pg/catalog/dependencies.h"
#include "pg/changes/unlogged.h"
#include "pg/changes/writer.h"
#include "pg/jobs/launcher.h"
#include "pg/query/parallel_plans.h"
#include "pg/query/statement.h"
#include "pg/query/workspace.h"
#include "pg/results/planner.h"
#include "pg/settings.h"

PG_MODULE_MAGIC;

/* NOLINTNEXTLINE(bugprone-reserved-identifier): the server chose this name */
extern PGDLLEXPORT void _PG_init(void);

void
_PG_init(void)
{
    settings_define();
    dependencies_init();
    unlogged_writes_init();
    writer_init(launcher_wake_at_commit);
    launcher_init();
    statement_init();
    workspace_init();
    planner_init();
    parallel_plans_init();
}
