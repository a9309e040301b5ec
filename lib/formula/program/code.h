/* A program as steps over arrays of doubles. A value of ordinary size is one array. A product, sum
 * or power of exponentials is two: its logarithm and its sign. */
#ifndef MIS_FORMULA_PROGRAM_CODE_H
#define MIS_FORMULA_PROGRAM_CODE_H

#include "formula/algebra/row_sum.h"

#include <float.h>

#define MIS_UNIT_ROUNDOFF (DBL_EPSILON / 2)

/* Doubles are trusted between these sizes, and until a difference has lost three digits. */
#define MIS_VECTOR_TINY      1e-290
#define MIS_VECTOR_HUGE      1e290
#define MIS_VECTOR_CANCELLED 1e-3

/* a, b, c and d are the operands, and p is the step's number. */
typedef enum {
    MIS_STEP_ONES,   /* 1; always the first step */
    MIS_STEP_AXIS,   /* a coordinate; it is its own operand */
    MIS_STEP_CHECK,  /* no value: `a` is suspect if it is smaller than p, or huge */
    MIS_STEP_FILL,   /* p, with the error scales[0] */
    MIS_STEP_LINEAR, /* scales[0] a + scales[1] b, which is suspect below p times the second term */
    MIS_STEP_PRODUCT,  /* a b */
    MIS_STEP_QUOTIENT, /* a / b */
    MIS_STEP_POWER,    /* a^p, for p a half, or small and whole */
    MIS_STEP_MAX,
    MIS_STEP_ABS,
    MIS_STEP_COMPARE, /* 1 above 0, and p at 0 */
    MIS_STEP_FLOOR,
    MIS_STEP_ROW_SUM,     /* of `rows` at `arguments` */
    MIS_STEP_FUNCTION,    /* a smooth operation, through its descriptor */
    MIS_STEP_LOG_ABS,     /* log |a| */
    MIS_STEP_SIGN,        /* -1 or 1 */
    MIS_STEP_LOG_PRODUCT, /* a + p b, where -infinity wins */
    MIS_STEP_LOG_POWER,   /* p a, or NaN where the sign b is negative and exp(a) is not zero */
    MIS_STEP_LOG_SUM,     /* log |exp(a) + c exp(b)|, for a sign c */
    MIS_STEP_SUM_SIGN,    /* the sign of c exp(a) + d exp(b) */
    MIS_STEP_SOFTPLUS     /* log(1 + exp(a)) */
} mis_step_kind;

typedef struct {
    mis_step_kind kind;
    mis_operation operation;
    uint32_t axis;
    uint32_t operands[4]; /* earlier steps; 0 for those that it does not have */
    uint32_t slot;        /* the array that takes the result, which no operand shares */
    bool inspected;       /* in the body of a sum over rows, whether it can spoil a value */
    double number;
    double scales[2];
    double scale_rounding[2]; /* the relative error of each scaled term */
    const mis_row_sum *rows;
    const uint32_t *arguments; /* earlier steps */
} mis_step;

typedef struct {
    bool logarithmic;
    uint32_t value;
    uint32_t sign; /* if it is logarithmic */
} mis_code_output;

struct mis_vector_code {
    size_t count;
    const mis_step *steps;
    size_t slots;
    const mis_code_output *outputs;
};

/* code.c: null without memory. With `plain_outputs`, no output is logarithmic. */
const mis_vector_code *mis_vector_code_make(mis_arena *arena, const mis_program *program,
                                            bool plain_outputs);

/* A step's operands and result at `count` points, with their absolute errors. */
typedef struct {
    size_t count;
    const double *in[4];
    const double *in_error[2];
    double *out;
    double *out_error;
} mis_step_arrays;

/* step.c */
void mis_step_compute(const mis_step *step, const mis_step_arrays *arrays);

/* step_error.c, once the result is computed. The first sets `suspect` to 1 where the step
 * overflowed, underflowed or cancelled: in doubles, so that its loops have one vector width. */
void mis_step_inspect(const mis_step *step, const mis_step_arrays *arrays, double *suspect);
void mis_step_bound(const mis_step *step, const mis_step_arrays *arrays);

/* The arguments of a sum over rows at one point, with their absolute errors. */
typedef struct {
    double values[MIS_ROW_AXES];
    double errors[MIS_ROW_AXES];
} mis_row_arguments;

/* rows.c: the body and its error in up to MIS_BATCH rows from `first`, whose number it gives. */
size_t mis_rowwise_evaluate(const mis_row_sum *rows, const mis_row_arguments *arguments,
                            size_t first, double *values, double *errors);

/* The whole sum, with a bound on its error. */
double mis_rowwise_evaluate_sum(const mis_row_sum *rows, const mis_row_arguments *arguments,
                                double *error);

/* The same in half the time, with only the size of its rounding as the error, if no step is
 * suspect. */
double mis_rowwise_estimate_sum(const mis_row_sum *rows, const mis_row_arguments *arguments,
                                double *error);

#endif
