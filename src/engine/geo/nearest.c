/*
 * With longitudes and latitudes, the search measures in a plane that touches the earth at the
 * point.  It keeps all that the plane's distortion could have misplaced, and true distances decide
 * among those.  If the nearest is too far for that, it searches again on a sphere.
 */
#include "engine/geo/nearest.h"

/*
 * A difference in height counts up to so many metres.  That tells floors apart, and a point whose
 * height means nothing is equally far from all.
 */
#define MAX_RISE 10

#define MAX_DISTORTION 0.01

typedef struct Searcher
{
    Nearby *nearby;
    const Frame *frame;
    Position point;
    Scale scale;
    double distortion; /* for each unit of distance */
    double slack;
    bool is_on_sphere;
    bool is_trusting; /* it takes all rows to be there and open */
    int set;
    double best;  /* rank */
    double limit; /* of the distances that are worth a look; squared in the plane */
    uint32_t visits;
} Searcher;

/* No distance that is truly as short seems longer than this. */
static double
with_errors(const Searcher *self, double distance)
{
    double distortion = self->is_on_sphere || self->distortion == 0
                            ? 0
                            : fmin(self->distortion * distance, MAX_DISTORTION);

    return distance * (1 + 2 * distortion) + self->slack;
}

static void
set_limit(Searcher *self)
{
    double limit =
        with_errors(self, fmin(self->best, self->nearby->max_distance * (1 + MAX_DISTORTION)));

    self->limit = self->is_on_sphere ? limit : limit * limit;
}

static double
sphere_distance(const Searcher *self, Scale gap, double most_polar)
{
    const Frame *frame = self->frame;

    return frame_sphere_distance(frame_radians(frame, gap.y), frame_radians(frame, gap.x),
                                 cos(frame_radians(frame, self->point.y)) *
                                     cos(frame_radians(frame, most_polar)));
}

static ALWAYS_INLINE double
distance_to_box(void *searcher, Box box)
{
    const Searcher *self = searcher;
    Scale gap = box_gap(self->frame, box, self->point.x, self->point.y);

    if (self->is_on_sphere)
        return sphere_distance(self, gap, fmaxf(fabsf(box.low[1]), fabsf(box.high[1])));
    gap = (Scale){gap.x * self->scale.x, gap.y * self->scale.y};
    return gap.x * gap.x + gap.y * gap.y;
}

/* The usual case, without a branch: all lines are less than half a turn from the point. */
static ALWAYS_INLINE double
distance_in_plane(void *searcher, Box box)
{
    const Searcher *self = searcher;
    double east = MAX_OF(box.low[0] - self->point.x, self->point.x - box.high[0]);
    double north = MAX_OF(box.low[1] - self->point.y, self->point.y - box.high[1]);

    east = (east + fabs(east)) * self->scale.x;
    north = (north + fabs(north)) * self->scale.y;
    return (east * east + north * north) / 4;
}

/* False if the segment is beyond the limit. */
static bool
project(const Searcher *self, Polyline line, uint32_t segment, Hit *hit)
{
    Position a = polyline_point(line, segment);
    Position b = polyline_point(line, segment + 1);
    double east = frame_east(self->frame, a.x, b.x);
    Scale along = {east * self->scale.x, (b.y - a.y) * self->scale.y};
    Scale off = {(frame_east(self->frame, a.x + east / 2, self->point.x) + east / 2) *
                     self->scale.x,
                 (self->point.y - a.y) * self->scale.y};
    double length = along.x * along.x + along.y * along.y;
    double t = length > 0 ? (off.x * along.x + off.y * along.y) / length
                          : (self->point.z - a.z) / (b.z - a.z);
    double measure;

    t = t > 0 ? MIN_OF(t, 1) : 0;
    off = (Scale){off.x - t * along.x, off.y - t * along.y};
    measure = off.x * off.x + off.y * off.y;
    if (self->is_on_sphere)
        measure = sphere_distance(self, (Scale){off.x / self->scale.x, off.y / self->scale.y},
                                  a.y + t * (b.y - a.y));
    if (measure > self->limit)
        return false;
    hit->mark = polyline_mark(self->frame, line, segment, t);
    hit->distance = self->is_on_sphere ? measure : sqrt(measure);
    return true;
}

static double
rise_of(const Searcher *self, const Hit *hit)
{
    double rise = fabs(hit->mark.at.z - self->point.z);

    return isnan(rise) ? 0 : rise;
}

static double
rank_of(const Searcher *self, const Hit *hit)
{
    double rise = rise_of(self, hit);

    return rise > 0 ? hypot(hit->distance, fmin(rise, MAX_RISE * self->frame->metre))
                    : hit->distance;
}

static void
keep(Searcher *self, Hit hit)
{
    Nearby *nearby = self->nearby;

    /* One that may turn out to be too far must not hide one on another floor. */
    if (with_errors(self, hit.distance) <= nearby->max_distance && hit.rank < self->best)
    {
        if (with_errors(self, hit.rank) < self->best * (1 - 4 * MAX_DISTORTION))
            nearby->count = 0;
        self->best = hit.rank;
        set_limit(self);
    }
    nearby->hits = task_reserve(nearby->map->task, nearby->hits, nearby->count + 1, sizeof(Hit));
    if (task_ok(nearby->map->task))
        nearby->hits[nearby->count++] = hit;
}

static void
visit_chunk(void *searcher, uint32_t leaf)
{
    Searcher *self = searcher;
    const Nearby *nearby = self->nearby;
    const Lines *lines = nearby->map->lines;
    Chunk chunk = lines->sets[self->set].chunks[leaf];
    Hit hit = {.row = chunk.row + (self->set == 1 ? lines->sets[0].row_count : 0)};
    Polyline line = lines_line(lines, hit.row);
    bool is_located = self->is_trusting;
    EdgePoint edge;

    if (!task_step(nearby->map->task, "snapping", self->visits++, UINT64_MAX))
        self->limit = -1;
    if (!lines_row(lines, hit.row)->is_snappable)
        return;
    for (uint32_t i = chunk.segment; i < chunk.segment + CHUNK_SEGMENTS && i + 1 < line.count; i++)
    {
        if (!project(self, line, i, &hit) ||
            (hit.rank = rank_of(self, &hit)) > with_errors(self, self->best))
            continue;
        if (!is_located &&
            (lines_is_removed(lines, hit.row) || !roadmap_locate(nearby->map, hit.row, &edge)))
            return;
        is_located = true;
        if (nearby->filter == NULL || nearby->filter(nearby->argument, &hit, &edge))
            keep(self, hit);
    }
}

static void
search(Searcher *self)
{
    const Lines *lines = self->nearby->map->lines;
    Box box = lines_bounds(lines);
    bool is_plain =
        !frame_is_angular(self->frame) ||
        (!self->is_on_sphere &&
         fmax(self->point.x - box.low[0], box.high[0] - self->point.x) < self->frame->period / 2);

    self->nearby->count = 0;
    self->best = INFINITY;
    set_limit(self);
    for (self->set = 0; self->set < 2; self->set++)
    {
        if (is_plain)
            rtree_search(&lines->sets[self->set].tree, distance_in_plane, &self->limit, visit_chunk,
                         self);
        else
            rtree_search(&lines->sets[self->set].tree, distance_to_box, &self->limit, visit_chunk,
                         self);
    }
}

static bool
comes_first(const Searcher *self, const Hit *a, const Hit *b, double rounding)
{
    const LineRow *p = lines_row(self->nearby->map->lines, a->row);
    const LineRow *q = lines_row(self->nearby->map->lines, b->row);
    int64_t left[] = {p->key.id, p->key.ends[0], p->key.ends[1], (int64_t) (p->hash >> 1),
                      a->mark.segment};
    int64_t right[] = {q->key.id, q->key.ends[0], q->key.ends[1], (int64_t) (q->hash >> 1),
                       b->mark.segment};
    size_t i = 0;

    if (fabs(a->rank - b->rank) > rounding)
        return a->rank < b->rank;
    if (fabs(rise_of(self, a) - rise_of(self, b)) > self->slack)
        return rise_of(self, a) < rise_of(self, b);
    while (i + 1 < LENGTH_OF(left) && left[i] == right[i])
        i++;
    return left[i] < right[i];
}

/* Gives the hits their true distances, drops those that are too far, and puts the best first. */
static void
settle(const Searcher *self)
{
    Nearby *nearby = self->nearby;
    Hit *hits = nearby->hits;
    double extent =
        frame_is_angular(self->frame) ? EARTH_RADIUS : fabs(self->point.x) + fabs(self->point.y);
    uint32_t count = 0;

    for (uint32_t i = 0; i < nearby->count; i++)
    {
        Hit hit = hits[i];

        if (hit.rank > with_errors(self, self->best))
            continue;
        hit.distance = frame_distance(self->frame, self->point, hit.mark.at);
        hit.rank = rank_of(self, &hit);
        if (hit.distance > nearby->max_distance + extent * 1e-15)
            continue;
        hits[count] = hit;
        if (count++ > 0 && comes_first(self, &hit, &hits[0], (extent + hit.rank) * 4e-15))
        {
            hits[count - 1] = hits[0];
            hits[0] = hit;
        }
    }
    nearby->count = count;
}

static void
find_hits(Searcher *self)
{
    self->is_on_sphere = false;
    search(self);
    if (self->distortion > 0 &&
        self->distortion * fmin(self->best, self->nearby->max_distance) > MAX_DISTORTION)
    {
        self->is_on_sphere = true;
        search(self);
    }
    settle(self);
}

/* Looking a row up in the graph takes longer than measuring it, and most rows are open. */
bool
nearby_find(Nearby *nearby)
{
    const Frame *frame = nearby->map->lines->frame;
    Searcher self = {nearby,
                     frame,
                     nearby->point,
                     frame_scale(frame, nearby->point.y),
                     .slack = 0.02 * frame->metre,
                     .is_trusting = nearby->filter == NULL};

    /*
     * The scale of longitudes changes with the tangent of the latitude, and this is a little more.
     */
    if (frame_is_angular(frame))
        self.distortion = self.scale.y / self.scale.x / EARTH_RADIUS;
    find_hits(&self);
    for (uint32_t i = 0; self.is_trusting && i < nearby->count; i++)
    {
        EdgePoint edge;

        self.is_trusting = !lines_is_removed(nearby->map->lines, nearby->hits[i].row) &&
                           roadmap_locate(nearby->map, nearby->hits[i].row, &edge);
        if (!self.is_trusting)
            find_hits(&self);
    }
    return nearby->count > 0 && task_ok(nearby->map->task);
}
