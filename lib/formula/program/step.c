/* The value of each kind of step. The loops are written so that the compiler makes vectors of them.
 */
#include "base/vector.h"
#include "base/width.h"
#include "formula/program/code.h"

#include <string.h>

static void fill(size_t count, double value, double *out)
{
    for (size_t n = 0; n < count; n++) {
        out[n] = value;
    }
}

static void linear(const mis_step *step, size_t count, const double *a, const double *b,
                   double *restrict out)
{
    const double p = step->scales[0];
    const double q = step->scales[1];
    if (q == 0) {
        for (size_t n = 0; n < count; n++) {
            out[n] = p * a[n];
        }
        return;
    }
    for (size_t n = 0; n < count; n++) {
        out[n] = p * a[n] + q * b[n];
    }
}

/* A zero factor wins over an infinite or undefined one. */
static void multiply(size_t count, const double *a, const double *b, double *out)
{
    for (size_t n = 0; n < count; n++) {
        const double product = a[n] * b[n];
        out[n] = ((a[n] == 0) | (b[n] == 0)) ? 0 : product;
    }
}

static void raise_to(size_t count, const double *a, double power, double *restrict out)
{
    if (power == 0.5) {
        for (size_t n = 0; n < count; n++) {
            out[n] = sqrt(a[n] < 0 ? NAN : a[n]);
        }
        return;
    }
    memcpy(out, a, count * sizeof *out);
    for (int32_t k = 1; k < (int32_t)power; k++) {
        for (size_t n = 0; n < count; n++) {
            out[n] *= a[n];
        }
    }
}

static void apply(mis_operation operation, size_t count, const double *a, double *out)
{
    const mis_operation_descriptor *described = mis_operation_describe(operation);
    if (described->kernel != NULL) {
        described->kernel(count, a, out);
        return;
    }
    for (size_t n = 0; n < count; n++) {
        out[n] = mis_wide_to_double(mis_operation_at(operation, mis_wide_of(a[n])));
    }
}

/* With a >= b, log |exp(a) + c exp(b)| = a + log1p(c exp(b - a)). */
static void log_sum(size_t count, const double *a, const double *b, const double *c,
                    double *restrict out)
{
    for (size_t n = 0; n < count; n++) {
        const double gap = -fabs(b[n] - a[n]);
        out[n] = b[n] == a[n] ? 0 : gap;
    }
    mis_vector_exp(count, out, out);
    for (size_t n = 0; n < count; n++) {
        out[n] *= c[n];
    }
    mis_vector_log1p(count, out, out);
    for (size_t n = 0; n < count; n++) {
        out[n] += b[n] > a[n] ? b[n] : a[n];
    }
}

static void softplus(size_t count, const double *a, double *restrict out)
{
    for (size_t n = 0; n < count; n++) {
        out[n] = -fabs(a[n]);
    }
    mis_vector_exp(count, out, out);
    mis_vector_log1p(count, out, out);
    for (size_t n = 0; n < count; n++) {
        out[n] += a[n] > 0 ? a[n] : 0;
    }
}

static void compute_in_logs(const mis_step *step, const mis_step_arrays *arrays)
{
    const size_t count = arrays->count;
    const double *a = arrays->in[0];
    const double *b = arrays->in[1];
    double *restrict out = arrays->out;
    const double p = step->number;
    switch (step->kind) {
    case MIS_STEP_LOG_ABS:
        for (size_t n = 0; n < count; n++) {
            out[n] = fabs(a[n]);
        }
        mis_vector_log(count, out, out);
        break;
    case MIS_STEP_SIGN:
        for (size_t n = 0; n < count; n++) {
            out[n] = a[n] < 0 ? -1 : 1;
        }
        break;
    case MIS_STEP_LOG_PRODUCT:
        for (size_t n = 0; n < count; n++) {
            const double factor = p * b[n];
            const double product = a[n] + factor;
            out[n] = ((a[n] == -INFINITY) | (factor == -INFINITY)) ? -INFINITY : product;
        }
        break;
    case MIS_STEP_LOG_POWER:
        for (size_t n = 0; n < count; n++) {
            out[n] = a[n] * (((b[n] < 0) & (a[n] != -INFINITY)) ? NAN : p);
        }
        break;
    case MIS_STEP_LOG_SUM:
        log_sum(count, a, b, arrays->in[2], out);
        break;
    case MIS_STEP_SUM_SIGN:
        for (size_t n = 0; n < count; n++) {
            out[n] = arrays->in[b[n] > a[n] ? 3 : 2][n];
        }
        break;
    case MIS_STEP_SOFTPLUS:
        softplus(count, a, out);
        break;
    default:
        break;
    }
}

MIS_EACH_WIDTH void mis_step_compute(const mis_step *step, const mis_step_arrays *arrays)
{
    const size_t count = arrays->count;
    const double *a = arrays->in[0];
    const double *b = arrays->in[1];
    double *restrict out = arrays->out;
    const double p = step->number;
    switch (step->kind) {
    case MIS_STEP_ONES:
    case MIS_STEP_FILL:
        fill(count, step->kind == MIS_STEP_ONES ? 1 : p, out);
        break;
    case MIS_STEP_LINEAR:
        linear(step, count, a, b, out);
        break;
    case MIS_STEP_PRODUCT:
        multiply(count, a, b, out);
        break;
    case MIS_STEP_QUOTIENT:
        for (size_t n = 0; n < count; n++) {
            const double inverse = 1 / b[n];
            const double product = a[n] * inverse;
            out[n] = ((a[n] == 0) | (inverse == 0)) ? 0 : product;
        }
        break;
    case MIS_STEP_POWER:
        raise_to(count, a, p, out);
        break;
    case MIS_STEP_MAX:
        for (size_t n = 0; n < count; n++) {
            out[n] = ((b[n] > a[n]) | isnan(b[n])) ? b[n] : a[n];
        }
        break;
    case MIS_STEP_ABS:
        for (size_t n = 0; n < count; n++) {
            out[n] = fabs(a[n]);
        }
        break;
    case MIS_STEP_COMPARE:
        for (size_t n = 0; n < count; n++) {
            const double at_zero = a[n] == 0 ? p : NAN;
            out[n] = a[n] > 0 ? 1 : a[n] < 0 ? 0 : at_zero;
        }
        break;
    case MIS_STEP_FLOOR:
        for (size_t n = 0; n < count; n++) {
            out[n] = floor(a[n]);
        }
        break;
    case MIS_STEP_FUNCTION:
        apply(step->operation, count, a, out);
        break;
    default:
        compute_in_logs(step, arrays);
    }
}
