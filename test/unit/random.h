/*
 * Seeded random numbers that are the same on every platform: the high halves of a 64-bit linear
 * congruential generator.
 *
 * Draw at most one in an expression.  C leaves the order of operands open, and a seed has to mean
 * the same under every compiler.
 */
#ifndef BYWAY_TEST_RANDOM_H
#define BYWAY_TEST_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Random
{
    uint64_t state;
} Random;

static inline uint32_t
random_word(Random *random)
{
    random->state = random->state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t) (random->state >> 32);
}

/* Consecutive seeds would give related sequences without the scrambling. */
static inline Random
random_from(uint64_t seed)
{
    Random random = {seed};

    for (int round = 0; round < 4; round++)
    {
        uint32_t word = random_word(&random);

        random.state ^= word;
    }
    return random;
}

/* From 0 up to, but without, `bound` */
static inline uint32_t
random_below(Random *random, uint32_t bound)
{
    return (uint32_t) (((uint64_t) random_word(random) * bound) >> 32);
}

static inline bool
random_one_in(Random *random, uint32_t odds)
{
    return random_below(random, odds) == 0;
}

#endif
