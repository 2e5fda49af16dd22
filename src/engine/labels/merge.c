/*
 * The top hubs that two labels share are an AND of their bits, and a hub's cost is found by
 * counting the bits before it.  The other hubs are merged a block at a time: each hub of one block
 * is compared with all of the other in one vector instruction, and the block that ends lower is
 * done.
 *
 * Labels are seldom in the cache.  The fewer instructions a merge takes, the sooner the processor
 * can look ahead to the next one, and wait for both at once.
 */
#include "engine/labels/merge.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* The least sum so far.  Only one of the widths is in use, and the other compiles to nothing. */
typedef struct Least
{
    uint32_t narrow;
    Cost wide;
} Least;

/* The costs of the top hubs of two labels, from some word on */
typedef struct TopCosts
{
    const char *a;
    const char *b;
} TopCosts;

/* Offers the top hubs of one word. */
typedef void (*WordMerge)(uint64_t a, uint64_t b, TopCosts costs, bool narrow, Least *least);

static ALWAYS_INLINE void
skip_costs(TopCosts *costs, uint64_t a, uint64_t b, bool narrow)
{
    costs->a += __builtin_popcountll(a) * cost_size(narrow);
    costs->b += __builtin_popcountll(b) * cost_size(narrow);
}

static ALWAYS_INLINE void
merge_word_by_bits(uint64_t a, uint64_t b, TopCosts costs, bool narrow, Least *least)
{
    for (uint64_t both = a & b; both != 0; both &= both - 1)
    {
        uint64_t lower = ~both & (both - 1);
        TopCosts at = costs;

        skip_costs(&at, a & lower, b & lower, narrow);
        if (narrow)
            least->narrow =
                MIN_OF(*(const uint32_t *) at.a + *(const uint32_t *) at.b, least->narrow);
        else
            least->wide = cost_min(*(const Cost *) at.a + *(const Cost *) at.b, least->wide);
    }
}

#ifdef __x86_64__
/* AVX-512 can spread the costs out to where their bits are, and so add them all without a branch.
 */
SIMD_TARGET(SIMD_AVX512_FEATURES)
static ALWAYS_INLINE void
merge_word_by_lanes(uint64_t a, uint64_t b, TopCosts costs, bool narrow, Least *least)
{
    int lanes = narrow ? 16 : 8;
    __m512i narrow_least = _mm512_set1_epi32(-1);
    __m512d wide_least = _mm512_set1_pd(INFINITE_COST);

#pragma GCC unroll 8
    for (int bit = 0; bit < 64; bit += lanes)
    {
        uint16_t in_a = (a >> bit) & ((1U << lanes) - 1);
        uint16_t in_b = (b >> bit) & ((1U << lanes) - 1);

        if (narrow)
            narrow_least = _mm512_mask_min_epu32(
                narrow_least, in_a & in_b, narrow_least,
                _mm512_add_epi32(_mm512_maskz_expandloadu_epi32(in_a, costs.a),
                                 _mm512_maskz_expandloadu_epi32(in_b, costs.b)));
        else
            wide_least =
                _mm512_mask_min_pd(wide_least, in_a & in_b, wide_least,
                                   _mm512_add_pd(_mm512_maskz_expandloadu_pd(in_a, costs.a),
                                                 _mm512_maskz_expandloadu_pd(in_b, costs.b)));
        skip_costs(&costs, in_a, in_b, narrow);
    }
    least->narrow = MIN_OF(_mm512_reduce_min_epu32(narrow_least), least->narrow);
    least->wide = cost_min(_mm512_reduce_min_pd(wide_least), least->wide);
}
#else
#define merge_word_by_lanes merge_word_by_bits
#endif

/* Most of the hubs that two labels share are in the first word. */
static ALWAYS_INLINE void
merge_top_hubs(const HubLabel *a, const HubLabel *b, bool narrow, WordMerge merge_first_word,
               Least *least)
{
    TopCosts costs = {(const char *) (a + 1), (const char *) (b + 1)};
    uint64_t shared = 0;

    merge_first_word(a->top[0], b->top[0], costs, narrow, least);
#pragma GCC unroll 8
    for (int word = 1; word < TOP_WORDS; word++)
        shared |= a->top[word] & b->top[word];
    for (int word = 1; word < TOP_WORDS && shared != 0; word++)
    {
        skip_costs(&costs, a->top[word - 1], b->top[word - 1], narrow);
        merge_word_by_bits(a->top[word], b->top[word], costs, narrow, least);
    }
}

/* Keeps the least sum for each place in `a`. */
static ALWAYS_INLINE void
merge_blocks(const Vertex *a, const Vertex *b, bool narrow, uint32_t *restrict narrow_least,
             Cost *restrict wide_least)
{
    const Cost *wide_a = (const Cost *) (a + BLOCK_HUBS);
    const Cost *wide_b = (const Cost *) (b + BLOCK_HUBS);

#pragma GCC unroll 8
    for (int j = 0; j < BLOCK_HUBS; j++)
    {
#pragma GCC unroll 1
        for (int i = 0; i < BLOCK_HUBS; i++)
        {
            if (narrow)
            {
                uint32_t sum = (a[BLOCK_HUBS + i] + b[BLOCK_HUBS + j]) | -(uint32_t) (a[i] != b[j]);

                narrow_least[i] = MIN_OF(sum, narrow_least[i]);
            }
            else
                wide_least[i] = cost_min(wide_a[i] + wide_b[j] + (a[i] != b[j] ? INFINITE_COST : 0),
                                         wide_least[i]);
        }
    }
}

static ALWAYS_INLINE void
merge_other_hubs(const HubLabel *a, const HubLabel *b, bool narrow, Least *least)
{
    uint32_t narrow_least[BLOCK_HUBS];
    Cost wide_least[BLOCK_HUBS];

    for (int i = 0; i < BLOCK_HUBS; i++)
    {
        narrow_least[i] = UINT32_MAX;
        wide_least[i] = INFINITE_COST;
        __builtin_prefetch(a + MIN_OF(3 + (size_t) i, label_lines(a, narrow) - 1));
        __builtin_prefetch(b + MIN_OF(3 + (size_t) i, label_lines(b, narrow) - 1));
    }
    for (size_t i = 0, j = 0; i < blocks_for(a->other_count) && j < blocks_for(b->other_count);)
    {
        const Vertex *left = label_block(a, narrow, i);
        const Vertex *right = label_block(b, narrow, j);

        merge_blocks(left, right, narrow, narrow_least, wide_least);
        i += left[BLOCK_HUBS - 1] <= right[BLOCK_HUBS - 1];
        j += right[BLOCK_HUBS - 1] <= left[BLOCK_HUBS - 1];
    }
    for (int i = 0; i < BLOCK_HUBS; i++)
    {
        least->narrow = MIN_OF(narrow_least[i], least->narrow);
        least->wide = cost_min(wide_least[i], least->wide);
    }
}

static ALWAYS_INLINE Cost
merge_at_width(const HubLabel *a, const HubLabel *b, bool narrow, WordMerge merge_first_word)
{
    Least least = {UINT32_MAX, INFINITE_COST};

    /* The costs are asked for along with the headers, which saves waiting for memory twice. */
#pragma GCC unroll 8
    for (size_t line = 1; line <= cost_size(narrow) / 2; line++)
    {
        __builtin_prefetch(a + line);
        __builtin_prefetch(b + line);
    }
    merge_top_hubs(a, b, narrow, merge_first_word, &least);
    if ((a->cells & b->cells) != 0)
        merge_other_hubs(a, b, narrow, &least);

    if (!narrow)
        return least.wide;
    return least.narrow < 2 * NARROW_INFINITY ? least.narrow : INFINITE_COST;
}

static ALWAYS_INLINE Cost
merge(const HubLabel *a, const HubLabel *b, bool narrow, WordMerge merge_first_word)
{
    return narrow ? merge_at_width(a, b, true, merge_first_word)
                  : merge_at_width(a, b, false, merge_first_word);
}

static Cost
merge_portable(const HubLabel *a, const HubLabel *b, bool narrow)
{
    return merge(a, b, narrow, merge_word_by_bits);
}

SIMD_TARGET(SIMD_AVX2_FEATURES)
static Cost
merge_avx2(const HubLabel *a, const HubLabel *b, bool narrow)
{
    return merge(a, b, narrow, merge_word_by_bits);
}

SIMD_TARGET(SIMD_AVX512_FEATURES)
static Cost
merge_avx512(const HubLabel *a, const HubLabel *b, bool narrow)
{
    return merge(a, b, narrow, merge_word_by_lanes);
}

const LabelMerge label_merges[] = {merge_portable, merge_avx2, merge_avx512};
