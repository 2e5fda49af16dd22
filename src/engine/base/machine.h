/*
 * How much memory and how many processors this process has: those of the machine, or less if its
 * control group (cgroup, version 1 or 2) or one above that says so, as in a container.
 *
 * Each call reads files in /proc and /sys.  `root` goes before their paths, and is "" but in tests.
 */
#ifndef BYWAY_MACHINE_H
#define BYWAY_MACHINE_H

#include "engine/base/types.h"

/* In bytes */
extern size_t machine_memory(const char *root);

/*
 * How many more bytes all processes can write to before the kernel must kill one.  Cached files do
 * not count against it, since the kernel can drop them.  SIZE_MAX if there is no telling.
 */
extern size_t machine_free_memory(const char *root);

/* The bytes that this process has allocated and written to; SIZE_MAX if there is no telling. */
extern size_t machine_own_memory(const char *root);

/* At least 1.  A quota of processor time is rounded up. */
extern uint32_t machine_processors(const char *root);

#endif
