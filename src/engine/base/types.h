/*
 * The standard headers and small helpers that every file of the engine has.
 */
#ifndef BYWAY_TYPES_H
#define BYWAY_TYPES_H

#include <assert.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define LENGTH_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN_OF(a, b) ((a) < (b) ? (a) : (b))
#define MAX_OF(a, b) ((a) > (b) ? (a) : (b))

/* -1, 0 or 1, for qsort() */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Scrambles the bits, one to one (the finalizer of SplitMix64). */
static inline uint64_t
mix_bits(uint64_t x)
{
    x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
    return x ^ (x >> 31);
}

#endif
