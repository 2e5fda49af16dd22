/*
 * Noding and the search for flaws, on scribbles whose points often coincide or nearly so.
 * sql/postgis_noding.sql compares the results with PostGIS's.
 */
#include <string.h>

#include "engine/geo/flaws.h"
#include "engine/geo/lines_builder.h"
#include "engine/geo/noding.h"
#include "harness.h"
#include "host.h"
#include "random.h"

#define LINES 40
#define MAX_POINTS 6
#define MAX_EDGES 20000

typedef struct Scribble
{
    Frame frame;
    double tolerance;
    Split split;
    double ordinates[LINES][2 * MAX_POINTS];
    Polyline lines[LINES];
} Scribble;

typedef struct Outcome
{
    uint32_t edge_count;
    uint32_t vertex_count;
    double lengths[LINES];
    Position vertices[2 * MAX_EDGES + 1];
    uint32_t ends[LINES][2]; /* the vertices at the ends of each line; 0 if it has no edge */
} Outcome;

static Outcome outcome;

/* Steps of about a metre, on a plane or across the 180th meridian */
static void
scribble_draw(Scribble *self, uint64_t seed)
{
    Random random = random_from(seed);
    bool is_angular = seed % 2 == 0;
    double step = is_angular ? 1e-5 : 1;

    self->frame = is_angular ? (Frame){4326, 360, 1} : (Frame){1, 0, 1};
    self->split = (Split) (seed % 3);
    self->tolerance = (double[]){0, 0, 0.05, 0.5, 3}[seed % 5];
    for (int i = 0; i < LINES; i++)
    {
        self->lines[i] = (Polyline){self->ordinates[i], 2, false, false};
        self->lines[i].count += random_below(&random, MAX_POINTS - 1);
        for (uint32_t j = 0; j < 2 * self->lines[i].count; j++)
        {
            double at = (double) random_below(&random, 12) - 6;

            if (random_one_in(&random, 4))
                at += random_below(&random, 100) / 1000.0;
            at *= step;
            self->ordinates[i][j] = is_angular && j % 2 == 0 ? at + (at > 0 ? -180 : 180) : at;
        }
    }
}

static double
length_of(const Frame *frame, Polyline line)
{
    double length;

    polyline_share(frame, line, polyline_end(line, 1), &length);
    return length;
}

/* Checks that a line's edges follow each other, and that those of a vertex meet exactly. */
static void
take_edge(const Scribble *scribble, const NodedEdges *edges)
{
    uint32_t *ends = outcome.ends[edges->row];

    CHECK(++outcome.edge_count < MAX_EDGES && edges->trace.line.count >= 2);
    CHECK(ends[1] == 0 || ends[1] == edges->ends[0]);
    ends[0] = ends[0] != 0 ? ends[0] : edges->ends[0];
    ends[1] = edges->ends[1];
    outcome.lengths[edges->row] += length_of(&scribble->frame, edges->trace.line);
    for (int end = 0; end < 2; end++)
    {
        Position at = polyline_end(edges->trace.line, end).at;
        Position *vertex = &outcome.vertices[edges->ends[end]];

        if (edges->ends[end] > outcome.vertex_count)
        {
            CHECK(edges->ends[end] == ++outcome.vertex_count);
            *vertex = at;
        }
        CHECK(frame_distance(&scribble->frame, *vertex, at) < 1e-8);
    }
}

/* Nodes a scribble, and looks for flaws in its edges.  Returns them all, or -1 if the task fails.
 */
static int
run(const Scribble *scribble, Task *task)
{
    Mesh mesh = {task, scribble->frame, .tolerance = scribble->tolerance};
    NodedEdges edges = {&mesh, .trace.task = task};
    LinesBuilder builder = {.task = task};
    Image image;
    Lines lines;
    const uint8_t *flaws;
    int all = 0;

    memset(&outcome, 0, sizeof(outcome));
    for (uint32_t i = 0; i < LINES; i++)
        mesh_add_line(&mesh, scribble->lines[i], i, 0);
    if (!noding_run(&mesh, scribble->split))
        return -1;
    while (noding_next_edge(&edges))
    {
        RowKey key = {outcome.edge_count, {edges.ends[0], edges.ends[1]}};

        take_edge(scribble, &edges);
        lines_builder_add(&builder, line_row_make(key, edges.trace.line, 1, true),
                          edges.trace.line.ordinates);
    }
    if (!task_ok(task) || !lines_builder_finish(&builder, scribble->frame, &image))
        return -1;
    CHECK(image_attach(&lines_image_kind, &lines, NULL, image_split(image)));
    if ((flaws = flaws_find(task, &lines, NULL)) == NULL)
        return -1;
    for (uint32_t row = 0; row < outcome.edge_count; row++)
        all |= flaws[row];
    return all;
}

static void
check_line(const Scribble *scribble, int i)
{
    Polyline line = scribble->lines[i];

    if (scribble->tolerance == 0)
        CHECK(fabs(outcome.lengths[i] - length_of(&scribble->frame, line)) < 1e-3);
    for (int end = 0; end < 2 && outcome.ends[i][0] != 0; end++)
        CHECK(frame_distance(&scribble->frame, outcome.vertices[outcome.ends[i][end]],
                             polyline_end(line, end).at) <= 3 * scribble->tolerance + 1e-3);
}

TEST(noded_lines_keep_their_course_and_meet_exactly)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 90);)
    {
        Scribble scribble;
        TestHost host;

        scribble_draw(&scribble, seed);
        host_begin(&host, SIZE_MAX);
        CHECK((run(&scribble, &host.task) & ~(1 << FLAW_NEARLY_MEETS)) == 0);
        CHECK(outcome.edge_count > 0);
        for (int i = 0; i < LINES; i++)
            check_line(&scribble, i);
        host_end(&host);
    }
}

TEST(noding_survives_each_failure_and_stop)
{
    Scribble scribble;
    TestHost host;
    uint64_t counts[2];

    scribble_draw(&scribble, 23);
    CHECK(scribble.split == SPLIT_CROSSINGS && scribble.tolerance > 0);
    host_begin(&host, SIZE_MAX);
    CHECK(run(&scribble, &host.task) >= 0);
    counts[0] = host.allocations;
    counts[1] = host.calls;
    host_end(&host);

    for (int is_stop = 0; is_stop <= 1; is_stop++)
    {
        for (uint64_t n = 1; n <= counts[is_stop]; n++)
        {
            host_begin(&host, SIZE_MAX);
            *(is_stop ? &host.stopping_call : &host.failing_allocation) = n;
            CHECK(run(&scribble, &host.task) == -1);
            CHECK(host.task.status == (is_stop ? TASK_STOPPED : TASK_NO_MEMORY));
            host_end(&host);
        }
    }
}
