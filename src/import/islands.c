/*
 * byway.mark_islands() knows no turn rules, and here they matter: a street behind a bollard or a
 * private road is joined to the rest, yet has no route.  So this searches the graph whose vertices
 * are arcs and whose arcs are the turns allowed.
 *
 * The mainland is the large strong components of the arcs for through traffic, found by Kosaraju's
 * two searches.  An edge is an island unless one of its arcs can be reached from the mainland and
 * one leads there.  They need not be the same, as in a street that ends at a barrier.
 */
#include "import/islands.h"

#include "import/restrictions.h"

/* Besides the largest, a component of so many edges is mainland, as for mark_islands(). */
#define MIN_EDGES 1000

/* The flags of an arc */
#define VISITED (1 << 0)
#define GATHERED (1 << 1)
#define REACHED (1 << 2)
#define LEADS_BACK (1 << 3)

typedef struct Survey
{
    const Layer *layer;
    const Network *network;
    uint8 *flags;
} Survey;

static bool
is_through(const Layer *layer, Arc arc)
{
    return layer_is_open(layer, arc) && layer_role(layer, arc) == ROLE_THROUGH;
}

static bool
may_turn_back(const Layer *layer, Arc from)
{
    if (!is_same(layer->profile->u_turns, "dead_ends"))
        return is_same(layer->profile->u_turns, "anywhere");
    for_each_leaving (arc, layer->network, arc_head(layer->network, from))
    {
        if (*arc != arc_reverse(from) && layer_is_open(layer, *arc))
            return false;
    }
    return true;
}

static bool
may_turn(const Layer *layer, Arc from, Arc to)
{
    return layer_is_open(layer, from) && layer_is_open(layer, to) &&
           (to == arc_reverse(from) ? may_turn_back(layer, from)
                                    : !layer_is_barrier(layer, arc_head(layer->network, from))) &&
           restrictions_allow(layer, from, to);
}

/* An arc that may follow, and that the depth-first search has not come to, or NONE */
static Arc
next_unvisited(const Survey *survey, Arc from)
{
    for_each_leaving (to, survey->network, arc_head(survey->network, from))
    {
        if (!(survey->flags[*to] & VISITED) && is_through(survey->layer, *to) &&
            may_turn(survey->layer, from, *to))
            return *to;
    }
    return NONE;
}

/* The arcs for through traffic, in the order in which a depth-first search leaves them */
static Numbers
list_by_finish(const Survey *survey)
{
    Numbers finished = {0};
    Numbers stack = {0};

    for (Arc root = 0; root < 2 * survey->network->edges.count; root++)
    {
        if ((survey->flags[root] & VISITED) || !is_through(survey->layer, root))
            continue;
        for (Arc next = root;; next = next_unvisited(survey, stack.items[stack.count - 1]))
        {
            if (next != NONE)
            {
                survey->flags[next] |= VISITED;
                array_add(stack, next);
                continue;
            }
            array_add(finished, stack.items[--stack.count]);
            if (stack.count == 0)
                break;
        }
    }
    pg_free(stack.items);
    return finished;
}

/*
 * Gives a flag to the arcs in the queue, and to those without it that they lead to (REACHED) or
 * that lead to them (the others), which it appends.  Once on a local edge it stays on such.
 */
static void
spread(const Survey *survey, Numbers *queue, uint8 flag)
{
    const Layer *layer = survey->layer;
    bool is_forward = flag == REACHED;

    for_each_item (arc, *queue)
        survey->flags[*arc] |= flag;
    for (uint32 i = 0; i < queue->count; i++)
    {
        Arc arc = queue->items[i];
        uint32 node = arc_head(survey->network, is_forward ? arc : arc_reverse(arc));

        for_each_leaving (leaving, survey->network, node)
        {
            Arc next = is_forward ? *leaving : arc_reverse(*leaving);
            bool fits = is_through(layer, next) ? is_through(layer, arc) : flag != GATHERED;

            if (fits && !(survey->flags[next] & flag) &&
                (is_forward ? may_turn(layer, arc, next) : may_turn(layer, next, arc)))
            {
                survey->flags[next] |= flag;
                array_add(*queue, next);
            }
        }
    }
}

static void
append_all(Numbers *list, const Numbers *more)
{
    for_each_item (item, *more)
        array_add(*list, *item);
}

/* An edge that is open both ways counts by its forward arc. */
static uint32
count_edges(const Layer *layer, const Numbers *arcs)
{
    uint32 count = 0;

    for_each_item (arc, *arcs)
        count += *arc % 2 == 0 || !layer_is_open(layer, arc_reverse(*arc));
    return count;
}

/* Empty if no route comes back to where it began */
static Numbers
find_mainland(const Survey *survey)
{
    Numbers finished = list_by_finish(survey);
    Numbers mainland = {0};
    Numbers largest = {0};
    Numbers component = {0};

    for (uint32 i = finished.count; i-- > 0;)
    {
        if (survey->flags[finished.items[i]] & GATHERED)
            continue;
        component.count = 0;
        array_add(component, finished.items[i]);
        spread(survey, &component, GATHERED);

        if (count_edges(survey->layer, &component) >= MIN_EDGES)
            append_all(&mainland, &component);
        else if (component.count > Max(largest.count, 1))
        {
            largest.count = 0;
            append_all(&largest, &component);
        }
    }
    if (mainland.count == 0)
        append_all(&mainland, &largest);
    pg_free(finished.items);
    pg_free(largest.items);
    pg_free(component.items);
    return mainland;
}

void
islands_mark(Layer *layer)
{
    const Network *network = layer->network;
    Survey survey = {layer, network, allocate_zeros(network->edges.count, 2 * sizeof(uint8))};
    Numbers queue = find_mainland(&survey);
    uint32 mainland_size = queue.count;

    spread(&survey, &queue, REACHED);
    queue.count = mainland_size;
    spread(&survey, &queue, LEADS_BACK);

    for (uint32 edge = 0; mainland_size > 0 && edge < network->edges.count; edge++)
    {
        uint8 flags = survey.flags[2 * edge] | survey.flags[2 * edge + 1];

        if (layer_has_edge(layer, edge) && !((flags & REACHED) && (flags & LEADS_BACK)))
        {
            layer->edges[edge].is_snappable = false;
            layer->islands++;
        }
    }
    pg_free(queue.items);
    pg_free(survey.flags);
}
