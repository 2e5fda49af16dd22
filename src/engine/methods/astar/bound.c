#include "engine/methods/astar/bound.h"

#include <stdlib.h>

#define PHASE "fitting the bound"

#define SAMPLE_SIZE 4096
#define MAX_RATIO 1e300

/* One in so many arcs may be too long for the ratio that is aimed at. */
#define OUTLIER_SHARE 200

/* A degree of longitude is shorter than one of latitude: x is tried down to 1/8, in these steps. */
#define SQUEEZE_STEP 0.975
#define SQUEEZE_STEPS 83
#define FIRST_STRIDE 9

#define SMOOTHING_ROUNDS 40

typedef struct Sample
{
    uint32_t count;
    Cost costs[SAMPLE_SIZE];
    Point spans[SAMPLE_SIZE];
    double ratios[SAMPLE_SIZE];
} Sample;

static void
take_sample(const Graph *graph, const Point *points, Sample *sample)
{
    sample->count = 0;
    for (uint64_t arc_id = 0; arc_id < graph->arc_count;
         arc_id += graph->arc_count / SAMPLE_SIZE + 1)
    {
        Arc arc = graph_arc(graph, (ArcId) arc_id);
        Point tail = points[graph_tail(graph, arc.id)];
        Point head = points[arc.head];

        if (arc.cost == 0 || point_distance(tail, head) < 1e-100)
            continue;
        sample->costs[sample->count] = arc.cost;
        sample->spans[sample->count++] =
            (Point){{head.at[0] - tail.at[0], head.at[1] - tail.at[1]}};
    }
}

static int
compare_ratios(const void *left, const void *right)
{
    return COMPARE(*(const double *) left, *(const double *) right);
}

/* Returns the ratio to aim at if x is squeezed so, and in `tightness` how much that would bound. */
static double
judge_squeeze(Sample *sample, double squeeze, double *tightness)
{
    double total_length = 0;

    for (uint32_t i = 0; i < sample->count; i++)
    {
        double length = hypot(sample->spans[i].at[0] * squeeze, sample->spans[i].at[1]);

        sample->ratios[i] = fmin(sample->costs[i] / length, MAX_RATIO);
        total_length += length;
    }
    qsort(sample->ratios, sample->count, sizeof(double), compare_ratios);
    *tightness = sample->ratios[sample->count / OUTLIER_SHARE] * total_length;
    return sample->ratios[sample->count / OUTLIER_SHARE];
}

/* Squeezes the points as suits the costs best, and returns the ratio to aim at. */
static double
squeeze_points(const Graph *graph, Point *points, Sample *sample)
{
    int best_step = 0;
    double best_tightness = 0;
    double best_ratio = 0;
    double squeeze;

    take_sample(graph, points, sample);

    /* All over in long strides, and then round the best in ever shorter ones */
    for (int stride = FIRST_STRIDE, span = SQUEEZE_STEPS; stride > 0 && sample->count > 0;
         span = stride, stride /= 3)
    {
        int end = MIN_OF(best_step + span, SQUEEZE_STEPS);

        for (int step = MAX_OF(best_step - span + stride, 0); step < end; step += stride)
        {
            double tightness;
            double ratio = judge_squeeze(sample, pow(SQUEEZE_STEP, step), &tightness);

            if (tightness > best_tightness)
            {
                best_step = step;
                best_tightness = tightness;
                best_ratio = ratio;
            }
        }
    }

    squeeze = pow(SQUEEZE_STEP, best_step);
    for (Vertex v = 0; v < graph->vertex_count; v++)
        points[v].at[0] *= squeeze;
    return best_ratio;
}

static Vertex
find_home(Vertex *homes, Vertex vertex)
{
    while (homes[vertex] != vertex)
        vertex = homes[vertex] = homes[homes[vertex]];
    return vertex;
}

/* The ends of a free arc have to share a point, which is that of their home. */
static void
join_free_arcs(const Graph *graph, Vertex *homes)
{
    for (Vertex v = 0; v < graph->vertex_count; v++)
        homes[v] = v;
    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        for_each_arc (arc, &graph->adjacency[FORWARD], v)
        {
            if (arc->cost == 0)
            {
                Vertex other = find_home(homes, arc->head);

                homes[find_home(homes, v)] = other;
            }
        }
    }
    for (Vertex v = 0; v < graph->vertex_count; v++)
        homes[v] = find_home(homes, v);
}

/* Returns the least ratio that it has met, and draws together the ends of arcs below `aim`. */
static double
smooth(const Graph *graph, const Vertex *homes, Point *points, double aim)
{
    double least = MAX_RATIO;

    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        for_each_arc (arc, &graph->adjacency[FORWARD], v)
        {
            Point *tail = &points[homes[v]];
            Point *head = &points[homes[arc->head]];
            double length = point_distance(*tail, *head);
            double ratio = length > 0 ? arc->cost / length : MAX_RATIO;

            least = fmin(least, ratio);
            for (int axis = 0; axis < 2 && ratio < aim; axis++)
            {
                double shift = (head->at[axis] - tail->at[axis]) * (1 - ratio / aim) / 2;

                tail->at[axis] += shift;
                head->at[axis] -= shift;
            }
        }
    }
    return least;
}

/* Rounded coordinates and costs leave a few short arcs with ratios far below the rest. */
bool
bound_build(Task *task, const Graph *graph, const Point *given, Bound *bound)
{
    Point *points = points_normalize(task, graph, given);
    double *ratio = task_alloc(task, 1, sizeof(double));
    Vertex *homes = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    Sample *sample = task_alloc(task, 1, sizeof(Sample));
    double aim;

    if (!task_ok(task))
        return false;

    aim = squeeze_points(graph, points, sample);
    join_free_arcs(graph, homes);
    for (int round = 0; round < SMOOTHING_ROUNDS; round++)
    {
        if (!task_proceed(task, PHASE, (double) round / SMOOTHING_ROUNDS) ||
            smooth(graph, homes, points, aim) > 0.99 * aim)
            break;
    }
    *ratio = smooth(graph, homes, points, 0);
    if (*ratio == MAX_RATIO) /* no arc has a length to speak of */
        *ratio = 0;
    for (Vertex v = 0; v < graph->vertex_count; v++)
        points[v] = points[homes[v]];

    *bound = (Bound){ratio, points};
    task_free(task, homes);
    task_free(task, sample);
    return task_ok(task);
}

void
bound_write(const Bound *bound, const Graph *graph, ImageWriter *writer)
{
    image_write(writer, bound->ratio, bound->points != NULL, sizeof(double));
    if (bound->points != NULL)
        image_write(writer, bound->points, graph->vertex_count, sizeof(Point));
}

void
bound_read(Bound *bound, const Graph *graph, ImageReader *reader)
{
    uint32_t count;

    bound->ratio = image_read_counted(reader, &count, sizeof(double));
    bound->points = count > 0 ? image_read(reader, graph->vertex_count, sizeof(Point)) : NULL;
}

bool
bound_check(const Bound *bound, const Graph *graph)
{
    for (Vertex v = 0; bound->points != NULL && v < graph->vertex_count; v++)
    {
        if (!(point_distance(bound->points[v], (Point){{0, 0}}) <= 2))
            return false;
    }
    return bound->points == NULL || (*bound->ratio >= 0 && *bound->ratio <= MAX_RATIO);
}
