#include "turn_town.h"

#include <inttypes.h>
#include <string.h>

#include "engine/graph/expansion.h"
#include "fixture.h"
#include "harness.h"

static double
draw_cost(Random *random)
{
    return random_one_in(random, 4) ? 0 : random_below(random, 9);
}

static bool
has_id(const Town *town, int64_t id)
{
    for (int i = 0; i < town->row_count; i++)
    {
        if (town->rows[i].id == id)
            return true;
    }
    return false;
}

/* Only twins share an id, so that an id and a direction tell the row. */
static void
add_street(Town *town, int size, Random *random)
{
    int64_t source = random_below(random, size);
    int64_t target = random_one_in(random, 2) ? (source + 1) % size : random_below(random, size);
    uint32_t kind = random_below(random, 10);
    Edge edge = {random_below(random, 8), source, target, {draw_cost(random), INFINITY}};

    while (has_id(town, edge.id))
        edge.id++;
    if (kind < 4)
        edge.cost[BACKWARD] = draw_cost(random);
    if (kind == 3 || kind == 4)
        edge.cost[FORWARD] = INFINITY;
    town->lines[town->row_count] = random_below(random, 3);
    town->rows[town->row_count++] = edge;
    if (kind < 8 || source == target)
        return;

    edge = (Edge){edge.id, target, source, {draw_cost(random), INFINITY}};
    while (kind == 8 && has_id(town, edge.id))
        edge.id++;
    town->lines[town->row_count] = random_below(random, 3);
    town->rows[town->row_count++] = edge;
}

/* Mostly along rows that join, and often on from the beginning or the middle of an earlier rule */
static TownRule
draw_rule(const Town *town, Random *random)
{
    TownRule rule = {
        .length = 2 + (random_one_in(random, 2) ? 0 : random_below(random, LONGEST_PATH - 1))};
    int shared = 0;
    int64_t at = -1;

    if (town->rule_count > 0 && random_one_in(random, 2))
    {
        const TownRule *other = &town->rules[random_below(random, town->rule_count)];
        int skipped = random_below(random, 2);

        shared = 1 + random_below(random, other->length - skipped);
        memcpy(rule.path, other->path + skipped, shared * sizeof(int64_t));
    }
    for (int step = 0; step < rule.length; step++)
    {
        Leg leg = 0;

        for (int tries = 0; tries < 60; tries++)
        {
            leg = random_below(random, 2 * town->row_count);
            if ((step == 0 || leg_end(town, leg, 0) == at) &&
                (step >= shared || town->rows[leg / 2].id == rule.path[step]))
                break;
        }
        rule.path[step] =
            random_one_in(random, 40) ? random_below(random, 30) : town->rows[leg / 2].id;
        at = leg_end(town, leg, 1);
        if (step == 0)
            rule.via = random_one_in(random, 2) ? NO_VIA : at;
    }
    rule.is_mandatory = random_one_in(random, 3);
    rule.cost = random_one_in(random, 3) ? draw_cost(random) : INFINITY;
    return rule;
}

static void
add_rule(Town *town, Random *random)
{
    TownRule rule = draw_rule(town, random);

    town->rules[town->rule_count++] = rule;
}

Town
town_draw(Random *random)
{
    int size = 2 + random_below(random, MAX_TOWN_VERTICES - 2);
    int streets = size + random_below(random, 3);
    int rules = random_below(random, MAX_TOWN_RULES - 4);
    Town town = {.allows_u_turns = random_one_in(random, 3)};

    town.allows_dead_ends = random_one_in(random, 2);
    town.u_turn_cost = random_below(random, 3);
    while (streets-- > 0 && town.row_count < 14)
        add_street(&town, size, random);
    while (rules-- > 0)
        add_rule(&town, random);
    return town;
}

Town
town_edit(Town town, Random *random)
{
    for (int edits = 1 + random_below(random, 4); edits > 0; edits--)
    {
        int row = random_below(random, town.row_count);
        int rule = random_below(random, town.rule_count);
        Direction way = random_below(random, 2);
        uint32_t kind = random_below(random, 8);
        int twins = 0;

        /* Rows that share an id stay one-way. */
        for (int i = 0; i < town.row_count; i++)
            twins += town.rows[i].id == town.rows[row].id;
        if (kind < 2)
            town.rows[row].cost[twins > 1 ? FORWARD : way] =
                kind == 0 ? INFINITY : draw_cost(random);
        else if (kind == 2)
            town.lines[row] = random_below(random, 3);
        else if (kind == 3)
            add_street(&town, MAX_TOWN_VERTICES, random);
        else if (kind == 4 && town.row_count > 1)
        {
            town.rows[row] = town.rows[--town.row_count];
            town.lines[row] = town.lines[town.row_count];
        }
        else if (kind == 5 && town.rule_count > 0)
            town.rules[rule] = town.rules[--town.rule_count];
        else
            add_rule(&town, random);
    }
    return town;
}

static void
list_rules(Task *task, const Town *town, int8_t sign, RuleSet *set)
{
    for (const TownRule *it = town->rules; it < town->rules + town->rule_count; it++)
    {
        Rule rule = {it->via != NO_VIA ? it->via : 0,
                     0,
                     0,
                     it->length,
                     RULE_MANDATORY,
                     it->via != NO_VIA,
                     sign};

        if (it->is_mandatory)
            CHECK(rules_add(set, task, rule, it->path));
        rule.kind = it->is_mandatory ? RULE_SURCHARGE : RULE_COST;
        rule.cost = it->cost;
        if (!it->is_mandatory || isfinite(it->cost))
            CHECK(rules_add(set, task, rule, it->path));
    }
    for (Leg leg = 0; leg < 2 * town->row_count; leg++)
    {
        int64_t path[] = {town->rows[leg / 2].id, leg_end(town, leg, 0), leg_end(town, leg, 1)};

        if (isfinite(leg_cost(town, leg)) && isinf(leg_cost(town, leg ^ 1)) &&
            town->lines[leg / 2] != 0)
            CHECK(rules_add(set, task, (Rule){town->lines[leg / 2], 0, 0, 3, RULE_LINE, true, sign},
                            path));
    }
}

StateSpace
town_store(Task *task, const Town *town)
{
    Network network = {true, town->row_count, .edges = (Edge *) town->rows};
    UTurns u_turns = town->allows_u_turns     ? U_TURNS_ANYWHERE
                     : town->allows_dead_ends ? U_TURNS_DEAD_ENDS
                                              : U_TURNS_NEVER;
    RuleSet rules = {0};
    StateSpace space;
    Graph roads;
    Image image;

    CHECK(fixture_build_graph(task, &network, &image) && graph_attach(&roads, image_split(image)));
    list_rules(task, town, 1, &rules);
    CHECK(expansion_build(task, &roads, (TurnPolicy){u_turns, town->u_turn_cost}, &rules, &image));
    CHECK(image_attach(&states_image_kind, &space, NULL, image_split(image)) &&
          states_image_kind.check(&space, NULL));
    return space;
}

StateSpace
town_lay_over(Task *task, const StateSpace *stored, const Town *before, const Town *after)
{
    Change edges[2 * MAX_TOWN_ROWS];
    Changes changes = {.edges = edges};
    bool stays[MAX_TOWN_ROWS] = {false};
    StateSpace space;

    /* Rows that stay are left out, or they would hide any that should have been looked at. */
    for (int i = 0; i < before->row_count; i++)
    {
        int j = 0;

        /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): they are copies */
        while (j < after->row_count && memcmp(&before->rows[i], &after->rows[j], sizeof(Edge)) != 0)
            j++;
        if (j < after->row_count)
            stays[j] = true;
        else
            edges[changes.edge_count++] = (Change){before->rows[i], -1};
    }
    for (int j = 0; j < after->row_count; j++)
    {
        if (!stays[j])
            edges[changes.edge_count++] = (Change){after->rows[j], 1};
    }
    if (states_have_turns(stored))
    {
        list_rules(task, before, -1, &changes.rules);
        list_rules(task, after, 1, &changes.rules);
    }
    CHECK(states_apply(task, stored, true, &changes, &space));
    return space;
}

StateSpace
town_store_plain(Task *task, Town *town)
{
    Network network = {true, town->row_count, .edges = town->rows};
    StateSpace space;
    Image image;

    town->rule_count = 0;
    town->allows_u_turns = true;
    town->u_turn_cost = 0;
    CHECK(fixture_build_graph(task, &network, &image) &&
          image_attach(&states_image_kind, &space, NULL, image_split(image)));
    return space;
}

Leg
town_leg_of(const Town *town, const Graph *roads, ArcId arc_id)
{
    LooseArc arc = graph_describe(roads, arc_id);

    for (Leg leg = arc.reversed; leg < 2 * town->row_count; leg += 2)
    {
        if (town->rows[leg / 2].id == arc.edge_id &&
            leg_end(town, leg, 0) == graph_vertex_id(roads, arc.tail))
            return leg;
    }
    CHECK_THAT(false, "there is no edge %" PRId64, arc.edge_id);
    return 0;
}
