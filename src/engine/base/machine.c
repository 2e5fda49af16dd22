#include "engine/base/machine.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define UNKNOWN SIZE_MAX
#define KILOBYTE 1024

/* One of the process's control groups, or one above it */
typedef struct Group
{
    char folder[PATH_MAX];
    size_t top_length; /* of the folder of the topmost */
    bool is_unified;   /* version 2 */
} Group;

static FILE *
open_file(const char *folder, const char *name)
{
    char path[PATH_MAX];

    if (snprintf(path, sizeof(path), "%s/%s", folder, name) >= (int) sizeof(path))
        return NULL;
    return fopen(path, "re");
}

/*
 * The number that comes `skipped` words after `key`, in the first line that starts with that.
 * UNKNOWN also stands for "max" and -1, which is how groups say that they have no limit.
 */
static size_t
read_field(const char *folder, const char *name, const char *key, int skipped)
{
    FILE *file = open_file(folder, name);
    size_t result = UNKNOWN;
    char line[256];

    while (file != NULL && fgets(line, sizeof(line), file) != NULL)
    {
        const char *word = line + strlen(key);

        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        for (word += strspn(word, " \t"); skipped > 0; skipped--)
        {
            word += strcspn(word, " \t");
            word += strspn(word, " \t");
        }
        if (*word >= '0' && *word <= '9')
            result = strtoull(word, NULL, 10);
        break;
    }
    if (file != NULL)
        (void) fclose(file);
    return result;
}

static size_t
read_number(const char *folder, const char *name)
{
    return read_field(folder, name, "", 0);
}

/* 0 if the file lacks it. */
static size_t
read_amount(const char *folder, const char *name, const char *key)
{
    size_t amount = read_field(folder, name, key, 0);

    return amount != UNKNOWN ? amount : 0;
}

static bool
lists_controller(char *controllers, const char *wanted)
{
    for (const char *name; (name = strsep(&controllers, ",")) != NULL;)
    {
        if (strcmp(name, wanted) == 0)
            return true;
    }
    return false;
}

/*
 * A line of /proc/self/cgroup is "number:controllers:path", and has no controllers for version 2. A
 * container may see its own group at the top, whatever the path says.  Then the folders on the way
 * up do not exist, and have no say.
 */
static bool
find_group(const char *root, const char *controller, Group *group)
{
    FILE *file = open_file(root, "proc/self/cgroup");
    bool is_found = false;
    char line[PATH_MAX];

    while (file != NULL && (!is_found || group->is_unified) &&
           fgets(line, sizeof(line), file) != NULL)
    {
        char *path = line;
        char *controllers = strsep(&path, ":") != NULL ? strsep(&path, ":") : NULL;
        bool is_unified = path != NULL && controllers[0] == '\0';
        int length;

        if (path == NULL || (!is_unified && !lists_controller(controllers, controller)))
            continue;
        path[strcspn(path, "\n")] = '\0';
        length = snprintf(group->folder, sizeof(group->folder), "%s/sys/fs/cgroup/%s%s", root,
                          is_unified ? "." : controller, path);
        is_found = length < (int) sizeof(group->folder);
        group->top_length = length - strlen(path);
        group->is_unified = is_unified;
    }
    if (file != NULL)
        (void) fclose(file);
    return is_found;
}

/* The least that `measure` gives for the process's group and for those above it, or UNKNOWN. */
static size_t
least_in_groups(const char *root, const char *controller, size_t (*measure)(const Group *))
{
    size_t least = UNKNOWN;
    Group group;

    for (bool goes_on = find_group(root, controller, &group); goes_on;)
    {
        size_t amount = measure(&group);
        char *last = strrchr(group.folder + group.top_length, '/');

        least = MIN_OF(least, amount);
        goes_on = last != NULL;
        if (goes_on)
            *last = '\0';
    }
    return least;
}

static size_t
memory_limit(const Group *group)
{
    return read_number(group->folder, group->is_unified ? "memory.max" : "memory.limit_in_bytes");
}

static size_t
memory_left(const Group *group)
{
    size_t limit = memory_limit(group);
    size_t used;

    if (limit == UNKNOWN)
        return UNKNOWN;
    used = read_amount(group->folder, "memory.stat", group->is_unified ? "anon " : "total_rss ") +
           read_amount(group->folder, "memory.stat", group->is_unified ? "shmem " : "total_shmem ");
    return limit - MIN_OF(used, limit);
}

static size_t
processor_quota(const Group *group)
{
    size_t quota = read_number(group->folder, group->is_unified ? "cpu.max" : "cpu.cfs_quota_us");
    size_t period = group->is_unified ? read_field(group->folder, "cpu.max", "", 1)
                                      : read_number(group->folder, "cpu.cfs_period_us");

    if (quota == UNKNOWN || period == UNKNOWN || period == 0)
        return UNKNOWN;
    return (quota + period - 1) / period;
}

size_t
machine_memory(const char *root)
{
    size_t physical = (size_t) sysconf(_SC_PHYS_PAGES) * (size_t) sysconf(_SC_PAGESIZE);
    size_t limit = least_in_groups(root, "memory", memory_limit);

    return MIN_OF(physical, limit);
}

/* Not MemAvailable, which leaves out caches that would shrink, such as that of ZFS. */
static size_t
free_on_machine(const char *root)
{
    const char *name = "proc/meminfo";
    size_t total = read_amount(root, name, "MemTotal:") + read_amount(root, name, "SwapFree:");
    size_t used = read_amount(root, name, "AnonPages:") + read_amount(root, name, "Shmem:") +
                  read_amount(root, name, "Hugetlb:");

    return total > 0 ? (total - MIN_OF(used, total)) * KILOBYTE : UNKNOWN;
}

size_t
machine_free_memory(const char *root)
{
    size_t on_machine = free_on_machine(root);
    size_t in_groups = least_in_groups(root, "memory", memory_left);

    return MIN_OF(on_machine, in_groups);
}

size_t
machine_own_memory(const char *root)
{
    const char *name = "proc/self/status";
    size_t resident = read_field(root, name, "RssAnon:", 0);

    if (resident == UNKNOWN)
        return UNKNOWN;
    return (resident + read_amount(root, name, "VmSwap:")) * KILOBYTE;
}

static size_t
allowed_processors(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;

    if (sched_getaffinity(0, sizeof(allowed), &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return MAX_OF(sysconf(_SC_NPROCESSORS_ONLN), 1);
}

uint32_t
machine_processors(const char *root)
{
    size_t allowed = allowed_processors();
    size_t quota = least_in_groups(root, "cpu", processor_quota);

    return (uint32_t) MAX_OF(MIN_OF(allowed, quota), 1);
}
