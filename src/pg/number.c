#include "pg/compat.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"

#include "pg/number.h"

bool
is_number_type(Oid type)
{
    Oid base = getBaseType(type);

    return base == INT2OID || base == INT4OID || base == INT8OID || base == FLOAT4OID ||
           base == FLOAT8OID || base == NUMERICOID;
}

static bool
is_text_base(Oid base)
{
    return base == TEXTOID || base == VARCHAROID || base == BPCHAROID;
}

bool
is_text_type(Oid type)
{
    return is_text_base(getBaseType(type));
}

char *
text_trimmed(Datum value)
{
    char *start = TextDatumGetCString(value);
    char *end = start + strlen(start);

    while (end > start && scanner_isspace(end[-1]))
        *--end = '\0';
    while (scanner_isspace(*start))
        start++;
    return start;
}

bool
number_is_blank(Datum value, Oid type)
{
    return is_text_base(type) && text_trimmed(value)[0] == '\0';
}

/* The server keeps LC_NUMERIC at "C".  strtod() would also take hexadecimal digits. */
static double
parse_double(const char *digits)
{
    char *end;
    double number = strtod(digits, &end);

    return end > digits && *end == '\0' && strpbrk(digits, "xX") == NULL ? number : NAN;
}

/*
 * Exports of floats write 12 as "12.0".  An exponent is refused: a spreadsheet that has written
 * "1.23457E+11" has lost digits.
 */
static bool
parse_integer(const char *digits, int64_t *result)
{
    char *end;

    errno = 0;
    *result = strtoll(digits, &end, 10);
    if (errno != 0 || end == digits)
        return false;
    return end[*end == '.' ? 1 + strspn(end + 1, "0") : 0] == '\0';
}

double
number_to_double(Datum value, Oid type)
{
    switch (type)
    {
        case INT2OID:
            return DatumGetInt16(value);
        case INT4OID:
            return DatumGetInt32(value);
        case INT8OID:
            return (double) DatumGetInt64(value);
        case FLOAT4OID:
            return DatumGetFloat4(value);
        case FLOAT8OID:
            return DatumGetFloat8(value);
        case NUMERICOID:
            return DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value));
        case INTERVALOID:
            return DatumGetFloat8(
                DirectFunctionCall2(interval_part, CStringGetTextDatum("epoch"), value));
        default:
            return parse_double(text_trimmed(value));
    }
}

bool
number_to_integer(Datum value, Oid type, int64_t *result)
{
    double number;

    if (type == INT8OID)
    {
        *result = DatumGetInt64(value);
        return true;
    }
    if (type == NUMERICOID)
        return parse_integer(numeric_normalize(DatumGetNumeric(value)), result);
    if (is_text_base(type))
        return parse_integer(text_trimmed(value), result);

    number = number_to_double(value, type);
    if (!FLOAT8_FITS_IN_INT64(number))
        return false;
    *result = (int64_t) number;
    return (double) *result == number;
}
