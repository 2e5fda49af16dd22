/*
 * A restriction names ways, and each may be several edges.  Its manoeuvre is the last arc of the
 * "from" way, all arcs of the "via" ways, and the first arc of the "to" way.
 *
 * "From" and "to" ought to end at the junction.  Where one runs through it, the restriction is
 * taken for both of its halves: a needless detour is better than a forbidden turn.  But to demand
 * both halves of "to" would allow a forbidden turn, so there the bearing decides.
 */
#include "import/restrictions.h"

#include <math.h>

/* One restriction, while its manoeuvres are looked for */
typedef struct Resolver
{
    Layer *layer;
    const Network *network;
    const Restriction *restriction;
    RestrictionUse use;
    bool is_joined; /* a manoeuvre was found, though it may be closed anyway */

    Arc via[MAX_MANOEUVRE_ARCS - 2];
    uint32 via_count;
} Resolver;

static int64
way_id(const Network *network, Arc arc)
{
    return network->extract->ways.items[network->edges.items[arc_edge(arc)].way].id;
}

static bool
has_way(const Ids *ways, int64 id)
{
    for_each_item (way, *ways)
    {
        if (*way == id)
            return true;
    }
    return false;
}

static uint32
count_with_edges(const Network *network, const Ids *ways)
{
    uint32 count = 0;

    for_each_item (id, *ways)
    {
        uint32 way = extract_find_way(network->extract, *id);

        count += way != NONE && network->first_edge[way] < network->first_edge[way + 1];
    }
    return count;
}

static void
add_manoeuvre(Resolver *resolver, Arc from, Arc to)
{
    Manoeuvre manoeuvre = {.relation = resolver->restriction->id,
                           .is_mandatory = resolver->use.demand == DEMAND_ONLY};

    resolver->is_joined = true;
    if (!layer_is_open(resolver->layer, from))
        return;
    array_add(manoeuvre.arcs, from);
    for (uint32 i = 0; i < resolver->via_count; i++)
        array_add(manoeuvre.arcs, resolver->via[i]);
    array_add(manoeuvre.arcs, to);
    array_add(resolver->layer->manoeuvres, manoeuvre);
}

/* Where "from" and "to" are one way that runs through the node, the value tells which is meant. */
static bool
is_meant(const Resolver *resolver, Arc from, Arc to)
{
    const Network *network = resolver->network;
    uint32 halves = 0;

    if (resolver->via_count > 0 || way_id(network, from) != way_id(network, to))
        return true;
    for_each_leaving (arc, network, arc_tail(network, to))
        halves += way_id(network, *arc) == way_id(network, to);
    return halves == 1 || (resolver->use.bend == BEND_BACK) == (to == arc_reverse(from));
}

/* In radians, how far a turn is from the direction that the restriction names */
static double
deviation(const Resolver *resolver, Arc from, Arc to)
{
    double arrival = network_bearing(resolver->network, arc_reverse(from)) + M_PI;
    double named = arrival + resolver->use.bend * M_PI / 2;

    return fabs(remainder(network_bearing(resolver->network, to) - named, 2 * M_PI));
}

/* Is it rather the other half of the "to" way that is demanded?  An open half comes first. */
static bool
has_better_half(const Resolver *resolver, Arc from, Arc to)
{
    const Network *network = resolver->network;
    bool is_open = layer_is_open(resolver->layer, to);

    if (resolver->use.demand != DEMAND_ONLY || resolver->use.bend == BEND_UNNAMED)
        return false;
    for_each_leaving (other, network, arc_tail(network, to))
    {
        if (*other == to || way_id(network, *other) != way_id(network, to) ||
            !is_meant(resolver, from, *other))
            continue;
        if (layer_is_open(resolver->layer, *other) != is_open
                ? !is_open
                : deviation(resolver, from, *other) < deviation(resolver, from, to) - 1e-6)
            return true;
    }
    return false;
}

/* Adds the manoeuvres that enter the via arcs at one node and leave them at the other. */
static void
join(Resolver *resolver, uint32 entry, uint32 outlet)
{
    const Network *network = resolver->network;

    for_each_leaving (back, network, entry)
    {
        if (!has_way(&resolver->restriction->from, way_id(network, *back)))
            continue;
        for_each_leaving (to, network, outlet)
        {
            if (has_way(&resolver->restriction->to, way_id(network, *to)) &&
                is_meant(resolver, arc_reverse(*back), *to) &&
                !has_better_half(resolver, arc_reverse(*back), *to))
                add_manoeuvre(resolver, arc_reverse(*back), *to);
        }
    }
}

/* A way's first arc, when it is travelled forward or backward */
static Arc
entering_arc(const Network *network, int64 id, bool is_backward)
{
    uint32 way = extract_find_way(network->extract, id);

    return is_backward ? 2 * network->first_edge[way + 1] - 1 : 2 * network->first_edge[way];
}

/* Appends a whole way to the via arcs, if it starts at the node.  Returns its other end, or NONE.
 */
static uint32
follow_way(Resolver *resolver, int64 id, bool is_backward, uint32 node)
{
    const Network *network = resolver->network;
    Arc last = arc_reverse(entering_arc(network, id, !is_backward));

    for (Arc arc = entering_arc(network, id, is_backward);; arc = is_backward ? arc - 2 : arc + 2)
    {
        if (arc_tail(network, arc) != node || resolver->via_count == lengthof(resolver->via))
            return NONE;
        resolver->via[resolver->via_count++] = arc;
        node = arc_head(network, arc);
        if (arc == last)
            return node;
    }
}

/*
 * Chains all via ways, starting with one of them in one direction.  A "start" is twice a way's
 * place in the relation, plus 1 for backward.  They are not always listed in order.
 */
static void
chain_from(Resolver *resolver, uint32 start)
{
    const Network *network = resolver->network;
    const Ids *ways = &resolver->restriction->via_ways;
    uint32 entry = arc_tail(network, entering_arc(network, ways->items[start / 2], start % 2));
    uint32 node = entry;
    bool is_used[lengthof(resolver->via)] = {false};

    resolver->via_count = 0;
    for (uint32 used = 0; used < ways->count; used++)
    {
        while (
            start < 2 * ways->count &&
            (is_used[start / 2] ||
             arc_tail(network, entering_arc(network, ways->items[start / 2], start % 2)) != node))
            start++;
        if (start == 2 * ways->count ||
            (node = follow_way(resolver, ways->items[start / 2], start % 2, node)) == NONE)
            return;
        is_used[start / 2] = true;
        start = 0;
    }
    join(resolver, entry, node);
}

static void
resolve(Layer *layer, const Restriction *restriction, RestrictionUse use)
{
    const Network *network = layer->network;
    const Ids *via_ways = &restriction->via_ways;
    Resolver resolver = {
        .layer = layer, .network = network, .restriction = restriction, .use = use};
    uint32 node = NONE;

    if (restriction->via_nodes.count > 0)
        node = extract_find_node(network->extract, restriction->via_nodes.items[0]);
    if (count_with_edges(network, &restriction->from) == 0 ||
        count_with_edges(network, &restriction->to) == 0 ||
        count_with_edges(network, via_ways) < via_ways->count ||
        (via_ways->count == 0 && node == NONE))
    {
        layer->incomplete_restrictions++;
        return;
    }

    if (use.demand != DEMAND_UNKNOWN && via_ways->count <= lengthof(resolver.via))
    {
        for (uint32 start = 0; start < 2 * via_ways->count; start++)
            chain_from(&resolver, start);
        if (via_ways->count == 0 && restriction->via_nodes.count == 1)
            join(&resolver, node, node);
    }
    layer->restrictions += resolver.is_joined;
    layer->invalid_restrictions += !resolver.is_joined;
}

static int
compare_manoeuvres(const void *a, const void *b)
{
    const Manoeuvre *x = a;
    const Manoeuvre *y = b;

    if (x->arcs.items[0] != y->arcs.items[0])
        return x->arcs.items[0] < y->arcs.items[0] ? -1 : 1;
    return (x->relation > y->relation) - (x->relation < y->relation);
}

void
restrictions_resolve(Layer *layer)
{
    const Extract *extract = layer->network->extract;

    for_each_item (restriction, extract->restrictions)
    {
        RestrictionUse use =
            extract->restriction_uses.items[restriction->first_use + layer->number];

        if (use.demand != DEMAND_NONE)
            resolve(layer, restriction, use);
    }
    qsort(layer->manoeuvres.items, layer->manoeuvres.count, sizeof(Manoeuvre), compare_manoeuvres);

    layer->first_manoeuvre = allocate_zeros(2 * layer->network->edges.count + 1, sizeof(uint32));
    for_each_item (manoeuvre, layer->manoeuvres)
        layer->first_manoeuvre[manoeuvre->arcs.items[0] + 1]++;
    for (Arc arc = 0; arc < 2 * layer->network->edges.count; arc++)
        layer->first_manoeuvre[arc + 1] += layer->first_manoeuvre[arc];
}

bool
restrictions_allow(const Layer *layer, Arc from, Arc to)
{
    bool has_demand = false;
    bool is_demanded = false;

    for (uint32 i = layer->first_manoeuvre[from]; i < layer->first_manoeuvre[from + 1]; i++)
    {
        const Manoeuvre *manoeuvre = &layer->manoeuvres.items[i];
        bool is_same_turn = manoeuvre->arcs.items[1] == to;

        if (!manoeuvre->is_mandatory && manoeuvre->arcs.count == 2 && is_same_turn)
            return false;
        has_demand |= manoeuvre->is_mandatory;
        is_demanded |= manoeuvre->is_mandatory && is_same_turn;
    }
    return is_demanded || !has_demand;
}
