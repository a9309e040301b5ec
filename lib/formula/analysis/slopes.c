/* Forward differentiation in interval arithmetic. */
#include "formula/analysis/enclosure.h"

#include "formula/algebra/row_sum.h"

#include <float.h>

static mis_span unary(mis_operation operation, mis_span a)
{
    return mis_span_apply(operation, &a, &a);
}

static mis_span plus(mis_span a, mis_span b)
{
    return mis_span_apply(MIS_OP_ADD, &a, &b);
}

static mis_span times(mis_span a, mis_span b)
{
    return mis_span_apply(MIS_OP_MULTIPLY, &a, &b);
}

static mis_span over(mis_span a, mis_span b)
{
    return mis_span_apply(MIS_OP_DIVIDE, &a, &b);
}

static mis_span point(double x)
{
    return mis_span_of(x, x);
}

static mis_span power(mis_span a, double exponent)
{
    const mis_span b = point(exponent);
    return mis_span_apply(MIS_OP_POWER, &a, &b);
}

/* The first, if rounding has left the two with nothing in common. */
static mis_span intersect(mis_span a, mis_span b)
{
    const mis_span common = {mis_wide_max(a.lower, b.lower), mis_wide_min(a.upper, b.upper), false};
    return mis_span_is_empty(&common) || mis_wide_less(common.upper, common.lower) ? a : common;
}

/* (log(a + b))' is the mean of (log a)' and (log b)', weighted by a and b. For terms of one sign it
 * lies between them. */
static mis_span log_slope_of_sum(const mis_slopes *a, const mis_slopes *b, const mis_slopes *sum)
{
    if (mis_span_is_zero(&a->value) || mis_span_is_zero(&b->value)) {
        return mis_span_is_zero(&a->value) ? b->log_slope : a->log_slope;
    }
    const mis_span direct = over(sum->slope, sum->value);
    const mis_span ratio = over(b->value, a->value);
    const mis_span inverse = over(a->value, b->value);
    const bool alike = ratio.lower.mantissa >= 0 && inverse.lower.mantissa >= 0;
    if (!alike && (mis_span_holds_zero(&a->value) || mis_span_holds_zero(&b->value))) {
        return direct;
    }
    const mis_span mean = intersect(direct, plus(over(a->log_slope, plus(point(1), ratio)),
                                                 over(b->log_slope, plus(point(1), inverse))));
    return alike ? intersect(mean, mis_span_hull(&a->log_slope, &b->log_slope)) : mean;
}

static void differentiate_max(const mis_slopes *a, const mis_slopes *b, mis_slopes *result)
{
    const bool first = !mis_wide_less(a->value.upper, b->value.lower);
    const bool second = mis_wide_less(a->value.lower, b->value.upper) || !first;
    result->slope = mis_span_hull(first ? &a->slope : &b->slope, second ? &b->slope : &a->slope);
    result->log_slope = mis_span_hull(first ? &a->log_slope : &b->log_slope,
                                      second ? &b->log_slope : &a->log_slope);
}

/* The mean value form, f(centre) + f' (x - centre), is the tighter one where the terms of a sum
 * cancel. Over a wide range its own two parts cancel, so both are widened by their rounding. */
static void tighten(const mis_slopes *a, const mis_slopes *b, double radius, mis_slopes *sum)
{
    if (!(radius > 0) || isinf(radius) || sum->value.undefined || sum->jumps) {
        return;
    }
    const mis_span rounding = mis_span_of(-8 * DBL_EPSILON, 8 * DBL_EPSILON);
    sum->centre = plus(sum->centre, plus(times(a->centre, rounding), times(b->centre, rounding)));
    const mis_span change = times(times(sum->slope, mis_span_of(-1.001, 1.001)), point(radius));
    sum->value = intersect(sum->value, plus(sum->centre, change));
}

/* Where f is log-concave, f'/f falls, and so lies between its values at the ends. The softplus
 * is so too, but its descriptor does not say it, since Taylor models sum it better as it is. */
static mis_span log_slope_of_smooth(mis_operation operation, const mis_slopes *a,
                                    const mis_slopes *f)
{
    const mis_span direct = over(f->slope, f->value);
    if (!(mis_operation_describe(operation)->log_concave || operation == MIS_OP_SOFTPLUS) ||
        !isfinite(mis_wide_log(f->value.lower))) {
        return direct;
    }
    const mis_wide ends[] = {a->value.lower, a->value.upper};
    mis_wide ratios[2];
    for (size_t k = 0; k < 2; k++) {
        ratios[k] = mis_wide_divide(mis_operation_derivative(operation, ends[k]),
                                    mis_operation_at(operation, ends[k]));
    }
    return intersect(direct, times(a->slope, mis_span_between(ratios[0], ratios[1])));
}

static void differentiate(const mis_expression *node, const mis_slopes *a, const mis_slopes *b,
                          double radius, mis_slopes *result)
{
    switch (node->operation) {
    case MIS_OP_ADD:
        result->slope = plus(a->slope, b->slope);
        tighten(a, b, radius, result);
        result->log_slope = log_slope_of_sum(a, b, result);
        return;
    case MIS_OP_MULTIPLY:
        result->slope = plus(times(a->slope, b->value), times(a->value, b->slope));
        result->log_slope = plus(a->log_slope, b->log_slope);
        return;
    case MIS_OP_DIVIDE:
        result->slope =
            over(plus(a->slope, unary(MIS_OP_NEGATE, times(result->value, b->slope))), b->value);
        result->log_slope = plus(a->log_slope, unary(MIS_OP_NEGATE, b->log_slope));
        result->jumps = result->jumps || mis_span_holds_zero(&b->value);
        return;
    case MIS_OP_POWER: {
        const double exponent = mis_expression_power(node);
        result->slope = times(times(power(a->value, exponent - 1), a->slope), point(exponent));
        result->log_slope = times(a->log_slope, point(exponent));
        result->jumps = result->jumps || (exponent < 0 && mis_span_holds_zero(&a->value));
        return;
    }
    case MIS_OP_MAX:
        differentiate_max(a, b, result);
        return;
    case MIS_OP_NEGATE:
        result->slope = unary(MIS_OP_NEGATE, a->slope);
        result->log_slope = a->log_slope;
        return;
    case MIS_OP_ABS:
        result->slope = times(a->slope, mis_span_of(a->value.lower.mantissa >= 0 ? 1 : -1,
                                                    a->value.upper.mantissa >= 0 ? 1 : -1));
        result->log_slope = a->log_slope;
        return;
    case MIS_OP_FLOOR:
        result->jumps = mis_wide_less(result->value.lower, result->value.upper);
        return;
    case MIS_OP_EXP:
        result->slope = times(a->slope, result->value);
        result->log_slope = a->slope;
        return;
    default:
        result->slope =
            times(a->slope, mis_operation_enclose_derivative(node->operation, &a->value));
        if (node->operation == MIS_OP_LOG) {
            result->slope = intersect(result->slope, a->log_slope);
        }
        result->log_slope = log_slope_of_smooth(node->operation, a, result);
        result->jumps = result->jumps || (node->operation != MIS_OP_LOG &&
                                          isinf(mis_span_magnitude(&result->value).mantissa));
    }
}

static mis_slopes combine(const mis_expression *node, const mis_slopes *a, const mis_slopes *b,
                          double radius)
{
    mis_slopes result = {.value = mis_span_apply(node->operation, &a->value, &b->value)};
    result.centre =
        radius > 0 ? mis_span_apply(node->operation, &a->centre, &b->centre) : result.value;
    if (!mis_span_is_zero(&result.value) || !(radius > 0)) {
        result.jumps = a->jumps || b->jumps;
        differentiate(node, a, b, radius, &result);
    }
    return result;
}

static mis_slopes constant(mis_wide value)
{
    const mis_span span = {value, value, isnan(value.mantissa)};
    return (mis_slopes){.value = span, .centre = span};
}

/* `cells` holds the body's arguments and constants, and gets its other instructions. */
static mis_slopes enclose_row(const mis_row_sum *rows, size_t row, double radius, mis_slopes *cells)
{
    for (size_t k = 0; k < rows->program->count; k++) {
        const mis_instruction *at = &rows->program->instructions[k];
        if (mis_operation_compares(at->operation)) {
            const mis_span value = unary(at->operation, cells[at->a].value);
            cells[k] = (mis_slopes){value, value, .jumps = mis_wide_less(value.lower, value.upper)};
        } else if (at->node->a != NULL) {
            cells[k] = combine(at->node, &cells[at->a], &cells[at->b], radius);
        } else if (at->operation == MIS_OP_VARIABLE && at->axis >= rows->argument_count) {
            cells[k] = constant(mis_wide_of(rows->columns[at->axis - rows->argument_count][row]));
        }
    }
    return cells[rows->program->outputs[0]];
}

static mis_slopes enclose_rows(const mis_expression *node, const mis_interval *box, size_t axis,
                               bool envelope)
{
    static const mis_expression add = {.operation = MIS_OP_ADD};
    static const mis_expression multiply = {.operation = MIS_OP_MULTIPLY};
    const mis_row_sum *rows = node->rows;
    const mis_expression *arguments[MIS_ROW_AXES];
    mis_slopes cells[MIS_ROW_OPERATIONS];
    mis_expression_arguments(node, arguments);
    for (size_t k = 0; k < rows->program->count; k++) {
        const mis_instruction *at = &rows->program->instructions[k];
        cells[k] = at->operation == MIS_OP_VARIABLE && at->axis < rows->argument_count
                       ? mis_enclose_slopes(mis_pass_node_of(arguments[at->axis], NULL), box, axis,
                                            envelope)
                       : constant(at->constant);
    }
    const double radius = box[axis].upper / 2 - box[axis].lower / 2;
    mis_slopes sum = constant(mis_wide_of(0));
    for (size_t row = 0; row < rows->row_count; row++) {
        mis_slopes term = enclose_row(rows, row, radius, cells);
        if (rows->weights[row] != 1) {
            const mis_slopes weight = constant(mis_wide_of(rows->weights[row]));
            term = combine(&multiply, &term, &weight, radius);
        }
        sum = combine(&add, &sum, &term, radius);
    }
    return sum;
}

static mis_slopes enclose_afresh(mis_pass_node at, const mis_interval *box, size_t axis,
                                 bool envelope)
{
    const mis_expression *node = at.node;
    mis_slopes result = {0};
    const bool wave = mis_operation_describe(node->operation)->periodic;
    if (node->stepped || axis < node->first_axis || axis >= node->end_axis || (envelope && wave)) {
        result.value = mis_enclose_at(at, box);
        result.centre = result.value;
        result.jumps = node->stepped && mis_wide_less(result.value.lower, result.value.upper);
        return result;
    }
    if (node->operation == MIS_OP_VARIABLE) {
        result.value = mis_span_of(box[axis].lower, box[axis].upper);
        result.centre = point(box[axis].lower / 2 + box[axis].upper / 2);
        result.slope = point(1);
        result.log_slope = over(result.slope, result.value);
        return result;
    }
    if (node->rows != NULL) {
        return enclose_rows(node, box, axis, envelope);
    }
    const mis_slopes a = mis_enclose_slopes(mis_pass_node_operand(at, false), box, axis, envelope);
    const mis_slopes b =
        node->b != NULL ? mis_enclose_slopes(mis_pass_node_operand(at, true), box, axis, envelope)
                        : a;
    return combine(node, &a, &b, box[axis].upper / 2 - box[axis].lower / 2);
}

mis_slopes mis_enclose_slopes(mis_pass_node at, const mis_interval *box, size_t axis, bool envelope)
{
    if (at.memo == NULL) {
        return enclose_afresh(at, box, axis, envelope);
    }
    mis_enclosure_cell *cell = &at.memo->cells[at.index];
    if (cell->slopes_pass != at.memo->pass) {
        cell->slopes = enclose_afresh(at, box, axis, envelope);
        cell->slopes_pass = at.memo->pass;
    }
    return cell->slopes;
}
