#include "reference.h"

#include <inttypes.h>
#include <stdlib.h>

#include "harness.h"

static int
order_ids(const void *left, const void *right)
{
    int64_t a = *(const int64_t *) left;
    int64_t b = *(const int64_t *) right;

    return a < b ? -1 : a > b;
}

static int
order_moves(const void *left, const void *right)
{
    const Move *a = left;
    const Move *b = right;

    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    if (a->to != b->to)
        return a->to < b->to ? -1 : 1;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    return order_ids(&a->edge_id, &b->edge_id);
}

static void
collect_ids(Reference *reference, const Network *network)
{
    int64_t *ids = harness_alloc(2 * network->edge_count, sizeof(int64_t));

    for (size_t i = 0; i < network->edge_count; i++)
    {
        ids[2 * i] = network->edges[i].source;
        ids[2 * i + 1] = network->edges[i].target;
    }
    qsort(ids, 2 * network->edge_count, sizeof(int64_t), order_ids);
    for (size_t i = 0; i < 2 * network->edge_count; i++)
    {
        if (i == 0 || ids[i] != ids[reference->vertex_count - 1])
            ids[reference->vertex_count++] = ids[i];
    }
    reference->ids = ids;
}

static void
collect_moves(Reference *reference, const Network *network)
{
    double total = 0;

    reference->moves = harness_alloc(4 * network->edge_count, sizeof(Move));
    for (size_t i = 0; i < network->edge_count; i++)
    {
        const Edge *edge = &network->edges[i];
        size_t ends[2] = {reference_position(reference, edge->source),
                          reference_position(reference, edge->target)};

        for (int way = 0; way < 2; way++)
        {
            double cost = edge->cost[way];

            if ((cost < 0 && !network->negative_costs) || isinf(cost))
                continue;
            reference->moves[reference->move_count++] =
                (Move){ends[way], ends[1 - way], cost, edge->id};
            if (!network->directed)
                reference->moves[reference->move_count++] =
                    (Move){ends[1 - way], ends[way], cost, edge->id};
            total += cost == floor(cost) ? fabs(cost) : INFINITY;
        }
    }
    qsort(reference->moves, reference->move_count, sizeof(Move), order_moves);
    reference->exact = total < 0x1p53;
}

Reference
reference_make(const Network *network)
{
    Reference reference = {.origin = SIZE_MAX};

    collect_ids(&reference, network);
    collect_moves(&reference, network);
    reference.distances = harness_alloc(reference.vertex_count, sizeof(double));
    return reference;
}

void
reference_free(Reference *reference)
{
    free(reference->ids);
    free(reference->moves);
    free(reference->distances);
}

size_t
reference_position(const Reference *reference, int64_t id)
{
    const int64_t *found =
        bsearch(&id, reference->ids, reference->vertex_count, sizeof(int64_t), order_ids);

    CHECK_THAT(found != NULL, "no row has vertex %" PRId64, id);
    return found - reference->ids;
}

double
reference_distance(Reference *reference, size_t from, size_t to)
{
    double *distances = reference->distances;
    bool improved = true;

    if (from == reference->origin)
        return distances[to];

    reference->origin = from;
    for (size_t v = 0; v < reference->vertex_count; v++)
        distances[v] = v == from ? 0 : INFINITY;
    while (improved)
    {
        improved = false;
        for (size_t i = 0; i < reference->move_count; i++)
        {
            const Move *move = &reference->moves[i];

            if (distances[move->from] + move->cost < distances[move->to])
            {
                distances[move->to] = distances[move->from] + move->cost;
                improved = true;
            }
        }
    }
    return distances[to];
}

bool
reference_allows(const Reference *reference, Move move)
{
    return bsearch(&move, reference->moves, reference->move_count, sizeof(Move), order_moves) !=
           NULL;
}

bool
reference_agrees(const Reference *reference, double a, double b)
{
    return a == b || (!reference->exact && fabs(a - b) <= 1e-9 * fmin(a, b));
}
