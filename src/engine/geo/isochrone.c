#include "engine/geo/isochrone.h"

#include "engine/geo/shape.h"

#define PHASE "drawing"

/* A grid has so many nodes, and so many more for each entry of its band, up to a limit. */
#define MIN_NODES 70000
#define NODES_PER_ENTRY 3
#define MAX_NODES 16000000

/* A band keeps the last one's grid, and so its outline, unless it wants squares so much larger. */
#define COARSENING 1.7

/*
 * The grid is made finer, so many times at most, if it confuses this share of the roads with
 * others.
 */
#define MAX_REFINEMENTS 2
#define MAX_CONFUSION 0.05

/* For a margin that is asked for, squares may be a few times smaller to get so many into it. */
#define SQUARES_PER_MARGIN 30

/* Shares of a band's width */
#define USUAL_MARGIN 0.015
#define MIN_RADIUS 0.035
#define MAX_RADIUS 0.15

/* Between those, the gaps that are closed go by the size of blocks: this share of the mean row. */
#define RADIUS_PER_ROW 0.75

/* A row that is all within this multiple of the limit makes no hole or notch. */
#define LENIENCE 1.05

typedef struct RowNote
{
    uint8_t is_whole : 1;
    uint8_t is_located : 1;
    uint8_t is_open : 1;
    float spared[2]; /* from each end, the share that is no more than a little beyond the limit */
    Cost contact;    /* the least cost of its vertices */
} RowNote;

static Task *
task_of(const Isochrone *self)
{
    return self->area->map->task;
}

static const Lines *
lines_of(const Isochrone *self)
{
    return self->area->map->lines;
}

static GridPoint
project(const Isochrone *self, Position at)
{
    Position origin = self->area->snap->at;

    return (GridPoint){frame_east(lines_of(self)->frame, origin.x, at.x) * self->scale.x,
                       (at.y - origin.y) * self->scale.y};
}

static GridPoint
in_squares(GridPoint point, double per_square)
{
    return (GridPoint){point.x * per_square, point.y * per_square};
}

static GridPoint
grid_point(Polyline line, uint32_t number)
{
    return (GridPoint){line.ordinates[2 * (size_t) number],
                       line.ordinates[2 * (size_t) number + 1]};
}

static void
add_line(const Isochrone *self, Polyline line, Trace *to)
{
    double *ordinates = task_reserve(to->task, (void *) to->line.ordinates,
                                     (size_t) to->line.count + line.count + 1, 2 * sizeof(double));

    to->line.ordinates = ordinates;
    if (!task_ok(to->task) ||
        (line.count >= UINT32_MAX - to->line.count && !task_fail(to->task, TASK_TOO_LARGE)))
        return;
    for (uint32_t i = 0; i <= line.count; i++, to->line.count++)
    {
        GridPoint point =
            i < line.count ? project(self, polyline_point(line, i)) : (GridPoint){NAN, NAN};

        ordinates[2 * (size_t) to->line.count] = point.x;
        ordinates[2 * (size_t) to->line.count + 1] = point.y;
    }
}

static bool
begin(Isochrone *self)
{
    const Area *area = self->area;
    Task *task = task_of(self);

    self->scale = frame_scale(lines_of(self)->frame, area->snap->at.y);
    self->whole.task = self->partial.task = self->scratch.task = self->result.task = task;
    self->contours[0].task = self->contours[1].task = task;
    if (!sparse_init(&self->rows, task, lines_row_count(lines_of(self)), sizeof(RowNote)) ||
        !sparse_init(&self->vertices, task, area->map->space->roads.vertex_count, sizeof(uint32_t)))
        return false;
    for (uint32_t i = 0; i < area->count; i++)
    {
        const Entry *entry = &area->entries[i];
        uint32_t *first =
            entry->vertex != NO_VERTEX ? sparse_edit(&self->vertices, entry->vertex) : NULL;

        if (first != NULL && (*first == 0 || entry->agg_cost < area->entries[*first - 1].agg_cost))
            *first = i + 1;
    }
    return task_ok(task);
}

/* Brings `whole` and `partial` up to the limit, and returns the number of entries within it. */
static uint32_t
gather_roads(Isochrone *self, Cost limit)
{
    const Area *area = self->area;
    const Lines *lines = lines_of(self);
    double link[] = {self->start.x, self->start.y, area->snap->at.x, area->snap->at.y};
    uint32_t count = 0;

    self->partial.line.count = 0;
    add_line(self, (Polyline){link, 2, false, false}, &self->partial);
    for (uint32_t i = 0; i < area->count && task_step(task_of(self), PHASE, i, area->count); i++)
    {
        const Entry *entry = &area->entries[i];
        RowNote *note = entry->agg_cost <= limit && entry->row != NO_ROW
                            ? sparse_edit(&self->rows, entry->row)
                            : NULL;
        Piece piece = entry_piece(entry, limit);

        count += note != NULL;
        if (note == NULL || note->is_whole || lines_line(lines, entry->row).count == 0)
            continue;
        note->is_whole = fabs(piece.to - piece.from) == 1;
        if (!note->is_whole && entry->vertex != NO_VERTEX)
            note->spared[entry->goal == 0] =
                fmaxf(note->spared[entry->goal == 0],
                      (float) fabs(entry_piece(entry, limit * LENIENCE).to - piece.from));
        self->scratch.line.count = 0;
        if (note->is_whole)
            add_line(self, lines_line(lines, entry->row), &self->whole);
        else if (piece_trace(lines, &piece, &self->scratch))
            add_line(self, self->scratch.line, &self->partial);
    }
    return count;
}

typedef struct Extent
{
    GridPoint low;
    GridPoint high;
    double length;
    uint32_t line_count;
} Extent;

static void
extend(Extent *extent, GridPoint point)
{
    extent->low = (GridPoint){MIN_OF(point.x, extent->low.x), MIN_OF(point.y, extent->low.y)};
    extent->high = (GridPoint){MAX_OF(point.x, extent->high.x), MAX_OF(point.y, extent->high.y)};
}

static void
measure_roads(Polyline roads, Extent *extent)
{
    for (uint32_t i = 0; i + 1 < roads.count; i++)
    {
        GridPoint a = grid_point(roads, i);
        GridPoint b = grid_point(roads, i + 1);

        if (!isnan(a.x))
            extend(extent, a);
        if (!isnan(a.x + b.x))
            extent->length += sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y));
        extent->line_count += isnan(b.x) != 0;
    }
}

/* A band before it has a grid.  These are distances. */
typedef struct Band
{
    Cost limit;
    Extent extent; /* of its roads and of the last polygon */
    Shape shape;
    double square;
    double finest; /* square that may be had */
} Band;

static Band
plan_band(Isochrone *self, Cost limit)
{
    double nodes =
        fmin(MIN_NODES + (double) gather_roads(self, limit) * NODES_PER_ENTRY, MAX_NODES);
    Position origin = self->area->snap->at;
    Band band = {.limit = limit, .shape.is_margin_firm = !isnan(self->margin)};
    const Contour *last = &self->contours[(self->band_count + 1) % 2];
    GridPoint size;
    double width;
    double row;

    measure_roads(self->whole.line, &band.extent);
    row = band.extent.length / fmax(band.extent.line_count, 1);
    measure_roads(self->partial.line, &band.extent);
    width = fmax(band.extent.high.x - band.extent.low.x, band.extent.high.y - band.extent.low.y);
    band.shape.margin = band.shape.is_margin_firm ? self->margin : USUAL_MARGIN * width;
    band.shape.radius =
        fmax(fmin(fmax(RADIUS_PER_ROW * row, MIN_RADIUS * width), MAX_RADIUS * width),
             band.shape.margin);

    size = (GridPoint){band.extent.high.x - band.extent.low.x + 2.2 * band.shape.radius,
                       band.extent.high.y - band.extent.low.y + 2.2 * band.shape.radius};
    band.finest =
        fmax(fmax(sqrt(size.x * size.y / MAX_NODES), fmax(size.x, size.y) / RASTER_MAX_SIDE),
             1e-8 * fmax(fmax(fabs(origin.x) * self->scale.x, fabs(origin.y) * self->scale.y),
                         self->scale.y));
    band.square = sqrt(size.x * size.y / nodes);
    if (band.shape.is_margin_firm)
        band.square = fmin(fmax(self->margin / SQUARES_PER_MARGIN, band.square / 3), band.square);
    band.square = fmax(band.square, band.finest);
    if (self->square >= band.finest && band.square < COARSENING * self->square)
        band.square = self->square;
    band.finest = fmax(band.finest, self->square);

    for (uint32_t i = 0; i < last->points.line.count; i++)
        extend(&band.extent, in_squares(grid_point(last->points.line, i), self->square));
    return band;
}

static void
cover_roads(const Raster *raster, Polyline roads, double per_square, uint8_t flag)
{
    for (uint32_t i = 0; i + 1 < roads.count; i++)
    {
        if (!isnan(grid_point(roads, i).x + grid_point(roads, i + 1).x))
            raster_cover(raster, in_squares(grid_point(roads, i), per_square),
                         in_squares(grid_point(roads, i + 1), per_square), flag);
    }
}

/* Paints the roads that are not reached. */
typedef struct Painter
{
    Isochrone *isochrone;
    const Band *band;
    const Raster *raster;
    uint32_t steps;
    uint32_t confused; /* nodes that are reached, and also on roads which meet no reached one */
} Painter;

static Cost
cost_of_vertex(const Isochrone *self, Vertex vertex)
{
    uint32_t first = *(const uint32_t *) sparse_get(&self->vertices, vertex);

    return first != 0 ? self->area->entries[first - 1].agg_cost : INFINITE_COST;
}

static bool
sketch_chunk(void *painter, Chunk chunk)
{
    Painter *self = painter;
    Isochrone *isochrone = self->isochrone;
    RowNote *note = sparse_edit(&isochrone->rows, chunk.row);
    double per_square = 1 / self->band->square;
    Polyline line;
    EdgePoint edge;
    GridPoint from;

    if (note == NULL || note->is_whole || note->spared[0] + note->spared[1] >= 1)
        return note != NULL;
    if (!note->is_located && roadmap_locate_roughly(isochrone->area->map, chunk.row, &edge))
    {
        note->is_open = true;
        note->contact = cost_min(cost_of_vertex(isochrone, edge.ends[0]),
                                 cost_of_vertex(isochrone, edge.ends[1]));
    }
    note->is_located = true;

    line = lines_line(lines_of(isochrone), chunk.row);
    assert(chunk.segment < line.count);
    from = in_squares(project(isochrone, polyline_point(line, chunk.segment)), per_square);
    for (uint32_t i = chunk.segment + 1;
         note->is_open && i <= chunk.segment + CHUNK_SEGMENTS && i < line.count; i++)
    {
        GridPoint to = in_squares(project(isochrone, polyline_point(line, i)), per_square);

        self->confused += raster_sketch(self->raster, from, to, NODE_BEYOND,
                                        note->contact > self->band->limit ? NODE_REACHED : 0);
        from = to;
    }
    return task_step(task_of(isochrone), PHASE, self->steps++, UINT64_MAX);
}

/* Makes the band's raster.  Returns the share of its roads that it confuses with others. */
static double
paint_roads(Isochrone *self, const Band *band, Raster *raster)
{
    double per_square = 1 / band->square;
    int32_t border = shape_border((Shape){.radius = band->shape.radius * per_square});
    GridPoint low = in_squares(band->extent.low, per_square);
    GridPoint high = in_squares(band->extent.high, per_square);
    Position centre = self->area->snap->at;
    Painter painter = {self, band, .raster = raster};
    Scale reach;

    *raster = (Raster){.left = (int32_t) floor(low.x) - border,
                       .bottom = (int32_t) floor(low.y) - border};
    raster->width = (int32_t) ceil(high.x) + border + 1 - raster->left;
    raster->height = (int32_t) ceil(high.y) + border + 1 - raster->bottom;
    if ((raster->flags = task_alloc_zero(task_of(self), raster_size(raster), 1)) == NULL)
        return 0;
    cover_roads(raster, self->whole.line, per_square, NODE_REACHED);
    cover_roads(raster, self->partial.line, per_square, NODE_REACHED);

    reach = (Scale){raster->width * band->square / self->scale.x / 2,
                    raster->height * band->square / self->scale.y / 2};
    centre.x += raster->left * band->square / self->scale.x + reach.x;
    centre.y += raster->bottom * band->square / self->scale.y + reach.y;
    lines_visit_near(lines_of(self), centre, reach, sketch_chunk, &painter);
    return painter.confused / fmax(band->extent.length * per_square, 100);
}

/* On the same grid its nodes will do.  On another, each square is covered that it touches. */
static void
keep_last_polygon(const Isochrone *self, const Contour *last, const Raster *raster, double square,
                  bool is_same_grid)
{
    double ratio = self->square / square;

    for (uint32_t i = 0; i < self->runs.count; i++)
    {
        Run run = self->runs.items[i];
        int32_t left = self->raster.left;
        int32_t y = self->raster.bottom + run.row;

        if (!is_same_grid)
            raster_cover(raster, in_squares((GridPoint){left + run.begin, y}, ratio),
                         in_squares((GridPoint){left + run.end - 1, y}, ratio), NODE_KEPT);
        for (int32_t x = left + run.begin; is_same_grid && x < left + run.end; x++)
            run_flags(raster, (Run){.row = y - raster->bottom})[x - raster->left] |= NODE_KEPT;
    }
    for (uint32_t ring = 0, i = 0; !is_same_grid && ring < last->ring_ends.count; ring++, i++)
    {
        for (; i + 1 < last->ring_ends.items[ring]; i++)
            raster_cover(raster, in_squares(grid_point(last->points.line, i), ratio),
                         in_squares(grid_point(last->points.line, i + 1), ratio), NODE_KEPT);
    }
}

static bool
unproject(Isochrone *self, const Contour *contour, Outline *outline)
{
    Position origin = self->area->snap->at;

    self->result.line.count = 0;
    for (uint32_t i = 0; i < contour->points.line.count; i++)
    {
        GridPoint point = in_squares(grid_point(contour->points.line, i), self->square);

        trace_add(&self->result, (Position){origin.x + point.x / self->scale.x,
                                            origin.y + point.y / self->scale.y, 0, 0});
    }
    *outline = contour_outline(contour);
    outline->points = self->result.line;
    return task_ok(task_of(self));
}

bool
isochrone_next(Isochrone *self, Cost limit, Outline *outline)
{
    Task *task = task_of(self);
    Contour *contour = &self->contours[self->band_count % 2];
    const Contour *last = &self->contours[(self->band_count + 1) % 2];
    Raster raster = {0};
    bool is_same_grid;
    Band band;

    if (self->band_count == 0 && !begin(self))
        return false;
    band = plan_band(self, limit);
    for (int refinements = 0; task_ok(task) && paint_roads(self, &band, &raster) > MAX_CONFUSION &&
                              refinements < MAX_REFINEMENTS && band.square / 2 >= band.finest;
         refinements++)
    {
        task_free(task, raster.flags);
        band.square /= 2;
    }
    if (!task_ok(task))
        return false;

    is_same_grid = band.square == self->square && last->depth < CONTOUR_MAX_DEPTH;
    keep_last_polygon(self, last, &raster, band.square, is_same_grid);
    task_free(task, self->raster.flags);
    self->raster = raster;
    self->square = band.square;
    self->band_count++;

    /* The nodes of a road reach about half a square beyond it. */
    band.shape.radius /= band.square;
    band.shape.margin = fmax(band.shape.margin / band.square - 0.5, 0);
    return shape_fill(task, &raster, band.shape, &self->runs) &&
           contour_trace(contour, &raster, &self->runs, NODE_INSIDE, NODE_SPARE,
                         is_same_grid ? last : NULL) &&
           unproject(self, contour, outline);
}
