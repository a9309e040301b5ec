#include "formula/algebra/whole_ties.h"

#include "formula/algebra/functions.h"

#include <math.h>

/* Half of a finer step than 1 over this would itself be lost to rounding. */
static const double GREATEST_DENOMINATOR = 0x1p40;

static double least_multiple(double a, double b)
{
    double divisor = a;
    for (double rest = b; rest > 0;) {
        const double next = fmod(divisor, rest);
        divisor = rest;
        rest = next;
    }
    return a > 0 && b > 0 ? a / divisor * b : 0;
}

static double denominator_of(const mis_expression *node, const bool *whole);

static double denominator_by_rule(const mis_expression *node, const bool *whole)
{
    switch (node->operation) {
    case MIS_OP_CONSTANT:
        return node->constant.exact != NULL ? mpz_get_d(mpq_denref(node->constant.exact)) : 0;
    case MIS_OP_VARIABLE:
        return whole[node->first_axis];
    case MIS_OP_ADD:
    case MIS_OP_MAX:
        return least_multiple(denominator_of(node->a, whole), denominator_of(node->b, whole));
    case MIS_OP_MULTIPLY:
        return denominator_of(node->a, whole) * denominator_of(node->b, whole);
    case MIS_OP_DIVIDE:
        return mis_expression_is_constant(node->b) && node->b->constant.exact != NULL
                   ? denominator_of(node->a, whole) *
                         fabs(mpz_get_d(mpq_numref(node->b->constant.exact)))
                   : 0;
    case MIS_OP_POWER: {
        const double power = mis_expression_power(node);
        return power >= 1 && power == floor(power) ? pow(denominator_of(node->a, whole), power) : 0;
    }
    case MIS_OP_NEGATE:
    case MIS_OP_ABS:
        return denominator_of(node->a, whole);
    default:
        return mis_operation_compares(node->operation) || node->operation == MIS_OP_FLOOR;
    }
}

/* A whole number D such that every value is a multiple of 1/D, or 0 if none is known. */
static double denominator_of(const mis_expression *node, const bool *whole)
{
    const double denominator = denominator_by_rule(node, whole);
    return denominator <= GREATEST_DENOMINATOR ? denominator : 0;
}

const mis_expression *mis_build_without_ties(mis_builder *builder, const mis_expression *node,
                                             const bool *whole)
{
    if (!node->switches || node->operation == MIS_OP_ROW_SUM) {
        return node;
    }
    const bool floors = node->operation == MIS_OP_FLOOR;
    const mis_expression *a = mis_build_without_ties(builder, node->a, whole);
    const double denominator =
        floors || mis_operation_compares(node->operation) ? denominator_of(node->a, whole) : 0;
    if (denominator > 0) {
        const long sign = node->operation == MIS_OP_POSITIVE ? -1 : 1;
        a = mis_build_binary(builder, MIS_OP_ADD, a,
                             mis_build_binary(builder, MIS_OP_DIVIDE,
                                              mis_build_integer(builder, sign),
                                              mis_build_integer(builder, 2 * (long)denominator)));
    }
    if (floors) {
        return mis_build_floor(builder, a);
    }
    return mis_build_like(builder, node, a,
                          node->b != NULL ? mis_build_without_ties(builder, node->b, whole) : NULL);
}

bool mis_expression_is_whole(const mis_expression *node, const bool *whole)
{
    return denominator_of(node, whole) == 1;
}
