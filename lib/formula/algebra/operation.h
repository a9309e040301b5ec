/* The few operations that every formula is written out in, and one descriptor for each. Square
 * roots, tan, min, log1p, tgamma, comparisons and families are all made of these.
 *
 * Evaluators know the arithmetic, abs, max, floor, the comparisons and sums over rows by name, and
 * exp and log where they rearrange. Any other operation is a smooth function of one argument, known
 * by its descriptor. */
#ifndef MIS_FORMULA_ALGEBRA_OPERATION_H
#define MIS_FORMULA_ALGEBRA_OPERATION_H

#include "formula/algebra/span.h"

/* These numbers go into the keys of random streams, so a new operation comes last. */
typedef enum {
    MIS_OP_CONSTANT,
    MIS_OP_VARIABLE,
    MIS_OP_ADD,
    MIS_OP_MULTIPLY,
    MIS_OP_DIVIDE,
    MIS_OP_POWER, /* to a constant exponent */
    MIS_OP_MAX,
    MIS_OP_NEGATE,
    MIS_OP_ABS,
    MIS_OP_EXP,
    MIS_OP_LOG,
    MIS_OP_SIN,
    MIS_OP_COS,
    MIS_OP_TANH,
    MIS_OP_ERF,
    MIS_OP_ERFC,
    MIS_OP_LGAMMA,
    MIS_OP_POSITIVE,     /* 1 where the argument is above 0, and otherwise 0 */
    MIS_OP_NOT_NEGATIVE, /* 1 at 0 too */
    MIS_OP_ATAN,
    MIS_OP_ASINH,
    MIS_OP_SOFTPLUS,  /* log(1 + exp(a)) */
    MIS_OP_FLOOR,     /* of a. Its b is sin(pi a), whose zeros are its jumps */
    MIS_OP_ARGUMENTS, /* no value: an argument a of a sum over rows, and null or the next link b */
    MIS_OP_ROW_SUM    /* of the arguments that start at a: see row_sum.h */
} mis_operation;

typedef struct mis_builder mis_builder;
typedef struct mis_expression mis_expression;
typedef struct mis_series mis_series;
typedef struct mis_split mis_split;

typedef enum {
    MIS_ZEROS_UNKNOWN = 0, /* they must be searched for */
    MIS_ZEROS_NONE,
    MIS_ZEROS_OF_ARGUMENT /* it is zero just where its first argument is */
} mis_zeros;

/* A missing entry means "unknown". Call the entries through the functions below, which then give
 * the answer that claims nothing. An operation of one argument ignores b. */
typedef struct {
    const char *name;
    size_t arity;
    mis_wide (*value)(mis_wide a, mis_wide b);

    /* False unless the result is a fraction. `result` starts as 0. */
    bool (*exact)(mpq_ptr result, mpq_srcptr a, mpq_srcptr b);

    /* Of the values on spans that are not empty. */
    mis_span (*enclose)(const mis_span *a, const mis_span *b);

    /* Given |a| <= C (1 + |x|)^j, and likewise b with k, such an order for the result. For a power,
     * k is the exponent. */
    double (*growth)(double j, double k);
    mis_zeros zeros;

    /* The rest is for smooth functions of one argument, which formulas call by their signature. */
    const char *signature;
    bool periodic;
    mis_wide (*derivative)(mis_wide a);
    mis_span (*enclose_derivative)(const mis_span *a);

    /* How far an argument in [lower, upper] may vary while the function keeps to a few waves or one
     * step, which a Gauss rule can follow. Without it, no variation counts as smooth. */
    double (*smooth_width)(double lower, double upper);
    bool log_concave; /* it is positive, and its logarithm is concave */

    /* Over an array, to about an ulp. Without it, `value` is called for each element. */
    void (*kernel)(size_t count, const double *a, double *result);

    /* Next to an anchor. Without it, the derivative is integrated over a small change. */
    mis_split (*split)(const mis_split *a);

    /* Replaces an asymptotic series by that of the function of it. */
    void (*series)(mis_series *a);

    /* An expression that is zero wherever the function of `a` is not analytic; null for nowhere. */
    const mis_expression *(*singularities)(mis_builder *builder, const mis_expression *a);
} mis_operation_descriptor;

/* The registry. Every number below the count is an operation. */
size_t mis_operation_count(void);
const mis_operation_descriptor *mis_operation_describe(mis_operation operation);

static inline bool mis_operation_compares(mis_operation operation)
{
    return operation == MIS_OP_POSITIVE || operation == MIS_OP_NOT_NEGATIVE;
}

/* Whether it is a smooth function of one argument. */
bool mis_operation_is_smooth(mis_operation operation);

mis_wide mis_operation_apply(mis_operation operation, mis_wide a, mis_wide b);

static inline mis_wide mis_operation_at(mis_operation operation, mis_wide a)
{
    return mis_operation_apply(operation, a, a);
}

/* A zero factor wins over an undefined one. A power takes b's lower end. */
mis_span mis_span_apply(mis_operation operation, const mis_span *a, const mis_span *b);

/* The span between the values at the ends of `a`, which encloses a monotone operation. */
mis_span mis_span_monotone(mis_operation operation, const mis_span *a, mis_wide b);

/* The same for one that is undefined below zero. */
mis_span mis_span_on_half_line(mis_operation operation, const mis_span *a, mis_wide b);

/* Of a smooth function: NaN, and the whole line, where it is unknown. */
mis_wide mis_operation_derivative(mis_operation operation, mis_wide a);
mis_span mis_operation_enclose_derivative(mis_operation operation, const mis_span *a);

/* Infinite where it is unknown. */
double mis_operation_growth(mis_operation operation, double j, double k);

#endif
