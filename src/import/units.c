#include "import/units.h"

#include <math.h>

#define DIGITS "0123456789"
#define FOOT 0.3048
#define INCH 0.0254
#define POUND 0.00045359237

static const struct
{
    Measure measure;
    const char *names; /* with spaces between */
    double factor;
} units[] = {
    {MEASURE_SPEED, "km/h kmh kph", 1},
    {MEASURE_SPEED, "mph", 1.609344},
    {MEASURE_SPEED, "knots", 1.852},
    {MEASURE_LENGTH, "m meter meters metre metres", 1},
    {MEASURE_LENGTH, "cm", 0.01},
    {MEASURE_LENGTH, "ft foot feet ' ′ ’", FOOT},
    {MEASURE_LENGTH, "in inch inches \" '' ″ ′′ ” ’’", INCH},
    {MEASURE_WEIGHT, "t tonne tonnes", 1},
    {MEASURE_WEIGHT, "kg", 0.001},
    {MEASURE_WEIGHT, "lb lbs pounds", POUND},
    {MEASURE_WEIGHT, "st", 2000 * POUND},
    {MEASURE_WEIGHT, "lt", 2240 * POUND},
    {MEASURE_TIME, "s", 1},
    {MEASURE_TIME, "min", 60},
};

/* Are the first bytes of the text one of the names? */
static bool
is_among(const char *names, const char *text, size_t length)
{
    while (*names != '\0')
    {
        size_t name_length = strcspn(names, " ");

        if (name_length == length && pg_strncasecmp(names, text, length) == 0)
            return true;
        names += name_length + strspn(names + name_length, " ");
    }
    return false;
}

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
    length = strcspn(*text, DIGITS " -");

    *factor = 0;
    for (size_t i = 0; i < lengthof(units); i++)
    {
        if (units[i].measure == measure && is_among(units[i].names, *text, length))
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
        text += *text == '-';
        if (!read_term(&text, measure, &number, &factor) || (factor != INCH && factor != 0))
            return false;
        *result += number * INCH;
    }
    return *text == '\0';
}

/* Rewrites what only a tag may have, in place. */
static void
tidy_limit(char *text)
{
    bool has_thousands;
    char *unit;
    char *end = text;

    for (char *c = text; *c != '\0'; c++)
        *c = (char) pg_ascii_tolower(*c);

    /* "3,500 kg" sets off thousands, and "3,500" has a decimal comma. */
    has_thousands = strstr(text, "kg") || strstr(text, "lb") || strstr(text, "pounds");
    for (const char *c = text; *c != '\0'; c++)
    {
        if (*c != ',' && *c != '.')
            *end++ = *c;
        else if (!has_thousands || strspn(c + 1, DIGITS) != 3)
            *end++ = '.';
    }
    *end = '\0';

    /* Of the three tons, the short one is safe for a limit.  It would not be for a vehicle. */
    unit = text + strspn(text, DIGITS ". ");
    if (is_same(unit, "ton") || is_same(unit, "tons"))
        strlcpy(unit, "st", sizeof("st"));
}

bool
units_read_limit(const char *value, Measure measure, double *result)
{
    char *list = pg_strdup(value);
    char *rest;
    double number;

    *result = INFINITY;
    for (char *item = strtok_r(list, ";|", &rest); item; item = strtok_r(NULL, ";|", &rest))
    {
        tidy_limit(item);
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
