#include "engine/graph/rules.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/sort.h"

/* A rule that can be compared by itself */
typedef struct Spelled
{
    Rule rule;
    const int64_t *path;
} Spelled;

bool
rules_add(RuleSet *set, Task *task, Rule rule, const int64_t *path)
{
    Rule *rules;
    int64_t *edges;

    if (set->edge_count > UINT32_MAX - MAX_RULE_LENGTH)
        return task_fail(task, TASK_TOO_LARGE);
    set->rules = rules = task_reserve(task, (Rule *) set->rules, set->count + 1, sizeof(Rule));
    set->edges = edges =
        task_reserve(task, (int64_t *) set->edges, set->edge_count + rule.length, sizeof(int64_t));
    if (!task_ok(task))
        return false;
    rule.first = set->edge_count;
    rules[set->count++] = rule;
    memcpy(edges + rule.first, path, rule.length * sizeof(int64_t));
    set->edge_count += rule.length;
    return true;
}

static Spelled
spell(const RuleSet *set, uint32_t position)
{
    return (Spelled){set->rules[position], rule_path(set, position)};
}

static int
compare_rules(const void *left, const void *right)
{
    const Spelled *a = left;
    const Spelled *b = right;

    if (a->path[0] != b->path[0])
        return COMPARE(a->path[0], b->path[0]);
    if (a->rule.kind != b->rule.kind || a->rule.has_via != b->rule.has_via)
        return COMPARE(2 * a->rule.kind + a->rule.has_via, 2 * b->rule.kind + b->rule.has_via);
    if (a->rule.via != b->rule.via)
        return COMPARE(a->rule.via, b->rule.via);
    for (int i = 1; i < MIN_OF(a->rule.length, b->rule.length); i++)
    {
        if (a->path[i] != b->path[i])
            return COMPARE(a->path[i], b->path[i]);
    }
    return a->rule.length != b->rule.length ? COMPARE(a->rule.length, b->rule.length)
                                            : COMPARE(a->rule.cost, b->rule.cost);
}

static int
compare_at(const RuleSet *set, uint32_t position, const Spelled *other)
{
    Spelled own = spell(set, position);

    return compare_rules(&own, other);
}

bool
rules_sum_up(Task *task, const RuleSet *changes, const RuleSet *stored, RuleSet *added,
             const uint32_t **removed, uint32_t *removed_count)
{
    Spelled *sorted = task_alloc(task, changes->count, sizeof(Spelled));
    uint32_t *gone = task_alloc(task, stored->count > 0 ? changes->count : 0, sizeof(uint32_t));
    bool fits = task_ok(task);

    *added = (RuleSet){0};
    *removed = gone;
    *removed_count = 0;
    if (!fits)
        return false;
    for (uint32_t i = 0; i < changes->count; i++)
        sorted[i] = spell(changes, i);
    qsort(sorted, changes->count, sizeof(Spelled), compare_rules);

    for (uint32_t i = 0, next = 0; i < changes->count && fits; i = next)
    {
        int64_t balance = 0;
        uint32_t position;

        for (; next < changes->count && compare_rules(&sorted[i], &sorted[next]) == 0; next++)
            balance += sorted[next].rule.sign;
        sorted[i].rule.sign = 1;
        for (; balance > 0 && fits; balance--)
            fits = rules_add(added, task, sorted[i].rule, sorted[i].path);

        FIRST_POSITION_AFTER(position, stored->count, at, compare_at(stored, at, &sorted[i]) < 0);
        for (; balance < 0 && fits; balance++, position++)
        {
            fits = position < stored->count && compare_at(stored, position, &sorted[i]) == 0;
            if (fits)
                gone[(*removed_count)++] = position;
        }
        fits = fits && task_step(task, "sorting the turn rules", i, changes->count);
    }
    task_free(task, sorted);
    return fits;
}

/* Narrows `range` to the rules for which `key`, an expression in the position `at`, is `wanted`. */
#define NARROW(range, at, key, wanted)                                                             \
    do                                                                                             \
    {                                                                                              \
        uint32_t before_;                                                                          \
        uint32_t through_;                                                                         \
        uint32_t base_ = (range).begin;                                                            \
                                                                                                   \
        FIRST_POSITION_AFTER(before_, (range).end - base_, i_,                                     \
                             ((at) = base_ + i_, (key) < (wanted)));                               \
        FIRST_POSITION_AFTER(through_, (range).end - base_, i_,                                    \
                             ((at) = base_ + i_, (key) <= (wanted)));                              \
        (range) = (RuleRange){base_ + before_, base_ + MAX_OF(before_, through_)};                 \
    } while (0)

RuleRange
rules_going_on(const RuleSet *set, RuleRange range, uint32_t depth, int64_t edge_id)
{
    uint32_t at;

    /* Only damage could put a shorter rule here. */
    NARROW(range, at, rule_path(set, at)[MIN_OF(depth, set->rules[at].length - 1U)], edge_id);
    return range;
}

RuleRange
rules_starting_with(const RuleSet *set, int64_t edge_id)
{
    return rules_going_on(set, (RuleRange){0, set->count}, 0, edge_id);
}

RuleRange
rules_of_kind(const RuleSet *set, RuleRange range, RuleKind kind)
{
    uint32_t at;

    NARROW(range, at, (RuleKind) set->rules[at].kind, kind);
    return range;
}

RuleRange
rules_with_via(const RuleSet *set, RuleRange range, const int64_t *via)
{
    int has_via = via != NULL;
    uint32_t at;

    NARROW(range, at, (int) set->rules[at].has_via, has_via);
    if (via != NULL)
        NARROW(range, at, set->rules[at].via, *via);
    return range;
}

bool
rules_check(const RuleSet *set)
{
    for (uint32_t i = 0; i < set->count; i++)
    {
        const Rule *rule = &set->rules[i];

        if (!rule_is_well_formed(rule) || (uint64_t) rule->first + rule->length > set->edge_count)
            return false;
    }
    return true;
}
