/*
 * This has the grammar of OpenStreetMap's tags, and profiles have the vocabulary.  The grammar is
 * the same for access, oneway, maxspeed and restriction: a key for a more specific mode of
 * transport overrides that for a more general one, and within a mode, a key for one direction
 * overrides that for both.
 */
#include "import/tagging.h"

#include <math.h>

#include "import/units.h"

static const char *const directions[2] = {"forward", "backward"};

typedef struct Permission
{
    Access access;
    bool is_for_mode;      /* it does not come from the general key "access" */
    bool is_for_direction; /* as in bicycle:backward */
} Permission;

/* Signs for one-way streets, turns and speeds bind vehicles, unless they name a mode. */
static bool
is_vehicle(const Profile *profile)
{
    return words_have(&profile->modes, "vehicle");
}

/* The mode at this place in the hierarchy, and NULL just after the last */
static const char *
mode_at(const Profile *profile, uint32 level)
{
    return level < profile->modes.count ? profile->modes.items[level] : NULL;
}

/* Of several values the most liberal counts.  One that the profile does not know says nothing. */
static Access
classify(const Profile *profile, const char *value)
{
    for (Access access = 0; value != NULL && access < ACCESS_UNTAGGED; access++)
    {
        for_each_item (word, profile->access[access])
        {
            if (tags_list_has(value, *word))
                return access;
        }
    }
    return ACCESS_UNTAGGED;
}

/* The direction is NULL for a node. */
static Permission
find_permission(const Profile *profile, Tags tags, const char *direction)
{
    for (uint32 level = 0; level <= profile->modes.count; level++)
    {
        const char *mode = mode_at(profile, level);

        for (int is_directed = direction != NULL; is_directed >= 0; is_directed--)
        {
            const char *suffix = is_directed ? direction : NULL;
            Access access = classify(profile, tags_get_joined(tags, "access", mode, suffix));

            if (access == ACCESS_UNTAGGED && mode != NULL)
                access = classify(profile, tags_get_joined(tags, mode, suffix, NULL));
            if (access != ACCESS_UNTAGGED)
                return (Permission){access, mode != NULL, is_directed};
        }
    }
    return (Permission){.access = ACCESS_UNTAGGED};
}

/* Does the value of a key such as "maxheight" say that there is no limit? */
static bool
is_unlimited(const char *value)
{
    return is_same(value, "none") || is_same(value, "no") || is_same(value, "default") ||
           is_same(value, "unsigned") || is_same(value, "no_sign") ||
           is_same(value, "no_indications");
}

/* The most specific limit that can be read, or infinity.  Sets *has_unread if it passes one over.
 */
static double
find_size_limit(const Profile *profile, Tags tags, const char *key, Measure measure,
                const char *direction, bool *has_unread)
{
    for (uint32 level = 0; level <= profile->modes.count; level++)
    {
        for (int is_directed = direction != NULL; is_directed >= 0; is_directed--)
        {
            const char *value =
                tags_get_joined(tags, key, mode_at(profile, level), is_directed ? direction : NULL);
            double limit;

            if (value == NULL)
                continue;
            if (is_unlimited(value))
                return INFINITY;
            if (units_read_limit(value, measure, &limit))
                return limit;
            *has_unread = true;
        }
    }
    return INFINITY;
}

static bool
is_too_large(const Profile *profile, Tags tags, const char *direction, bool *has_unread)
{
    static const struct
    {
        const char *key;
        Setting setting;
        Measure measure;
    } limits[] = {
        {"maxheight", SETTING_HEIGHT, MEASURE_LENGTH},
        {"maxheight:physical", SETTING_HEIGHT, MEASURE_LENGTH},
        {"maxwidth", SETTING_WIDTH, MEASURE_LENGTH},
        {"maxwidth:physical", SETTING_WIDTH, MEASURE_LENGTH},
        {"maxlength", SETTING_LENGTH, MEASURE_LENGTH},
        {"maxweight", SETTING_WEIGHT, MEASURE_WEIGHT},
        {"maxweightrating", SETTING_WEIGHT, MEASURE_WEIGHT},
        {"maxaxleload", SETTING_AXLE_LOAD, MEASURE_WEIGHT},
    };

    for (size_t i = 0; i < lengthof(limits); i++)
    {
        double size = profile->settings[limits[i].setting];

        /* The margin is for the rounding of units. */
        if (size > 0 &&
            size > (1 + 1e-9) * find_size_limit(profile, tags, limits[i].key, limits[i].measure,
                                                direction, has_unread))
            return true;
    }
    return false;
}

typedef enum Flow
{
    FLOW_NEITHER = 0,
    FLOW_FORWARD = 1 << 0,
    FLOW_BACKWARD = 1 << 1,
    FLOW_BOTH = FLOW_FORWARD | FLOW_BACKWARD,
    FLOW_UNTAGGED
} Flow;

static Flow
read_oneway(const char *value)
{
    if (is_same(value, "yes") || is_same(value, "true") || is_same(value, "1"))
        return FLOW_FORWARD;
    if (is_same(value, "-1") || is_same(value, "reverse"))
        return FLOW_BACKWARD;
    if (is_same(value, "no") || is_same(value, "false") || is_same(value, "0") ||
        is_same(value, "alternating"))
        return FLOW_BOTH;
    /* It changes with the time of day, so neither direction can be relied on. */
    return is_same(value, "reversible") ? FLOW_NEITHER : FLOW_UNTAGGED;
}

static Flow
find_flow(const Profile *profile, Tags tags)
{
    const Clause *clause = profile_match(profile, TOPIC_ONEWAY, tags);
    Flow general = read_oneway(tags_get(tags, "oneway"));

    for_each_item (mode, profile->modes)
    {
        Flow flow = read_oneway(tags_get_joined(tags, "oneway", *mode, NULL));

        /* Beside oneway=-1, a mode's "yes" says that this binds it too. */
        if (flow != FLOW_UNTAGGED)
            return flow == FLOW_FORWARD && general == FLOW_BACKWARD ? general : flow;
    }
    if (clause != NULL ? clause->is_exception : !is_vehicle(profile))
        return FLOW_BOTH;
    if (general != FLOW_UNTAGGED)
        return general;
    if (clause == NULL)
        return FLOW_BOTH;
    return clause->is_backward ? FLOW_BACKWARD : FLOW_FORWARD;
}

static bool
find_zone(const Profile *profile, const char *name, double *limit)
{
    for_each_item (zone, profile->zones)
    {
        *limit = zone->speed;
        if (is_same(name, zone->name))
            return true;
    }
    return false;
}

/* Reads "50", "30 mph", "DE:zone30", or a zone of the profile, with or without its country. */
static bool
read_speed_limit(const Profile *profile, const char *value, double *limit)
{
    const char *last;

    if (value == NULL)
        return false;
    last = strchr(value, ':') != NULL ? strrchr(value, ':') + 1 : value;
    return find_zone(profile, value, limit) || find_zone(profile, last, limit) ||
           units_read_limit(starts_with(last, "zone") ? last + strlen("zone") : last, MEASURE_SPEED,
                            limit);
}

static bool
find_speed_limit(const Profile *profile, Tags tags, const char *direction, double *limit)
{
    for (uint32 level = 0; level < profile->modes.count + is_vehicle(profile); level++)
    {
        const char *mode = mode_at(profile, level);

        if (read_speed_limit(profile, tags_get_joined(tags, "maxspeed", mode, direction), limit) ||
            read_speed_limit(profile, tags_get_joined(tags, "maxspeed", mode, NULL), limit))
            return true;
    }
    return false;
}

static double
find_speed(const Profile *profile, Tags tags, const char *direction, double usual)
{
    const double *settings = profile->settings;
    const Clause *slow = profile_match(profile, TOPIC_SLOW, tags);
    double speed = usual;
    double limit;

    if (find_speed_limit(profile, tags, direction, &limit))
        speed = settings[SETTING_LIMIT_SHARE] > 0 ? limit * settings[SETTING_LIMIT_SHARE]
                                                  : Min(speed, limit);
    if (slow != NULL)
        speed = Min(speed, slow->number);
    if (settings[SETTING_TOP_SPEED] > 0)
        speed = Min(speed, settings[SETTING_TOP_SPEED]);
    return speed;
}

bool
tagging_way(const Profile *profile, Tags tags, WayUse *use)
{
    const Clause *road = profile_match(profile, TOPIC_ROAD, tags);
    bool is_local[2] = {false, false};
    bool has_through_traffic = false;
    Flow flow;

    *use = (WayUse){0};
    if (road == NULL || profile_match(profile, TOPIC_CLOSED, tags) != NULL)
        return road != NULL;

    flow = find_flow(profile, tags);
    for (int back = 0; back < 2; back++)
    {
        Permission permission = find_permission(profile, tags, directions[back]);
        bool is_with_flow = (flow & (back ? FLOW_BACKWARD : FLOW_FORWARD)) != 0;

        if (permission.access == ACCESS_DENIED || (road->is_exception && !permission.is_for_mode) ||
            !(is_with_flow || (permission.is_for_direction && permission.is_for_mode)) ||
            is_too_large(profile, tags, directions[back], &use->has_unread_limit))
            continue;

        use->speed[back] = find_speed(profile, tags, directions[back], road->number);
        if (permission.access == ACCESS_DISMOUNT && tags_get(tags, "route") == NULL)
            use->speed[back] = Min(use->speed[back], profile->settings[SETTING_PUSH_SPEED]);
        is_local[back] =
            permission.access == ACCESS_DESTINATION || permission.access == ACCESS_PRIVATE;
        has_through_traffic |= !is_local[back];
    }

    /* A way is local as a whole.  If only one direction is, that is closed, to keep the other. */
    for (int back = 0; back < 2; back++)
    {
        if (is_local[back] && has_through_traffic)
            use->speed[back] = 0;
    }
    use->is_local = !has_through_traffic;
    use->is_snappable = profile_match(profile, TOPIC_UNSNAPPABLE, tags) == NULL;
    return true;
}

bool
tagging_node(const Profile *profile, Tags tags, NodeUse *use)
{
    const Clause *delay = profile_match(profile, TOPIC_DELAY, tags);

    *use = (NodeUse){0};
    if (profile_match(profile, TOPIC_EXEMPT, tags) == NULL)
    {
        const Clause *barrier = profile_match(profile, TOPIC_BARRIER, tags);
        Permission permission = find_permission(profile, tags, NULL);
        Access access = permission.access;

        /* The general key tells who may pass, and not what can. */
        use->is_barrier = access == ACCESS_PRIVATE || access == ACCESS_DENIED ||
                          (barrier != NULL && !barrier->is_exception && !permission.is_for_mode) ||
                          is_too_large(profile, tags, NULL, &use->has_unread_limit);
        use->is_local = access == ACCESS_DESTINATION;
    }
    if (delay != NULL)
    {
        const char *facing = tags_get(tags, "traffic_signals:direction");

        if (facing == NULL)
            facing = tags_get(tags, "direction");
        for (int back = 0; back < 2; back++)
            use->delay[back] = is_same(facing, directions[!back]) ? 0 : delay->number;
    }
    return use->is_barrier || use->is_local || delay != NULL;
}

bool
tagging_is_restriction(Tags tags)
{
    const char *type = tags_get(tags, "type");

    return type != NULL && (is_same(type, "restriction") || starts_with(type, "restriction:"));
}

/* The value that binds the profile, or NULL */
static const char *
find_restriction(const Profile *profile, Tags tags)
{
    const char *type_mode = strchr(tags_get(tags, "type"), ':');
    const char *value;

    for_each_item (mode, profile->modes)
    {
        if (tags_list_has(tags_get(tags, "except"), *mode))
            return NULL;
        if ((value = tags_get_joined(tags, "restriction", *mode, NULL)) != NULL)
            return value;
    }
    if (type_mode != NULL ? words_have(&profile->modes, type_mode + 1) : is_vehicle(profile))
        return tags_get(tags, "restriction");
    return NULL;
}

static Bend
read_bend(const char *value)
{
    static const char *const names[] = {[BEND_STRAIGHT] = "_straight",
                                        [BEND_LEFT] = "_left",
                                        [BEND_BACK] = "_u_turn",
                                        [BEND_RIGHT] = "_right"};
    Bend bend = 0;

    while (bend < BEND_UNNAMED && strstr(value, names[bend]) == NULL)
        bend++;
    return bend;
}

RestrictionUse
tagging_restriction(const Profile *profile, Tags tags)
{
    const char *value = find_restriction(profile, tags);
    RestrictionUse use = {.demand = DEMAND_UNKNOWN};

    /* A turn that is forbidden only on red is allowed on green. */
    if (value == NULL || is_same(value, "none") || strstr(value, "_on_red") != NULL)
        return (RestrictionUse){.demand = DEMAND_NONE};
    if (starts_with(value, "no_"))
        use.demand = DEMAND_NO;
    else if (starts_with(value, "only_"))
        use.demand = DEMAND_ONLY;
    use.bend = read_bend(value);
    return use;
}

double
tagging_duration(Tags tags)
{
    const char *value = tags_get(tags, "duration");
    double seconds;

    if (value == NULL || tags_get(tags, "route") == NULL || !units_read_duration(value, &seconds))
        return 0;
    return seconds;
}
