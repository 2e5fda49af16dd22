/*
 * The one cache for all that a backend keeps between calls: mapped files, views of them, deltas,
 * private copies, and what a statement has looked up.
 *
 * A value lives in a memory context of its own, for as long as anything pins it.  Being listed in
 * the cache is one pin, so eviction never frees what is in use, not even when users' code runs
 * another query in the middle of ours.  Most pins belong to a memory context and go with it, also
 * on errors.
 */
#ifndef BYWAY_CACHE_H
#define BYWAY_CACHE_H

#include "lib/ilist.h"

/* Define one as a static variable, with its first four members. */
typedef struct CacheKind
{
    const char *name;
    int capacity;                           /* beyond it, the least recently found is retired */
    bool (*is_obsolete)(const void *value); /* for cache_sweep(); may be NULL */
    void (*destroy)(void *value);           /* frees what is not in its context; may be NULL */

    dlist_head entries;
    int count;
} CacheKind;

/* The listed value with this key, or NULL.  It is pinned in the current memory context. */
extern void *cache_find(CacheKind *kind, const void *key, size_t key_size);

/* The same without a pin: it may be gone after the next call of this module. */
extern void *cache_peek(CacheKind *kind, const void *key, size_t key_size);

/* A new value of zeros, not listed yet, and pinned in the current memory context */
extern void *cache_create(CacheKind *kind, size_t size);

/*
 * Lists it, in place of any other with that key.  Keys are compared as bytes.  A value has only
 * ever one.
 */
extern void cache_publish(void *value, const void *key, size_t key_size);

/* Pins `basis` for the life of `value`, and has `value` retired with it. */
extern void cache_rest_on(void *value, const void *basis);

/* Takes a value off the list, with all that rests on it.  NULL is allowed. */
extern void cache_retire(const void *value);
extern void cache_retire_all(CacheKind *kind);

/* Retires whatever is obsolete. */
extern void cache_sweep(void);

extern MemoryContext cache_context(const void *value);

/* Pins it until the context is reset or deleted. */
extern void cache_pin(const void *value, MemoryContext context);

/* A pin that belongs to no context, and its end.  NULL is allowed. */
extern void cache_hold(const void *value);
extern void cache_release(const void *value);

/* Does anything but the list pin it? */
extern bool cache_is_in_use(const void *value);

#endif
