/* The value of a scheme's formula: in signed logarithms, since a density may be far beyond the
 * range of a double, and in fractions. As in any formula, a zero factor wins over an undefined one.
 */
#include "problem/schemes/weighting.h"

#include "base/vector.h"
#include "base/width.h"

#include <float.h>
#include <string.h>

/* The rounding error of a logarithm, relative to its size. */
static const double ROUNDING = 8 * DBL_EPSILON;

/* The signs are 1 or -1, and a zero may have either. */
typedef struct {
    double log_abs[MIS_BATCH];
    double sign[MIS_BATCH];
} signed_logs;

typedef struct {
    const mis_technique_formula *formula;
    const mis_weighting_arguments *arguments;
    size_t first;
    size_t count;
    double *margins; /* null, or where the next switch's go */
} batch_evaluation;

MIS_EACH_WIDTH static void fill(size_t count, double value, double *result)
{
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        result[n] = value;
    }
}

static void load(const batch_evaluation *work, size_t variable, signed_logs *result)
{
    const mis_weighting_arguments *arguments = work->arguments;
    if (variable >= MIS_FIRST_PART) {
        const mis_points points = mis_points_range(arguments->points, work->first, work->count);
        int8_t sign[MIS_BATCH];
        mis_density_evaluate(work->formula->parts[variable - MIS_FIRST_PART], &points,
                             result->log_abs, sign);
        for (size_t n = 0; n < work->count; n++) {
            result->sign[n] = sign[n];
        }
        return;
    }
    fill(work->count, 1, result->sign);
    if (arguments->logs[variable] != NULL) {
        memcpy(result->log_abs, arguments->logs[variable] + work->first,
               work->count * sizeof(double));
    } else {
        fill(work->count, arguments->log_n, result->log_abs);
    }
}

MIS_EACH_WIDTH static void multiply(size_t count, signed_logs *a, const signed_logs *b,
                                    double power)
{
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        const double other = power * b->log_abs[n];
        const double sum = a->log_abs[n] + other;
        const bool zero = (a->log_abs[n] == -INFINITY) | (other == -INFINITY);
        a->log_abs[n] = zero ? -INFINITY : sum;
        a->sign[n] *= b->sign[n];
    }
}

MIS_EACH_WIDTH static void raise_all(size_t count, signed_logs *a, double power)
{
    const bool odd = fabs(fmod(power, 2)) == 1;
    const double of_negative = power == floor(power) ? 0 : NAN;
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        const bool negative = (a->sign[n] < 0) & (a->log_abs[n] > -INFINITY);
        a->log_abs[n] = power * a->log_abs[n] + (negative ? of_negative : 0);
        a->sign[n] = odd ? a->sign[n] : 1;
    }
}

/* The margin of a + factor b, for the factors 1 and -1. */
MIS_EACH_WIDTH static void compare(size_t count, const signed_logs *a, const signed_logs *b,
                                   double factor, double *margins)
{
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        const double left = a->log_abs[n];
        const double right = b->log_abs[n];
        const double gap = left - right;
        const double size = fabs(left) < fabs(right) ? fabs(left) : fabs(right);
        const bool opposed = a->sign[n] != factor * b->sign[n];
        const bool zero = (left == -INFINITY) & (right == -INFINITY);
        const bool tie = zero | (opposed & (fabs(gap) <= MIS_TIE + ROUNDING * size));
        const double margin = opposed ? gap : fabs(gap) + INFINITY;
        const double within = fabs(gap) <= MIS_TIE ? gap : 0;
        margins[n] = a->sign[n] * (tie ? within : margin);
    }
}

MIS_EACH_WIDTH static bool are_alike(size_t count, const signed_logs *a, const signed_logs *b)
{
    int64_t unlike = 0;
#pragma omp simd reduction(| : unlike)
    for (size_t n = 0; n < count; n++) {
        unlike |= (a->sign[n] != b->sign[n]) | isunordered(a->log_abs[n], b->log_abs[n]);
    }
    return unlike == 0;
}

static void add(size_t count, signed_logs *a, const signed_logs *b)
{
    if (are_alike(count, a, b)) {
        mis_vector_log_add(count, a->log_abs, b->log_abs, a->log_abs);
        return;
    }
    double sums[MIS_BATCH];
    mis_vector_log_add(count, a->log_abs, b->log_abs, sums);
    for (size_t n = 0; n < count; n++) {
        const double gap = a->log_abs[n] - b->log_abs[n];
        if (a->sign[n] == b->sign[n] || !isfinite(gap)) {
            a->log_abs[n] = isnan(a->log_abs[n]) || isnan(b->log_abs[n]) ? NAN : sums[n];
        } else if (fabs(gap) <= ROUNDING * fabs(a->log_abs[n])) {
            a->log_abs[n] = -INFINITY;
        } else {
            a->log_abs[n] = fmax(a->log_abs[n], b->log_abs[n]) +
                            (fabs(gap) > 1 ? log1p(-exp(-fabs(gap))) : log(-expm1(-fabs(gap))));
        }
        a->sign[n] = gap >= 0 ? a->sign[n] : b->sign[n];
    }
}

/* A count comes back from its logarithm as the whole number that it was. */
static void apply(size_t count, mis_operation operation, signed_logs *a)
{
    for (size_t n = 0; n < count; n++) {
        const double log_abs = a->log_abs[n];
        const int32_t sign = log_abs == -INFINITY ? 0 : (int32_t)a->sign[n];
        if (operation == MIS_OP_LOG) {
            a->log_abs[n] = sign < 0 ? NAN : log(fabs(log_abs));
            a->sign[n] = log_abs < 0 ? -1 : 1;
            continue;
        }
        mis_wide x = mis_wide_scale(mis_wide_exp(log_abs), sign);
        if (x.exponent == 0 &&
            fabs(x.mantissa - rint(x.mantissa)) <= ROUNDING * fabs(x.mantissa * log_abs)) {
            x.mantissa = rint(x.mantissa);
        }
        const mis_wide value = mis_operation_at(operation, x);
        a->log_abs[n] = operation == MIS_OP_EXP ? mis_wide_to_double(x) : mis_wide_log(value);
        a->sign[n] = value.mantissa < 0 ? -1 : 1;
    }
}

static void evaluate(batch_evaluation *work, const mis_expression *node, signed_logs *result);

/* A comparison, abs or max. Each turns on the sign of one operand, or of the difference of two. */
static void evaluate_switch(batch_evaluation *work, const mis_expression *node, signed_logs *result)
{
    const size_t count = work->count;
    const mis_operation operation = node->operation;
    const mis_expression *pair = operation == MIS_OP_MAX ? node : node->a;
    const bool paired = operation == MIS_OP_MAX || pair->operation == MIS_OP_ADD;
    double margins[MIS_BATCH];
    signed_logs other;
    evaluate(work, paired ? pair->a : pair, result);
    if (paired) {
        evaluate(work, pair->b, &other);
        compare(count, result, &other, operation == MIS_OP_MAX ? -1 : 1, margins);
    }
    for (size_t n = 0; !paired && n < count; n++) {
        const double log_abs = result->log_abs[n];
        margins[n] = log_abs == -INFINITY ? 0 : result->sign[n] * (exp(log_abs) + 2 * MIS_TIE);
    }
    if (work->margins != NULL) {
        memcpy(work->margins + work->first, margins, count * sizeof *margins);
        work->margins += work->arguments->count;
    }
    if (operation == MIS_OP_MAX) {
        for (size_t n = 0; n < count; n++) {
            const signed_logs *larger = margins[n] < 0 ? &other : result;
            result->log_abs[n] = isnan(margins[n]) ? NAN : larger->log_abs[n];
            result->sign[n] = larger->sign[n];
        }
        return;
    }
    if (operation == MIS_OP_ABS && paired) {
        add(count, result, &other);
    } else if (operation != MIS_OP_ABS) {
        const double at_tie = operation == MIS_OP_NOT_NEGATIVE ? 0 : -INFINITY;
#pragma omp simd
        for (size_t n = 0; n < count; n++) {
            const double unless_above = margins[n] < -MIS_TIE ? -INFINITY : 0 * margins[n] + at_tie;
            result->log_abs[n] = margins[n] > MIS_TIE ? 0 : unless_above;
        }
    }
    fill(count, 1, result->sign);
}

static void evaluate(batch_evaluation *work, const mis_expression *node, signed_logs *result)
{
    const size_t count = work->count;
    signed_logs other;
    switch (node->operation) {
    case MIS_OP_CONSTANT:
        fill(count, mis_wide_log(node->constant.value), result->log_abs);
        fill(count, node->constant.value.mantissa < 0 ? -1 : 1, result->sign);
        return;
    case MIS_OP_VARIABLE:
        load(work, node->first_axis, result);
        return;
    case MIS_OP_POSITIVE:
    case MIS_OP_NOT_NEGATIVE:
    case MIS_OP_ABS:
    case MIS_OP_MAX:
        evaluate_switch(work, node, result);
        return;
    default:
        evaluate(work, node->a, result);
    }
    switch (node->operation) {
    case MIS_OP_NEGATE:
#pragma omp simd
        for (size_t n = 0; n < count; n++) {
            result->sign[n] = -result->sign[n];
        }
        return;
    case MIS_OP_POWER:
        raise_all(count, result, mis_expression_power(node));
        return;
    case MIS_OP_ADD:
        evaluate(work, node->b, &other);
        add(count, result, &other);
        return;
    case MIS_OP_MULTIPLY:
    case MIS_OP_DIVIDE:
        evaluate(work, node->b, &other);
        multiply(count, result, &other, node->operation == MIS_OP_DIVIDE ? -1 : 1);
        return;
    default:
        apply(count, node->operation, result);
    }
}

MIS_EACH_WIDTH static void evaluate_monomial(const mis_technique_formula *formula,
                                             const mis_weighting_arguments *arguments,
                                             double *log_value)
{
    const double *log_q = arguments->logs[MIS_VARIABLE_Q];
    const double *log_n = arguments->logs[MIS_VARIABLE_N];
    const double q_power = formula->q_power;
    const double n_power = formula->n_power;
    const double rest = formula->log_factor + (log_n == NULL ? n_power * arguments->log_n : 0);
    if (q_power == 0) {
        fill(arguments->count, rest, log_value);
    } else {
#pragma omp simd
        for (size_t n = 0; n < arguments->count; n++) {
            log_value[n] = q_power * log_q[n] + rest;
        }
    }
    if (log_n != NULL && n_power != 0) {
        mis_vector_add_multiple(arguments->count, log_value, n_power, log_n, log_value);
    }
}

/* Either of the two results may be null. */
static void evaluate_batches(const mis_technique_formula *formula,
                             const mis_weighting_arguments *arguments, double *log_value,
                             double *margins)
{
    for (size_t first = 0; first < arguments->count; first += MIS_BATCH) {
        const size_t count = mis_min(arguments->count - first, MIS_BATCH);
        batch_evaluation work = {formula, arguments, first, count, NULL};
        work.margins = margins;
        signed_logs value;
        evaluate(&work, formula->expression, &value);
        if (log_value == NULL) {
            continue;
        }
#pragma omp simd
        for (size_t n = 0; n < count; n++) {
            const bool negative = (value.sign[n] < 0) & (value.log_abs[n] > -INFINITY);
            log_value[first + n] = negative ? NAN : value.log_abs[n];
        }
    }
}

void mis_weighting_evaluate(const mis_technique_formula *formula,
                            const mis_weighting_arguments *arguments, double *log_value)
{
    if (formula->monomial) {
        evaluate_monomial(formula, arguments, log_value);
    } else {
        evaluate_batches(formula, arguments, log_value, NULL);
    }
}

void mis_weighting_margins(const mis_technique_formula *formula,
                           const mis_weighting_arguments *arguments, double *margins)
{
    if (formula->switch_count > 0) {
        evaluate_batches(formula, arguments, NULL, margins);
    }
}

static bool find_fraction(const mis_expression *node, const mpq_srcptr *variables, mpq_ptr value)
{
    if (node->a == NULL) {
        mpq_srcptr given =
            node->operation == MIS_OP_VARIABLE ? variables[node->first_axis] : node->constant.exact;
        if (given != NULL) {
            mpq_set(value, given);
        }
        return given != NULL;
    }
    mpq_t a;
    mpq_t b;
    mpq_inits(a, b, NULL);
    const mis_operation operation = node->operation;
    const bool has_a = find_fraction(node->a, variables, a);
    const bool has_b = node->b == NULL || find_fraction(node->b, variables, b);
    const mis_operation_descriptor *described = mis_operation_describe(operation);
    bool found = ((operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE) && has_a &&
                  mpq_sgn(a) == 0) ||
                 (operation == MIS_OP_MULTIPLY && has_b && mpq_sgn(b) == 0);
    mpq_set_ui(value, 0, 1);
    if (!found && has_a && mis_operation_compares(operation)) {
        mpq_set_ui(value, mpq_sgn(a) > 0 || (mpq_sgn(a) == 0 && operation != MIS_OP_POSITIVE), 1);
        found = true;
    } else if (!found && has_a && has_b && described->exact != NULL) {
        found = described->exact(value, a, node->b != NULL ? b : a);
    }
    mpq_clears(a, b, NULL);
    return found;
}

bool mis_weighting_fraction(const mis_technique_formula *formula, const mpq_srcptr *variables,
                            mpq_ptr value)
{
    return find_fraction(formula->expression, variables, value) && mpq_sgn(value) >= 0;
}
