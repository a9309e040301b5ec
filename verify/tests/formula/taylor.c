/* A Taylor model holds its function's values, in its range and in its slope form. The formulas and
 * the boxes are random, and the values are computed beside them in long doubles. */
#include "base/random.h"
#include "formula/taylor/model.h"
#include "support/suite.h"

enum {
    AXES = 3,
    NODES = 14,
    POINTS = 12,
    FORMULAS = 30000
};

/* A function on the box: its model, and its values at the points with a bound on their rounding. */
typedef struct {
    mis_model model;
    long double values[POINTS];
    long double errors[POINTS];
} function;

typedef struct {
    mis_random random;
    mis_model_box box;
    double offsets[POINTS][AXES];
    function nodes[NODES];
} trial;

static double between(trial *work, double lower, double upper)
{
    return lower + (upper - lower) * mis_random_uniform(&work->random);
}

/* Linear or logarithmic, and expanded about its middle or an end. The first points are corners. */
static void make_axis(trial *work, size_t axis)
{
    const int8_t sign = (int8_t)((int32_t)mis_random_below(&work->random, 4) % 3 - 1);
    const double width = pow(10, between(work, -3, 2));
    const double origin = between(work, -1, 1) * pow(10, between(work, -1, 1.5));
    const double lower = -width * (double)mis_random_below(&work->random, 3) / 2;
    function *own = &work->nodes[axis];
    work->box.offsets[axis] = (mis_interval){lower, lower + width};
    mis_model_parameter(&work->box, axis, origin, sign, &own->model);
    for (size_t n = 0; n < POINTS; n++) {
        const double share =
            n < 4 ? (double)mis_random_below(&work->random, 2) : between(work, 0, 1);
        work->offsets[n][axis] = lower + width * share;
        const long double t = (long double)origin + work->offsets[n][axis];
        own->values[n] = sign != 0 ? sign * expl(t) : t;
        own->errors[n] =
            1e-15L * (sign != 0 ? fabsl(own->values[n]) * (1 + fabsl(t)) : fabs(origin) + width);
    }
}

static void make_constant(double value, function *result)
{
    mis_model_constant(mis_wide_of(value), &result->model);
    for (size_t n = 0; n < POINTS; n++) {
        result->values[n] = value;
        result->errors[n] = 0;
    }
}

static long double compute(mis_operation operation, long double a, long double b)
{
    switch (operation) {
    case MIS_OP_ADD:
        return a + b;
    case MIS_OP_MULTIPLY:
        return a * b;
    case MIS_OP_DIVIDE:
        return a / b;
    case MIS_OP_POWER:
        return powl(a, b);
    case MIS_OP_MAX:
        return isnan(a + b) ? NAN : fmaxl(a, b);
    case MIS_OP_NEGATE:
        return -a;
    case MIS_OP_ABS:
        return fabsl(a);
    case MIS_OP_EXP:
        return expl(a);
    case MIS_OP_LOG:
        return logl(a);
    case MIS_OP_POSITIVE:
        return isnan(a) ? a : (long double)(a > 0);
    case MIS_OP_SIN:
        return sinl(a);
    case MIS_OP_COS:
        return cosl(a);
    case MIS_OP_TANH:
        return tanhl(a);
    case MIS_OP_ERFC:
        return erfcl(a);
    case MIS_OP_ERF:
        return erfl(a);
    default:
        return a > 0 ? lgammal(a) : NAN;
    }
}

/* A value that rounding or the range of a long double has spoilt is NaN, and is not checked. */
static void apply(const trial *work, mis_operation operation, const function *a, const function *b,
                  function *result)
{
    mis_model_apply(&work->box, operation, &a->model, &b->model, &result->model);
    for (size_t n = 0; n < POINTS; n++) {
        const long double value = compute(operation, a->values[n], b->values[n]);
        long double error = 1e-15L * fabsl(value) * (1 + fabsl(logl(fabsl(value) + 1e-4000L)));
        for (size_t k = 0; k < 4; k++) {
            error += fabsl(compute(operation, a->values[n] + (k & 1 ? 1 : -1) * a->errors[n],
                                   b->values[n] + (k & 2 ? 1 : -1) * b->errors[n]) -
                           value);
        }
        const bool sound = (fabsl(value) > 1e-4000L || operation == MIS_OP_POSITIVE) &&
                           fabsl(value) < 1e4000L && error <= 1e-6L * fabsl(value);
        result->values[n] = sound ? value : NAN;
        result->errors[n] = error;
    }
}

static bool holds(const trial *work, const function *f, size_t n)
{
    const mis_model *model = &f->model;
    const long double value = f->values[n];
    if (model->undefined || (model->logarithmic && model->sign * value < 0)) {
        return false;
    }
    mis_interval form = model->centre;
    for (size_t i = 0; i < AXES; i++) {
        form = mis_interval_add(form, mis_interval_scale(model->slope[i], work->offsets[n][i]));
    }
    const long double h = model->logarithmic ? logl(fabsl(value)) : value;
    const long double error = model->logarithmic ? f->errors[n] / fabsl(value) : f->errors[n];
    const long double margin = value == 0 ? 0 : 4 * error + 1e-9L * fabsl(h) + 1e-290L;
    const long double lost = 1e-14L * fmin(mis_interval_magnitude(model->centre), 1e300);
    return h + margin >= model->range.lower && h - margin <= model->range.upper &&
           h + margin + lost >= form.lower && h - margin - lost <= form.upper;
}

START_TEST(a_model_holds_its_values)
{
    static const mis_operation operations[] = {
        MIS_OP_ADD,   MIS_OP_ADD,   MIS_OP_ADD, MIS_OP_MULTIPLY, MIS_OP_MULTIPLY, MIS_OP_DIVIDE,
        MIS_OP_POWER, MIS_OP_POWER, MIS_OP_MAX, MIS_OP_NEGATE,   MIS_OP_NEGATE,   MIS_OP_ABS,
        MIS_OP_EXP,   MIS_OP_EXP,   MIS_OP_LOG, MIS_OP_POSITIVE, MIS_OP_SIN,      MIS_OP_COS,
        MIS_OP_TANH,  MIS_OP_ERFC,  MIS_OP_ERF, MIS_OP_LGAMMA};
    static const double powers[] = {2, 2, 3, 7, 30, 0.5, -0.5, -1, -2, 1.5};
    size_t checked = 0;
    for (uint64_t number = 0; number < FORMULAS; number++) {
        trial work = {.box = {.count = AXES}};
        mis_random_init(&work.random, 1, 0, "Taylor models", number);
        for (size_t axis = 0; axis < AXES; axis++) {
            make_axis(&work, axis);
        }
        make_constant(between(&work, -3, 3), &work.nodes[AXES]);
        for (size_t k = AXES + 1; k < NODES; k++) {
            const mis_operation operation =
                operations[mis_random_below(&work.random, MIS_COUNT(operations))];
            const function *a = &work.nodes[mis_random_below(&work.random, k)];
            function b = mis_operation_describe(operation)->arity == 1
                             ? *a
                             : work.nodes[mis_random_below(&work.random, k)];
            if (operation == MIS_OP_POWER) {
                make_constant(powers[mis_random_below(&work.random, MIS_COUNT(powers))], &b);
            }
            apply(&work, operation, a, &b, &work.nodes[k]);
            for (size_t n = 0; n < POINTS; n++) {
                if (!isnan(work.nodes[k].values[n]) && !holds(&work, &work.nodes[k], n)) {
                    ck_abort_msg("formula %zu, node %zu (%s), point %zu: %Lg is not held",
                                 (size_t)number, k, mis_operation_describe(operation)->name, n,
                                 work.nodes[k].values[n]);
                }
                checked += !isnan(work.nodes[k].values[n]);
            }
        }
    }
    ck_assert_uint_gt(checked, (size_t)FORMULAS * POINTS * (NODES - AXES - 1) / 2);
}
END_TEST

/* Logarithms of 1e13 are rounded by 0.002, so they cannot tell which of two such terms is larger.
 */
START_TEST(rounding_decides_no_sign)
{
    const mis_model_box box = {.count = 2};
    mis_model terms[2];
    mis_model sum;
    mis_model_parameter(&box, 0, 1e13 + 0.004 * (_i == 0 ? 1 : 1000), 1, &terms[0]);
    mis_model_parameter(&box, 1, 1e13, -1, &terms[1]);
    mis_model_add(&box, &terms[0], &terms[1], &sum);
    ck_assert_int_eq(mis_model_sign(&sum), _i);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, a_model_holds_its_values);
    tcase_add_loop_test(tests, rounding_decides_no_sign, 0, 2);
}
