#include "engine/graph/junction.h"

#include <string.h>

/* Appends the far ends of the edges with this id that have an end at `vertex`. */
static void
cross_edge(const Graph *rows, Vertex vertex, int64_t edge_id, Task *task, Vector *ends)
{
    const Delta *delta = rows->delta;
    EdgeArcs added = graph_edge_arcs(rows, edge_id);
    ArcId arc_id;

    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        for_each_in (arc, graph_arcs(rows, way, vertex))
        {
            if (graph_edge_id(rows, arc->id) == edge_id)
                vector_push(ends, task, arc->head);
        }
    }

    /* An edge that is closed both ways has an arc from each end, but in no list. */
    for (uint32_t i = graph_first_closed(rows, vertex);
         i < rows->closed_count && rows->closed[i].tail == vertex; i++)
    {
        if (rows->closed[i].edge_id == edge_id &&
            (delta == NULL || !sorted_contains(delta->unclosed, delta->unclosed_count, i)))
            vector_push(ends, task, rows->closed[i].head);
    }
    added.stored = rows->arc_count;
    while (edge_arcs_next(&added, &arc_id))
    {
        if (graph_tail(rows, arc_id) == vertex)
            vector_push(ends, task, graph_arc(rows, arc_id).head);
    }
}

/* Edges may share an id, so the path may have got to several vertices. */
bool
junction_path_joins(const StateSpace *space, Vertex via, const int64_t *path, uint32_t length,
                    Task *task, Vector *scratch)
{
    Graph rows = space->roads;

    rows.delta = space->turns.changes;
    scratch->count = 0;
    vector_push(scratch, task, via);
    for (uint32_t step = 1; step < length && scratch->count > 0; step++)
    {
        uint32_t count = scratch->count;

        for (uint32_t i = 0; i < count; i++)
            cross_edge(&rows, scratch->items[i], path[step], task, scratch);
        memmove(scratch->items, scratch->items + count, (scratch->count - count) * sizeof(Vertex));
        scratch->count = sort_distinct(scratch->items, scratch->count - count);
    }
    return scratch->count > 0;
}

static bool
are_one_edge(LooseArc a, LooseArc b)
{
    return a.edge_id == b.edge_id && a.reversed != b.reversed && a.tail == b.head &&
           a.head == b.tail;
}

static bool
is_one_way(const Graph *roads, LooseArc arc)
{
    for_each_in (back, graph_arcs(roads, FORWARD, arc.head))
    {
        if (back->head == arc.tail && are_one_edge(arc, graph_describe(roads, back->id)))
            return false;
    }
    return true;
}

/* The hash of a one-way edge's line; 0 if it has none. */
static int64_t
line_of(const StateSpace *space, LooseArc arc)
{
    for (uint32_t s = 0; s < 2; s++)
    {
        const RuleSet *set = &space->turns.rules[s];
        RuleRange range = rules_of_kind(set, rules_starting_with(set, arc.edge_id), RULE_LINE);

        for (uint32_t i = range.begin; i < range.end; i++)
        {
            if (rule_path(set, i)[1] == graph_vertex_id(&space->roads, arc.tail) &&
                rule_path(set, i)[2] == graph_vertex_id(&space->roads, arc.head) &&
                !rule_is_removed(&space->turns, s, i))
                return set->rules[i].via;
        }
    }
    return 0;
}

bool
junction_is_u_turn(const StateSpace *space, LooseArc last, ArcId next)
{
    const Graph *roads = &space->roads;
    LooseArc back;
    int64_t lines[2];

    if (graph_arc(roads, next).head != last.tail)
        return false;
    back = graph_describe(roads, next);
    if (are_one_edge(last, back))
        return true;

    /* Going round a loop again is no turning back. */
    if (last.tail == last.head || !is_one_way(roads, last) || !is_one_way(roads, back))
        return false;
    lines[0] = line_of(space, last);
    lines[1] = line_of(space, back);
    return lines[0] == lines[1] || lines[0] == 0 || lines[1] == 0;
}

bool
junction_is_dead_end(const StateSpace *space, LooseArc last)
{
    for_each_in (arc, graph_arcs(&space->roads, FORWARD, last.head))
    {
        if (!junction_is_u_turn(space, last, arc->id))
            return false;
    }
    return true;
}

/* Marks the rules that begin with an edge and go on from one of its ends. */
static void
mark_joining(Task *task, const StateSpace *space, LooseArc arc, bool *joins, Vector *scratch)
{
    const RuleSet *set = &space->turns.rules[0];
    RuleRange range = rules_starting_with(set, arc.edge_id);
    Vertex ends[] = {arc.tail, arc.head};

    for (uint32_t i = range.begin; i < range.end && set->rules[i].kind <= RULE_MANDATORY; i++)
    {
        const Rule *rule = &set->rules[i];

        for (int end = 0; end < 2 && !joins[i]; end++)
            joins[i] = (!rule->has_via || rule->via == space->roads.vertex_ids[ends[end]]) &&
                       junction_path_joins(space, ends[end], rule_path(set, i), rule->length, task,
                                           scratch);
    }
}

bool
junction_count_idle_rules(Task *task, const StateSpace *space, uint32_t *count)
{
    const Graph *roads = &space->roads;
    const RuleSet *set = &space->turns.rules[0];
    bool *joins = task_alloc_zero(task, set->count, sizeof(bool));
    Vector scratch = {0};

    for (Vertex v = 0; task_ok(task) && v < roads->vertex_count &&
                       task_step(task, "checking the turn rules", v, roads->vertex_count);
         v++)
    {
        for_each_arc (arc, &roads->adjacency[FORWARD], v)
            mark_joining(task, space, graph_describe_from(roads, v, arc->id), joins, &scratch);
    }
    for (uint32_t i = 0; task_ok(task) && i < roads->closed_count; i++)
        mark_joining(task, space, roads->closed[i], joins, &scratch);

    *count = 0;
    for (uint32_t i = 0; task_ok(task) && i < set->count; i++)
        *count += set->rules[i].kind <= RULE_MANDATORY && !joins[i];
    task_free(task, joins);
    task_free(task, scratch.items);
    return task_ok(task);
}
