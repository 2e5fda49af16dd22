#include "turn_reference.h"

#include <stdlib.h>
#include <string.h>

static bool
is_open(const Town *town, Leg leg)
{
    return isfinite(leg_cost(town, leg));
}

static int64_t
id_of(const Town *town, Leg leg)
{
    return town->rows[leg / 2].id;
}

static bool
is_u_turn(const Town *town, Leg last, Leg next)
{
    int64_t a = town->lines[last / 2];
    int64_t b = town->lines[next / 2];

    if (last / 2 == next / 2)
        return last != next;
    return leg_end(town, next, 1) == leg_end(town, last, 0) &&
           leg_end(town, last, 0) != leg_end(town, last, 1) && !is_open(town, last ^ 1) &&
           !is_open(town, next ^ 1) && (a == b || a == 0 || b == 0);
}

static double
u_turn_penalty(const Town *town, Leg last, Leg next)
{
    bool is_dead_end = true;

    if (!is_u_turn(town, last, next))
        return 0;
    for (Leg other = 0; other < 2 * town->row_count; other++)
        is_dead_end &= !is_open(town, other) || leg_end(town, other, 0) != leg_end(town, last, 1) ||
                       is_u_turn(town, last, other);
    return town->allows_u_turns || (town->allows_dead_ends && is_dead_end) ? town->u_turn_cost
                                                                           : INFINITY;
}

static bool
joins(const Town *town, const TownRule *rule, int64_t via)
{
    unsigned places = 1U << via;

    for (int step = 1; step < rule->length; step++)
    {
        unsigned further = 0;

        for (Leg leg = 0; leg < 2 * town->row_count; leg++)
        {
            if (id_of(town, leg) == rule->path[step] && (places >> leg_end(town, leg, 0) & 1))
                further |= 1U << leg_end(town, leg, 1);
        }
        places = further;
    }
    return places != 0;
}

/* Do so many legs follow the rule? */
static bool
follows(const Town *town, const TownRule *rule, const Leg *legs, int count)
{
    for (int i = 0; i < count; i++)
    {
        if (id_of(town, legs[i]) != rule->path[i])
            return false;
    }
    return rule->via == NO_VIA || rule->via == leg_end(town, legs[0], 1);
}

double
town_penalty(const Town *town, const Leg *walk, int length)
{
    double penalty = length > 1 ? u_turn_penalty(town, walk[length - 2], walk[length - 1]) : 0;

    for (int count = 2; count <= length; count++)
    {
        const Leg *legs = walk + length - count;
        bool is_bound = false;
        bool obeys = false;

        for (const TownRule *rule = town->rules; rule < town->rules + town->rule_count; rule++)
        {
            if (rule->length == count && follows(town, rule, legs, count) &&
                !(rule->is_mandatory && isinf(rule->cost)))
                penalty += rule->cost;
            if (!rule->is_mandatory || !follows(town, rule, legs, 1) ||
                !joins(town, rule, leg_end(town, legs[0], 1)))
                continue;
            is_bound = true;
            obeys |= follows(town, rule, legs, MIN_OF(count, rule->length));
        }
        if (is_bound && !obeys)
            return INFINITY;
    }
    return penalty;
}

bool
walks_offer(Walks *walks, Walk walk)
{
    int i = 0;

    while (i < walks->count &&
           (walks->items[i].length != walk.length ||
            memcmp(walks->items[i].legs, walk.legs, walk.length * sizeof(Leg)) != 0))
        i++;
    if (isinf(walk.cost) || (i < walks->count && walks->items[i].cost <= walk.cost))
        return false;
    if (i == walks->count && walks->count++ % 256 == 0)
    {
        Walk *larger = realloc(walks->items, (i + 256) * sizeof(Walk));

        if (larger == NULL)
            abort();
        walks->items = larger;
    }
    walks->items[i] = walk;
    return true;
}

/* No rule needs a past longer than the longest path but one. */
Walk
walk_extend(const Town *town, Walk walk, Leg leg)
{
    int memory = 1;

    for (int i = 0; i < town->rule_count; i++)
        memory = MAX_OF(memory, town->rules[i].length - 1);
    if (!is_open(town, leg) ||
        (walk.length > 0 && leg_end(town, leg, 0) != leg_end(town, walk.legs[walk.length - 1], 1)))
        return (Walk){.cost = INFINITY};
    walk.legs[walk.length++] = leg;
    walk.cost += leg_cost(town, leg) + town_penalty(town, walk.legs, walk.length);
    if (walk.length > memory)
        memmove(walk.legs, walk.legs + 1, --walk.length * sizeof(Leg));
    return walk;
}

void
walks_complete(const Town *town, Walks *walks)
{
    for (bool improved = true; improved;)
    {
        improved = false;
        for (int i = 0; i < walks->count; i++)
        {
            for (Leg leg = 0; leg < 2 * town->row_count; leg++)
            {
                Walk further = walk_extend(town, walks->items[i], leg);

                improved |= isfinite(further.cost) && walks_offer(walks, further);
            }
        }
    }
}

Walks
walks_from(const Town *town, int64_t vertex)
{
    Walks walks = {0};

    for (Leg leg = 0; leg < 2 * town->row_count; leg++)
    {
        if (leg_end(town, leg, 0) == vertex)
            walks_offer(&walks, walk_extend(town, (Walk){0}, leg));
    }
    walks_complete(town, &walks);
    return walks;
}

double
walks_cost_to(const Town *town, const Walks *walks, int64_t vertex)
{
    double least = INFINITY;

    for (int i = 0; i < walks->count; i++)
    {
        if (leg_end(town, walks->items[i].legs[walks->items[i].length - 1], 1) == vertex)
            least = fmin(least, walks->items[i].cost);
    }
    return least;
}
