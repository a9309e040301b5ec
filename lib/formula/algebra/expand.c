/* The series of an expression, from the series of its operands. */
#include "base/context.h"
#include "formula/algebra/row_sum.h"
#include "formula/algebra/series.h"

#include <float.h>

/* Where neither stays the larger, max(a, b) = (a + b + |a - b|)/2. */
static void larger(mis_series *a, const mis_series *b)
{
    mis_series excess = *b;
    mis_series_scale(&excess, -1);
    mis_series_add(&excess, a);
    const int32_t sign = mis_series_sign(&excess);
    if (sign < 0) {
        *a = *b;
    } else if (sign == MIS_SIGN_UNSURE) {
        mis_series_abs(&excess);
        mis_series_add(a, b);
        mis_series_add(a, &excess);
        mis_series_scale(a, 0.5);
    }
}

static void apply(const mis_expression *node, mis_series *a)
{
    const int32_t sign = mis_series_sign(a);
    switch (node->operation) {
    case MIS_OP_POWER:
        mis_series_power(a, mis_expression_power(node));
        break;
    case MIS_OP_NEGATE:
        mis_series_scale(a, -1);
        break;
    case MIS_OP_ABS:
        mis_series_abs(a);
        break;
    case MIS_OP_POSITIVE:
    case MIS_OP_NOT_NEGATIVE: {
        const bool holds = sign > 0 || (sign == 0 && node->operation == MIS_OP_NOT_NEGATIVE);
        mis_series_set(a, mis_span_of(holds && sign != MIS_SIGN_UNSURE, holds));
        break;
    }
    default:
        mis_series_apply(a, node->operation);
    }
}

/* Among numbers finer than doubles, terms at infinity that seem to cancel may not. */
static void distrust_cancellation(mis_series *sum, const mis_series *a, const mis_series *b)
{
    for (size_t k = 0; k < a->count; k++) {
        for (size_t j = 0; j < b->count; j++) {
            mis_series pair = {.count = 1, .terms = {a->terms[k]}};
            mis_series_include(&pair, &b->terms[j]);
            if (pair.count == 0) {
                mis_series_include(
                    sum, &(mis_series_term){.coefficient = mis_span_of(-INFINITY, INFINITY),
                                            .size = a->terms[k].size});
            }
        }
    }
}

static void combine(const mis_expression *node, mis_approach end, mis_series *a, mis_series *b)
{
    if (node->operation == MIS_OP_ADD && node->constant.fine && isinf(end.at)) {
        const mis_series first = *a;
        mis_series_add(a, b);
        distrust_cancellation(a, &first, b);
    } else if (node->operation == MIS_OP_ADD) {
        mis_series_add(a, b);
    } else if (node->operation == MIS_OP_MAX) {
        larger(a, b);
    } else {
        if (node->operation == MIS_OP_DIVIDE) {
            mis_series_power(b, -1);
        }
        mis_series_multiply(a, b);
    }
}

/* One row of a sum over rows, with the series of the sum's arguments. */
typedef struct {
    const mis_row_sum *rows;
    const mis_series *arguments;
    size_t row;
} row_series;

static void expand(const mis_expression *node, mis_approach end, const row_series *in,
                   mis_series *result);

static void expand_rows(const mis_expression *node, mis_approach end, mis_series *result)
{
    mis_arena scratch = {0};
    mis_series *arguments = MIS_NEW(&scratch, mis_series, node->rows->argument_count);
    *result = (mis_series){.unknown = arguments == NULL};
    size_t count = 0;
    for (const mis_expression *link = node->a; link != NULL && !result->unknown; link = link->b) {
        expand(link->a, end, NULL, &arguments[count++]);
    }
    for (size_t row = 0; row < node->rows->row_count && !result->unknown; row++) {
        mis_series term;
        expand(node->rows->body, end, &(row_series){node->rows, arguments, row}, &term);
        mis_series_scale(&term, node->rows->weights[row]);
        mis_series_add(result, &term);
        result->unknown |= mis_cancel_requested();
    }
    mis_arena_clear(&scratch);
}

static void expand(const mis_expression *node, mis_approach end, const row_series *in,
                   mis_series *result)
{
    if (node->operation == MIS_OP_ROW_SUM) {
        expand_rows(node, end, result);
    } else if (node->operation == MIS_OP_VARIABLE && in != NULL) {
        const size_t count = in->rows->argument_count;
        if (node->first_axis < count) {
            *result = in->arguments[node->first_axis];
        } else {
            const double cell = in->rows->columns[node->first_axis - count][in->row];
            mis_series_set(result, mis_span_of(cell, cell));
        }
    } else if (node->operation == MIS_OP_CONSTANT) {
        mis_series_set(result, mis_span_between(node->constant.value, node->constant.value));
        result->unknown = !isfinite(node->constant.value.mantissa);
    } else if (node->operation == MIS_OP_VARIABLE) {
        const bool far = isinf(end.at);
        const double direction = far ? copysign(1, end.at) : end.side;
        mis_series_set(result, mis_span_of(far ? 0 : end.at, far ? 0 : end.at));
        result->terms[0].rounding = 2 * DBL_EPSILON; /* the point stands for the root it rounds */
        mis_series_include(result,
                           &(mis_series_term){.coefficient = mis_span_of(direction, direction),
                                              .size = mis_series_power_of_t(far ? 1 : -1)});
    } else if (node->b == NULL || node->operation == MIS_OP_POWER ||
               node->operation == MIS_OP_FLOOR) {
        expand(node->a, end, in, result);
        apply(node, result);
    } else {
        mis_series other;
        expand(node->a, end, in, result);
        expand(node->b, end, in, &other);
        combine(node, end, result, &other);
    }
}

void mis_series_expand(const mis_expression *node, mis_approach end, mis_series *result)
{
    expand(node, end, NULL, result);
}
