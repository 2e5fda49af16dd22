/*
 * The roads of an OpenStreetMap file, with their nodes and turn restrictions, in memory.
 */
#ifndef BYWAY_EXTRACT_H
#define BYWAY_EXTRACT_H

#include "import/tagging.h"

typedef struct Node
{
    int64 id;
    int32 x;
    int32 y;
    uint32 first_use; /* in node_uses, or NONE if its tags matter to no profile */
    bool is_present;  /* a way may name a node that the file lacks, or gives no position */
    bool is_read;
} Node;

typedef struct Way
{
    int64 id;
    const char *name;
    const char *highway;
    const char *tags;   /* JSON */
    uint32 first_point; /* in points */
    uint32 point_count;
    uint32 first_use; /* in way_uses */
    float duration;   /* seconds for the whole way, or 0 */
    bool is_wanted;   /* it is open to a profile, or a restriction demands it */
} Way;

typedef ARRAY_OF(int64) Ids;

typedef struct Restriction
{
    int64 id;
    Ids from;
    Ids via_nodes;
    Ids via_ways;
    Ids to;
    uint32 first_use; /* in restriction_uses */
} Restriction;

typedef struct Extract
{
    const char *path;
    OsmFile *file;
    const Profiles *profiles;

    ARRAY_OF(Node) nodes;
    ARRAY_OF(Way) ways;                 /* by rising id */
    Numbers points;                     /* the ways' nodes, none twice in a row */
    ARRAY_OF(Restriction) restrictions; /* by rising id */

    /* An object has a run of these, one for each profile. */
    ARRAY_OF(NodeUse) node_uses;
    ARRAY_OF(WayUse) way_uses;
    ARRAY_OF(RestrictionUse) restriction_uses;

    /* Only while the file is read */
    Ids other_ways;      /* those that are no roads */
    Ids other_relations; /* those that are no restrictions */
    Ids demanded_ways;   /* other ways that a restriction demands, by rising id */

    struct node_ids_hash *node_ids;
    uint64 other_way_count;
    uint64 unread_limits;
    uint64 conditional_objects;
} Extract;

/* Fails if the file is plainly not one to import.  This reads only its start. */
extern void extract_check(const char *path);

extern Extract *extract_read(const char *path, const Profiles *profiles);

/* Positions in the arrays, or NONE */
extern uint32 extract_find_node(const Extract *extract, int64 id);
extern uint32 extract_find_way(const Extract *extract, int64 id);

extern NodeUse extract_node_use(const Extract *extract, uint32 node, uint32 profile);

extern void extract_summarize(const Extract *extract);

static inline const Node *
extract_point(const Extract *extract, uint32 point)
{
    return &extract->nodes.items[extract->points.items[point]];
}

#endif
