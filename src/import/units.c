#include "import/units.h"

#include <math.h>

#define DIGITS "0123456789"
#define FOOT 0.3048
#define INCH 0.0254

static const struct
{
    Measure measure;
    const char *name;
    double factor;
} units[] = {
    {MEASURE_SPEED, "km/h", 1},         {MEASURE_SPEED, "kmh", 1},
    {MEASURE_SPEED, "kph", 1},          {MEASURE_SPEED, "mph", 1.609344},
    {MEASURE_SPEED, "knots", 1.852},    {MEASURE_LENGTH, "m", 1},
    {MEASURE_LENGTH, "cm", 0.01},       {MEASURE_LENGTH, "ft", FOOT},
    {MEASURE_LENGTH, "'", FOOT},        {MEASURE_LENGTH, "in", INCH},
    {MEASURE_LENGTH, "\"", INCH},       {MEASURE_WEIGHT, "t", 1},
    {MEASURE_WEIGHT, "kg", 0.001},      {MEASURE_WEIGHT, "lbs", 0.00045359237},
    {MEASURE_WEIGHT, "st", 0.90718474}, {MEASURE_TIME, "s", 1},
    {MEASURE_TIME, "min", 60},
};

/* Reads digits with at most one point, and moves past them.  strtod() alone would take "nan" too.
 */
static bool
read_number(const char **text, double *number)
{
    size_t length = strspn(*text, DIGITS ".");
    char *end;

    *number = strtod(*text, &end);
    if (length == 0 || end != *text + length || *number > 1e9)
        return false;
    *text = end;
    return true;
}

/* Reads a number and its unit, if any, and moves past them.  The unit's factor is 0 for none. */
static bool
read_term(const char **text, Measure measure, double *number, double *factor)
{
    size_t length;

    *text += strspn(*text, " ");
    if (!read_number(text, number))
        return false;
    *text += strspn(*text, " ");
    length = strcspn(*text, DIGITS " ");

    *factor = 0;
    for (size_t i = 0; i < lengthof(units); i++)
    {
        if (units[i].measure == measure && strlen(units[i].name) == length &&
            pg_strncasecmp(*text, units[i].name, length) == 0)
            *factor = units[i].factor;
    }
    *text += length + strspn(*text + length, " ");
    return length == 0 || *factor > 0;
}

bool
units_read(const char *text, Measure measure, double *result)
{
    double number;
    double factor;

    if (!read_term(&text, measure, &number, &factor))
        return false;
    *result = factor > 0 ? number * factor : number;

    if (factor == FOOT && *text != '\0')
    {
        if (!read_term(&text, measure, &number, &factor) || (factor != INCH && factor != 0))
            return false;
        *result += number * INCH;
    }
    return *text == '\0';
}

bool
units_read_limit(const char *value, Measure measure, double *result)
{
    char *list = pg_strdup(value);
    char *comma = strchr(list, ',');
    char *rest;
    double number;

    /* Before three digits, a comma sets off thousands. */
    if (comma != NULL && strspn(comma + 1, DIGITS) == 3)
        memmove(comma, comma + 1, strlen(comma));
    else if (comma != NULL)
        *comma = '.';

    *result = INFINITY;
    for (char *item = strtok_r(list, ";|", &rest); item; item = strtok_r(NULL, ";|", &rest))
    {
        if (units_read(item, measure, &number) && number > 0)
            *result = Min(*result, number);
    }
    pg_free(list);
    return isfinite(*result);
}

static bool
read_iso_duration(const char *text, double *result)
{
    bool is_time = false;
    double number;

    for (*result = 0; *text != '\0'; text++)
    {
        if (*text == 'T')
            is_time = true;
        else if (read_number(&text, &number) && *text != '\0' &&
                 strchr(is_time ? "HMS" : "D", *text))
            *result += number * (*text == 'D'   ? 86400
                                 : *text == 'H' ? 3600
                                 : *text == 'M' ? 60
                                                : 1);
        else
            return false;
    }
    return *result > 0;
}

bool
units_read_duration(const char *value, double *result)
{
    double unit = strchr(value, ':') != NULL ? 3600 : 60;
    double number;

    if (value[0] == 'P')
        return read_iso_duration(value + 1, result);

    for (*result = 0; unit >= 1 && read_number(&value, &number); value++)
    {
        *result += number * unit;
        unit /= 60;
        if (*value != ':')
            return *value == '\0' && *result > 0;
    }
    return false;
}
