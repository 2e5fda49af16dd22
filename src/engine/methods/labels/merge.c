/*
 * The costs of the fixed hubs are added lane by lane.  The further top hubs that two labels share
 * are an AND of their bits, and a hub's cost is found by counting the bits before it.  The other
 * hubs are merged a block at a time: each hub of one block is compared with all of the other in one
 * vector instruction, and the block that ends lower is done.
 *
 * Labels are seldom in the cache.  The fewer instructions a merge takes, the sooner the processor
 * can look ahead to the next one, and wait for both at once.
 */
#include "engine/methods/labels/merge.h"

/* Of a label, so many are asked for at once, which saves waiting for memory twice. */
#define FIRST_LINES (2 + FIXED_BYTES / 64)

/* The least sum so far.  Only one of the widths is in use, and the other compiles to nothing. */
typedef struct Least
{
    uint32_t narrow;
    Cost wide;
} Least;

static ALWAYS_INLINE void
offer_places(const HubLabel *a, uint32_t in_a, const HubLabel *b, uint32_t in_b, bool narrow,
             Least *least)
{
    if (narrow)
        least->narrow = MIN_OF(
            ((const uint32_t *) (a + 1))[in_a] + ((const uint32_t *) (b + 1))[in_b], least->narrow);
    else
        least->wide =
            cost_min(((const Cost *) (a + 1))[in_a] + ((const Cost *) (b + 1))[in_b], least->wide);
}

/* The hubs of this word begin at the given places. */
static ALWAYS_INLINE void
merge_word(const HubLabel *a, uint32_t place_a, const HubLabel *b, uint32_t place_b, bool narrow,
           uint32_t word, Least *least)
{
    uint64_t in_a = further_hubs(a, narrow, word);
    uint64_t in_b = further_hubs(b, narrow, word);

    for (uint64_t both = in_a & in_b; both != 0; both &= both - 1)
    {
        uint64_t lower = ~both & (both - 1);

        offer_places(a, place_a + __builtin_popcountll(in_a & lower), b,
                     place_b + __builtin_popcountll(in_b & lower), narrow, least);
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
        __builtin_prefetch(a + MIN_OF(FIRST_LINES + (size_t) i, label_lines(a, narrow) - 1));
        __builtin_prefetch(b + MIN_OF(FIRST_LINES + (size_t) i, label_lines(b, narrow) - 1));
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
least_cost(Least least, bool narrow)
{
    if (!narrow)
        return least.wide;
    return least.narrow < NARROW_INFINITY ? least.narrow : INFINITE_COST;
}

static ALWAYS_INLINE Cost
merge_rest_at_width(const HubLabel *a, const HubLabel *b, bool narrow)
{
    Least least = {NARROW_INFINITY, INFINITE_COST};
    uint32_t place_a = fixed_count(narrow);
    uint32_t place_b = fixed_count(narrow);

    if ((a->cells & b->cells) != 0)
        merge_other_hubs(a, b, narrow, &least);
    for (uint32_t word = 1; word < TOP_WORDS; word++)
    {
        place_a += __builtin_popcountll(further_hubs(a, narrow, word - 1));
        place_b += __builtin_popcountll(further_hubs(b, narrow, word - 1));
        merge_word(a, place_a, b, place_b, narrow, word, &least);
    }
    return least_cost(least, narrow);
}

/* Lowers the cost by the hubs beyond the first word. */
static ALWAYS_INLINE void
merge_rest(const HubLabel *a, const HubLabel *b, bool narrow, Cost *cost)
{
    *cost = cost_min(narrow ? merge_rest_at_width(a, b, true) : merge_rest_at_width(a, b, false),
                     *cost);
}

SIMD_VERSIONS(merge_rest, (const HubLabel *a, const HubLabel *b, bool narrow, Cost *cost),
              (a, b, narrow, cost));

static ALWAYS_INLINE Cost
merge_first_word(const HubLabel *a, const HubLabel *b, bool narrow)
{
    Least least = {NARROW_INFINITY, INFINITE_COST};

    for (uint32_t place = 0; place < fixed_count(narrow); place++)
        offer_places(a, place, b, place, narrow, &least);
    merge_word(a, fixed_count(narrow), b, fixed_count(narrow), narrow, 0, &least);
    return least_cost(least, narrow);
}

/* Most pairs share no more than the first word, and the call keeps the rest out of their way. */
static ALWAYS_INLINE void
merge(const HubLabel *a, const HubLabel *b, bool narrow, Cost *cost, SimdLevel simd)
{
    uint64_t rest = a->cells & b->cells;

#pragma GCC unroll 8
    for (int line = 1; line < FIRST_LINES; line++)
    {
        __builtin_prefetch(a + line);
        __builtin_prefetch(b + line);
    }
    *cost = narrow ? merge_first_word(a, b, true) : merge_first_word(a, b, false);
#pragma GCC unroll 8
    for (int word = 1; word < TOP_WORDS; word++)
        rest |= a->top[word] & b->top[word];
    if (rest != 0)
        merge_rest_versions[simd](a, b, narrow, cost);
}

SIMD_VERSIONS(merge,
              (const HubLabel *a, const HubLabel *b, bool narrow, Cost *cost, SimdLevel simd),
              (a, b, narrow, cost, simd));

void
merge_labels(SimdLevel simd, const HubLabel *a, const HubLabel *b, bool narrow, Cost *cost)
{
    merge_versions[simd](a, b, narrow, cost, simd);
}
