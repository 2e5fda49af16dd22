/*
 * What a test is doing, for the report if it fails.  The record lies in memory shared with the
 * harness, so it outlives a test that a sanitizer, an assertion or the timeout has killed.
 */
#ifndef BYWAY_TEST_SCENE_H
#define BYWAY_TEST_SCENE_H

#include "network.h"

/* From the outermost to the innermost */
typedef enum Note
{
    NOTE_SEED,
    NOTE_METHOD,
    NOTE_OPTIONS,
    NOTE_FAULT,
    NOTE_QUERY,
    NOTE_COUNT
} Note;

typedef struct Scene Scene;

/* An empty record, which lasts as long as the harness */
extern Scene *scene_make(void);

/* Makes it the record that this process writes to. */
extern void scene_enter(Scene *record);

extern void scene_clear(void);

/* Sets one note, and forgets those inside it. */
extern void scene_note(Note note, const char *format, ...) __attribute__((format(printf, 2, 3)));

extern void scene_network(const Network *network);

/* Prints the record as TAP comments, with the command that replays it. */
extern void scene_print(const Scene *record, const char *test);

#endif
