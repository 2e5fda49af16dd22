/*
 * The limits of control groups, read from made-up copies of /proc and /sys.
 */
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "engine/base/machine.h"
#include "harness.h"

#define MEGABYTE ((size_t) 1 << 20)

static char root[PATH_MAX / 2];

static int
remove_one(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void) status;
    (void) type;
    (void) place;
    return remove(path);
}

static void
begin(void)
{
    const char *temporary = getenv("TMPDIR");

    snprintf(root, sizeof(root), "%s/byway.XXXXXX", temporary != NULL ? temporary : "/tmp");
    CHECK(mkdtemp(root) != NULL);
}

static void
end(void)
{
    CHECK(nftw(root, remove_one, 16, FTW_DEPTH | FTW_PHYS) == 0);
}

static void
put(const char *name, const char *content)
{
    char path[PATH_MAX];
    FILE *file;

    snprintf(path, sizeof(path), "%s/%s", root, name);
    for (char *slash = strchr(path + strlen(root), '/'); slash; slash = strchr(slash + 1, '/'))
    {
        *slash = '\0';
        (void) mkdir(path, S_IRWXU);
        *slash = '/';
    }
    CHECK((file = fopen(path, "w")) != NULL && fputs(content, file) >= 0 && fclose(file) == 0);
}

TEST(without_any_files_the_machine_counts)
{
    begin();
    CHECK(machine_memory(root) > 100 * MEGABYTE && machine_memory(root) < SIZE_MAX);
    CHECK(machine_processors(root) >= 1);
    CHECK(machine_free_memory(root) == SIZE_MAX && machine_own_memory(root) == SIZE_MAX);
    end();
}

TEST(the_least_limit_of_a_unified_group_and_those_above_counts)
{
    size_t memory;
    uint32_t processors;

    begin();
    memory = machine_memory(root);
    processors = machine_processors(root);
    put("proc/self/cgroup", "0::/pods/one:two/server\n");
    put("sys/fs/cgroup/pods/one:two/server/memory.max", "max\n");
    put("sys/fs/cgroup/pods/one:two/server/cpu.max", "max 100000\n");
    CHECK(machine_memory(root) == memory && machine_processors(root) == processors);

    put("sys/fs/cgroup/pods/one:two/memory.max", "67108864\n");
    put("sys/fs/cgroup/pods/memory.max", "83886080\n");
    put("sys/fs/cgroup/pods/cpu.max", "150000 100000\n");
    CHECK(machine_memory(root) == 64 * MEGABYTE);
    CHECK(machine_processors(root) == MIN_OF(processors, 2));
    put("sys/fs/cgroup/pods/one:two/cpu.max", "20000 100000\n");
    CHECK(machine_processors(root) == 1);

    /* The group above has the higher limit, but other members too. */
    put("sys/fs/cgroup/pods/one:two/memory.stat",
        "anon_thp 5\nanon 1048576\nfile 60000000\nshmem 2097152\n");
    CHECK(machine_free_memory(root) == 61 * MEGABYTE);
    put("sys/fs/cgroup/pods/memory.stat", "anon 73400320\nshmem 0\n");
    CHECK(machine_free_memory(root) == 10 * MEGABYTE);
    put("sys/fs/cgroup/pods/memory.stat", "anon 99999999\n");
    CHECK(machine_free_memory(root) == 0);
    end();
}

/* As under Docker, the path is the host's, and the container has its own group at the top. */
TEST(groups_of_version_1_come_before_the_unified_one)
{
    begin();
    put("proc/self/cgroup",
        "0::/\n5:cpuset:/other\n4:memory:/docker/1f\n3:cpuacct,cpu:/docker/1f\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "33554432\n");
    put("sys/fs/cgroup/memory/memory.stat", "rss 7\ntotal_rss 1048576\ntotal_shmem 1048576\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
    CHECK(machine_memory(root) == 32 * MEGABYTE && machine_free_memory(root) == 30 * MEGABYTE);
    CHECK(machine_processors(root) == 1);

    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
    CHECK(machine_memory(root) == machine_memory("/nonexistent"));
    CHECK(machine_processors(root) == machine_processors("/nonexistent"));
    end();
}

TEST(free_memory_takes_in_caches_and_swap)
{
    begin();
    put("proc/self/cgroup", "garbage\n\n:\n");
    put("proc/meminfo", "MemTotal:     102400 kB\nMemFree:  1 kB\nMemAvailable: 2 kB\n"
                        "SwapFree:  10240 kB\nAnonPages:  20480 kB\nShmem:  5120 kB\n"
                        "ShmemHugePages: 9 kB\nHugetlb:   1024 kB\n");
    put("proc/self/status", "Name:\tpostgres\nRssAnon:\t    2048 kB\nVmSwap:\t    1024 kB\n");
    CHECK(machine_free_memory(root) == 84 * MEGABYTE);
    CHECK(machine_own_memory(root) == 3 * MEGABYTE);
    end();
}
