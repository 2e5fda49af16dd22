/*
 * Numbers with units, as OpenStreetMap and profiles write them.
 */
#ifndef BYWAY_UNITS_H
#define BYWAY_UNITS_H

#include "import/common.h"

typedef enum Measure
{
    MEASURE_NUMBER,
    MEASURE_SPEED,  /* km/h */
    MEASURE_LENGTH, /* metres */
    MEASURE_WEIGHT, /* tonnes */
    MEASURE_TIME    /* seconds */
} Measure;

/*
 * Reads the whole of a text such as "30 mph" or "6'6\"".  The result is in the unit above, which a
 * bare number has too, and never negative.
 */
extern bool units_read(const char *text, Measure measure, double *result);

/* The same for a tag's value, which may have a decimal comma, or be a list of which the least
 * counts */
extern bool units_read_limit(const char *value, Measure measure, double *result);

/* Reads a value of the tag "duration" as seconds: minutes, hh:mm, hh:mm:ss, or PT1H30M. */
extern bool units_read_duration(const char *value, double *result);

#endif
