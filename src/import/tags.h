/*
 * The tags of an OpenStreetMap object.
 */
#ifndef BYWAY_TAGS_H
#define BYWAY_TAGS_H

#include "import/common.h"
#include "import/osm_reader.h"

/* The key's value, or NULL */
extern const char *tags_get(Tags tags, const char *key);

/* The same for the key "first:second:third", where parts that are NULL are left out */
extern const char *tags_get_joined(Tags tags, const char *first, const char *second,
                                   const char *third);

/* Is the word among those of a value such as "bus; taxi"?  The value may be NULL. */
extern bool tags_list_has(const char *value, const char *word);

/* Does a tag hold only at some times, or in some weather? */
extern bool tags_have_conditional(Tags tags);

/* A new JSON object */
extern char *tags_to_json(Tags tags);

#endif
