#include "pg/compat.h"

#include <limits.h>
#include <unistd.h>

#include "utils/guc.h"

#include "engine/core/parallel.h"
#include "pg/changes/log.h"
#include "pg/settings.h"

#define DEFAULT_THREADS 4

int settings_refresh_delay = 1000;
int settings_refresh_wal_rate = 1024;
int settings_bulk_rows = 1000;
int settings_max_workers = 4;
static int build_memory_kb = 0;
static int build_threads = 0;

size_t
settings_build_memory(void)
{
    if (build_memory_kb > 0)
        return (size_t) build_memory_kb * 1024;
    return (size_t) sysconf(_SC_PHYS_PAGES) / 2 * (size_t) sysconf(_SC_PAGESIZE);
}

uint32
settings_build_threads(void)
{
    if (build_threads > 0)
        return build_threads;
    return Max(1, Min(DEFAULT_THREADS, sysconf(_SC_NPROCESSORS_ONLN)));
}

void
settings_define(void)
{
    DefineCustomIntVariable("byway.build_memory",
                            "Sets the most memory that reading a graph or one build may use.",
                            "Zero means half of the machine's memory.", &build_memory_kb, 0, 0,
                            MAX_KILOBYTES, PGC_SUSET, GUC_UNIT_KB, NULL, NULL, NULL);
    DefineCustomIntVariable("byway.build_threads", "Sets the most threads that one build may use.",
                            "Zero means one for each processor, up to four.", &build_threads, 0, 0,
                            MAX_THREADS, PGC_SUSET, 0, NULL, NULL, NULL);
    DefineCustomIntVariable(
        "byway.refresh_delay", "Sets how long a table must rest before its indexes are rebuilt.",
        NULL, &settings_refresh_delay, 1000, 0, INT_MAX, PGC_SUSET, GUC_UNIT_MS, NULL, NULL, NULL);
    DefineCustomIntVariable("byway.refresh_wal_rate",
                            "Sets how much a graph's automatic refreshes may store each second.",
                            "Zero means no limit.", &settings_refresh_wal_rate, 1024, 0, INT_MAX,
                            PGC_SUSET, GUC_UNIT_KB, NULL, NULL, NULL);
    DefineCustomIntVariable("byway.bulk_rows",
                            "Sets how many changed rows a transaction logs one by one.",
                            "More than that are logged as one bulk change.", &settings_bulk_rows,
                            1000, 0, LOG_MAX_USEFUL, PGC_SUSET, 0, NULL, NULL, NULL);
    DefineCustomIntVariable("byway.max_workers",
                            "Sets the most background workers that run at once.", NULL,
                            &settings_max_workers, 4, 0, 1024, PGC_SIGHUP, 0, NULL, NULL, NULL);
    MarkGUCPrefixReserved("byway");
}
