/*
 * SQL's number types, any of which may hold ids and costs.
 */
#ifndef BYWAY_NUMBER_H
#define BYWAY_NUMBER_H

/* Domains count.  The conversions take their base types. */
extern bool is_number_type(Oid type);

extern double number_to_double(Datum value, Oid type);

/* False unless the value is a whole number in the range of bigint. */
extern bool number_to_integer(Datum value, Oid type, int64_t *result);

#endif
