#include "engine/geo/line_hash.h"

#include <string.h>

static uint64_t
hash_ordinates(const double *ordinates, size_t count)
{
    uint64_t hash = 0;

    for (size_t i = 0; i < count; i++)
    {
        double value = ordinates[i] + 0.0; /* no -0 */
        uint64_t bits;

        memcpy(&bits, &value, sizeof(bits));
        hash = mix_bits(hash + bits + 1);
    }
    return hash;
}

uint64_t
line_hash(Polyline line)
{
    return hash_ordinates(line.ordinates, line.count * polyline_stride(line)) + line.has_z +
           2 * (uint64_t) line.has_m;
}

/*
 * Sums do not care about order: neither of a segment's ends, nor of the segments.  A measure may
 * well run the other way on a twin, and is left out.
 */
int64_t
line_hash_course(Polyline line)
{
    uint64_t last = 0;
    uint64_t sum = 0;

    for (uint32_t i = 0; i < line.count; i++)
    {
        uint64_t point = hash_ordinates(line.ordinates + i * polyline_stride(line), 2 + line.has_z);

        sum += i > 0 && point != last ? mix_bits(point + last) : 0;
        last = point;
    }
    return (int64_t) sum;
}
