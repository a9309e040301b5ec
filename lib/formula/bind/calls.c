/* The functions of the language, each written out in the elementary operations. */
#include "base/hash.h"
#include "base/suggest.h"
#include "formula/algebra/functions.h"
#include "formula/bind/bind.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A function has an operation, or `compose`, or `bind`. */
typedef struct {
    const char *name;
    const char *signature;
    size_t least;
    size_t most;
    mis_operation operation;
    mis_build_function *compose;
    mis_status (*bind)(mis_binder *binder, const mis_syntax *node, const mis_expression **result);
} function;

static bool has_spaced_comma(const mis_syntax *node)
{
    bool found = false;
    for (size_t k = 0; k + 1 < node->count; k++) {
        found = found || strncmp(node->items[k]->source->clean + node->items[k]->end, ", ", 2) == 0;
    }
    return found;
}

/* min(a, b) = -max(-a, -b). */
static mis_status bind_extreme(mis_binder *binder, const mis_syntax *node,
                               const mis_expression **result)
{
    mis_builder *builder = &binder->builder;
    const bool least = mis_syntax_calls(node, "min");
    if (mis_decimal_comma(node) > 0 && has_spaced_comma(node) && node->count > 2) {
        return mis_bind_arity(binder, node, "a space after each comma that parts arguments", 2, 2);
    }
    const mis_expression **items = MIS_NEW(builder->arena, const mis_expression *, node->count);
    if (items == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    for (size_t k = 0; k < node->count; k++) {
        MIS_TRY(mis_bind(binder, node->items[k], &items[k]));
        items[k] = least ? mis_build_unary(builder, MIS_OP_NEGATE, items[k]) : items[k];
    }
    *result = mis_build_chain(builder, MIS_OP_MAX, node->count, items);
    *result = least ? mis_build_unary(builder, MIS_OP_NEGATE, *result) : *result;
    return MIS_OK;
}

static mis_status bind_between(mis_binder *binder, const mis_syntax *node,
                               const mis_expression **result)
{
    const mis_expression *x = NULL;
    const mis_expression *lower = NULL;
    const mis_expression *upper = NULL;
    if (node->count == 2) {
        MIS_TRY(mis_bind_axes(binder, node, 1, true));
        x = mis_build_variable(&binder->builder, binder->axes->first);
    } else if (node->items[0]->kind == MIS_SYNTAX_NUMBER ||
               (binder->axes != NULL && binder->rows == NULL && !mis_bind_varies(node->items[0]))) {
        return mis_bind_arity(binder, node, "between(a, b), or between(x2, a, b)", 2, 2);
    } else {
        MIS_TRY(mis_bind(binder, node->items[0], &x));
    }
    MIS_TRY(mis_bind(binder, node->items[node->count - 2], &lower));
    MIS_TRY(mis_bind(binder, node->items[node->count - 1], &upper));
    if (mis_expression_is_constant(lower) && mis_expression_is_constant(upper) &&
        mis_wide_less(upper->constant.value, lower->constant.value)) {
        return MIS_REJECT(binder, node, "the lower end comes first",
                          "between: the ends %g and %g are in the wrong order",
                          mis_wide_to_double(lower->constant.value),
                          mis_wide_to_double(upper->constant.value));
    }
    *result = mis_build_between(&binder->builder, x, lower, upper);
    return MIS_OK;
}

static mis_status bind_rand(mis_binder *binder, const mis_syntax *node,
                            const mis_expression **result)
{
    if (binder->quantities != NULL) {
        return MIS_REJECT(binder, node, "draw it in a parameter", "a claim cannot use rand");
    }
    mis_literal ends[2];
    MIS_TRY(mis_bind_constant(binder, node->items[0], &ends[0]));
    MIS_TRY(mis_bind_constant(binder, node->items[1], &ends[1]));
    const double lower = mis_wide_to_double(ends[0].value);
    const double upper = mis_wide_to_double(ends[1].value);
    if (!(lower <= upper) || !isfinite(upper - lower)) {
        return MIS_REJECT(binder, node, NULL,
                          "rand(a, b) needs finite ends with a <= b, but has %g and %g", lower,
                          upper);
    }
    mis_random random;
    mis_random_init(&random, binder->scope->rand_key, mis_hash_integer(binder->copy, node->site),
                    "rand", binder->scope->index);
    *result =
        mis_build_rounded(&binder->builder, lower + (upper - lower) * mis_random_uniform(&random));
    return MIS_OK;
}

static mis_status bind_near(mis_binder *binder, const mis_syntax *node,
                            const mis_expression **result)
{
    (void)result;
    return MIS_REJECT(binder, node, NULL, "near(a, b, rel) can stand only as a whole claim");
}

static mis_status bind_atan2(mis_binder *binder, const mis_syntax *node,
                             const mis_expression **result)
{
    const mis_expression *y = NULL;
    const mis_expression *x = NULL;
    MIS_TRY(mis_bind(binder, node->items[0], &y));
    MIS_TRY(mis_bind(binder, node->items[1], &x));
    *result = mis_build_atan2(&binder->builder, y, x);
    return MIS_OK;
}

/* Exponentials are kept as their logarithms, so none of them overflows. */
static mis_status bind_log_sum_exp(mis_binder *binder, const mis_syntax *node,
                                   const mis_expression **result)
{
    mis_builder *builder = &binder->builder;
    const mis_expression **terms = MIS_NEW(builder->arena, const mis_expression *, node->count);
    if (terms == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    for (size_t k = 0; k < node->count; k++) {
        MIS_TRY(mis_bind(binder, node->items[k], &terms[k]));
        terms[k] = mis_build_unary(builder, MIS_OP_EXP, terms[k]);
    }
    *result = mis_build_unary(builder, MIS_OP_LOG,
                              mis_build_chain(builder, MIS_OP_ADD, node->count, terms));
    return MIS_OK;
}

static const function functions[] = {
    {"ln", "ln(x)", 1, 1, .operation = MIS_OP_LOG},
    {"log1p", "log1p(x)", 1, 1, .compose = mis_build_log1p},
    {"sqrt", "sqrt(x)", 1, 1, .compose = mis_build_sqrt},
    {"abs", "abs(x)", 1, 1, .operation = MIS_OP_ABS},
    {"tan", "tan(x)", 1, 1, .compose = mis_build_tan},
    {"tgamma", "tgamma(x)", 1, 1, .compose = mis_build_tgamma},
    {"floor", "floor(x)", 1, 1, .compose = mis_build_floor},
    {"ceil", "ceil(x)", 1, 1, .compose = mis_build_ceil},
    {"sign", "sign(x)", 1, 1, .compose = mis_build_sign},
    {"expm1", "expm1(x)", 1, 1, .compose = mis_build_expm1},
    {"log10", "log10(x)", 1, 1, .compose = mis_build_log10},
    {"asin", "asin(x)", 1, 1, .compose = mis_build_asin},
    {"acos", "acos(x)", 1, 1, .compose = mis_build_acos},
    {"sinh", "sinh(x)", 1, 1, .compose = mis_build_sinh},
    {"cosh", "cosh(x)", 1, 1, .compose = mis_build_cosh},
    {"logit", "logit(p)", 1, 1, .compose = mis_build_logit},
    {"inv_logit", "inv_logit(x)", 1, 1, .compose = mis_build_inv_logit},
    {"Phi", "Phi(x)", 1, 1, .compose = mis_build_normal_cdf},
    {"pow", "pow(a, b)", 2, 2, .bind = mis_bind_pair},
    {"atan2", "atan2(y, x)", 2, 2, .bind = bind_atan2},
    {"log_sum_exp", "log_sum_exp(a, b)", 2, SIZE_MAX, .bind = bind_log_sum_exp},
    {"sum", "sum(TABLE, F)", 2, 2, .bind = mis_bind_over_rows},
    {"prod", "prod(TABLE, F)", 2, 2, .bind = mis_bind_over_rows},
    {"min", "min(a, b)", 2, SIZE_MAX, .bind = bind_extreme},
    {"max", "max(a, b)", 2, SIZE_MAX, .bind = bind_extreme},
    {"between", "between(a, b), or between(x2, a, b)", 2, 3, .bind = bind_between},
    {"rand", "rand(a, b)", 2, 2, .bind = bind_rand},
    {"product", "product(d1, d2, ...)", 1, SIZE_MAX, .bind = mis_bind_product},
    {"iid", "iid(d, count)", 2, 2, .bind = mis_bind_product},
    {"bias", "bias(SCHEME)", 1, 1, .bind = mis_bind_of_scheme},
    {"near", "near(a, b, rel)", 3, 3, .bind = bind_near},
};

/* The smooth operations, and then the functions above. A null name is no function. */
static function function_at(size_t index)
{
    if (index >= mis_operation_count()) {
        return functions[index - mis_operation_count()];
    }
    const mis_operation_descriptor *described = mis_operation_describe((mis_operation)index);
    return (function){described->signature != NULL ? described->name : NULL, described->signature,
                      1, 1, .operation = (mis_operation)index};
}

static size_t function_count(void)
{
    return mis_operation_count() + MIS_COUNT(functions);
}

static function find(const char *name)
{
    for (size_t k = 0; k < function_count(); k++) {
        const function candidate = function_at(k);
        if (candidate.name != NULL && strcasecmp(name, candidate.name) == 0) {
            return candidate;
        }
    }
    return (function){0};
}

const char *mis_call_signature(const char *name)
{
    if (find(name).name != NULL) {
        return find(name).signature;
    }
    return mis_family_find(name) != NULL ? mis_family_find(name)->signature : NULL;
}

static const char *nearest_signature(const char *name)
{
    static const char *const elsewhere[][2] = {
        {"n", "normal"},    {"gauss", "normal"},     {"gaussian", "normal"},
        {"norm", "normal"}, {"dnorm", "normal"},     {"t", "student_t"},
        {"u", "uniform"},   {"mvn", "multi_normal"}, {"expon", "exponential"}};
    for (size_t k = 0; k < MIS_COUNT(elsewhere); k++) {
        if (strcmp(name, elsewhere[k][0]) == 0) {
            return mis_call_signature(elsewhere[k][1]);
        }
    }
    mis_suggestion suggestion = {.typed = name};
    for (size_t k = 0; k < function_count(); k++) {
        if (function_at(k).name != NULL) {
            mis_suggestion_offer(&suggestion, function_at(k).name);
        }
    }
    for (size_t k = 0; k < mis_family_count(); k++) {
        mis_suggestion_offer(&suggestion, mis_family_at(k)->name);
    }
    return 2 * suggestion.distance <= strlen(name) ? mis_call_signature(suggestion.nearest) : NULL;
}

static mis_status reject_call(const mis_binder *binder, const mis_syntax *node)
{
    bool value = mis_formula_reserves(node->text);
    for (size_t k = 0; k < binder->scope->parameter_count; k++) {
        value = value || strcasecmp(node->text, binder->scope->parameters[k].name) == 0;
    }
    if (value && node->count == 1) {
        return MIS_REJECT(binder, node, "write every product with *, as in x*(1 - x)",
                          "'%.60s' is not a function", node->text);
    }
    const char *nearest = nearest_signature(node->text);
    char hint[512] = "the functions are";
    for (size_t k = 0; k < function_count(); k++) {
        const function listed = function_at(k);
        const size_t used = strlen(hint);
        if (listed.name != NULL && listed.bind != mis_bind_of_scheme && listed.bind != bind_near) {
            snprintf(hint + used, sizeof hint - used, "%s %s", k == MIS_OP_EXP ? "" : ",",
                     listed.name);
        }
    }
    if (nearest != NULL) {
        snprintf(hint, sizeof hint, "did you mean %s?", nearest);
    }
    return MIS_REJECT(binder, node, hint, "unknown function '%.60s'", node->text);
}

mis_status mis_bind_call(mis_binder *binder, const mis_syntax *node, const mis_expression **result)
{
    const function called = find(node->text);
    if (called.name == NULL && mis_quantity_kind_named(node->text) != MIS_QUANTITY_PLAIN) {
        return mis_bind_of_scheme(binder, node, result);
    }
    if (called.name == NULL) {
        return mis_family_find(node->text) != NULL ? mis_bind_definition(binder, node, result)
                                                   : reject_call(binder, node);
    }
    MIS_TRY(mis_bind_arity(binder, node, called.signature, called.least, called.most));
    if (called.bind != NULL) {
        return called.bind(binder, node, result);
    }
    const mis_expression *a = NULL;
    MIS_TRY(mis_bind(binder, node->items[0], &a));
    *result = called.compose != NULL ? called.compose(&binder->builder, a)
                                     : mis_build_unary(&binder->builder, called.operation, a);
    return MIS_OK;
}
