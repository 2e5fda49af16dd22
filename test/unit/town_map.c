#include "town_map.h"

#include <stdlib.h>
#include <string.h>

#include "harness.h"

#define MAX_POINTS 4

static Position
vertex_position(int64_t vertex)
{
    return (Position){1000 * cos((double) vertex * 0.77), 1000 * sin((double) vertex * 0.77), NAN,
                      NAN};
}

static uint64_t
street_of(const Town *town, int row)
{
    const Edge *edge = &town->rows[row];
    int64_t line = town->lines[row] != 0 ? town->lines[row] : 10 + edge->id;

    return mix_bits((uint64_t) (line * 100 + MIN_OF(edge->source, edge->target) * 10 +
                                MAX_OF(edge->source, edge->target)));
}

/* From the source to the target, by two bends that are the street's own */
static void
course_of(const Town *town, int row, Position points[MAX_POINTS])
{
    const Edge *edge = &town->rows[row];
    uint64_t bits = street_of(town, row);

    points[0] = vertex_position(edge->source);
    points[3] = vertex_position(edge->target);
    for (int i = 0; i < 2; i++, bits >>= 32)
        points[edge->source <= edge->target ? 1 + i : 2 - i] =
            (Position){(double) (bits & 0xffff) / 41 - 800,
                       (double) (bits >> 16 & 0xffff) / 41 - 800, NAN, NAN};
}

/* Only a row to some other vertex shows which way round a line is. */
static bool
has_telling_neighbour(const Town *town, int row)
{
    bool has = false;

    for (Leg leg = 0; leg < 2 * town->row_count; leg++)
    {
        for (Leg own = 2 * row; own <= 2 * row + 1; own++)
            has |= leg_end(town, leg, 0) == leg_end(town, own, 0) &&
                   leg_end(town, leg, 1) != leg_end(town, own, 1);
    }
    return has && town->rows[row].source != town->rows[row].target;
}

void
town_add_lines(LinesBuilder *builder, const Town *town, int first_row, int step)
{
    for (int row = first_row; row >= 0 && row < town->row_count; row += step)
    {
        const Edge *edge = &town->rows[row];
        bool is_backward = edge->id % 3 == 0 && has_telling_neighbour(town, row);
        Position points[MAX_POINTS];
        double ordinates[2 * MAX_POINTS];

        course_of(town, row, points);
        for (size_t i = 0; i < MAX_POINTS; i++)
        {
            ordinates[2 * i] = points[is_backward ? MAX_POINTS - 1 - i : i].x;
            ordinates[2 * i + 1] = points[is_backward ? MAX_POINTS - 1 - i : i].y;
        }
        lines_builder_add(builder,
                          line_row_make((RowKey){edge->id, {edge->source, edge->target}},
                                        (Polyline){ordinates, MAX_POINTS, false, false}, 1, true),
                          ordinates);
    }
}

static Position
position_at(const Town *town, int row, double share)
{
    Position points[MAX_POINTS];
    double lengths[MAX_POINTS - 1];
    int i = 0;

    /* From the lower vertex, so that twins round alike */
    course_of(town, row, points);
    if (town->rows[row].source > town->rows[row].target)
    {
        memcpy(points, (Position[]){points[3], points[2], points[1], points[0]}, sizeof(points));
        share = 1 - share;
    }
    for (int j = 0; j < MAX_POINTS - 1; j++)
        lengths[j] = hypot(points[j + 1].x - points[j].x, points[j + 1].y - points[j].y);
    for (share *= lengths[0] + lengths[1] + lengths[2]; i < MAX_POINTS - 2 && share > lengths[i];
         i++)
        share -= lengths[i];
    share /= lengths[i];
    return (Position){points[i].x + (points[i + 1].x - points[i].x) * share,
                      points[i].y + (points[i + 1].y - points[i].y) * share, NAN, NAN};
}

Site
site_on_row(const Town *town, int row, double share)
{
    Site site = {position_at(town, row, share), .vertex = -1};

    for (Leg leg = 0; leg < 2 * town->row_count; leg++)
    {
        bool is_opposed = (leg % 2 == 1) != (town->rows[leg / 2].source != town->rows[row].source);

        if (street_of(town, leg / 2) == street_of(town, row) && isfinite(leg_cost(town, leg)))
            site.feet[site.count++] = (Foot){leg, is_opposed ? 1 - share : share};
    }
    return site;
}

Site
site_draw(const Town *town, Random *random)
{
    int row = random_below(random, town->row_count);
    Site site = site_on_row(town, row, (1 + random_below(random, 7)) / 8.0);

    if (site.count == 0 || !random_one_in(random, 4))
        return site;
    site = (Site){vertex_position(town->rows[row].source), .vertex = town->rows[row].source};
    for (Leg leg = 0; leg < 2 * town->row_count; leg++)
    {
        if (leg_end(town, leg, 1) == site.vertex && isfinite(leg_cost(town, leg)))
            site.feet[site.count++] = (Foot){leg, 1};
    }
    return site;
}

static Leg
last_leg(Walk walk)
{
    return walk.legs[walk.length - 1];
}

/* The share of its last leg that a walk has behind it at a site, or -1 if that is not on the leg */
static double
share_at(const Site *site, Walk walk)
{
    for (int i = 0; i < site->count; i++)
    {
        if (site->feet[i].leg == last_leg(walk))
            return site->feet[i].share;
    }
    return -1;
}

/* The walk's cost is that to the end of its last leg, which it has joined at a share. */
static void
offer_arrival(const Town *town, Walks *arrivals, const Site *site, Walk walk, double joined)
{
    double share = isfinite(walk.cost) ? share_at(site, walk) : -1;

    if (share >= joined)
    {
        walk.cost -= (1 - share) * leg_cost(town, last_leg(walk));
        walks_offer(arrivals, walk);
    }
}

/*
 * From all ways of being at one site, or with NULL from a fresh start there, to those at the next
 */
static Walks
advance(const Town *town, const Site *from, const Walks *here, const Site *to)
{
    Walks onward = {0};
    Walks arrivals = {0};

    for (int i = 0; i < (here != NULL ? here->count : 2 * town->row_count); i++)
    {
        Walk walk = here != NULL ? here->items[i] : (Walk){1, {i}, 0};
        double share = share_at(from, walk);

        if (here == NULL && from->vertex >= 0)
            share = leg_end(town, i, 0) == from->vertex ? 0 : -1;
        if (share < 0 || isinf(leg_cost(town, last_leg(walk))))
            continue;
        walk.cost += (1 - share) * leg_cost(town, last_leg(walk));
        walks_offer(&onward, walk);
        offer_arrival(town, &arrivals, to, walk, share);
    }
    walks_complete(town, &onward);
    for (int i = 0; i < onward.count * to->count; i++)
        offer_arrival(town, &arrivals, to,
                      walk_extend(town, onward.items[i / to->count], to->feet[i % to->count].leg),
                      0);
    free(onward.items);
    return arrivals;
}

double
sites_cost(const Town *town, const Site *sites, int count)
{
    double cost = INFINITY;
    Walks here = {0};
    int next = 1;

    while (next < count && (sites[0].count > 0 || sites[0].vertex >= 0) &&
           hypot(sites[next].at.x - sites[0].at.x, sites[next].at.y - sites[0].at.y) < 1e-6)
        next++;
    if (next == count)
        return 0;
    for (int i = next; i < count; i++)
    {
        Walks there = advance(town, &sites[i - 1], i == next ? NULL : &here, &sites[i]);

        free(here.items);
        here = there;
    }
    for (int i = 0; i < here.count; i++)
        cost = fmin(cost, here.items[i].cost);
    free(here.items);
    return cost;
}
