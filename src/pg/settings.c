#include "pg/compat.h"

#include <limits.h>

#include "access/xact.h"
#include "utils/guc.h"
#include "utils/timestamp.h"

#include "engine/base/machine.h"
#include "engine/base/parallel.h"
#include "pg/settings.h"

#define DEFAULT_THREADS 4
#define MACHINE_MEMO_MS 10000

int settings_refresh_delay = 1000;
int settings_refresh_wal_rate = 1024;
int settings_bulk_rows = 1000;
int settings_max_workers = 4;
static int build_memory_kb = 0;
static int total_build_memory_kb = 0;
static int build_threads = 0;

static struct
{
    TimestampTz seen_at;
    size_t memory;
    uint32 processors;
} machine;

/* A container can be resized while it runs, but looking costs too much to do it for each query. */
static void
look_at_machine(void)
{
    TimestampTz now = GetCurrentStatementStartTimestamp();

    if (machine.memory != 0 && !TimestampDifferenceExceeds(machine.seen_at, now, MACHINE_MEMO_MS))
        return;
    machine.memory = machine_memory("");
    machine.processors = machine_processors("");
    machine.seen_at = now;
}

size_t
settings_machine_memory(void)
{
    look_at_machine();
    return machine.memory;
}

size_t
settings_total_build_memory(void)
{
    if (total_build_memory_kb > 0)
        return (size_t) total_build_memory_kb * 1024;
    return settings_machine_memory() / 2;
}

size_t
settings_build_memory(void)
{
    if (build_memory_kb > 0)
        return (size_t) build_memory_kb * 1024;
    return settings_total_build_memory();
}

uint32
settings_build_threads(void)
{
    if (build_threads > 0)
        return build_threads;
    look_at_machine();
    return Min(DEFAULT_THREADS, machine.processors);
}

void
settings_define(void)
{
    DefineCustomIntVariable("byway.build_memory",
                            "Sets the most memory that reading a graph or one build may use.",
                            "Zero means byway.total_build_memory.", &build_memory_kb, 0, 0,
                            MAX_KILOBYTES, PGC_SUSET, GUC_UNIT_KB, NULL, NULL, NULL);
    DefineCustomIntVariable("byway.total_build_memory",
                            "Sets the most memory that all background workers may use together.",
                            "Zero means half of the memory of the machine or container.",
                            &total_build_memory_kb, 0, 0, MAX_KILOBYTES, PGC_SIGHUP, GUC_UNIT_KB,
                            NULL, NULL, NULL);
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
