/*
 * A profile: where one kind of traveller may go and how fast, as read from a text file.
 * docs/import.md describes the format, and tagging.c applies it.
 */
#ifndef BYWAY_PROFILE_H
#define BYWAY_PROFILE_H

#include "import/tags.h"

#define MAX_PROFILES 16

/* The classes of the values of access tags, from the most liberal */
typedef enum Access
{
    ACCESS_OPEN,
    ACCESS_DISMOUNT,
    ACCESS_DESTINATION,
    ACCESS_PRIVATE,
    ACCESS_DENIED,
    ACCESS_UNTAGGED
} Access;

/* The numbers that a profile may give once each.  One that it leaves out is 0. */
typedef enum Setting
{
    SETTING_HEIGHT,
    SETTING_WIDTH,
    SETTING_LENGTH,
    SETTING_WEIGHT,
    SETTING_AXLE_LOAD,
    SETTING_TOP_SPEED,
    SETTING_PUSH_SPEED,
    SETTING_LIMIT_SHARE,
    SETTING_U_TURN_COST,
    SETTING_COUNT
} Setting;

/* The lists of lines that start with conditions on tags.  In each, the first that matches counts.
 */
typedef enum Topic
{
    TOPIC_ROAD, /* also "permitted", as the exception */
    TOPIC_CLOSED,
    TOPIC_ONEWAY, /* also "backward" and "twoway" */
    TOPIC_SLOW,
    TOPIC_UNSNAPPABLE,
    TOPIC_BARRIER, /* also "passable" */
    TOPIC_EXEMPT,
    TOPIC_DELAY,
    TOPIC_COUNT
} Topic;

/* key=a|b, key=*, or either with != */
typedef struct Condition
{
    const char *key;
    Words values; /* none for any */
    bool is_negated;
} Condition;

typedef struct Clause
{
    ARRAY_OF(Condition) conditions;
    bool is_exception;
    bool is_backward;
    double number;
} Clause;

/* What a speed limit such as "DE:urban" means */
typedef struct Zone
{
    const char *name;
    double speed;
} Zone;

typedef struct Profile
{
    const char *name;
    Words modes; /* the keys of access tags, from the most specific, without "access" itself */
    Words access[ACCESS_UNTAGGED];
    const char *u_turns;
    double settings[SETTING_COUNT];
    ARRAY_OF(Clause) clauses[TOPIC_COUNT];
    ARRAY_OF(Zone) zones;
} Profile;

typedef ARRAY_OF(Profile) Profiles;

/* The text of a profile that comes with the program, or NULL */
extern const char *profile_builtin(const char *name);

/* Reads the built-in profile of that name, or else the file. */
extern Profile profile_load(const char *source);

/* The first clause whose conditions all hold, or NULL */
extern const Clause *profile_match(const Profile *profile, Topic topic, Tags tags);

#endif
