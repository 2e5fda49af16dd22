/*
 * An edge table that is being edited, and the log that its triggers would keep.
 */
#ifndef BYWAY_TEST_HISTORY_H
#define BYWAY_TEST_HISTORY_H

#include "engine/graph/delta.h"
#include "network.h"
#include "random.h"

/* A draw among the first few kinds is gentler than one among all. */
typedef enum EditKind
{
    EDIT_RISE,
    EDIT_FALL,
    EDIT_CLOSE,
    EDIT_REOPEN,
    EDIT_RENAME,
    EDIT_REPEAT, /* the same row again, or one beside it */
    EDIT_DELETE,
    EDIT_ISOLATE, /* deletes all rows at a vertex */
    EDIT_UNDO,    /* logs the opposite of an earlier change */
    EDIT_INSERT,
    EDIT_MOVE,
    EDIT_KIND_COUNT
} EditKind;

/* The kinds before this join no two vertices that never were. */
#define EDITS_IN_PLACE EDIT_INSERT

typedef struct History
{
    const Network *original;
    Network rows; /* as they are now */
    uint32_t change_count;
    Change *changes;
} History;

extern History history_begin(const Network *original);
extern void history_end(History *history);

extern void history_insert(History *history, Edge edge);
extern void history_delete(History *history, size_t row);
extern void history_update(History *history, size_t row, Edge edge);

/* Makes `count` edits, each of one of the first `kinds` kinds. */
extern void history_edit(History *history, uint32_t count, EditKind kinds, Random *random);

/* Forgets all but the first `count` changes, in the log and in the rows. */
extern void history_roll_back(History *history, uint32_t count);

/* Lays the log, shuffled, over the graph of the original rows.  Fails the test if it is refused. */
extern Graph history_delta(const History *history, Task *task, const Graph *stored, Random *random);

#define MAX_AVOIDED 6

typedef struct Avoidance
{
    uint32_t count;
    int64_t ids[MAX_AVOIDED];
    Network rows; /* with those edges closed; the caller frees them */
} Avoidance;

/* Some ids are repeated, some are from the log, and some are no edge's. */
extern Avoidance history_draw_avoidance(const History *history, Random *random);

#endif
