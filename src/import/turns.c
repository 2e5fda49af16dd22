/*
 * Three things become turn rules: restrictions, barriers, and the ban on passing through local
 * roads.
 *
 * Routers commonly put a penalty on local roads.  That would falsify travel times, since a cost is
 * all that byway has, and a long enough detour would outweigh it.  The exact way is to remember
 * whether a route has been on a through road yet, and a second row does that.  A local edge's own
 * row is for arriving, and its copy for leaving.  The rules allow only this order:
 *
 *     copies, through roads, own rows
 *
 * Most local edges are spurs, such as driveways.  Those need no copy: a route that may not turn
 * round in one cannot come out again.
 */
#include "import/turns.h"

#include "import/copy.h"

typedef struct Rule
{
    const char *kind;
    const Arc *arcs;
    uint32 count;
    bool is_mandatory;
    const int64 *osm_id; /* may be NULL */
} Rule;

static bool
has_copy(const Layer *layer, Arc arc)
{
    return layer_role(layer, arc) == ROLE_SHORTCUT;
}

/* Bit i of `copies` is set if arc i stands for its edge's copy. */
static void
write_row(const Layer *layer, const Rule *rule, uint64 copies)
{
    const Network *network = layer->network;
    int64 path[MAX_MANOEUVRE_ARCS];

    for (uint32 i = 0; i < rule->count; i++)
        path[i] = network_row_id(network, arc_edge(rule->arcs[i]), copies >> i & 1);

    copy_row(TURN_COLUMN_COUNT);
    copy_int8_array(path, rule->count);
    copy_int8(network->extract->nodes.items[arc_head(network, rule->arcs[0])].id);
    copy_bool(rule->is_mandatory);
    copy_text(rule->kind);
    if (rule->osm_id != NULL)
        copy_int8(*rule->osm_id);
    else
        copy_null();
}

/* Writes it for each choice of rows that has the copies first, as any route does. */
static void
write_rule(const Layer *layer, const Rule *rule)
{
    uint64 copies = 0;

    write_row(layer, rule, copies);
    for (uint32 i = 0; i < rule->count; i++)
    {
        if (has_copy(layer, rule->arcs[i]))
        {
            copies |= UINT64CONST(1) << i;
            write_row(layer, rule, copies);
        }
    }
}

/* Forbids a turn between those rows of its two arcs that are in the wrong order. */
static void
keep_order(const Layer *layer, const Arc *turn)
{
    const uint64 from_copy = 1 << 0;
    const uint64 to_copy = 1 << 1;
    Rule rule = {"destination", turn, .count = 2};

    if (has_copy(layer, turn[0]) && layer_role(layer, turn[1]) == ROLE_THROUGH)
        write_row(layer, &rule, 0);
    if (layer_role(layer, turn[0]) != ROLE_SPUR && has_copy(layer, turn[1]))
        write_row(layer, &rule, to_copy);
    /* byway would not know this for a U-turn. */
    if (has_copy(layer, turn[0]) && turn[1] == arc_reverse(turn[0]))
        write_row(layer, &rule, from_copy);
}

static void
write_junction(const Layer *layer, uint32 node)
{
    const Network *network = layer->network;
    const int64 *id = &network->extract->nodes.items[node].id;

    for_each_leaving (back, network, node)
    {
        for_each_leaving (to, network, node)
        {
            const Arc turn[2] = {arc_reverse(*back), *to};

            if (!layer_is_open(layer, turn[0]) || !layer_is_open(layer, turn[1]))
                continue;
            if (*to != *back && layer_is_barrier(layer, node))
                write_rule(layer, &(Rule){"barrier", turn, .count = 2, .osm_id = id});
            keep_order(layer, turn);
        }
    }
}

void
turns_write(const Tables *tables, const Layer *layer)
{
    const char *name = tables_profile_names(tables, layer->profile->name).turns;

    copy_begin(tables_qualify(tables, name), TURN_COLUMNS, false);
    for_each_item (manoeuvre, layer->manoeuvres)
        write_rule(layer, &(Rule){"restriction", manoeuvre->arcs.items, manoeuvre->arcs.count,
                                  manoeuvre->is_mandatory, &manoeuvre->relation});
    for (uint32 node = 0; node < layer->network->extract->nodes.count; node++)
        write_junction(layer, node);
    for_each_item (arc, layer->spurs)
    {
        const Arc turn[2] = {*arc, arc_reverse(*arc)};

        if (layer_is_open(layer, turn[0]) && layer_is_open(layer, turn[1]))
            write_rule(layer, &(Rule){"destination", turn, .count = 2});
    }
    copy_end();
}
