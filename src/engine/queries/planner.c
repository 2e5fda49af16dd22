#include "engine/queries/planner.h"

static bool
serves(const Method *method, Need need)
{
    return need == NEED_ROUTE || need == NEED_COST || method_is_hierarchy(method) ||
           (need != NEED_AVOID && method_can(method, METHOD_GROWS_TREES));
}

static bool
may_answer(const Request *request, int position)
{
    return request->indexes[position] != INDEX_ABSENT &&
           (request->method != NULL ? methods[position] == request->method
                                    : serves(methods[position], request->need));
}

const Method *
planner_best_index(const Request *request)
{
    bool wants_costs = request->need == NEED_COST || request->need == NEED_MANY_COSTS;
    const Method *best = NULL;
    int best_merit = -1;

    for (int i = 0; i < method_count; i++)
    {
        int merit = 2 * (request->indexes[i] == INDEX_CURRENT) +
                    (wants_costs && method_can(methods[i], METHOD_LOOKS_UP_COSTS));

        if (may_answer(request, i) && merit > best_merit)
        {
            best = methods[i];
            best_merit = merit;
        }
    }
    return best;
}

/* One that can take the delta in is better than any that can only guide a search. */
int
planner_indexes_for_delta(const Request *request, const Method *list[MAX_METHODS])
{
    int count = 0;

    for (int i = 0; i < 2 * method_count; i++)
    {
        const Method *method = methods[i % method_count];

        if (may_answer(request, i % method_count) && method_is_hierarchy(method) &&
            method_is_customizable(method) == (i < method_count))
            list[count++] = method;
    }
    return count;
}

static void
let_index_guide(SearchPlan *plan, UncoveredArcs uncovered)
{
    plan->guide = guide_make(plan->method, plan->view, uncovered);
    plan->method = &guided_method;
}

bool
plan_with_delta(SearchPlan *plan, const Method *method, const void *view, const Graph *graph,
                UncoveredArcs uncovered)
{
    if (uncovered.count > MAX_UNCOVERED_ARCS)
        return false;

    *plan = (SearchPlan){method, view, .graph = graph};
    if (!method_is_customizable(method) || uncovered.count > 0 ||
        graph->vertex_count > graph_stored_vertices(graph))
        let_index_guide(plan, uncovered);
    return true;
}

bool
plan_can_avoid(const SearchPlan *plan)
{
    return !method_has_index(plan->method) || method_is_hierarchy(plan->method);
}

bool
plan_avoid(SearchPlan *plan, Task *task, const Graph *avoiding)
{
    uint32_t old_count = plan->graph->delta != NULL ? plan->graph->delta->added_count : 0;
    uint32_t new_count = avoiding->delta->added_count - old_count;
    UncoveredArcs *uncovered = &plan->guide.uncovered;
    ArcId *arc_ids;

    if (method_is_hierarchy(plan->method))
        let_index_guide(plan, (UncoveredArcs){0});
    plan->graph = avoiding;
    if (plan->method != &guided_method || new_count == 0)
        return true;
    if (uncovered->count + new_count > MAX_UNCOVERED_ARCS)
    {
        plan->method = method_fastest_without_index();
        return true;
    }

    if ((arc_ids = task_alloc(task, uncovered->count + new_count, sizeof(ArcId))) == NULL)
        return false;
    for (uint32_t i = 0; i < uncovered->count + new_count; i++)
        arc_ids[i] =
            i < new_count ? avoiding->arc_count + old_count + i : uncovered->arc_ids[i - new_count];
    *uncovered = (UncoveredArcs){uncovered->count + new_count, arc_ids};
    return true;
}
