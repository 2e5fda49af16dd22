#include "pg/compat.h"

#include <limits.h>
#include <unistd.h>

#include "utils/guc.h"

#include "pg/settings.h"

int settings_refresh_delay = 1000;
static int build_memory_kb = 0;

size_t
settings_build_memory(void)
{
    if (build_memory_kb > 0)
        return (size_t) build_memory_kb * 1024;
    return (size_t) sysconf(_SC_PHYS_PAGES) / 2 * (size_t) sysconf(_SC_PAGESIZE);
}

void
settings_define(void)
{
    DefineCustomIntVariable("byway.build_memory",
                            "Sets the most memory that reading a graph or one build may use.",
                            "Zero means half of the machine's memory.", &build_memory_kb, 0, 0,
                            MAX_KILOBYTES, PGC_SUSET, GUC_UNIT_KB, NULL, NULL, NULL);
    DefineCustomIntVariable(
        "byway.refresh_delay", "Sets how long a table must rest before its indexes are rebuilt.",
        NULL, &settings_refresh_delay, 1000, 0, INT_MAX, PGC_SUSET, GUC_UNIT_MS, NULL, NULL, NULL);
    MarkGUCPrefixReserved("byway");
}
