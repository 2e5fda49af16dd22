#include "import/network.h"

#include <math.h>

/* WGS 84 */
#define EQUATORIAL_RADIUS 6378137.0
#define ECCENTRICITY_SQUARED 6.69437999014e-3

#define RADIANS_PER_UNIT (M_PI / 180 / OSM_UNITS_PER_DEGREE)

/*
 * The distance on the sphere that fits the spheroid between two points.  It is within a millionth
 * of the geodesic's length up to tens of kilometres, and goes the short way round.
 */
static double
distance(const Node *a, const Node *b)
{
    double latitudes[2] = {a->y * RADIANS_PER_UNIT, b->y * RADIANS_PER_UNIT};
    double sine = sin((latitudes[0] + latitudes[1]) / 2);
    double w = 1 - ECCENTRICITY_SQUARED * sine * sine;
    double north = sin((latitudes[1] - latitudes[0]) / 2) * (1 - ECCENTRICITY_SQUARED) / w;
    double east = sin(((double) b->x - a->x) * RADIANS_PER_UNIT / 2);
    double haversine = north * north + cos(latitudes[0]) * cos(latitudes[1]) * east * east;

    return 2 * EQUATORIAL_RADIUS / sqrt(w) * asin(sqrt(Min(haversine, 1)));
}

/* How often the wanted ways pass each node, up to 2.  Where a rule needs a vertex, it is 2. */
static uint8 *
count_visits(const Extract *extract)
{
    uint8 *visits = allocate_zeros(extract->nodes.count, sizeof(uint8));

    for_each_item (way, extract->ways)
    {
        for (uint32 i = 0; way->is_wanted && i < way->point_count; i++)
        {
            uint32 node = extract->points.items[way->first_point + i];

            visits[node] = Min(visits[node] + 1, 2);
        }
    }
    for (uint32 node = 0; node < extract->nodes.count; node++)
    {
        for (uint32 profile = 0; profile < extract->profiles->count; profile++)
        {
            NodeUse use = extract_node_use(extract, node, profile);

            if (use.is_barrier || use.is_local)
                visits[node] = 2;
        }
    }
    for_each_item (restriction, extract->restrictions)
    {
        for_each_item (id, restriction->via_nodes)
        {
            uint32 node = extract_find_node(extract, *id);

            if (node != NONE)
                visits[node] = 2;
        }
    }
    return visits;
}

static void
add_edge(Network *network, uint32 way, uint32 first, uint32 last)
{
    const Extract *extract = network->extract;
    Edge edge = {.way = way, .points = {first, last}, .copy = NONE};

    for (uint32 point = first; point < last; point++)
        edge.length += distance(extract_point(extract, point), extract_point(extract, point + 1));
    array_add(network->edges, edge);
}

/* A missing node leaves a gap: a line across it would be a road that does not exist. */
static void
cut_way(Network *network, uint32 way, const uint8 *visits)
{
    const Extract *extract = network->extract;
    const uint32 *nodes = extract->points.items;
    uint32 first = extract->ways.items[way].first_point;
    uint32 end = first + extract->ways.items[way].point_count;

    for (uint32 last = first + 1; last < end; last++)
    {
        if (!extract_point(extract, first)->is_present || !extract_point(extract, last)->is_present)
            first = last;
        else if (visits[nodes[last]] > 1 || last + 1 == end ||
                 !extract_point(extract, last + 1)->is_present)
        {
            /* A turn rule could not tell the two ends of a loop apart. */
            if (nodes[first] == nodes[last])
            {
                uint32 middle = first + (last - first) / 2;

                add_edge(network, way, first, middle);
                first = middle;
            }
            add_edge(network, way, first, last);
            first = last;
        }
    }
}

static void
group_arcs(Network *network)
{
    uint32 node_count = network->extract->nodes.count;
    uint32 arc_count = 2 * network->edges.count;
    uint32 *first = allocate_zeros(node_count + 1, sizeof(uint32));

    network->first_arc = first;
    network->arcs = allocate_zeros(arc_count, sizeof(Arc));
    for (Arc arc = 0; arc < arc_count; arc++)
        first[arc_tail(network, arc)]++;
    for (uint32 node = 1; node <= node_count; node++)
        first[node] += first[node - 1];
    for (Arc arc = arc_count; arc-- > 0;)
        network->arcs[--first[arc_tail(network, arc)]] = arc;
}

Network *
network_build(const Extract *extract)
{
    Network *network = pg_malloc0(sizeof(Network));
    uint8 *visits = count_visits(extract);

    network->extract = extract;
    network->first_edge = allocate_zeros(extract->ways.count + 1, sizeof(uint32));
    for (uint32 way = 0; way < extract->ways.count; way++)
    {
        if (extract->ways.items[way].is_wanted)
            cut_way(network, way, visits);
        network->first_edge[way + 1] = network->edges.count;
    }
    pg_free(visits);
    group_arcs(network);
    return network;
}

double
network_bearing(const Network *network, Arc arc)
{
    const uint32 *ends = network->edges.items[arc_edge(arc)].points;
    uint32 point = ends[arc % 2];
    const Node *start = extract_point(network->extract, point);
    const Node *next = start;
    double east;

    /* Two nodes may be at one place. */
    while (point != ends[1 - arc % 2] && next->x == start->x && next->y == start->y)
    {
        point = arc % 2 ? point - 1 : point + 1;
        next = extract_point(network->extract, point);
    }
    east = remainder((double) next->x - start->x, 360 * OSM_UNITS_PER_DEGREE);
    return atan2((double) next->y - start->y, east * cos(start->y * RADIANS_PER_UNIT));
}
