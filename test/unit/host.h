/*
 * A task together with a host that counts what the engine asks for, and refuses on demand.
 */
#ifndef BYWAY_TEST_HOST_H
#define BYWAY_TEST_HOST_H

#include <pthread.h>

#include "engine/base/task.h"

typedef struct TestHost
{
    Host host;
    Task task;
    pthread_t thread; /* the only one that may call the host */

    /* Set these after host_begin(). */
    uint64_t failing_allocation; /* counted from 1; 0 for none */
    uint64_t stopping_call;      /* likewise */
    unsigned char filler;        /* what fresh memory holds */

    uint64_t allocations; /* refused ones included */
    uint64_t calls;       /* of proceed() */
    size_t live_blocks;
    size_t live_bytes;
    size_t peak_bytes;
} TestHost;

/* The host must not move until host_end(). */
extern void host_begin(TestHost *host, size_t memory_limit);

/* Ends the task, and checks that it gave everything back. */
extern void host_end(TestHost *host);

#endif
