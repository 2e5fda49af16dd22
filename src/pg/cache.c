#include "pg/compat.h"

#include "nodes/pg_list.h"
#include "utils/memutils.h"

#include "pg/cache.h"

typedef struct Entry
{
    CacheKind *kind;
    MemoryContext context;
    int pins;
    List *bases; /* the values that it rests on */

    bool is_listed;
    dlist_node among_all;
    dlist_node among_kind; /* most recently found first */
    size_t key_size;
    void *key;

    uint64 value[FLEXIBLE_ARRAY_MEMBER];
} Entry;

static dlist_head listed = DLIST_STATIC_INIT(listed);

static Entry *
entry_of(const void *value)
{
    return (Entry *) ((const char *) value - offsetof(Entry, value));
}

MemoryContext
cache_context(const void *value)
{
    return entry_of(value)->context;
}

void
cache_hold(const void *value)
{
    if (value != NULL)
        entry_of(value)->pins++;
}

void
cache_release(const void *value)
{
    Entry *entry = value != NULL ? entry_of(value) : NULL;

    if (entry == NULL || --entry->pins > 0)
        return;
    if (entry->kind->destroy != NULL)
        entry->kind->destroy(entry->value);
    MemoryContextDelete(entry->context);
}

bool
cache_is_in_use(const void *value)
{
    return entry_of(value)->pins > entry_of(value)->is_listed;
}

static void
end_pin(void *value)
{
    cache_release(value);
}

static void
register_pin(MemoryContextCallback *pin, const void *value, MemoryContext context)
{
    *pin = (MemoryContextCallback){.func = end_pin, .arg = (void *) value};
    MemoryContextRegisterResetCallback(context, pin);
    cache_hold(value);
}

void
cache_pin(const void *value, MemoryContext context)
{
    register_pin(MemoryContextAlloc(context, sizeof(MemoryContextCallback)), value, context);
}

void *
cache_peek(CacheKind *kind, const void *key, size_t key_size)
{
    dlist_iter iterator;

    dlist_foreach (iterator, &kind->entries)
    {
        Entry *entry = dlist_container(Entry, among_kind, iterator.cur);

        if (entry->key_size == key_size && memcmp(entry->key, key, key_size) == 0)
        {
            dlist_move_head(&kind->entries, &entry->among_kind);
            return entry->value;
        }
    }
    return NULL;
}

void *
cache_find(CacheKind *kind, const void *key, size_t key_size)
{
    void *value = cache_peek(kind, key, key_size);

    if (value != NULL)
        cache_pin(value, CurrentMemoryContext);
    return value;
}

/* Until nothing more can fail, the new context goes with the caller's. */
void *
cache_create(CacheKind *kind, size_t size)
{
    MemoryContextCallback *pin = palloc(sizeof(MemoryContextCallback));
    MemoryContext context =
        AllocSetContextCreate(CurrentMemoryContext, "byway cache", ALLOCSET_DEFAULT_SIZES);
    Entry *entry = MemoryContextAllocZero(context, offsetof(Entry, value) + size);

    entry->kind = kind;
    entry->context = context;
    MemoryContextSetIdentifier(context, kind->name);
    MemoryContextSetParent(context, TopMemoryContext);
    register_pin(pin, entry->value, CurrentMemoryContext);
    return entry->value;
}

void
cache_rest_on(void *value, const void *basis)
{
    Entry *entry = entry_of(value);
    MemoryContext caller_context = MemoryContextSwitchTo(entry->context);

    cache_pin(basis, entry->context);
    entry->bases = lappend(entry->bases, (void *) basis);
    MemoryContextSwitchTo(caller_context);
}

/* What rests on a value that is not listed could never be found again, or be retired with it. */
void
cache_publish(void *value, const void *key, size_t key_size)
{
    Entry *entry = entry_of(value);
    CacheKind *kind = entry->kind;

    for (int i = 0; i < list_length(entry->bases); i++)
    {
        if (!entry_of(list_nth(entry->bases, i))->is_listed)
            return;
    }
    if (entry->key == NULL)
        entry->key = memcpy(MemoryContextAlloc(entry->context, key_size), key, key_size);
    entry->key_size = key_size;
    cache_retire(cache_peek(kind, key, key_size));

    cache_hold(value);
    entry->is_listed = true;
    dlist_push_head(&listed, &entry->among_all);
    dlist_push_head(&kind->entries, &entry->among_kind);
    if (++kind->count > kind->capacity)
        cache_retire(dlist_tail_element(Entry, among_kind, &kind->entries)->value);
}

/* A listed value that rests on `basis`, or with NULL one that is obsolete; NULL if there is none */
static const void *
next_to_retire(const void *basis)
{
    dlist_iter iterator;

    dlist_foreach (iterator, &listed)
    {
        const Entry *entry = dlist_container(Entry, among_all, iterator.cur);

        if (basis != NULL
                ? list_member_ptr(entry->bases, basis)
                : entry->kind->is_obsolete != NULL && entry->kind->is_obsolete(entry->value))
            return entry->value;
    }
    return NULL;
}

void
cache_retire(const void *value) /* NOLINT(misc-no-recursion): values rest only a few deep */
{
    Entry *entry = value != NULL ? entry_of(value) : NULL;
    const void *dependant;

    if (entry == NULL || !entry->is_listed)
        return;
    entry->is_listed = false;
    dlist_delete(&entry->among_all);
    dlist_delete(&entry->among_kind);
    entry->kind->count--;
    while (entry->pins > 1 && (dependant = next_to_retire(value)) != NULL)
        cache_retire(dependant);
    cache_release(value);
}

void
cache_retire_all(CacheKind *kind)
{
    while (kind->count > 0)
        cache_retire(dlist_head_element(Entry, among_kind, &kind->entries)->value);
}

void
cache_sweep(void)
{
    const void *value;

    while ((value = next_to_retire(NULL)) != NULL)
        cache_retire(value);
}
