#include "problem/weighting.h"

#include "formula/bind/bind.h"

#include <string.h>

enum {
    Q,
    N,
    TOP,
    VARIABLE_COUNT
};

enum {
    MOST_EXACT_EXPONENT = 64
};

/* Logarithms this close are a tie, so that rounding cannot decide n q >= top. */
static const double TIE = 1e-12;

/* NaN unless scaling q and top by s scales the node by a power of s. */
static double degree_of(const mis_expression *node)
{
    if (node->a == NULL) {
        return node->operation == MIS_OP_VARIABLE && node->first_axis != N ? 1 : 0;
    }
    const double a = degree_of(node->a);
    const double b = node->b != NULL ? degree_of(node->b) : a;
    switch (node->operation) {
    case MIS_OP_MULTIPLY:
        return a + b;
    case MIS_OP_DIVIDE:
        return a - b;
    case MIS_OP_POWER:
        return a * mis_expression_power(node);
    case MIS_OP_ADD:
    case MIS_OP_MAX:
    case MIS_OP_NEGATE:
    case MIS_OP_ABS:
        return a == b ? a : NAN;
    default:
        return a == 0 || (mis_operation_compares(node->operation) && !isnan(a)) ? 0 : NAN;
    }
}

static bool is_power(const mis_expression *node)
{
    if (node->operation == MIS_OP_POWER) {
        return mis_expression_power(node) > 0 && is_power(node->a);
    }
    return node->operation == MIS_OP_MULTIPLY && node->a->operation == MIS_OP_VARIABLE &&
           node->b->operation == MIS_OP_VARIABLE && node->first_axis == Q && node->end_axis == TOP;
}

mis_status mis_weighting_bind(mis_arena *arena, const char *formula, double power_exponent,
                              mis_weighting *weighting, mis_error *error)
{
    static const char *const names[VARIABLE_COUNT] = {"q", "n", "top"};
    const mis_parameter exponent = {"power_exponent", {power_exponent, NULL}};
    const mis_scope scope = {.parameters = &exponent, .parameter_count = 1};
    const mis_formula *parsed = NULL;
    MIS_TRY(mis_formula_parse(arena, formula, (mis_origin){.file = "weighting"}, &parsed, error));
    mis_quantities found = {0};
    mis_binder binder = mis_binder_open(arena, parsed, &scope, error);
    binder.quantities = &found;
    const mis_expression *root = NULL;
    MIS_TRY(mis_bind(&binder, parsed->root, &root));

    const mis_expression *variables[VARIABLE_COUNT];
    for (size_t k = 0; k < found.count; k++) {
        size_t v = 0;
        while (v < VARIABLE_COUNT && strcmp(found.names[k].name, names[v]) != 0) {
            v++;
        }
        if (v == VARIABLE_COUNT || found.names[k].kind != MIS_QUANTITY_PLAIN) {
            return MIS_FAIL(error, MIS_INVALID,
                            "a weighting is a formula in q, n and top, not %.60s",
                            found.names[k].name);
        }
        variables[k] = mis_build_variable(&binder.builder, v);
    }
    root = mis_build_substitute(&binder.builder, root, variables);
    MIS_TRY(mis_binder_check(&binder, parsed->root));
    *weighting =
        (mis_weighting){root, degree_of(root), mis_expression_uses(root, TOP), is_power(root)};
    if (isnan(weighting->degree)) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "the weighting %.200s is not homogeneous in q and top", formula);
    }
    return MIS_OK;
}

/* log W where n q is `ratio`, in units of top. */
static double log_weight_at(const mis_weighting *weighting, size_t samples, double ratio)
{
    const double n = (double)samples;
    const double q = ratio / n;
    const double values[VARIABLE_COUNT] = {q, n, ratio == 1 ? n * q : 1};
    const mis_wide weight = mis_expression_value(weighting->expression, values);
    return weight.mantissa >= 0 ? mis_wide_log(weight) : NAN;
}

/* Without top, a homogeneous W is (n q)^degree times its value at n q = 1. */
void mis_weighting_evaluate(const mis_weighting *weighting, size_t samples, size_t count,
                            const double *log_nq, const double *log_top, double *log_weight)
{
    const double degree = weighting->degree;
    if (!weighting->uses_top) {
        const double log_factor = weighting->power ? 0 : log_weight_at(weighting, samples, 1);
        for (size_t k = 0; k < count; k++) {
            log_weight[k] = (degree != 0 ? degree * log_nq[k] : 0) + log_factor;
        }
        return;
    }
    for (size_t k = 0; k < count; k++) {
        const double gap = log_nq[k] - log_top[k];
        log_weight[k] =
            degree * log_top[k] + log_weight_at(weighting, samples, gap > -TIE ? 1 : exp(gap));
    }
}

bool mis_weighting_fraction(const mis_weighting *weighting, size_t samples, mpq_srcptr q,
                            mpq_srcptr top, mpq_ptr weight)
{
    const double degree = weighting->degree;
    if (weighting->power && degree == floor(degree) && degree <= MOST_EXACT_EXPONENT) {
        mpq_set_ui(weight, samples, 1);
        mpq_mul(weight, weight, q);
        mpz_pow_ui(mpq_numref(weight), mpq_numref(weight), (uint32_t)degree);
        mpz_pow_ui(mpq_denref(weight), mpq_denref(weight), (uint32_t)degree);
        return true;
    }
    mis_arena arena = {0};
    mis_builder builder = {.arena = &arena};
    const mis_expression *const values[VARIABLE_COUNT] = {
        mis_build_constant(&builder, mis_literal_from_fraction(q)),
        mis_build_integer(&builder, (long)samples),
        mis_build_constant(&builder, mis_literal_from_fraction(top))};
    mpq_srcptr value =
        mis_build_substitute(&builder, weighting->expression, values)->constant.exact;
    const bool found = value != NULL && mpq_sgn(value) >= 0;
    if (found) {
        mpq_set(weight, value);
    }
    mis_arena_clear(&arena);
    return found;
}
