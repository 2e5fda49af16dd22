/*
 * Images are arrays of items of up to 16 bytes, in which neighbours differ little.  So each word is
 * XORed with the last but one, and its zero bytes are left out: a byte of flags tells which of the
 * eight follow, from the lowest up.
 */
#include "pg/compat.h"

#include "port/pg_bitutils.h"

#include "pg/store/packing.h"

#define STRIDE 2
#define LONGEST_WORD (1 + sizeof(uint64))

/* Which bytes are zero is as good as random, so neither direction branches on it. */
static inline uint8 *
pack_word(uint64 word, uint8 *to)
{
    uint8 *flags = to++;
    uint32 present = 0;

#pragma GCC unroll 8
    for (int i = 0; i < 8; i++)
    {
        uint8 byte = (uint8) (word >> (8 * i));

        *to = byte;
        to += byte != 0;
        present |= (uint32) (byte != 0) << i;
    }
    *flags = (uint8) present;
    return to;
}

size_t
packing_pack(const uint64 *words, size_t count, uint8 *packed, size_t room, size_t *size)
{
    uint8 *to = packed;
    size_t done = 0;

    for (; done < count && (to - packed) + LONGEST_WORD <= room; done++)
        to = pack_word(words[done] ^ (done >= STRIDE ? words[done - STRIDE] : 0), to);
    *size = to - packed;
    return done;
}

/* Reads no further than the word's last byte. */
static inline uint64
unpack_word(const uint8 *from)
{
    uint32 present = *from;
    uint64 word = 0;

#pragma GCC unroll 8
    for (int i = 0; i < 8; i++)
    {
        uint64 is_present = (present >> i) & 1;

        from += is_present;
        word |= (*from & -is_present) << (8 * i);
    }
    return word;
}

size_t
packing_unpack(const uint8 *packed, size_t size, uint64 *words)
{
    size_t count = 0;

    for (size_t at = 0; at < size; count++)
    {
        size_t next = at + 1 + pg_number_of_ones[packed[at]];

        if (next > size)
            return 0;
        words[count] = unpack_word(packed + at) ^ (count >= STRIDE ? words[count - STRIDE] : 0);
        at = next;
    }
    return count;
}
