/*
 * Vector code that is chosen at run time.
 *
 * A kernel is written once, as plain loops of fixed length, and compiled for each instruction set.
 * All versions give the same results: none contracts or reorders floating-point operations.
 */
#ifndef BYWAY_SIMD_H
#define BYWAY_SIMD_H

#include "engine/base/types.h"

typedef enum SimdLevel
{
    SIMD_PORTABLE,
    SIMD_AVX2,
    SIMD_AVX512
} SimdLevel;

#define SIMD_AVX2_FEATURES "avx2"
#define SIMD_AVX512_FEATURES "avx512f,avx512dq,avx512vl,avx512bw"

#ifdef __x86_64__
#define SIMD_TARGET(features) __attribute__((target(features)))
#define SIMD_SUPPORTS(feature) __builtin_cpu_supports(feature)
#else
#define SIMD_TARGET(features)
#define SIMD_SUPPORTS(feature) false
#endif

static inline SimdLevel
simd_best_level(void)
{
    if (SIMD_SUPPORTS("avx512f") && SIMD_SUPPORTS("avx512dq") && SIMD_SUPPORTS("avx512vl") &&
        SIMD_SUPPORTS("avx512bw"))
        return SIMD_AVX512;
    return SIMD_SUPPORTS("avx2") ? SIMD_AVX2 : SIMD_PORTABLE;
}

/*
 * Given an ALWAYS_INLINE function `name` that returns nothing, defines name_versions[], by
 * SimdLevel.  `parameters` and `arguments` are its lists, in parentheses.
 */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define SIMD_VERSIONS(name, parameters, arguments)                                                 \
    static void name##_portable parameters                                                         \
    {                                                                                              \
        name arguments;                                                                            \
    }                                                                                              \
    SIMD_TARGET(SIMD_AVX2_FEATURES) static void name##_avx2 parameters                             \
    {                                                                                              \
        name arguments;                                                                            \
    }                                                                                              \
    SIMD_TARGET(SIMD_AVX512_FEATURES) static void name##_avx512 parameters                         \
    {                                                                                              \
        name arguments;                                                                            \
    }                                                                                              \
    static void(*const name##_versions[]) parameters = {name##_portable, name##_avx2, name##_avx512}
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
