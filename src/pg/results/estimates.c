#include "pg/compat.h"

#include "optimizer/optimizer.h"
#include "utils/float.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"

#include "pg/results/estimates.h"

/* The rows of one path.  It is also the ROWS of byway.route(). */
#define PATH_ROWS 100

/* Makes any estimate that it goes into unknown too. */
#define UNKNOWN get_float8_nan()

static Node *
argument(const SupportRequestRows *request, int number)
{
    return estimate_expression_value(request->root,
                                     list_nth(castNode(FuncExpr, request->node)->args, number));
}

static bool
is_null(const Node *value)
{
    return IsA(value, Const) && ((const Const *) value)->constisnull;
}

static double
length_of(Node *array)
{
    if (IsA(array, Const) || (IsA(array, ArrayExpr) && !((ArrayExpr *) array)->multidims))
        return planned_array_length(array);
    return UNKNOWN;
}

static double
rows_of_routes(const SupportRequestRows *request)
{
    return length_of(argument(request, 1)) * length_of(argument(request, 2)) * PATH_ROWS;
}

static double
rows_of_cost_matrix(const SupportRequestRows *request)
{
    Node *starts = argument(request, 1);
    Node *ends = argument(request, 2);

    return length_of(starts) * length_of(is_null(ends) ? starts : ends);
}

static double
rows_of_nearest(const SupportRequestRows *request)
{
    const Node *k = argument(request, 3);

    if (!IsA(k, Const) || is_null(k))
        return UNKNOWN;
    return fmin(DatumGetInt32(((const Const *) k)->constvalue), length_of(argument(request, 2)));
}

static double
rows_of_route_via(const SupportRequestRows *request)
{
    return (length_of(argument(request, 1)) - 1) * PATH_ROWS;
}

static double
rows_of_point_nearest(const SupportRequestRows *request)
{
    return length_of(argument(request, 1)) * rows_of_nearest(request);
}

static double
rows_of_tour(const SupportRequestRows *request)
{
    return length_of(argument(request, 1)) + 1;
}

static const struct
{
    const char *function;
    int argument_count;
    double (*rows)(const SupportRequestRows *request);
} estimators[] = {
    {"routes", 5, rows_of_routes},
    {"cost_matrix", 5, rows_of_cost_matrix},
    {"nearest", 6, rows_of_nearest},
    {"route_via", 4, rows_of_route_via},
    {"point_matrix", 4, rows_of_cost_matrix},
    {"point_nearest", 5, rows_of_point_nearest},
    {"tour", 6, rows_of_tour},
    {"point_tour", 5, rows_of_tour},
};

bool
estimate_rows(SupportRequestRows *request)
{
    const char *name = get_func_name(request->funcid);

    if (name == NULL || request->root == NULL || request->node == NULL ||
        !IsA(request->node, FuncExpr))
        return false;

    for (size_t i = 0; i < lengthof(estimators); i++)
    {
        if (strcmp(name, estimators[i].function) == 0 &&
            list_length(((FuncExpr *) request->node)->args) >= estimators[i].argument_count)
        {
            request->rows = estimators[i].rows(request);
            return !isnan(request->rows);
        }
    }
    return false;
}
