/*
 * A hash table of the numbers from 0 to some count, fit for an image.  It holds no keys: whoever
 * follows a chain compares them.
 */
#ifndef BYWAY_CHAINS_H
#define BYWAY_CHAINS_H

#include "engine/base/image.h"

#define CHAIN_END UINT32_MAX

typedef struct Chains
{
    uint32_t count;
    uint32_t bucket_count; /* a power of two */
    const uint32_t *first; /* by bucket */
    const uint32_t *next;  /* by number; always a higher one */
} Chains;

typedef uint64_t (*ChainHash)(const void *items, uint32_t number);

/* The arrays belong to the task. */
extern bool chains_build(Task *task, const void *items, uint32_t count, ChainHash hash,
                         Chains *chains);

static inline uint32_t
chains_first(const Chains *chains, uint64_t hash)
{
    return chains->count > 0 ? chains->first[hash & (chains->bucket_count - 1)] : CHAIN_END;
}

extern void chains_write(const Chains *chains, ImageWriter *writer);
extern void chains_read(Chains *chains, ImageReader *reader, uint32_t count);
extern bool chains_check(const Chains *chains);

#endif
