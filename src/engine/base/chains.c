#include "engine/base/chains.h"

#include <string.h>

static uint32_t
buckets_for(uint32_t count)
{
    uint32_t buckets = 1;

    while (buckets < count && buckets < UINT32_C(1) << 31)
        buckets *= 2;
    return buckets;
}

bool
chains_build(Task *task, const void *items, uint32_t count, ChainHash hash, Chains *chains)
{
    uint32_t *first = task_alloc(task, buckets_for(count), sizeof(uint32_t));
    uint32_t *next = task_alloc(task, count, sizeof(uint32_t));

    if (!task_ok(task))
        return false;
    *chains = (Chains){count, buckets_for(count), first, next};
    memset(first, 0xff, chains->bucket_count * sizeof(uint32_t));
    for (uint32_t number = count;
         number-- > 0 && task_step(task, "sorting", count - number, count);)
    {
        uint32_t *bucket = &first[hash(items, number) & (chains->bucket_count - 1)];

        next[number] = *bucket;
        *bucket = number;
    }
    return task_ok(task);
}

void
chains_write(const Chains *chains, ImageWriter *writer)
{
    image_write(writer, chains->first, chains->bucket_count, sizeof(uint32_t));
    image_write(writer, chains->next, chains->count, sizeof(uint32_t));
}

void
chains_read(Chains *chains, ImageReader *reader, uint32_t count)
{
    *chains = (Chains){.count = count, .bucket_count = buckets_for(count)};
    chains->first = image_read(reader, chains->bucket_count, sizeof(uint32_t));
    chains->next = image_read(reader, count, sizeof(uint32_t));
}

bool
chains_check(const Chains *chains)
{
    bool is_sound = true;

    for (uint32_t i = 0; i < chains->bucket_count; i++)
        is_sound &= chains->first[i] < chains->count || chains->first[i] == CHAIN_END;
    for (uint32_t i = 0; i < chains->count; i++)
        is_sound &= (chains->next[i] > i && chains->next[i] < chains->count) ||
                    chains->next[i] == CHAIN_END;
    return is_sound;
}
