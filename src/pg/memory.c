#include "pg/compat.h"

#include "engine/base/machine.h"
#include "pg/memory.h"
#include "pg/settings.h"

/* A step is one part in so many of the machine's memory. */
#define STEPS 128

/* So many steps are left for the kernel, and for what other processes take between their looks. */
#define SPARE_STEPS 8

MemoryGate memory_gate;

static size_t held;
static size_t held_at_last_look; /* or the least since then */

void
memory_check(size_t size)
{
    size_t step = settings_machine_memory() / STEPS;
    size_t written;
    size_t needed;
    size_t free_bytes;

    if (memory_gate != NULL)
        memory_gate(held + size);
    if (held + size <= held_at_last_look + step)
        return;

    /* Pages that have been allocated, but not yet written to, still count as free. */
    written = machine_own_memory("");
    needed = size + held - Min(held, written);
    free_bytes = machine_free_memory("");
    if (free_bytes < needed + SPARE_STEPS * step)
        ereport(
            ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
            errdetail("byway needs %zu kB more, and the machine or container has %zu kB to spare.",
                      needed / 1024, (free_bytes - Min(free_bytes, SPARE_STEPS * step)) / 1024));
    held_at_last_look = held + size;
}

void
memory_note_allocated(size_t size)
{
    held += size;
}

void
memory_note_released(size_t size)
{
    held -= size;
    held_at_last_look = Min(held_at_last_look, held);
}
