/* How far each kind of step can be trusted: a quick test, and a running error bound. */
#include "base/vector.h"
#include "base/width.h"
#include "formula/program/code.h"

static const double u = MIS_UNIT_ROUNDOFF;
static const double tiny = MIS_VECTOR_TINY;
static const double huge = MIS_VECTOR_HUGE;

/* The error of a kernel, or of a function of the C library, in units of u. */
static const double function_rounding = 4;

static void suspect_outside(size_t count, const double *a, double least, double *restrict suspect)
{
    for (size_t n = 0; n < count; n++) {
        const double size = fabs(a[n]);
        suspect[n] = ((size < least) | (size > huge)) ? 1 : suspect[n];
    }
}

/* scale * product, unless a factor of it is zero. */
static void suspect_product(size_t count, const double *a, const double *b, double scale,
                            const double *product, double *restrict suspect)
{
    for (size_t n = 0; n < count; n++) {
        const double size = fabs(scale * product[n]);
        const bool outside = (size < tiny) | (size > huge);
        suspect[n] = (outside & (a[n] != 0) & (b[n] != 0)) ? 1 : suspect[n];
    }
}

static void inspect_linear(const mis_step *step, const mis_step_arrays *arrays,
                           double *restrict suspect)
{
    for (size_t k = 0; k < 2; k++) {
        const double *a = arrays->in[k];
        if (step->operands[k] != 0 && step->scales[k] != 0 && fabs(step->scales[k]) != 1) {
            suspect_product(arrays->count, a, a, step->scales[k], a, suspect);
        }
    }
    const double share = step->number * fabs(step->scales[1]);
    const double *b = arrays->in[1];
    const double *out = arrays->out;
    for (size_t n = 0; n < arrays->count && share != 0; n++) {
        suspect[n] = fabs(out[n]) < share * fabs(b[n]) ? 1 : suspect[n];
    }
}

MIS_EACH_WIDTH void mis_step_inspect(const mis_step *step, const mis_step_arrays *arrays,
                                     double *suspect)
{
    const size_t count = arrays->count;
    const double *a = arrays->in[0];
    const double *b = arrays->in[1];
    const double *out = arrays->out;
    switch (step->kind) {
    case MIS_STEP_CHECK:
        suspect_outside(count, a, step->number, suspect);
        break;
    case MIS_STEP_LINEAR:
        inspect_linear(step, arrays, suspect);
        break;
    case MIS_STEP_QUOTIENT:
        suspect_outside(count, b, tiny, suspect);
        suspect_product(count, a, b, 1, out, suspect);
        break;
    case MIS_STEP_PRODUCT:
    case MIS_STEP_POWER:
        suspect_product(count, a, b, 1, out, suspect);
        break;
    case MIS_STEP_FUNCTION:
        suspect_outside(count, out, tiny, suspect);
        break;
    case MIS_STEP_LOG_SUM:
        for (size_t n = 0; n < count; n++) {
            const double loss = out[n] - (b[n] > a[n] ? b[n] : a[n]);
            suspect[n] = loss < log(MIS_VECTOR_CANCELLED) ? 1 : suspect[n];
        }
        break;
    default:
        break;
    }
}

/* What underflow may take from a result that should not be zero. */
static double underflow(double size)
{
    return size < tiny ? size : tiny;
}

static void bound_linear(const mis_step *step, const mis_step_arrays *arrays, double *restrict e)
{
    const double *a = arrays->in[0];
    const double *b = arrays->in[1];
    const double *ea = arrays->in_error[0];
    const double *eb = arrays->in_error[1];
    const double *out = arrays->out;
    const double p = fabs(step->scales[0]);
    const double q = fabs(step->scales[1]);
    const double ra = step->scale_rounding[0];
    const double rb = step->scale_rounding[1];
    for (size_t n = 0; n < arrays->count; n++) {
        e[n] = p * (ea[n] + ra * fabs(a[n])) + q * (eb[n] + rb * fabs(b[n])) + u * fabs(out[n]) +
               underflow(fabs(a[n]) + fabs(b[n]));
    }
}

/* A factor that is exactly zero leaves no error. */
static void bound_product(bool quotient, const mis_step_arrays *arrays, double *restrict e)
{
    const double *a = arrays->in[0];
    const double *b = arrays->in[1];
    const double *ea = arrays->in_error[0];
    const double *eb = arrays->in_error[1];
    const double *out = arrays->out;
    for (size_t n = 0; n < arrays->count && quotient; n++) {
        const double error = (ea[n] + fabs(out[n]) * eb[n]) / fabs(b[n]) + 2 * u * fabs(out[n]);
        e[n] = fabs(a[n]) + ea[n] == 0 ? 0 : error + tiny;
    }
    for (size_t n = 0; n < arrays->count && !quotient; n++) {
        const double left = fabs(a[n]) + ea[n];
        const double error = left * eb[n] + fabs(b[n]) * ea[n] + u * fabs(out[n]) + tiny;
        e[n] = ((left == 0) | (fabs(b[n]) + eb[n] == 0)) ? 0 : error;
    }
}

/* Where `a` is zero, the ratio is 0 if it is exactly so, and otherwise infinite. */
static double relative(double error, double a)
{
    const double ratio = error / fabs(a);
    return error == 0 ? 0 : ratio;
}

static void bound_function(mis_operation operation, const mis_step_arrays *arrays,
                           double *restrict e)
{
    const double *a = arrays->in[0];
    const double *ea = arrays->in_error[0];
    const double *out = arrays->out;
    for (size_t n = 0; n < arrays->count; n++) {
        const double slope =
            operation == MIS_OP_EXP || ea[n] == 0
                ? out[n]
                : mis_wide_to_double(mis_operation_derivative(operation, mis_wide_of(a[n])));
        e[n] = fabs(slope) * ea[n] + function_rounding * u * fabs(out[n]) + tiny;
    }
}

/* The error of each term counts by that term's share of the sum, which exceeds 1 if they cancel.
 * The share is the largest that the error allows, up to e times what a term can have. */
static void bound_log_sum(const mis_step_arrays *arrays, double *restrict e)
{
    const size_t count = arrays->count;
    const double *out = arrays->out;
    double shares[2][MIS_BATCH];
    for (size_t k = 0; k < 2; k++) {
        for (size_t n = 0; n < count; n++) {
            const double share = arrays->in[k][n] - out[n];
            const double raised =
                share + (arrays->in[k][n] > -INFINITY ? arrays->in_error[k][n] : 0);
            const double most = 1 + (share > 0 ? share : 0);
            shares[k][n] = raised > most ? most : raised;
        }
        mis_vector_exp(count, shares[k], shares[k]);
    }
    const double *ea = arrays->in_error[0];
    const double *eb = arrays->in_error[1];
    for (size_t n = 0; n < count; n++) {
        const double lesser = shares[0][n] < shares[1][n] ? shares[0][n] : shares[1][n];
        const double error = shares[0][n] * ea[n] + shares[1][n] * eb[n] +
                             u * (fabs(out[n]) + 3 * function_rounding * lesser) + tiny;
        const bool zeros = (arrays->in[0][n] == -INFINITY) & (arrays->in[1][n] == -INFINITY);
        e[n] = zeros ? ea[n] + eb[n] : error;
    }
}

/* A logarithm of -infinity is an exact zero if its error is 0. */
static void bound_in_logs(const mis_step *step, const mis_step_arrays *arrays, double *restrict e)
{
    const size_t count = arrays->count;
    const double *a = arrays->in[0];
    const double *b = arrays->in[1];
    const double *ea = arrays->in_error[0];
    const double *eb = arrays->in_error[1];
    const double *out = arrays->out;
    const double p = step->number;
    switch (step->kind) {
    case MIS_STEP_LOG_ABS:
        for (size_t n = 0; n < count; n++) {
            const double own = 2 * u * fabs(out[n]);
            e[n] = relative(ea[n], a[n]) + (a[n] == 0 ? 0 : own);
        }
        break;
    case MIS_STEP_LOG_PRODUCT:
        for (size_t n = 0; n < count; n++) {
            const bool zero =
                ((a[n] == -INFINITY) & (ea[n] == 0)) | ((p * b[n] == -INFINITY) & (eb[n] == 0));
            const double error = ea[n] + eb[n] + u * fabs(out[n]);
            e[n] = zero ? 0 : error;
        }
        break;
    case MIS_STEP_LOG_POWER:
        for (size_t n = 0; n < count; n++) {
            const double own = 2 * u * fabs(out[n]);
            e[n] = fabs(p) * ea[n] + (a[n] == -INFINITY ? 0 : own);
        }
        break;
    case MIS_STEP_LOG_SUM:
        bound_log_sum(arrays, e);
        break;
    default: /* softplus, whose slope is below 1, and below its value */
        for (size_t n = 0; n < count; n++) {
            e[n] = (out[n] < 1 ? out[n] : 1) * ea[n] + 2 * function_rounding * u * out[n] + tiny;
        }
    }
}

MIS_EACH_WIDTH void mis_step_bound(const mis_step *step, const mis_step_arrays *arrays)
{
    const size_t count = arrays->count;
    const double *a = arrays->in[0];
    const double *ea = arrays->in_error[0];
    const double *eb = arrays->in_error[1];
    const double *out = arrays->out;
    double *restrict e = arrays->out_error;
    switch (step->kind) {
    case MIS_STEP_CHECK:
        break;
    case MIS_STEP_ONES:
    case MIS_STEP_FILL:
    case MIS_STEP_SIGN:
    case MIS_STEP_SUM_SIGN:
        for (size_t n = 0; n < count; n++) {
            e[n] = step->scales[0];
        }
        break;
    case MIS_STEP_AXIS:
        for (size_t n = 0; n < count; n++) {
            e[n] = u * fabs(a[n]);
        }
        break;
    case MIS_STEP_LINEAR:
        bound_linear(step, arrays, e);
        break;
    case MIS_STEP_PRODUCT:
    case MIS_STEP_QUOTIENT:
        bound_product(step->kind == MIS_STEP_QUOTIENT, arrays, e);
        break;
    case MIS_STEP_POWER:
        for (size_t n = 0; n < count; n++) {
            const double share = step->number * (relative(ea[n], a[n]) + u) + u;
            e[n] = fabs(a[n]) < ea[n] ? pow(2 * ea[n], step->number) + tiny
                                      : share * fabs(out[n]) + underflow(fabs(a[n]));
        }
        break;
    case MIS_STEP_MAX: /* only the larger counts, unless they are within their errors */
        for (size_t n = 0; n < count; n++) {
            const double gap = a[n] - arrays->in[1][n];
            const double both = ea[n] + eb[n];
            e[n] = gap > both ? ea[n] : -gap > both ? eb[n] : both;
        }
        break;
    case MIS_STEP_ABS:
    case MIS_STEP_COMPARE:
        for (size_t n = 0; n < count; n++) {
            e[n] = step->kind == MIS_STEP_ABS ? ea[n] : fabs(a[n]) >= ea[n] ? 0 : 1;
        }
        break;
    case MIS_STEP_FLOOR: /* an argument that is whole is taken to be so exactly */
        for (size_t n = 0; n < count; n++) {
            e[n] = a[n] == out[n] ? 0 : floor(a[n] + ea[n]) - floor(a[n] - ea[n]);
        }
        break;
    case MIS_STEP_FUNCTION:
        bound_function(step->operation, arrays, e);
        break;
    default:
        bound_in_logs(step, arrays, e);
    }
}
