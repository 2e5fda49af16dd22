/*
 * The line grows at both ends.  It takes a part that meets one if there is any, and else the
 * nearest.
 */
#include "engine/geo/parts.h"

#include <string.h>

#include "engine/base/chains.h"

/* Only so many are looked at, so that the time goes by the number of parts. */
#define MAX_CANDIDATES 128

/* A part has the *tips* 2 * part and 2 * part + 1. */
typedef struct Joiner
{
    Polyline points;
    const uint32_t *starts;
    uint32_t tip_count;
    Chains by_position;
    bool *is_used; /* by part */
    uint32_t first_unused;
} Joiner;

static Polyline
part_of(const Joiner *self, uint32_t tip)
{
    Polyline part = self->points;

    part.ordinates += self->starts[tip / 2] * polyline_stride(part);
    part.count = self->starts[tip / 2 + 1] - self->starts[tip / 2];
    return part;
}

/* Lines are often cut at the 180th meridian, which has two longitudes. */
static Position
tip_position(const Joiner *self, uint32_t tip)
{
    Position at = polyline_end(part_of(self, tip), (int) (tip % 2)).at;

    return (Position){at.x == -180 ? 180 : at.x + 0.0, at.y + 0.0, isnan(at.z) ? 0 : at.z, 0};
}

static uint64_t
hash_tip(const void *joiner, uint32_t tip)
{
    Position at = tip_position(joiner, tip);
    uint64_t bits[2];

    memcpy(bits, &at, sizeof(bits));
    return mix_bits(mix_bits(bits[0]) + bits[1]);
}

typedef struct Match
{
    double gap; /* squared */
    uint32_t tip;
    int end; /* of the line so far */
} Match;

static void
consider(const Joiner *self, const uint32_t ends[2], int end, uint32_t tip, Match *best)
{
    Position a = tip_position(self, ends[end]);
    Position b = tip_position(self, tip);
    double gap = (b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y) + (b.z - a.z) * (b.z - a.z);

    if (!self->is_used[tip / 2] && (gap < best->gap || best->tip == CHAIN_END))
        *best = (Match){gap, tip, end};
}

static Match
find_match(Joiner *self, const uint32_t ends[2])
{
    Match best = {INFINITY, CHAIN_END, 1};

    while (self->is_used[self->first_unused / 2])
        self->first_unused += 2;
    for (int end = 1; end >= 0; end--)
    {
        uint32_t tip = chains_first(&self->by_position, hash_tip(self, ends[end]));

        for (int i = 0; i < MAX_CANDIDATES && tip != CHAIN_END;
             i++, tip = self->by_position.next[tip])
            consider(self, ends, end, tip, &best);
    }
    for (uint32_t tip = self->first_unused;
         best.gap > 0 && tip < self->tip_count && tip - self->first_unused < MAX_CANDIDATES; tip++)
    {
        consider(self, ends, 1, tip, &best);
        consider(self, ends, 0, tip, &best);
    }
    return best;
}

bool
parts_join(Polyline points, Vector starts, Trace *result)
{
    Task *task = result->task;
    uint32_t count = starts.count - 1;
    Joiner self = {points, starts.items, 2 * count,
                   .is_used = task_alloc_zero(task, count, sizeof(bool))};
    uint32_t *entries = task_alloc(task, 2 * (size_t) count,
                                   sizeof(uint32_t)); /* the tips by which parts are entered */
    uint32_t first = count;
    uint32_t last = count;

    if (!chains_build(task, &self, self.tip_count, hash_tip, &self.by_position))
        return false;
    entries[first] = 0;
    self.is_used[0] = true;
    while (last - first + 1 < count && task_step(task, "reading the table", last - first, count))
    {
        Match match = find_match(&self, (uint32_t[]){entries[first], entries[last] ^ 1});

        self.is_used[match.tip / 2] = true;
        entries[match.end == 1 ? ++last : --first] = match.tip ^ (match.end == 0);
    }

    trace_begin(result, points.has_z, points.has_m);
    for (uint32_t i = first; i <= last; i++)
    {
        Polyline part = part_of(&self, entries[i]);
        bool is_backward = entries[i] % 2;

        trace_follow(result, part, polyline_end(part, is_backward),
                     polyline_end(part, !is_backward), is_backward);
    }
    task_free(task, entries);
    task_free(task, self.is_used);
    task_free(task, (void *) self.by_position.first);
    task_free(task, (void *) self.by_position.next);
    return task_ok(task);
}
