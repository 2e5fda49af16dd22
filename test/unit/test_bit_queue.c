/*
 * The queue of bits against an array of flags.
 */
#include <stdlib.h>
#include <string.h>

#include "engine/search/bit_queue.h"
#include "harness.h"
#include "host.h"
#include "random.h"
#include "scene.h"

/* How many numbers one word of each level stands for */
#define LEAF (1U << 6)
#define BRANCH (1U << 12)
#define ROOT (1U << 18)

static const uint32_t counts[] = {1,          LEAF - 1, LEAF, LEAF + 1, BRANCH - 1,  BRANCH,
                                  BRANCH + 1, ROOT - 1, ROOT, ROOT + 1, 3 * ROOT + 7};

/* Mostly next to the border between two words of some level */
static uint32_t
draw_number(Random *random, uint32_t count)
{
    static const uint32_t spans[] = {1, LEAF, BRANCH, ROOT};
    uint32_t span = spans[random_below(random, LENGTH_OF(spans))];
    uint32_t border = span * random_below(random, count / span + 1);

    return (border + count + random_below(random, 4) - MIN_OF(2, count)) % count;
}

static uint32_t
take_least_flag(bool *flags, uint32_t count)
{
    bool *least = memchr(flags, true, count);

    if (least == NULL)
        return BIT_QUEUE_EMPTY;
    *least = false;
    return least - flags;
}

/* Tells whether there was a number to take. */
static bool
take_from_both(BitQueue queue, bool *flags, uint32_t count, Random *random)
{
    uint32_t least = take_least_flag(flags, count);
    uint32_t highest_bound = MIN_OF(least, count - 1);
    uint32_t bound =
        random_one_in(random, 2) ? highest_bound : random_below(random, highest_bound + 1);
    uint32_t taken = bit_queue_take(queue, bound);

    CHECK_THAT(taken == least, "from %u on it gives %u, not %u", bound, taken, least);
    return least != BIT_QUEUE_EMPTY;
}

TEST(a_bit_queue_gives_its_least_number_and_can_be_used_again)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 3 * LENGTH_OF(counts));)
    {
        Random random = random_from(seed);
        uint32_t count = counts[seed % LENGTH_OF(counts)];
        bool *flags = harness_alloc(count, sizeof(bool));
        TestHost host;
        BitQueue queue;

        scene_note(NOTE_OPTIONS, "numbers below %u", count);
        host_begin(&host, SIZE_MAX);
        CHECK(bit_queue_init(&queue, &host.task, count));
        for (uint32_t odds_of_taking = 2; odds_of_taking <= 4; odds_of_taking++)
        {
            for (int step = 0; step < 300; step++)
            {
                uint32_t number = draw_number(&random, count);

                bit_queue_add(queue, number);
                flags[number] = true;
                while (random_one_in(&random, odds_of_taking))
                    take_from_both(queue, flags, count, &random);
            }
            while (take_from_both(queue, flags, count, &random))
                continue;
        }
        host_end(&host);
        free(flags);
    }
}

TEST(a_full_bit_queue_gives_every_number_once)
{
    for (size_t i = 0; i < LENGTH_OF(counts); i++)
    {
        TestHost host;
        BitQueue queue;

        host_begin(&host, SIZE_MAX);
        CHECK(bit_queue_init(&queue, &host.task, counts[i]));
        for (uint32_t number = counts[i]; number-- > 0;)
            bit_queue_add(queue, number);
        for (uint32_t number = 0; number < counts[i]; number++)
            CHECK(bit_queue_take(queue, number) == number);
        CHECK(bit_queue_take(queue, 0) == BIT_QUEUE_EMPTY);
        host_end(&host);
    }
}
