/*
 * The file is read twice: first for the ways and relations, and then for just the nodes that those
 * ways name.  So the order of the file does not matter, and memory goes by its roads, not by its
 * buildings.  The ways are read once more if a restriction demands one that is no road.
 */
#include "import/extract.h"

#include "import/report.h"

typedef struct NodeId
{
    int64 id;
    uint32 node;
    char status;
} NodeId;

/* Fibonacci hashing, which spreads runs of ids evenly */
#define SH_HASH_KEY(table, key) ((uint32) (((uint64) (key) *UINT64CONST(0x9e3779b97f4a7c15)) >> 32))
#define SH_PREFIX node_ids
#define SH_ELEMENT_TYPE NodeId
#define SH_KEY_TYPE int64
#define SH_KEY id
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_RAW_ALLOCATOR pg_malloc0
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

static void
read_file(Extract *extract, const OsmHandler *handler)
{
    const char *problem = osm_read(extract->file, handler, extract);

    if (problem == NULL)
        return;
    pg_log_error("could not read \"%s\": %s", extract->path, problem);
    if (handler->progress != NULL)
        pg_log_error_hint("The file may be cut short or damaged. The database is as it was.");
    exit(1);
}

/* An object may come twice, as where two extracts overlap, but not in two forms. */
static void
refuse_versions(const Extract *extract, const char *type, int64 id)
{
    pg_log_error("\"%s\" has two versions of %s %lld", extract->path, type, (long long) id);
    pg_log_error_hint("Keep the newest with \"osmium sort\" and \"osmium time-filter\".");
    exit(1);
}

static const char *
copy_tag(Tags tags, const char *key)
{
    const char *value = tags_get(tags, key);

    return value != NULL ? pg_strdup(value) : NULL;
}

static void
add_point(Extract *extract, int64 id)
{
    bool is_known;
    NodeId *entry = node_ids_insert(extract->node_ids, id, &is_known);

    if (!is_known)
    {
        entry->node = extract->nodes.count;
        array_add(extract->nodes, (Node){.id = id, .first_use = NONE});
    }
    array_add(extract->points, entry->node);
}

/* For ids, and for ways and restrictions, which start with theirs */
static int
compare_ids(const void *a, const void *b)
{
    return (*(const int64 *) a > *(const int64 *) b) - (*(const int64 *) a < *(const int64 *) b);
}

static void
sort_ids(Ids *ids)
{
    qsort(ids->items, ids->count, sizeof(int64), compare_ids);
}

static bool
has_id(const Ids *sorted, int64 id)
{
    return sorted->count > 0 &&
           bsearch(&id, sorted->items, sorted->count, sizeof(int64), compare_ids) != NULL;
}

/* Returns whether it is added, which takes that it is a road or is demanded. */
static bool
add_way(Extract *extract, int64 id, const int64_t *nodes, size_t count, Tags tags, bool is_demanded)
{
    Way way = {
        .id = id, .first_point = extract->points.count, .first_use = extract->way_uses.count};
    bool is_road = false;
    bool has_unread_limit = false;

    for_each_item (profile, *extract->profiles)
    {
        WayUse use;

        is_road |= tagging_way(profile, tags, &use);
        way.is_wanted |= is_demanded || use.speed[0] > 0 || use.speed[1] > 0;
        has_unread_limit |= use.has_unread_limit;
        array_add(extract->way_uses, use);
    }
    if (!is_road && !is_demanded)
    {
        extract->way_uses.count = way.first_use;
        return false;
    }

    for (size_t i = 0; i < count; i++)
    {
        if (i == 0 || nodes[i] != nodes[i - 1])
            add_point(extract, nodes[i]);
    }
    way.point_count = extract->points.count - way.first_point;
    way.name = copy_tag(tags, "name");
    way.highway = copy_tag(tags, "highway");
    way.tags = tags_to_json(tags);
    way.duration = tagging_duration(tags);
    array_add(extract->ways, way);
    extract->conditional_objects += tags_have_conditional(tags);
    extract->unread_limits += has_unread_limit;
    return true;
}

static void
take_way(void *state, int64_t id, const int64_t *nodes, size_t count, Tags tags)
{
    Extract *extract = state;

    if (!add_way(extract, id, nodes, count, tags, false))
        array_add(extract->other_ways, id);
}

static void
take_demanded_way(void *state, int64_t id, const int64_t *nodes, size_t count, Tags tags)
{
    Extract *extract = state;

    if (has_id(&extract->demanded_ways, id))
        extract->other_way_count -= add_way(extract, id, nodes, count, tags, true);
}

static void
take_relation(void *state, int64_t id, const OsmMember *members, size_t count, Tags tags)
{
    Extract *extract = state;
    Restriction restriction = {.id = id, .first_use = extract->restriction_uses.count};

    if (!tagging_is_restriction(tags))
    {
        array_add(extract->other_relations, id);
        return;
    }
    for (const OsmMember *member = members; member < members + count; member++)
    {
        if (member->type == 'w' && is_same(member->role, "from"))
            array_add(restriction.from, member->id);
        else if (member->type == 'w' && is_same(member->role, "to"))
            array_add(restriction.to, member->id);
        else if (member->type == 'w' && is_same(member->role, "via"))
            array_add(restriction.via_ways, member->id);
        else if (member->type == 'n' && is_same(member->role, "via"))
            array_add(restriction.via_nodes, member->id);
    }
    for_each_item (profile, *extract->profiles)
        array_add(extract->restriction_uses, tagging_restriction(profile, tags));
    array_add(extract->restrictions, restriction);
    extract->conditional_objects += tags_have_conditional(tags);
}

/* Do the tags mean for each profile what those of the node did? */
static bool
are_node_tags_alike(const Extract *extract, uint32 node, Tags tags)
{
    for (uint32 i = 0; i < extract->profiles->count; i++)
    {
        NodeUse known = extract_node_use(extract, node, i);
        NodeUse use;

        tagging_node(&extract->profiles->items[i], tags, &use);
        if (use.is_barrier != known.is_barrier || use.is_local != known.is_local ||
            use.delay[0] != known.delay[0] || use.delay[1] != known.delay[1])
            return false;
    }
    return true;
}

static void
take_node_tags(Extract *extract, Node *node, Tags tags)
{
    uint32 first_use = extract->node_uses.count;
    bool matters = false;
    bool has_unread_limit = false;

    for_each_item (profile, *extract->profiles)
    {
        NodeUse use;

        matters |= tagging_node(profile, tags, &use);
        has_unread_limit |= use.has_unread_limit;
        array_add(extract->node_uses, use);
    }
    if (matters)
        node->first_use = first_use;
    else
        extract->node_uses.count = first_use;
    extract->conditional_objects += tags_have_conditional(tags);
    extract->unread_limits += has_unread_limit;
}

static void
take_node(void *state, int64_t id, int32_t x, int32_t y, Tags tags)
{
    Extract *extract = state;
    uint32 position = extract_find_node(extract, id);
    Node *node;

    if (position == NONE)
        return;
    node = &extract->nodes.items[position];
    if (node->is_read)
    {
        if (node->x != x || node->y != y ||
            (node->is_present && !are_node_tags_alike(extract, position, tags)))
            refuse_versions(extract, "node", id);
        return;
    }

    node->x = x;
    node->y = y;
    node->is_read = true;
    node->is_present = x != OSM_NOWHERE;
    if (node->is_present && tags.count > 0)
        take_node_tags(extract, node, tags);
}

static bool
are_ways_alike(const Extract *extract, const void *first, const void *second)
{
    const Way *a = first;
    const Way *b = second;
    const uint32 *points = extract->points.items;

    return a->point_count == b->point_count && is_same(a->tags, b->tags) &&
           (a->point_count == 0 || memcmp(&points[a->first_point], &points[b->first_point],
                                          a->point_count * sizeof(uint32)) == 0);
}

static bool
are_ids_alike(const Ids *a, const Ids *b)
{
    return a->count == b->count &&
           (a->count == 0 || memcmp(a->items, b->items, a->count * sizeof(int64)) == 0);
}

static bool
are_restrictions_alike(const Extract *extract, const void *first, const void *second)
{
    const Restriction *a = first;
    const Restriction *b = second;
    const RestrictionUse *uses = extract->restriction_uses.items;

    for (uint32 i = 0; i < extract->profiles->count; i++)
    {
        if (uses[a->first_use + i].demand != uses[b->first_use + i].demand ||
            uses[a->first_use + i].bend != uses[b->first_use + i].bend)
            return false;
    }
    return are_ids_alike(&a->from, &b->from) && are_ids_alike(&a->to, &b->to) &&
           are_ids_alike(&a->via_nodes, &b->via_nodes) && are_ids_alike(&a->via_ways, &b->via_ways);
}

/* Sorts ways or restrictions, and drops those that are repeated.  Returns how many are left. */
static uint32
sort_by_id(const Extract *extract, const char *type, void *items, uint32 count, size_t size,
           bool (*are_alike)(const Extract *extract, const void *first, const void *second))
{
    char *last = items;
    uint32 kept = Min(count, 1);

    qsort(items, count, size, compare_ids);
    for (uint32 i = 1; i < count; i++)
    {
        const void *item = (char *) items + i * size;

        if (compare_ids(last, item) != 0)
        {
            last = memmove(last + size, item, size);
            kept++;
        }
        else if (!are_alike(extract, last, item))
            refuse_versions(extract, type, *(const int64 *) item);
    }
    return kept;
}

static void
sort_ways(Extract *extract)
{
    extract->ways.count = sort_by_id(extract, "way", extract->ways.items, extract->ways.count,
                                     sizeof(Way), are_ways_alike);
}

/* Another version of a road may be no road, and likewise for a restriction. */
static void
check_against_others(Extract *extract)
{
    sort_ids(&extract->other_ways);
    for_each_item (way, extract->ways)
    {
        if (has_id(&extract->other_ways, way->id))
            refuse_versions(extract, "way", way->id);
    }
    sort_ids(&extract->other_relations);
    for_each_item (restriction, extract->restrictions)
    {
        if (has_id(&extract->other_relations, restriction->id))
            refuse_versions(extract, "relation", restriction->id);
    }
}

/* "Straight on only" forbids the other turns even for those to whom the road ahead is closed. */
static void
want_ways_of(Extract *extract, const Restriction *restriction)
{
    const Ids *roles[] = {&restriction->via_ways, &restriction->to};
    bool is_demand = false;

    for (uint32 i = 0; i < extract->profiles->count; i++)
        is_demand |=
            extract->restriction_uses.items[restriction->first_use + i].demand == DEMAND_ONLY;

    for (size_t i = 0; is_demand && i < lengthof(roles); i++)
    {
        for_each_item (id, *roles[i])
        {
            uint32 way = extract_find_way(extract, *id);

            if (way != NONE)
                extract->ways.items[way].is_wanted = true;
            else if (has_id(&extract->other_ways, *id))
                array_add(extract->demanded_ways, *id);
        }
    }
}

static void
want_demanded_ways(Extract *extract)
{
    for_each_item (restriction, extract->restrictions)
        want_ways_of(extract, restriction);
    if (extract->demanded_ways.count == 0)
        return;

    report_step("Reading the other ways that restrictions demand");
    sort_ids(&extract->demanded_ways);
    read_file(extract, &(OsmHandler){.way = take_demanded_way, .progress = report_progress});
    sort_ways(extract);
}

static void
forget_ids(Ids *ids)
{
    pg_free(ids->items);
    *ids = (Ids){0};
}

void
extract_check(const char *path)
{
    read_file(&(Extract){.path = path, .file = osm_file(path)}, &(OsmHandler){0});
}

Extract *
extract_read(const char *path, const Profiles *profiles)
{
    Extract *extract = pg_malloc0(sizeof(Extract));

    extract->path = path;
    extract->file = osm_file(path);
    extract->profiles = profiles;
    extract->node_ids = node_ids_create(1024, NULL);

    report_step("Reading ways and restrictions");
    read_file(
        extract,
        &(OsmHandler){.way = take_way, .relation = take_relation, .progress = report_progress});
    extract->other_way_count = extract->other_ways.count;
    sort_ways(extract);
    extract->restrictions.count =
        sort_by_id(extract, "relation", extract->restrictions.items, extract->restrictions.count,
                   sizeof(Restriction), are_restrictions_alike);
    check_against_others(extract);
    want_demanded_ways(extract);
    forget_ids(&extract->other_ways);
    forget_ids(&extract->other_relations);
    forget_ids(&extract->demanded_ways);

    report_step("Reading nodes");
    read_file(extract, &(OsmHandler){.node = take_node, .progress = report_progress});
    return extract;
}

uint32
extract_find_node(const Extract *extract, int64 id)
{
    const NodeId *entry = node_ids_lookup(extract->node_ids, id);

    return entry != NULL ? entry->node : NONE;
}

uint32
extract_find_way(const Extract *extract, int64 id)
{
    const Way *way = NULL;

    if (extract->ways.count > 0)
        way = bsearch(&id, extract->ways.items, extract->ways.count, sizeof(Way), compare_ids);
    return way != NULL ? (uint32) (way - extract->ways.items) : NONE;
}

NodeUse
extract_node_use(const Extract *extract, uint32 node, uint32 profile)
{
    uint32 first_use = extract->nodes.items[node].first_use;

    return first_use != NONE ? extract->node_uses.items[first_use + profile] : (NodeUse){0};
}

void
extract_summarize(const Extract *extract)
{
    uint32 wanted = 0;
    uint32 present = 0;

    for_each_item (way, extract->ways)
        wanted += way->is_wanted;
    for_each_item (node, extract->nodes)
        present += node->is_present;

    report_heading("File \"%s\"", extract->path);
    report_count(wanted, "ways taken");
    report_count(extract->ways.count - wanted, "ways skipped: closed to every profile");
    report_count(extract->other_way_count, "ways skipped: not roads");
    report_count(present, "nodes on roads");
    report_count(extract->nodes.count - present, "nodes missing: their ways have gaps there");
    report_count(extract->conditional_objects, "objects with conditional tags, which are left out");
    report_count(extract->unread_limits, "objects with unreadable size limits, which are left out");
}
