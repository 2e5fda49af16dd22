#include "pg/compat.h"

#include "catalog/pg_type.h"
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
        default:
            return DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value));
    }
}

bool
number_to_integer(Datum value, Oid type, int64_t *result)
{
    double number;
    char *end;

    if (type == INT8OID)
    {
        *result = DatumGetInt64(value);
        return true;
    }
    if (type == NUMERICOID)
    {
        const char *digits = numeric_normalize(DatumGetNumeric(value));

        errno = 0;
        *result = strtoll(digits, &end, 10);
        return errno == 0 && *end == '\0';
    }

    number = number_to_double(value, type);
    if (!FLOAT8_FITS_IN_INT64(number))
        return false;
    *result = (int64_t) number;
    return (double) *result == number;
}
