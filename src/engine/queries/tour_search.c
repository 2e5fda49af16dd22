/*
 * Iterated local search (Martin, Otto and Felten 1991).
 *
 * The move swaps two stretches of the tour that follow each other.  It is the only exchange of
 * three legs that reverses none, so its gain is right for any costs.  New legs lead to one of a
 * stop's neighbours, and only stops next to a change are looked at again.
 *
 * A local optimum is then kicked, by a double bridge, and improved again.  A worse result is kept
 * now and then, less often as the search goes on, as in simulated annealing.
 */
#include "engine/queries/tour_search.h"

#include <string.h>

#define PHASE "ordering the stops"

/* So many neighbours of a stop are tried, of which the first are simply the nearest. */
#define NEIGHBOURS 10
#define NEAREST 5

/* A stop lies behind a neighbour if the leg from there costs at most this share of the direct one.
 */
#define HIDING_SHARE 0.8

/* The kicks grow as the table of costs does, within these bounds. */
#define KICKS_PER_CELL 0.8
#define LEAST_KICKS 5000
#define MOST_KICKS 200000

/* A kick's stretches have up to so many stops, and one kick in so many reverses them. */
#define LONGEST_STRETCH 10
#define KICKS_PER_REVERSAL 8

/* At first, a loss of so many mean legs is usually kept. */
#define FIRST_TEMPERATURE 3

/* Below this for each stop, a gain may be rounding. */
#define LEAST_GAIN 1e-13

typedef enum Standing
{
    IN_VIEW,
    HIDDEN,
    CHOSEN
} Standing;

typedef struct Cycle
{
    uint32_t *stops;  /* by place */
    uint32_t *places; /* by stop; these follow the stops in memory */
    Cost cost;        /* less that of the order that was given */
} Cycle;

typedef struct Searcher
{
    const CostTable *table;
    uint32_t count;
    uint32_t (*neighbours)[NEIGHBOURS];
    Cycle now;
    uint32_t *buffer;
    uint32_t *pending; /* a stack of the stops to look at */
    uint32_t pending_count;
    bool *is_pending;
    uint64_t draws;
} Searcher;

static uint32_t
draw_below(Searcher *self, uint32_t bound)
{
    return (uint32_t) ((mix_bits(++self->draws) >> 32) * bound >> 32);
}

/* For a place below twice the count */
static ALWAYS_INLINE uint32_t
wrap(const Searcher *self, uint32_t place)
{
    return place < self->count ? place : place - self->count;
}

static ALWAYS_INLINE uint32_t
stop_at(const Searcher *self, uint32_t place)
{
    return self->now.stops[wrap(self, place)];
}

static ALWAYS_INLINE uint32_t
stop_before(const Searcher *self, uint32_t stop)
{
    return stop_at(self, self->now.places[stop] + self->count - 1);
}

static ALWAYS_INLINE uint32_t
legs_between(const Searcher *self, uint32_t from, uint32_t to)
{
    return wrap(self, self->now.places[to] + self->count - self->now.places[from]);
}

static void
look_again(Searcher *self, uint32_t stop)
{
    if (!self->is_pending[stop])
        self->pending[self->pending_count++] = stop;
    self->is_pending[stop] = true;
}

/* Puts the buffer's first so many stops in, from a place on. */
static void
rewrite(Searcher *self, uint32_t first, uint32_t length)
{
    for (uint32_t i = 0; i < length; i++)
    {
        uint32_t place = wrap(self, first + i);

        self->now.stops[place] = self->buffer[i];
        self->now.places[self->buffer[i]] = place;
    }
}

static void
swap_stretches(Searcher *self, uint32_t first, uint32_t length, uint32_t next_length)
{
    for (uint32_t i = 0; i < length; i++)
        self->buffer[next_length + i] = stop_at(self, first + i);
    for (uint32_t i = 0; i < next_length; i++)
        self->buffer[i] = stop_at(self, first + length + i);
    rewrite(self, first, length + next_length);
}

/* The tour is three stretches, which begin at these stops.  Any two may be swapped. */
static void
make_move(Searcher *self, const uint32_t heads[3])
{
    uint32_t lengths[3];
    int longest = 0;

    for (int i = 0; i < 3; i++)
    {
        lengths[i] = legs_between(self, heads[i], heads[(i + 1) % 3]);
        longest = lengths[i] > lengths[longest] ? i : longest;
        look_again(self, heads[i]);
        look_again(self, stop_before(self, heads[i]));
    }
    swap_stretches(self, self->now.places[heads[(longest + 1) % 3]], lengths[(longest + 1) % 3],
                   lengths[(longest + 2) % 3]);
}

/* Makes the best move that gives `a` a cheaper leg.  Any move that gains has such a stop. */
static void
improve_at(Searcher *self, uint32_t a)
{
    const CostTable *table = self->table;
    uint32_t after_a = stop_at(self, self->now.places[a] + 1);
    Cost best_gain = LEAST_GAIN * self->count;
    uint32_t best[3] = {NO_VERTEX};

    for (int i = 0; i < NEIGHBOURS; i++)
    {
        uint32_t after_b = self->neighbours[a][i];
        uint32_t b = stop_before(self, after_b);
        Cost first_gain = table_cost(table, a, after_a) - table_cost(table, a, after_b);

        if (first_gain <= 0)
            break;
        first_gain += table_cost(table, b, after_b);
        for (int j = 0; j < NEIGHBOURS; j++)
        {
            uint32_t after_c = self->neighbours[b][j];
            uint32_t c = stop_before(self, after_c);
            Cost gain = first_gain - table_cost(table, b, after_c);

            if (gain <= 0)
                break;
            if (legs_between(self, after_a, after_c) <= legs_between(self, after_a, after_b))
                continue;
            gain += table_cost(table, c, after_c) - table_cost(table, c, after_a);
            if (gain > best_gain)
            {
                best_gain = gain;
                memcpy(best, (uint32_t[]){after_a, after_b, after_c}, sizeof(best));
            }
        }
    }
    if (best[0] == NO_VERTEX)
        return;
    make_move(self, best);
    self->now.cost -= best_gain;
}

static void
descend(Searcher *self)
{
    while (self->pending_count > 0)
    {
        uint32_t stop = self->pending[--self->pending_count];

        self->is_pending[stop] = false;
        improve_at(self, stop);
    }
}

/* Of the legs into so many places, and out of the last */
static Cost
cost_of_stretch(const Searcher *self, uint32_t first, uint32_t length)
{
    uint32_t before = stop_at(self, first + self->count - 1);
    Cost cost = 0;

    for (uint32_t i = 0; i <= length; before = stop_at(self, first + i++))
        cost += table_cost(self->table, before, stop_at(self, first + i));
    return cost;
}

/* Puts three stretches in the opposite order, which no one move undoes, and may reverse them. */
static void
kick(Searcher *self)
{
    uint32_t first = draw_below(self, self->count);
    bool reverses = draw_below(self, KICKS_PER_REVERSAL) == 0;
    uint32_t bounds[4] = {0};
    uint32_t length = 0;

    for (int i = 0; i < 3; i++)
        bounds[i + 1] =
            bounds[i] + 1 + draw_below(self, MIN_OF((self->count - 1) / 3, LONGEST_STRETCH));
    for (int i = 3; i-- > 0;)
    {
        for (uint32_t j = bounds[i]; j < bounds[i + 1]; j++)
            self->buffer[length++] =
                stop_at(self, first + (reverses ? bounds[i] + bounds[i + 1] - 1 - j : j));
    }
    for (int i = 0; i < 4; i++)
    {
        look_again(self, stop_at(self, first + bounds[i]));
        look_again(self, stop_before(self, stop_at(self, first + bounds[i])));
    }
    self->now.cost -= cost_of_stretch(self, first, length);
    rewrite(self, first, length);
    self->now.cost += cost_of_stretch(self, first, length);
}

/* The nearest stop whose standing is no worse than this, or NO_VERTEX */
static uint32_t
find_nearest(const Searcher *self, uint32_t from, const uint32_t *standings, Standing worst)
{
    uint32_t best = NO_VERTEX;
    Cost least = INFINITE_COST;

    for (uint32_t step = 1; step < self->count; step++)
    {
        uint32_t to = wrap(self, from + step);

        if (standings[to] <= worst && table_cost(self->table, from, to) < least)
        {
            best = to;
            least = table_cost(self->table, from, to);
        }
    }
    return best;
}

/*
 * The nearest stops may all be in one cluster, such as the flats of a house.  So after the first
 * few, those that lie behind a chosen one are passed over.  The list is by cost.
 */
static void
list_neighbours(Searcher *self, uint32_t from)
{
    const CostTable *table = self->table;
    uint32_t *chosen = self->neighbours[from];
    uint32_t *standings = memset(self->buffer, 0, self->count * sizeof(uint32_t));

    for (int count = 0; count < NEIGHBOURS; count++)
    {
        uint32_t next = count < NEAREST ? NO_VERTEX : find_nearest(self, from, standings, IN_VIEW);
        int place = count;

        next = next != NO_VERTEX ? next : find_nearest(self, from, standings, HIDDEN);
        for (uint32_t to = 0; to < self->count; to++)
        {
            if (standings[to] == IN_VIEW &&
                table_cost(table, next, to) <= HIDING_SHARE * table_cost(table, from, to))
                standings[to] = HIDDEN;
        }
        standings[next] = CHOSEN;
        for (; place > 0 &&
               table_cost(table, from, next) < table_cost(table, from, chosen[place - 1]);
             place--)
            chosen[place] = chosen[place - 1];
        chosen[place] = next;
    }
}

static Cycle
cycle_make(Task *task, uint32_t count)
{
    uint32_t *stops = task_alloc(task, count, 2 * sizeof(uint32_t));

    return (Cycle){stops, stops != NULL ? stops + count : NULL, 0};
}

static void
cycle_copy(Cycle *to, const Cycle *from, uint32_t count)
{
    memcpy(to->stops, from->stops, 2 * (size_t) count * sizeof(uint32_t));
    to->cost = from->cost;
}

/* Leaves the best that it has seen in `best`. */
static void
kick_about(Searcher *self, Task *task, Cycle *kept, Cycle *best)
{
    uint32_t kicks =
        (uint32_t) fmin(fmax(KICKS_PER_CELL * self->count * self->count, LEAST_KICKS), MOST_KICKS);
    Cost mean_leg = cost_of_stretch(self, 0, self->count - 1) / self->count;

    cycle_copy(kept, &self->now, self->count);
    cycle_copy(best, &self->now, self->count);
    for (uint32_t i = 0; i < kicks; i++)
    {
        double done = (double) i / kicks;
        double chance = (draw_below(self, 1024) + 1) / 1024.0;
        Cost tolerance = -log(chance) * FIRST_TEMPERATURE * mean_leg * (1 - done);

        if (i % 64 == 0 && !task_proceed(task, PHASE, done))
            return;
        kick(self);
        descend(self);
        if (self->now.cost < best->cost - LEAST_GAIN * self->count)
            cycle_copy(best, &self->now, self->count);
        if (self->now.cost <= kept->cost + tolerance)
            cycle_copy(kept, &self->now, self->count);
        else
            cycle_copy(&self->now, kept, self->count);
    }
}

bool
tour_improve(Task *task, const CostTable *table, uint32_t *order)
{
    uint32_t count = table->count;
    Searcher self = {table, .count = count};
    Task scratch;
    Cycle kept;
    Cycle best;

    task_begin_within(&scratch, task);
    self.neighbours = task_alloc(&scratch, count, sizeof(*self.neighbours));
    self.buffer = task_alloc(&scratch, count, sizeof(uint32_t));
    self.pending = task_alloc(&scratch, count, sizeof(uint32_t));
    self.is_pending = task_alloc_zero(&scratch, count, sizeof(bool));
    self.now = cycle_make(&scratch, count);
    kept = cycle_make(&scratch, count);
    best = cycle_make(&scratch, count);
    for (uint32_t stop = 0; stop < count && task_proceed(&scratch, PHASE, 0); stop++)
    {
        list_neighbours(&self, stop);
        look_again(&self, stop);
    }
    if (!task_ok(&scratch))
        return task_end_within(&scratch, task);

    memcpy(self.buffer, order, count * sizeof(uint32_t));
    rewrite(&self, 0, count);
    descend(&self);
    kick_about(&self, &scratch, &kept, &best);

    for (uint32_t i = 0; i < count; i++)
        order[i] = best.stops[wrap(&self, best.places[0] + i)];
    return task_end_within(&scratch, task);
}
