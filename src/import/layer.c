#include "import/layer.h"

#include "import/report.h"

#define SECONDS_PER_METRE(speed) (3.6 / (speed))

/* The pace that a timetable implies, or 0.  It tells nothing about a way that has gaps. */
static double
scheduled_pace(const Network *network, uint32 way)
{
    const Way *whole = &network->extract->ways.items[way];
    uint32 segments = 0;
    double length = 0;

    for (uint32 i = network->first_edge[way]; i < network->first_edge[way + 1]; i++)
    {
        const Edge *edge = &network->edges.items[i];

        segments += edge->points[1] - edge->points[0];
        length += edge->length;
    }
    return segments + 1 == whole->point_count && length > 0 ? whole->duration / length : 0;
}

/* A node's delay falls to the arc that arrives at it. */
static EdgeUse
use_edge(const Layer *layer, const Edge *edge, const WayUse *way, double pace)
{
    const Extract *extract = layer->network->extract;
    EdgeUse use = {.is_snappable = way->is_snappable};
    bool is_local = way->is_local;
    double delay[2] = {0, 0};

    for (uint32 point = edge->points[0]; point <= edge->points[1]; point++)
    {
        NodeUse node = extract_node_use(extract, extract->points.items[point], layer->number);

        is_local |= node.is_local;
        for (int back = 0; back < 2; back++)
            delay[back] += point != edge->points[back] ? node.delay[back] : 0;
    }
    for (int back = 0; back < 2; back++)
    {
        if (way->speed[back] == 0)
            use.cost[back] = CLOSED;
        else
            use.cost[back] = delay[back] +
                             edge->length * (pace > 0 ? pace : SECONDS_PER_METRE(way->speed[back]));
    }

    if (use.cost[0] < 0 && use.cost[1] < 0)
        use.is_snappable = false;
    else if (is_local)
        use.role = ROLE_SHORTCUT;
    return use;
}

/* The one arc from a node whose edge is open and no spur, or NONE if there is not just one */
static Arc
only_way_out(const Layer *layer, uint32 node)
{
    Arc found = NONE;

    for_each_leaving (arc, layer->network, node)
    {
        if (!layer_has_edge(layer, arc_edge(*arc)) || layer_role(layer, *arc) == ROLE_SPUR)
            continue;
        if (found != NONE)
            return NONE;
        found = *arc;
    }
    return found;
}

/* Peels local edges from each dead end inward. */
static void
find_spurs(Layer *layer)
{
    for (uint32 leaf = 0; leaf < layer->network->extract->nodes.count; leaf++)
    {
        for (Arc arc = only_way_out(layer, leaf);
             arc != NONE && layer_role(layer, arc) == ROLE_SHORTCUT;
             arc = only_way_out(layer, arc_head(layer->network, arc)))
        {
            layer->edges[arc_edge(arc)].role = ROLE_SPUR;
            array_add(layer->spurs, arc_reverse(arc));
        }
    }
}

Layer
layer_build(Network *network, uint32 number)
{
    const Extract *extract = network->extract;
    Layer layer = {.network = network,
                   .profile = &extract->profiles->items[number],
                   .number = number,
                   .edges = allocate_zeros(network->edges.count, sizeof(EdgeUse))};

    for (uint32 way = 0; way < extract->ways.count; way++)
    {
        const WayUse *use = &extract->way_uses.items[extract->ways.items[way].first_use + number];
        double pace = scheduled_pace(network, way);

        for (uint32 edge = network->first_edge[way]; edge < network->first_edge[way + 1]; edge++)
            layer.edges[edge] = use_edge(&layer, &network->edges.items[edge], use, pace);
    }

    find_spurs(&layer);
    for (uint32 edge = 0; edge < network->edges.count; edge++)
    {
        if (layer.edges[edge].role == ROLE_SHORTCUT && network->edges.items[edge].copy == NONE)
        {
            network->edges.items[edge].copy = network->copies.count;
            array_add(network->copies, edge);
        }
    }
    return layer;
}

void
layer_summarize(const Layer *layer)
{
    const Network *network = layer->network;
    uint32 open = 0;
    uint32 one_way = 0;
    uint32 local = 0;
    uint32 barriers = 0;

    for (uint32 edge = 0; edge < network->edges.count; edge++)
    {
        open += layer_has_edge(layer, edge);
        one_way += layer_is_open(layer, 2 * edge) != layer_is_open(layer, 2 * edge + 1);
        local += layer->edges[edge].role != ROLE_THROUGH;
    }
    for (uint32 node = 0; node < network->extract->nodes.count; node++)
    {
        bool is_on_road = false;

        for_each_leaving (arc, network, node)
            is_on_road |= layer_has_edge(layer, arc_edge(*arc));
        barriers += is_on_road && layer_is_barrier(layer, node);
    }

    report_heading("%11u  edges open", open);
    report_count(one_way, "of them one-way");
    report_count(local, "of them only for the start or end of a route");
    report_count(layer->islands, "of them on islands, where no point snaps");
    report_count(barriers, "barriers");
    report_count(layer->restrictions, "turn restrictions taken");
    report_count(layer->incomplete_restrictions,
                 "turn restrictions skipped: a member is missing, closed or no road");
    report_count(layer->invalid_restrictions,
                 "turn restrictions skipped: members do not join, too long, or of no known kind");
}
