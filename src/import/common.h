/*
 * What every C file of the importer starts with: PostgreSQL's facilities for client programs, and
 * arrays that grow.
 *
 * An error ends the program, and the server then rolls back its transaction.  So no function
 * returns one, and memory that is needed until the end is not freed.
 */
#ifndef BYWAY_IMPORT_COMMON_H
#define BYWAY_IMPORT_COMMON_H

#include "postgres_fe.h"

#include "common/logging.h"
#include "lib/stringinfo.h"

/* No item of an array */
#define NONE PG_UINT32_MAX

/* Start with all zeros. */
#define ARRAY_OF(type)                                                                             \
    struct                                                                                         \
    {                                                                                              \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        uint32 count;                                                                              \
        uint32 room;                                                                               \
    }

/* Appends an item.  The others may move. */
#define array_add(array, ...)                                                                      \
    ((array).items =                                                                               \
         array_grow((array).items, (array).count, &(array).room, sizeof(*(array).items)),          \
     (array).items[(array).count] = (__VA_ARGS__), (void) (array).count++)

/* A loop in which `item` points to each item */
#define for_each_item(item, array)                                                                 \
    for (__typeof__((array).items[0]) *(item) = (array).items;                                     \
         (item) != NULL && (item) < (array).items + (array).count; (item)++)

typedef ARRAY_OF(const char *) Words;
typedef ARRAY_OF(uint32) Numbers;

static inline void *
array_grow(void *items, uint32 count, uint32 *room, size_t item_size)
{
    if (count < *room)
        return items;
    if (count >= (uint32) 1 << 30)
        pg_fatal("the roads of this file have more than 2^30 points");
    *room = Max(2 * count, 4);
    return pg_realloc(items, *room * item_size);
}

static inline void *
allocate_zeros(size_t count, size_t item_size)
{
    return pg_malloc0(count * item_size);
}

static inline bool
is_same(const char *a, const char *b)
{
    return a != NULL && a[0] == b[0] && strcmp(a, b) == 0;
}

static inline bool
starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static inline bool
words_have(const Words *words, const char *word)
{
    for_each_item (item, *words)
    {
        if (is_same(word, *item))
            return true;
    }
    return false;
}

#endif
