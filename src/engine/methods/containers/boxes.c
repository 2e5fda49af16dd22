/*
 * A sweep finds the distances to several goals at once.  Each arc that is tight for one of them,
 * with a tolerance for rounding, takes it in.  As with arc flags, every shortest path is then
 * covered, and both ends of a search can count on the same one.
 */
#include "engine/methods/containers/boxes.h"

#include "engine/base/parallel.h"
#include "engine/search/phast.h"

static const Container empty = {{{INFINITY, INFINITY}}, {{-INFINITY, -INFINITY}}};

typedef struct Packer
{
    Phast sweep;
    Container *boxes; /* for the goals that this thread has had */
} Packer;

typedef struct Packing
{
    const Adjacency *arcs;
    const Vertex *rank;
    const Site *sites;
    Packer packers[MAX_THREADS];
} Packing;

static inline void
widen(Container *box, Container other)
{
    for (int axis = 0; axis < 2; axis++)
    {
        box->low.at[axis] = MIN_OF(box->low.at[axis], other.low.at[axis]);
        box->high.at[axis] = MAX_OF(box->high.at[axis], other.high.at[axis]);
    }
}

static ALWAYS_INLINE void
take_in_goals(const Packing *packing, const Packer *packer, const Site *goals, uint32_t count)
{
    Container all = empty;

    for (uint32_t lane = 0; lane < count; lane++)
        widen(&all, (Container){goals[lane], goals[lane]});

    for (Vertex tail = 0; tail < packing->arcs->vertex_count; tail++)
    {
        const Cost *here = packer->sweep.costs + (size_t) packing->rank[tail] * SWEEP_LANES;

        for_each_arc (arc, packing->arcs, tail)
        {
            const Cost *there =
                packer->sweep.costs + (size_t) packing->rank[arc->head] * SWEEP_LANES;
            Container *box = &packer->boxes[arc->position];
            int64_t any = 0;

            if (container_holds(box, all.low) && container_holds(box, all.high))
                continue;
            for (int lane = 0; lane < SWEEP_LANES; lane++)
                any |= arc_is_tight(here[lane], arc->cost, there[lane], 0);
            for (uint32_t lane = 0; any && lane < count; lane++)
            {
                if (arc_is_tight(here[lane], arc->cost, there[lane], 0))
                    widen(box, (Container){goals[lane], goals[lane]});
            }
        }
    }
}

SIMD_VERSIONS(take_in_goals,
              (const Packing *packing, const Packer *packer, const Site *goals, uint32_t count),
              (packing, packer, goals, count));

static void
pack_batch(Thread *thread, uint32_t batch, void *argument)
{
    Packing *packing = argument;
    Packer *packer = &packing->packers[thread->number];
    Vertex first = batch * SWEEP_LANES;
    uint32_t count = MIN_OF(packing->arcs->vertex_count - first, SWEEP_LANES);

    phast_run(&packer->sweep, packing->rank + first, count);
    take_in_goals_versions[packer->sweep.simd](packing, packer, packing->sites + first, count);
}

Container *
boxes_build(Task *task, const Graph *graph, const Hierarchy *hierarchy, const Site *sites,
            Direction direction)
{
    uint32_t batches = (graph->vertex_count + SWEEP_LANES - 1) / SWEEP_LANES;
    uint32_t threads = parallel_threads(task, batches);
    Container *boxes = task_alloc(task, graph->arc_count, sizeof(Container));
    Packing packing = {
        .arcs = &graph->adjacency[direction], .rank = hierarchy->rank, .sites = sites};
    UpwardGraph upward = hierarchy_upward(hierarchy);
    Task scratch;

    task_begin_within(&scratch, task);
    for (uint32_t i = 0; i < threads; i++)
    {
        Packer *packer = &packing.packers[i];

        packer->boxes = i == 0 ? boxes : task_alloc(&scratch, graph->arc_count, sizeof(Container));
        phast_init_for_thread(&packer->sweep, &scratch, &upward, opposite(direction));
        for (uint32_t arc = 0; arc < graph->arc_count && task_ok(&scratch); arc++)
            packer->boxes[arc] = empty;
    }

    parallel_run(&scratch, direction == FORWARD ? "boxing forwards" : "boxing backwards", batches,
                 pack_batch, &packing);
    for (uint32_t i = 1; i < threads && task_ok(&scratch); i++)
    {
        for (uint32_t arc = 0; arc < graph->arc_count; arc++)
            widen(&boxes[arc], packing.packers[i].boxes[arc]);
    }
    return task_end_within(&scratch, task) ? boxes : NULL;
}
