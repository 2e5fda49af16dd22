#include "host.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

/* A generous bound on what a task adds to a block for its own bookkeeping */
#define BLOCK_OVERHEAD 64

static TestHost *
called_host(Host *base)
{
    TestHost *host = (TestHost *) base;

    CHECK_THAT(pthread_equal(pthread_self(), host->thread), "another thread called the host");
    return host;
}

static void *
host_allocate(Host *base, size_t size, bool zeroed)
{
    TestHost *host = called_host(base);
    void *memory;

    if (++host->allocations == host->failing_allocation)
        return NULL;

    memory = malloc(size);
    CHECK(memory != NULL);
    memset(memory, zeroed ? 0 : host->filler, size);

    host->live_blocks++;
    host->live_bytes += malloc_usable_size(memory);
    if (host->live_bytes > host->peak_bytes)
        host->peak_bytes = host->live_bytes;
    CHECK_THAT(host->live_bytes <= host->task.memory_limit ||
                   host->live_bytes - host->task.memory_limit <= host->live_blocks * BLOCK_OVERHEAD,
               "%zu bytes in use under a limit of %zu", host->live_bytes, host->task.memory_limit);
    return memory;
}

static void
host_release(Host *base, void *memory, size_t size)
{
    TestHost *host = called_host(base);

    CHECK(memory != NULL && host->live_blocks > 0 && size == malloc_usable_size(memory));
    host->live_blocks--;
    host->live_bytes -= malloc_usable_size(memory);
    free(memory);
}

static bool
host_proceed(Host *base, const char *phase, double done)
{
    TestHost *host = called_host(base);

    CHECK(phase != NULL && phase[0] != '\0');
    CHECK_THAT(done >= 0 && done <= 1, "progress of %g in phase \"%s\"", done, phase);
    return ++host->calls != host->stopping_call;
}

void
host_begin(TestHost *host, size_t memory_limit)
{
    *host = (TestHost){.host = {host_allocate, host_release, host_proceed},
                       .thread = pthread_self(),
                       .filler = 0xa5};
    task_begin(&host->task, &host->host, memory_limit);
}

void
host_end(TestHost *host)
{
    task_end(&host->task);
    CHECK_THAT(host->live_blocks == 0, "%zu blocks leaked", host->live_blocks);
    CHECK(host->task.memory_used == 0);
}
