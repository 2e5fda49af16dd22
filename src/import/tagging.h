/*
 * What the tags of a way, a node or a relation mean for a profile.
 */
#ifndef BYWAY_TAGGING_H
#define BYWAY_TAGGING_H

#include "import/profile.h"

/* Arrays of two are for travel along a way's nodes, and against them. */

typedef struct WayUse
{
    float speed[2]; /* km/h, or 0 if closed */
    bool is_local;  /* not for through traffic */
    bool is_snappable;
    bool has_unread_limit;
} WayUse;

typedef struct NodeUse
{
    float delay[2]; /* seconds */
    bool is_barrier;
    bool is_local;
    bool has_unread_limit;
} NodeUse;

typedef enum Demand
{
    DEMAND_NONE,
    DEMAND_NO,
    DEMAND_ONLY,
    DEMAND_UNKNOWN
} Demand;

/* The direction that a restriction names, in quarter turns to the left */
typedef enum Bend
{
    BEND_STRAIGHT,
    BEND_LEFT,
    BEND_BACK,
    BEND_RIGHT,
    BEND_UNNAMED
} Bend;

typedef struct RestrictionUse
{
    Demand demand;
    Bend bend;
} RestrictionUse;

/* False if the way is of no kind that the profile names.  It is then closed too. */
extern bool tagging_way(const Profile *profile, Tags tags, WayUse *use);

/* False if the node is like one without tags. */
extern bool tagging_node(const Profile *profile, Tags tags, NodeUse *use);

extern bool tagging_is_restriction(Tags tags);
extern RestrictionUse tagging_restriction(const Profile *profile, Tags tags);

/* The seconds that a ferry or the like takes by its timetable, or 0 */
extern double tagging_duration(Tags tags);

#endif
