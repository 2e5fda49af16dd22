/*
 * What the columns of a table of lines say about travel: a line's level, the ways in which it is
 * open, and its speed.
 */
#ifndef BYWAY_ATTRIBUTES_H
#define BYWAY_ATTRIBUTES_H

#include "executor/tuptable.h"
#include "utils/array.h"

#include "engine/graph/adjacency.h"

typedef struct Attribute
{
    AttrNumber column; /* in the rows that are read; 0 if there is none */
    const char *name;
    Oid type; /* no domain */
} Attribute;

/* Equal for values that are equal but for case.  NULL, blank text and any "no" are level 0. */
extern int64 attribute_level(const Attribute *level, TupleTableSlot *row);

/* In km/h, and 0 for a closed line.  An error unless it is finite, and not negative. */
extern double attribute_speed(const Attribute *speed, TupleTableSlot *row);

typedef struct OneWay
{
    Attribute attribute;
    List *spellings[2];  /* of "only this way", by Direction */
    List *both_ways;     /* NIL if all other values mean that */
    List *unknown;       /* the first few values that are in none of those */
    bool has_matched[2]; /* has any row had one of the spellings? */
    MemoryContext context;
} OneWay;

/* Either array may be NULL.  With neither, it takes the usual spellings. */
extern OneWay oneway_prepare(Attribute attribute, ArrayType *forward, ArrayType *backward);

/* Sets whether each Direction is open.  It notes unknown values, for oneway_check(). */
extern void oneway_read(OneWay *oneway, TupleTableSlot *row, bool is_open[2]);

/*
 * With the usual spellings, an error if any row so far has had an unknown value.  With the user's,
 * a warning for a list that no row has matched while some run both ways.
 */
extern void oneway_check(const OneWay *oneway);

#endif
