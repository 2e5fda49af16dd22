/*
 * Turn rules: sequences of edge ids that cost extra, are forbidden, or must be followed.
 *
 * A set of them is sorted by first edge, kind, via, and then the rest of the path, shorter ones
 * first.  So the rules that have a prefix in common are one range, and the set serves as a trie.
 */
#ifndef BYWAY_RULES_H
#define BYWAY_RULES_H

#include "engine/base/task.h"
#include "engine/graph/types.h"

#define MAX_RULE_LENGTH 64

typedef enum RuleKind
{
    RULE_COST, /* infinite if the path is forbidden */
    RULE_MANDATORY,
    RULE_SURCHARGE, /* a RULE_COST that comes from the same row as a RULE_MANDATORY */

    /*
     * No rule, but what tells a one-way edge's twin from another street.  The path is its id, tail
     * and head, and `via` a hash of its line that is the same for both directions.
     */
    RULE_LINE
} RuleKind;

/* Has no padding, and is part of the formats of images and of the change log. */
typedef struct Rule
{
    int64_t via; /* 0 unless it has one */
    Cost cost;
    uint32_t first; /* of its path, in the edges of its set */
    uint8_t length;
    uint8_t kind;
    uint8_t has_via;
    int8_t sign; /* 1, or in a list of changes -1 for one that has gone */
} Rule;

typedef struct RuleSet
{
    uint32_t count;
    uint32_t edge_count;
    const Rule *rules;
    const int64_t *edges;
} RuleSet;

typedef struct RuleRange
{
    uint32_t begin;
    uint32_t end;
} RuleRange;

static inline const int64_t *
rule_path(const RuleSet *set, uint32_t position)
{
    return set->edges + set->rules[position].first;
}

static inline bool
rule_is_well_formed(const Rule *rule)
{
    return rule->length >= 2 && rule->length <= MAX_RULE_LENGTH && rule->kind <= RULE_LINE &&
           (rule->kind != RULE_LINE || rule->length == 3) && rule->has_via <= 1 &&
           rule->cost >= 0 && (rule->sign == 1 || rule->sign == -1);
}

/* Appends to an unsorted set, which starts as zeros and grows in the task's memory. */
extern bool rules_add(RuleSet *set, Task *task, Rule rule, const int64_t *path);

/*
 * Sorts a set's rules into a new one.  Those that have gone are matched with equal ones that have
 * come, and else with those of `stored`, whose positions go into `removed` in order.  False if the
 * task has failed, or if one that has gone was never there.
 */
extern bool rules_sum_up(Task *task, const RuleSet *changes, const RuleSet *stored, RuleSet *added,
                         const uint32_t **removed, uint32_t *removed_count);

/* Those that begin with an edge */
extern RuleRange rules_starting_with(const RuleSet *set, int64_t edge_id);

/* Of these, those of a kind, and then those with this via, or with NULL those that have none */
extern RuleRange rules_of_kind(const RuleSet *set, RuleRange range, RuleKind kind);
extern RuleRange rules_with_via(const RuleSet *set, RuleRange range, const int64_t *via);

/* Of rules that agree so far and are longer than `depth`, those that have this edge next */
extern RuleRange rules_going_on(const RuleSet *set, RuleRange range, uint32_t depth,
                                int64_t edge_id);

extern bool rules_check(const RuleSet *set);

#endif
