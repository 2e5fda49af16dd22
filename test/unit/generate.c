#include "generate.h"

#include <stdlib.h>

#include "harness.h"

/* Edges grow with the square of this, and contraction's work faster still. */
#define MAX_DENSE_SIZE 24

typedef enum IdKind
{
    IDS_FROM_ZERO,
    IDS_PLAIN,
    IDS_AROUND_ZERO,
    IDS_HIGH_BITS, /* all equal if cut to 32 bits */
    IDS_EXTREME,
    IDS_SCATTERED,
    ID_KIND_COUNT
} IdKind;

typedef struct Generator
{
    Random *random;
    Network network;
    size_t capacity;
    CostKind costs;
    IdKind ids;
    bool repeats_edge_ids;
    bool asymmetric;
    bool closes;
    bool clutters; /* with loops and parallel edges */
} Generator;

static int64_t
id_of(const Generator *g, uint32_t number)
{
    switch (g->ids)
    {
        case IDS_FROM_ZERO:
            return number;
        case IDS_AROUND_ZERO:
            return (int64_t) number - 5;
        case IDS_HIGH_BITS:
            return (int64_t) number << 32;
        case IDS_EXTREME:
            return number % 2 == 0 ? INT64_MIN + number / 2 : INT64_MAX - number / 2;
        case IDS_SCATTERED:
            return (int64_t) (number * UINT64_C(0x9e3779b97f4a7c15));
        default:
            return (int64_t) number + 1;
    }
}

static Cost
draw_cost(const Generator *g)
{
    static const Cost absorbed[] = {0, 1e-17, 1e-16, 3e-10, 0.1, 1, 1, 3, 1e9, 1e16, 1e17};
    Random *random = g->random;
    double fraction = random_word(random) / 4294967291.0;

    switch (g->costs)
    {
        case COSTS_EQUAL:
            return 1;
        case COSTS_ZERO:
            return random_one_in(random, 2) ? 0.0 : -0.0;
        case COSTS_MOSTLY_ZERO:
            return random_one_in(random, 3) ? 1 + random_below(random, 3) : 0;
        case COSTS_TIED:
            return 1 + random_below(random, 3);
        case COSTS_WHOLE:
            return 1 + random_below(random, 1000);
        case COSTS_PAST_32_BITS:
            return 5e9 + random_below(random, 10);
        case COSTS_TENTHS:
            return random_below(random, 8) / 10.0;
        case COSTS_FRACTIONS:
            return fraction;
        case COSTS_ABSORBED:
            return absorbed[random_below(random, LENGTH_OF(absorbed))];
        default:
            return ldexp(fraction, (int) random_below(random, 2000) - 1050);
    }
}

static void
add_row(Generator *g, uint32_t source, uint32_t target)
{
    static const Cost closed[] = {CLOSED, -1e-300, INFINITE_COST, -INFINITE_COST};
    Network *network = &g->network;
    uint32_t number = g->repeats_edge_ids ? random_below(g->random, 4) : network->edge_count;
    Edge edge = {id_of(g, number), id_of(g, source), id_of(g, target), {draw_cost(g), 0}};

    edge.cost[BACKWARD] = g->asymmetric ? draw_cost(g) : edge.cost[FORWARD];
    for (int way = 0; way < 2; way++)
    {
        if (g->closes && random_one_in(g->random, 4))
            edge.cost[way] = closed[random_below(g->random, LENGTH_OF(closed))];
    }

    if (network->edge_count == g->capacity)
    {
        g->capacity = 2 * g->capacity + 16;
        network->edges = realloc(network->edges, g->capacity * sizeof(Edge));
        CHECK(network->edges != NULL);
    }
    network->edges[network->edge_count++] = edge;
}

static void
join(Generator *g, uint32_t a, uint32_t b)
{
    add_row(g, a, b);
    if (g->clutters && random_one_in(g->random, 8))
        add_row(g, a, b);
    if (g->clutters && random_one_in(g->random, 8))
        add_row(g, b, a);
    if (g->clutters && random_one_in(g->random, 8))
        add_row(g, b, b);
}

/* Joins `count` random pairs among `size` vertices from `first` on. */
static void
scatter(Generator *g, uint32_t first, uint32_t size, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
    {
        uint32_t a = first + random_below(g->random, size);

        join(g, a, first + random_below(g->random, size));
    }
}

static void
make_dense(Generator *g, uint32_t size)
{
    for (uint32_t a = 0; a < size && a < MAX_DENSE_SIZE; a++)
    {
        for (uint32_t b = 0; b < a; b++)
            join(g, a, b);
    }
}

/* A street of a road network may be missing, or bend at a vertex of its own. */
static void
add_street(Generator *g, uint32_t a, uint32_t b, uint32_t *next_bend)
{
    if (random_one_in(g->random, 5))
        return;
    if (random_one_in(g->random, 2))
    {
        join(g, a, *next_bend);
        a = (*next_bend)++;
    }
    join(g, a, b);
}

static void
make_lattice(Generator *g, uint32_t size, bool roads)
{
    uint32_t side = (uint32_t) ceil(sqrt(roads ? size / 2.0 : size));
    uint32_t next_bend = side * side;

    for (uint32_t row = 0; row < side; row++)
    {
        for (uint32_t column = 1; column < side; column++)
        {
            uint32_t across = row * side + column;
            uint32_t down = column * side + row;

            if (roads)
            {
                add_street(g, across - 1, across, &next_bend);
                add_street(g, down - side, down, &next_bend);
            }
            else
            {
                join(g, across - 1, across);
                join(g, down - side, down);
            }
        }
    }
    if (roads)
        scatter(g, 0, side * side, side / 4); /* bridges and ferries */
}

Network
generate_with_costs(Random *random, Shape shape, uint32_t size, CostKind costs)
{
    Generator g = {.random = random, .costs = costs};

    g.network.directed = !random_one_in(random, 3);
    g.ids = random_below(random, ID_KIND_COUNT);
    g.repeats_edge_ids = random_one_in(random, 4);
    g.asymmetric = random_one_in(random, 2);
    g.closes = random_one_in(random, 2);
    g.clutters = random_one_in(random, 2);

    switch (shape)
    {
        case SHAPE_SPARSE:
            scatter(&g, 0, size, random_below(random, 3 * size));
            break;
        case SHAPE_DENSE:
            make_dense(&g, size);
            break;
        case SHAPE_ISLANDS:
            for (uint32_t island = 0; island < 3; island++)
                scatter(&g, island * size, size / 3 + 1, size / 2 + 1);
            break;
        case SHAPE_STAR:
            for (uint32_t leaf = 1; leaf < size; leaf++)
                join(&g, 0, leaf);
            scatter(&g, 0, size, random_below(random, size / 2));
            break;
        case SHAPE_RING:
            for (uint32_t v = 0; v < size; v++)
                join(&g, v, (v + 1) % size);
            break;
        default:
            make_lattice(&g, size, shape == SHAPE_ROADS);
    }
    return g.network;
}

Network
generate_shape(Random *random, Shape shape, uint32_t size)
{
    return generate_with_costs(random, shape, size, random_below(random, COST_KIND_COUNT));
}

Network
generate_network(Random *random, uint32_t max_size)
{
    Shape shape = random_below(random, SHAPE_COUNT);

    return generate_shape(random, shape, 1 + random_below(random, max_size));
}

Network
generate_chain(uint32_t vertex_count)
{
    Network network = {true, vertex_count - 1,
                       .edges = harness_alloc(vertex_count - 1, sizeof(Edge))};

    for (uint32_t i = 0; i < network.edge_count; i++)
        network.edges[i] = (Edge){i, i, i + 1, {1 + i % 3, 1 + i % 3}};
    return network;
}

Network
generate_town(Random *random, uint32_t side)
{
    Generator g = {
        .random = random, .network.directed = true, .costs = COSTS_WHOLE, .ids = IDS_FROM_ZERO};

    make_lattice(&g, side * side, false);
    return g.network;
}

Point
generate_place(uint32_t side, int64_t id)
{
    Random random = random_from(id);
    int64_t cell[] = {id % side, id / side};
    Point point;

    for (int axis = 0; axis < 2; axis++)
        point.at[axis] = (double) cell[axis] + random_below(&random, 500) / 1000.0;
    return point;
}

Network
generate_map(Random *random, uint32_t side, Cost unit)
{
    Network map = {true, .edges = harness_alloc(4 * (size_t) side * side, sizeof(Edge))};

    for (uint32_t id = 0; id < side * side; id++)
    {
        uint32_t neighbours[] = {id + 1, id + side - 1, id + side, id + side + 1};

        for (size_t i = 0; i < LENGTH_OF(neighbours); i++)
        {
            Point a = generate_place(side, id);
            Point b = generate_place(side, neighbours[i]);
            double length = hypot(a.at[0] - b.at[0], a.at[1] - b.at[1]);
            Edge edge = {(int64_t) map.edge_count, id, neighbours[i], {0, 0}};

            for (int way = 0; way < 2; way++)
                edge.cost[way] = unit * length * (1 + random_below(random, 100) / 1000.0);
            if (neighbours[i] < side * side && length < 2.5)
                map.edges[map.edge_count++] = edge;
        }
    }
    return map;
}

Network
generate_whole(Random *random, uint32_t max_size)
{
    Shape shape = random_below(random, SHAPE_COUNT);
    CostKind costs = random_below(random, COSTS_TENTHS);
    Network network = generate_with_costs(random, shape, 1 + random_below(random, max_size), costs);

    network.directed = true;
    return network;
}

static Cost
potential(int64_t id, uint32_t salt)
{
    static const uint32_t ranges[] = {2, 10, 5000, UINT32_MAX};
    Random random = random_from((uint64_t) id ^ salt);

    return random_below(&random, ranges[salt % LENGTH_OF(ranges)]);
}

void
generate_tilt_edge(Edge *edge, uint32_t salt)
{
    Cost slope = potential(edge->source, salt) - potential(edge->target, salt);

    for (Direction way = FORWARD; way <= BACKWARD; way++)
        edge->cost[way] = edge->cost[way] < 0 ? INFINITE_COST
                                              : edge->cost[way] + (way == FORWARD ? slope : -slope);
}

void
generate_tilt(Network *network, uint32_t salt)
{
    CHECK(network->directed && !network->negative_costs);
    network->negative_costs = true;
    for (size_t row = 0; row < network->edge_count; row++)
        generate_tilt_edge(&network->edges[row], salt);
}

void
generate_shuffle(Random *random, Network *network)
{
    for (size_t count = network->edge_count; count > 1; count--)
    {
        Edge *drawn = &network->edges[random_below(random, count)];
        Edge last = network->edges[count - 1];

        network->edges[count - 1] = *drawn;
        *drawn = last;
    }
}
