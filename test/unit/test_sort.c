/*
 * Sorting and searching.
 */
#include <stdlib.h>

#include "engine/base/sort.h"
#include "harness.h"
#include "host.h"
#include "random.h"

/* Anywhere in the range of ids, and differing in any number of bits */
static void
draw_ids(int64_t *ids, uint32_t count, Random *random)
{
    static const int64_t bases[] = {0, -5, INT64_MIN, INT64_MAX - 5, INT64_C(1) << 32};
    uint64_t base = bases[random_below(random, LENGTH_OF(bases))];
    uint32_t dropped = random_below(random, 64);
    uint32_t shift = random_one_in(random, 2) ? 0 : random_below(random, dropped + 1);

    for (uint32_t i = 0; i < count; i++)
    {
        uint64_t bits = (uint64_t) random_word(random) << 32;

        bits |= random_word(random);
        ids[i] = (int64_t) (base + (bits >> dropped << shift));
        if (i > 0 && random_one_in(random, 5))
            ids[i] = ids[random_below(random, i)];
    }
}

/* Strictly increasing pairs of id and position can only be all the positions. */
TEST(positions_are_sorted_by_id_and_equal_ones_stay_in_order)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 1000);)
    {
        Random random = random_from(seed);
        uint32_t count = random_below(&random, seed % 100 == 0 ? 5000 : 20);
        int64_t *ids = harness_alloc(count, sizeof(int64_t));
        const uint32_t *order;
        TestHost host;

        draw_ids(ids, count, &random);
        host_begin(&host, SIZE_MAX);
        order = sort_positions_by_id(&host.task, ids, count);
        CHECK(order != NULL && host.live_blocks == 1);
        for (uint32_t i = 0; i < count; i++)
        {
            CHECK(order[i] < count);
            CHECK(i == 0 || ids[order[i - 1]] < ids[order[i]] ||
                  (ids[order[i - 1]] == ids[order[i]] && order[i - 1] < order[i]));
        }
        host_end(&host);
        free(ids);
    }
}

#define VALUES 24

/* Increasing, and from one end of the range to the other */
static uint32_t
value_of(uint32_t number)
{
    return number < VALUES / 2 ? number : UINT32_MAX - (VALUES - 1 - number);
}

TEST(distinct_numbers_are_sorted_and_found)
{
    CHECK(sort_distinct(NULL, 0) == 0 && !sorted_contains(NULL, 0, 0));
    for (uint64_t seed = 0; harness_next_seed(&seed, 500);)
    {
        Random random = random_from(seed);
        uint32_t count = random_below(&random, 2 * VALUES);
        uint32_t *numbers = harness_alloc(count, sizeof(uint32_t));
        bool is_drawn[VALUES] = {false};
        uint32_t smaller = 0;

        for (uint32_t i = 0; i < count; i++)
        {
            uint32_t number = random_below(&random, VALUES);

            numbers[i] = value_of(number);
            is_drawn[number] = true;
        }
        count = sort_distinct(numbers, count);
        for (uint32_t number = 0; number < VALUES; number++)
        {
            uint32_t position;

            FIRST_POSITION_AFTER(position, count, i, numbers[i] < value_of(number));
            CHECK(position == smaller);
            CHECK(sorted_position(numbers, count, value_of(number)) == smaller);
            CHECK(sorted_contains(numbers, count, value_of(number)) == is_drawn[number]);
            smaller += is_drawn[number];
        }
        CHECK(smaller == count);
        free(numbers);
    }
}

TEST(the_first_of_repeated_numbers_is_found)
{
    static const uint32_t numbers[] = {1, 1, 1, 3, 3, 3, 3, 3, 5, 5};
    static const uint32_t firsts[] = {0, 0, 3, 3, 8, 8, 10};

    for (uint32_t count = 0; count <= LENGTH_OF(numbers); count++)
    {
        for (uint32_t wanted = 0; wanted < LENGTH_OF(firsts); wanted++)
            CHECK(sorted_position(numbers, count, wanted) == MIN_OF(firsts[wanted], count));
    }
}
