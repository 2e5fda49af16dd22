#include "pg/compat.h"

#include "funcapi.h"

#include "pg/results/result.h"
#include "pg/results/row_scan.h"

ResultSet
result_begin(FunctionCallInfo fcinfo)
{
    ResultSet result = {row_scan_buffer(fcinfo), (ReturnSetInfo *) fcinfo->resultinfo};

    if (result.buffer == NULL)
        InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
    return result;
}

void
result_clear(ResultSet result)
{
    if (result.buffer != NULL)
        row_buffer_clear(result.buffer);
    else
        tuplestore_clear(result.info->setResult);
}

void
result_add_tuple(const ReturnSetInfo *info, Datum *values, bool *nulls)
{
    static bool no_nulls[ROW_BUFFER_MAX_COLUMNS];

    Assert(info->setDesc->natts <= lengthof(no_nulls));
    tuplestore_putvalues(info->setResult, info->setDesc, values, nulls != NULL ? nulls : no_nulls);
}
