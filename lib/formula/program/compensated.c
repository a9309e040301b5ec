#include "formula/program/compensated.h"

#include "base/context.h"
#include "formula/program/code.h"

#include <float.h>
#include <stdlib.h>

enum {
    LARGEST_RETRIED = 200 /* nodes */
};

static const double cancelled = 1e-4;
static const double plain_rounding = 1e-11; /* of a value in which nothing cancelled further */
static const double row_rounding = 1e-13;   /* of a row, or a sum of rows, that is left as it is */
static const double series_rounding = 32 * DBL_EPSILON; /* of the sum of a series */

typedef struct {
    mis_split value;
    mis_wide error;      /* of the change */
    mis_wide base_error; /* an anchor is exact here, unlike in the split's own `rounding` */
} tracked;

struct mis_compensated_cell {
    uint64_t point;
    tracked result;
};

typedef struct {
    const mis_split *x;
    mis_compensated *cache;      /* null if no series is to be used */
    const mis_instruction *list; /* null if shared nodes are not to be remembered */
    bool bounds;                 /* errors are wanted */
    double
        stretch; /* 0, or a factor on the rounded coordinates while their anchors are set aside */
    bool noisy;  /* a sum has cancelled, and no series has made that good */
    const tracked *axes; /* in the body of a sum over rows, those that `x` has the values of */
} walk;

static tracked compensate(walk *work, const mis_expression *node, size_t index);

static mis_split coordinate(const walk *work, size_t axis)
{
    if (work->stretch == 0) {
        return work->x[axis];
    }
    return mis_split_make(0, mis_wide_scale(mis_split_total(&work->x[axis]), work->stretch));
}

static const mis_series *series_of(mis_compensated *cache, const mis_expression *node,
                                   mis_approach end)
{
    for (size_t k = 0; k < cache->series_made && k < MIS_KEPT_SERIES; k++) {
        if (cache->kept[k].node == node && cache->kept[k].end.at == end.at &&
            cache->kept[k].end.side == end.side) {
            return &cache->kept[k].series;
        }
    }
    const size_t place = cache->series_made++ % MIS_KEPT_SERIES;
    cache->kept[place].node = node;
    cache->kept[place].end = end;
    mis_series_expand(node, end, &cache->kept[place].series);
    return &cache->kept[place].series;
}

/* The series of a short node in one variable at the point's anchor, or at the infinity that the
 * point is towards, and the point's t in it. Null if there is none. */
static const mis_series *series_near(const walk *work, const mis_expression *node, mis_wide *t)
{
    const mis_split x = coordinate(work, node->first_axis);
    const double log_offset = mis_wide_log(x.change);
    if (work->cache == NULL || node->first_axis + 1 != node->end_axis ||
        node->size + node->row_work > LARGEST_RETRIED || !isfinite(log_offset)) {
        return NULL;
    }
    const int32_t side = x.change.mantissa < 0 ? -1 : 1;
    const bool far = x.base.mantissa == 0 && log_offset > 0;
    const mis_approach end = {far ? side * (double)INFINITY : mis_wide_to_double(x.base),
                              far ? -side : side};
    *t = mis_wide_power(mis_wide_abs(x.change), far ? 1 : -1);
    return series_of(work->cache, node, end);
}

/* Where the changes cancel as well as the bases, as in x - sin(x) near 0 or sqrt(x^2 + 1) - x far
 * out, the sum's series takes over if it is the more accurate, and agrees to within the noise. */
static bool use_series(const walk *work, const mis_expression *node, mis_wide noise,
                       tracked *result)
{
    const mis_wide *sum = &result->value.change;
    mis_wide t;
    mis_wide value;
    mis_wide error;
    const mis_series *series = series_near(work, node, &t);
    if (series == NULL || !mis_series_sum(series, t, &value, &error) ||
        !mis_wide_less(error, noise) ||
        !mis_wide_less(mis_wide_abs(mis_wide_subtract(value, *sum)), mis_wide_scale(noise, 1e3))) {
        return false;
    }
    result->value.change = value;
    result->error = mis_wide_add(error, mis_wide_scale(mis_wide_abs(value), series_rounding));
    return true;
}

/* At x = 1e20, exp(x) and x exp(x) differ by less than the rounding of their exponents. */
static bool tie_in_exponents(mis_wide a, mis_wide b)
{
    const double rounding = 4 * DBL_EPSILON * fabs(a.exponent);
    return rounding > 1 && (a.mantissa < 0) != (b.mantissa < 0) &&
           fabs(a.exponent - b.exponent) <= rounding;
}

/* The sum of such terms has the sign and the order of the first term of its series. */
static void use_leading_term(const walk *work, const mis_expression *node, tracked *result)
{
    mis_wide t;
    mis_wide value;
    mis_wide error;
    const mis_series *series = series_near(work, node, &t);
    if (series != NULL && series->count > 0) {
        const mis_series leading = {series->unknown, 1, {series->terms[0]}};
        if (mis_series_sum(&leading, t, &value, &error)) {
            result->value.change = value;
        }
    }
}

static bool agree(mis_wide a, mis_wide b, double tolerance)
{
    const double log_a = mis_wide_log(a);
    const double log_b = mis_wide_log(b);
    return a.mantissa != 0 && (a.mantissa < 0) == (b.mantissa < 0) && b.mantissa != 0 &&
           (log_a == log_b || fabs(log_a - log_b) < tolerance * (1 + fabs(log_a)));
}

static double relative_error(const tracked *a)
{
    const mis_wide error = mis_wide_add(a->error, a->base_error);
    return fabs(mis_wide_to_double(mis_wide_divide(error, mis_split_total(&a->value))));
}

/* A base can cancel without a root being near, as in log(1 + exp(-x)) at the anchor 50. Such a node
 * hardly changes from one double to the next, so the rounded point serves, and loses nothing. */
static void try_without_anchor(const walk *work, const mis_expression *node, tracked *result)
{
    if (work->stretch != 0 || node->depth <= 2 || node->size + node->row_work > LARGEST_RETRIED ||
        work->x[node->first_axis].base.mantissa == 0) {
        return;
    }
    walk plain = {work->x, work->cache, NULL, work->bounds, 1, false, NULL};
    const tracked here = compensate(&plain, node, 0);
    if (plain.noisy) {
        return;
    }
    plain.stretch = 1 + 8 * DBL_EPSILON;
    const mis_split above = compensate(&plain, node, 0).value;
    plain.stretch = 1 - 8 * DBL_EPSILON;
    const mis_split below = compensate(&plain, node, 0).value;
    const mis_wide total = mis_split_total(&here.value);
    if (!plain.noisy && !agree(mis_split_total(&result->value), total, 1e-14) &&
        agree(mis_split_total(&above), mis_split_total(&below), 1e-12)) {
        *result =
            (tracked){{total, mis_wide_of(0), plain_rounding, false}, here.error, here.base_error};
    }
}

/* The sizes of the derivatives of a node by its two operands. */
static void differentiate(const mis_expression *node, mis_wide a, mis_wide b, mis_wide result,
                          mis_wide slopes[2])
{
    slopes[0] = mis_wide_of(1);
    slopes[1] = mis_wide_of(node->operation == MIS_OP_ADD);
    if (node->operation == MIS_OP_MULTIPLY) {
        slopes[0] = b;
        slopes[1] = a;
    } else if (node->operation == MIS_OP_DIVIDE) {
        slopes[0] = mis_wide_divide(slopes[0], b);
        slopes[1] = mis_wide_divide(result, b);
    } else if (node->operation == MIS_OP_POWER) {
        slopes[0] = mis_wide_multiply(b, mis_wide_divide(result, a));
    } else if (node->operation == MIS_OP_MAX) {
        slopes[0] = mis_wide_of(!mis_wide_less(a, b));
        slopes[1] = mis_wide_of(!mis_wide_less(b, a));
    } else if (mis_operation_compares(node->operation) || node->operation == MIS_OP_FLOOR) {
        slopes[0] = slopes[1];
    } else if (mis_operation_is_smooth(node->operation)) {
        slopes[0] = mis_operation_derivative(node->operation, a);
    }
}

/* The relative error that the node itself brings. */
static double own_rounding(const mis_expression *node)
{
    if (mis_expression_is_constant(node)) {
        return mis_literal_rounding(&node->constant);
    }
    if (mis_operation_is_smooth(node->operation) || node->operation == MIS_OP_POWER) {
        return 2 * DBL_EPSILON;
    }
    return (node->a != NULL && node->b == NULL) || node->operation == MIS_OP_FLOOR
               ? 0
               : DBL_EPSILON / 2;
}

/* The errors of the operands' changes pass into the change. Those of their bases pass into the
 * base, or into the change if the two have been merged, and are set aside at a root. */
static void pass_errors(const mis_expression *node, const tracked operands[2], tracked *result)
{
    const mis_split *value = &result->value;
    const bool leaf = node->a == NULL;
    const double own = own_rounding(node);
    result->error = mis_wide_scale(mis_wide_abs(value->change), 2 * own);
    const bool copied = node->operation == MIS_OP_ADD && (operands[0].value.base.mantissa == 0 ||
                                                          operands[1].value.base.mantissa == 0);
    result->base_error = mis_wide_scale(mis_wide_abs(value->base), copied ? 0 : own);
    mis_wide slopes[2];
    differentiate(node, mis_split_total(&operands[0].value), mis_split_total(&operands[1].value),
                  mis_split_total(value), slopes);
    mis_wide *of_bases = value->base.mantissa != 0 ? &result->base_error : &result->error;
    for (size_t k = 0; k < 2 && !leaf; k++) {
        const mis_wide slope = mis_wide_abs(slopes[k]);
        result->error = mis_wide_add(result->error, mis_wide_multiply(slope, operands[k].error));
        if (value->base.mantissa != 0 || !value->at_root) {
            *of_bases = mis_wide_add(*of_bases, mis_wide_multiply(slope, operands[k].base_error));
        }
    }
}

static tracked apply(walk *work, const mis_expression *node, const tracked operands[2])
{
    const mis_split *a = &operands[0].value;
    const mis_split *b = &operands[1].value;
    tracked result = {mis_split_apply(node, a, b), {0, 0}, {0, 0}};
    const mis_split *value = &result.value;
    if (work->bounds) {
        pass_errors(node, operands, &result);
    }
    const bool sum = node->operation == MIS_OP_ADD;
    if (sum && value->base.mantissa == 0) {
        const mis_wide size = mis_wide_max(mis_wide_abs(a->change), mis_wide_abs(b->change));
        const mis_wide noise = mis_wide_scale(size, DBL_EPSILON * (1 + fabs(size.exponent)));
        if (fabs(size.exponent) < 1e12 &&
            mis_wide_less(mis_wide_abs(value->change), mis_wide_scale(size, cancelled)) &&
            !use_series(work, node, noise, &result)) {
            work->noisy = true;
        }
        if (tie_in_exponents(a->change, b->change)) {
            use_leading_term(work, node, &result);
        }
    }
    const bool lost = value->rounding > 2 * plain_rounding ||
                      (value->base.mantissa == 0 && a->base.mantissa != 0 && b->base.mantissa != 0);
    if (lost && (sum || node->operation == MIS_OP_LOG)) {
        try_without_anchor(work, node, &result);
    }
    return result;
}

static tracked compensate_row(const walk *work, const mis_row_sum *rows, size_t row, tracked *axes)
{
    mis_split x[MIS_ROW_AXES];
    for (size_t k = 0; k < rows->argument_count + rows->column_count; k++) {
        if (k >= rows->argument_count) {
            const mis_wide cell = mis_wide_of(rows->columns[k - rows->argument_count][row]);
            axes[k] = (tracked){mis_split_settle(cell, mis_wide_of(0), DBL_EPSILON),
                                .base_error = mis_wide_scale(mis_wide_abs(cell), DBL_EPSILON / 2)};
        }
        x[k] = axes[k].value;
    }
    return compensate(&(walk){.x = x, .bounds = work->bounds, .axes = axes}, rows->body, 0);
}

/* Vectors of doubles serve for the whole sum, or else for each row that they have not spoilt. */
static tracked compensate_rows(walk *work, const mis_expression *node)
{
    const mis_row_sum *rows = node->rows;
    const mis_expression *nodes[MIS_ROW_AXES];
    tracked axes[MIS_ROW_AXES];
    mis_row_arguments arguments;
    mis_expression_arguments(node, nodes);
    for (size_t k = 0; k < rows->argument_count; k++) {
        walk unlisted = *work;
        unlisted.list = NULL;
        axes[k] = compensate(&unlisted, nodes[k], 0);
        arguments.values[k] = mis_wide_to_double(mis_split_total(&axes[k].value));
        arguments.errors[k] = mis_wide_to_double(mis_wide_add(axes[k].error, axes[k].base_error)) +
                              MIS_UNIT_ROUNDOFF * fabs(arguments.values[k]) + MIS_VECTOR_TINY;
    }
    double errors[MIS_BATCH];
    double values[MIS_BATCH] = {mis_rowwise_evaluate_sum(rows, &arguments, errors)};
    if (errors[0] < row_rounding * fabs(values[0])) {
        return (tracked){mis_split_whole(mis_wide_of(values[0])), mis_wide_of(errors[0]), {0, 0}};
    }
    mis_wide sum = mis_wide_of(0);
    mis_wide error = sum;
    for (size_t first = 0, count = 0; first < rows->row_count && !mis_cancel_requested();
         first += count) {
        count = mis_rowwise_evaluate(rows, &arguments, first, values, errors);
        for (size_t n = 0; n < count; n++) {
            const tracked term = errors[n] < row_rounding * fabs(values[n])
                                     ? (tracked){mis_split_whole(mis_wide_of(values[n])),
                                                 mis_wide_of(errors[n]),
                                                 {0, 0}}
                                     : compensate_row(work, rows, first + n, axes);
            const double weight = rows->weights[first + n];
            sum = mis_wide_add(sum, mis_wide_scale(mis_split_total(&term.value), weight));
            error = mis_wide_add(
                error,
                mis_wide_add(mis_wide_scale(mis_wide_add(term.error, term.base_error), weight),
                             mis_wide_scale(mis_wide_abs(sum), MIS_UNIT_ROUNDOFF)));
        }
    }
    return (tracked){mis_split_whole(sum), error, {0, 0}};
}

/* `index` is the node's instruction, if there is a list. */
static tracked compensate(walk *work, const mis_expression *node, size_t index)
{
    if (node->operation == MIS_OP_VARIABLE && work->axes != NULL) {
        return work->axes[node->first_axis];
    }
    if (node->operation == MIS_OP_VARIABLE) {
        const mis_split x = coordinate(work, node->first_axis);
        return (tracked){x, mis_wide_scale(mis_wide_abs(x.change), DBL_EPSILON / 2), {0, 0}};
    }
    mis_compensated_cell *cell = work->list != NULL ? &work->cache->cells[index] : NULL;
    if (cell != NULL && cell->point == work->cache->point) {
        return cell->result;
    }
    tracked operands[2] = {0};
    if (node->a != NULL && node->rows == NULL) {
        operands[0] = compensate(work, node->a, cell != NULL ? work->list[index].a : 0);
        operands[1] = node->b == NULL
                          ? operands[0]
                          : compensate(work, node->b, cell != NULL ? work->list[index].b : 0);
    }
    const tracked result =
        node->rows != NULL ? compensate_rows(work, node) : apply(work, node, operands);
    if (cell != NULL) {
        *cell = (mis_compensated_cell){work->cache->point, result};
    }
    return result;
}

void mis_compensated_open(mis_compensated *workspace)
{
    workspace->point = 0;
    workspace->cells = NULL;
    workspace->series_made = 0;
}

void mis_compensated_close(mis_compensated *workspace)
{
    free(workspace->cells);
}

mis_wide mis_compensated_run(mis_compensated *workspace, const mis_program *program, size_t index,
                             const mis_split *x, double *rounding)
{
    if (workspace->point++ == 0) {
        workspace->cells = calloc(program->count, sizeof *workspace->cells);
    }
    walk work = {.x = x,
                 .cache = workspace,
                 .list = workspace->cells != NULL ? program->instructions : NULL,
                 .bounds = rounding != NULL};
    const tracked result = compensate(&work, program->instructions[index].node, index);
    if (rounding != NULL) {
        *rounding = relative_error(&result);
    }
    return mis_split_total(&result.value);
}

mis_wide mis_compensated_value(const mis_expression *node, const mis_split *x)
{
    walk work = {.x = x};
    const tracked result = compensate(&work, node, 0);
    return mis_split_total(&result.value);
}

mis_wide mis_expression_value_with_error(const mis_expression *node, const double *x,
                                         mis_wide *error)
{
    if (node->rows != NULL) {
        mis_split point[MIS_MAX_DIMENSION];
        for (size_t k = node->first_axis; k < node->end_axis; k++) {
            point[k] = mis_split_whole(mis_wide_of(x[k]));
        }
        const tracked sum = compensate_rows(&(walk){.x = point, .bounds = true}, node);
        *error = sum.error;
        return mis_split_total(&sum.value);
    }
    mis_wide errors[2] = {0};
    const mis_wide a = node->a != NULL ? mis_expression_value_with_error(node->a, x, &errors[0])
                                       : mis_expression_value(node, x);
    const mis_wide b =
        node->b != NULL ? mis_expression_value_with_error(node->b, x, &errors[1]) : a;
    const mis_wide value = node->a != NULL ? mis_operation_apply(node->operation, a, b) : a;
    mis_wide slopes[2];
    differentiate(node, a, b, value, slopes);
    *error = mis_wide_scale(mis_wide_abs(value), own_rounding(node));
    for (size_t k = 0; k < 2; k++) {
        *error = mis_wide_add(*error, mis_wide_multiply(mis_wide_abs(slopes[k]), errors[k]));
    }
    return value;
}

bool mis_compensated_limit(const mis_expression *node, mis_approach end, mis_wide *limit)
{
    const mis_split near = mis_split_make(end.at, mis_wide_of(end.side * 1e-100));
    const mis_split nearer = mis_split_make(end.at, mis_wide_of(end.side * 1e-200));
    const mis_wide first = mis_compensated_value(node, &near);
    *limit = mis_compensated_value(node, &nearer);
    return first.mantissa == 0
               ? limit->mantissa == 0
               : fabs(mis_wide_to_double(mis_wide_divide(*limit, first)) - 1) < 1e-12;
}
