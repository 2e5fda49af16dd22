/*
 * The types that may hold ids and costs: SQL's numbers, text as it comes from a CSV file, and for
 * costs also intervals.  No setting has a say in how they are read, so a writer's trigger and a
 * worker get the same.
 */
#ifndef BYWAY_NUMBER_H
#define BYWAY_NUMBER_H

/* Domains count.  The other functions take their base types. */
extern bool is_number_type(Oid type);
extern bool is_text_type(Oid type);

/* Without the white space round it */
extern char *text_trimmed(Datum value);

/* Is it text with nothing but white space?  That is how loaders store an empty field. */
extern bool number_is_blank(Datum value, Oid type);

/* An interval gives its seconds, and text that is no number NaN. */
extern double number_to_double(Datum value, Oid type);

/* False unless the value is a whole number in the range of bigint. */
extern bool number_to_integer(Datum value, Oid type, int64_t *result);

#endif
