/* FAMILY(y | arguments): the density or the mass at y, where any of these may vary with x or with
 * the row. The forms are those of the Stan Functions Reference. */
#include "formula/algebra/functions.h"
#include "formula/analysis/search.h"
#include "formula/bind/bind.h"
#include "formula/polynomial/normal_form.h"

#include <stdio.h>
#include <string.h>

enum {
    MOST_ARGUMENTS = 3,
    MOST_CONDITIONS = 6
};

/* Constants and data that break a condition are refused. Where x does, the density is 0. */
typedef struct {
    const char *test;
    char subject; /* the name whose value a refusal shows */
    const char *demand;
} condition;

/* Its formulas are in y, the arguments a, b and c, and q, which is 1 less the last of those. */
typedef struct {
    const char *name;
    const char *signature;
    size_t argument_count;
    const char *density;
    condition conditions[MOST_CONDITIONS];
    bool whole; /* y must be a whole number */
} given_family;

#define POSITIVE(letter, name)                                                                     \
    {                                                                                              \
#letter " > 0", #letter[0], name " must be positive"                                       \
    }
#define PROBABILITY(letter)                                                                        \
    {#letter " >= 0", #letter[0], "p must be from 0 to 1"},                                        \
    {                                                                                              \
        "q >= 0", #letter[0], "p must be from 0 to 1"                                              \
    }

/* clang-format off */
static const given_family families[] = {
    {"normal", "normal(y | mu, sd)", 2, "exp(-((y - a)/b)^2/2)/(b*sqrt(2*pi))",
     .conditions = {POSITIVE(b, "sd")}},
    {"student_t", "student_t(y | nu, mu, scale)", 3,
     "exp(lgamma((a + 1)/2) - lgamma(a/2))/(c*sqrt(a*pi))*(1 + ((y - b)/c)^2/a)^(-(a + 1)/2)",
     .conditions = {POSITIVE(a, "nu"), POSITIVE(c, "scale")}},
    {"cauchy", "cauchy(y | mu, scale)", 2, "1/(pi*b*(1 + ((y - a)/b)^2))",
     .conditions = {POSITIVE(b, "scale")}},
    {"laplace", "laplace(y | mu, scale)", 2, "exp(-abs(y - a)/b)/(2*b)",
     .conditions = {POSITIVE(b, "scale")}},
    {"logistic", "logistic(y | mu, scale)", 2,
     "exp(-log1p_exp((y - a)/b) - log1p_exp((a - y)/b))/b", .conditions = {POSITIVE(b, "scale")}},
    {"gen_normal", "gen_normal(y | mu, alpha, beta)", 3,
     "exp(-abs((y - a)/b)^c - lgamma(1 + 1/c))/(2*b)",
     .conditions = {POSITIVE(b, "alpha"), POSITIVE(c, "beta")}},
    {"uniform", "uniform(y | a, b)", 2, "1/(b - a)",
     .conditions = {{"b > a", 'b', "b must be above a"}, {"y >= a", 'y', "y must be from a to b"},
                    {"y <= b", 'y', "y must be from a to b"}}},
    {"exponential", "exponential(y | rate)", 1, "a*exp(-a*y)",
     .conditions = {POSITIVE(a, "rate"), {"y >= 0", 'y', "y must not be negative"}}},
    {"gamma", "gamma(y | shape, rate)", 2, "b^a*y^(a - 1)*exp(-b*y - lgamma(a))",
     .conditions = {POSITIVE(a, "shape"), POSITIVE(b, "rate"), POSITIVE(y, "y")}},
    {"beta", "beta(y | a, b)", 2,
     "exp(lgamma(a + b) - lgamma(a) - lgamma(b))*y^(a - 1)*(1 - y)^(b - 1)",
     .conditions = {POSITIVE(a, "a"), POSITIVE(b, "b"), {"y > 0", 'y', "y must be between 0 and 1"},
                    {"y < 1", 'y', "y must be between 0 and 1"}}},
    {"lognormal", "lognormal(y | mu, sd)", 2, "exp(-((log(y) - a)/b)^2/2)/(b*sqrt(2*pi)*y)",
     .conditions = {POSITIVE(b, "sd"), POSITIVE(y, "y")}},
    {"pareto", "pareto(y | min, alpha)", 2, "b*a^b*y^(-b - 1)",
     .conditions = {POSITIVE(a, "min"), POSITIVE(b, "alpha"),
                    {"y >= a", 'y', "y must not be below min"}}},
    {"bernoulli", "bernoulli(y | p)", 1, "y*a + (1 - y)*q", .whole = true,
     .conditions = {PROBABILITY(a), {"y > -1/2", 'y', "y must be 0 or 1"},
                    {"y < 3/2", 'y', "y must be 0 or 1"}}},
    {"binomial", "binomial(y | n, p)", 2, "choose*b^y*q^(a - y)", .whole = true,
     .conditions = {PROBABILITY(b), {"y > -1/2", 'y', "y must be from 0 to n"},
                    {"y < a + 1/2", 'y', "y must be from 0 to n"}}},
    {"poisson", "poisson(y | rate)", 1, "a^y*exp(-a - lgamma(y + 1))", .whole = true,
     .conditions = {{"a >= 0", 'a', "rate must not be negative"},
                    {"y > -1/2", 'y', "y must not be negative"}}},
};
/* clang-format on */

/* y, the arguments, q, and for a binomial its coefficient. */
typedef struct {
    size_t count;
    mis_local items[MOST_ARGUMENTS + 3];
} local_list;

static mis_status bind_text(mis_binder *binder, const local_list *locals, const char *text,
                            const mis_expression **result)
{
    const mis_formula *formula = NULL;
    MIS_TRY(
        mis_formula_parse(binder->builder.arena, text, (mis_origin){0}, &formula, binder->error));
    mis_binder inner = mis_binder_open(binder->builder.arena, formula, NULL, binder->error);
    inner.builder = binder->builder;
    inner.locals = locals->items;
    inner.local_count = locals->count;
    const mis_status status = mis_bind(&inner, formula->root, result);
    binder->builder = inner.builder;
    return status;
}

/* Whether x has no part in a value of the call. A number may have been put in the place of x. */
static bool is_data(const mis_binder *binder, const mis_syntax *node, const mis_expression *value)
{
    return !mis_bind_has_variables(binder, value) &&
           !(binder->point != NULL && mis_bind_varies(node));
}

/* Multiplies `*product` by the test, unless it is seen to hold everywhere. */
static mis_status impose(mis_binder *binder, const mis_syntax *node, const mis_expression *test,
                         const mis_expression *subject, const char *demand,
                         const mis_expression **product)
{
    if (is_data(binder, node, test)) {
        return mis_bind_require(binder, node, test, subject, demand);
    }
    if (!(mis_bind_range(binder, test).lower.mantissa > 0)) {
        *product = mis_build_binary(&binder->builder, MIS_OP_MULTIPLY, *product, test);
    }
    return MIS_OK;
}

/* One that varies with x is on an axis of whole numbers, if the user has made it so. */
static mis_status require_whole(mis_binder *binder, const mis_syntax *node,
                                const mis_expression *value, const char *demand)
{
    if (!is_data(binder, node, value)) {
        return MIS_OK;
    }
    mis_builder *builder = &binder->builder;
    return mis_bind_require(binder, node,
                            mis_build_below(builder, value, mis_build_floor(builder, value), true),
                            value, demand);
}

static mis_status require_count(mis_binder *binder, const mis_syntax *node, const mis_expression *y)
{
    if (binder->scope->counted != NULL && y->operation == MIS_OP_VARIABLE &&
        y->first_axis < MIS_MAX_DIMENSION) {
        binder->scope->counted[y->first_axis] = true;
    }
    return require_whole(binder, node, y, "y must be a whole number");
}

static mis_status add_coefficient(mis_binder *binder, const mis_syntax *node, local_list *locals)
{
    const mis_expression *n = locals->items[1].value;
    MIS_TRY(require_whole(binder, node, n, "n must be a whole number"));
    const bool fraction =
        mis_expression_is_constant(locals->items[0].value) && mis_expression_is_constant(n);
    const mis_expression *coefficient = NULL;
    MIS_TRY(bind_text(binder, locals,
                      fraction ? "tgamma(a + 1)/(tgamma(y + 1)*tgamma(a - y + 1))"
                               : "exp(lgamma(a + 1) - lgamma(y + 1) - lgamma(a - y + 1))",
                      &coefficient));
    locals->items[locals->count++] = (mis_local){"choose", coefficient};
    return MIS_OK;
}

static mis_status bind_arguments(mis_binder *binder, const mis_syntax *node,
                                 const given_family *family, local_list *locals)
{
    static const char *const names[] = {"y", "a", "b", "c"};
    if (node->count != family->argument_count + 1) {
        char hint[80];
        snprintf(hint, sizeof hint, "write %s", family->signature);
        return MIS_REJECT(binder, node, hint, "%s takes %zu argument%s after the bar, but has %zu",
                          node->text, family->argument_count,
                          family->argument_count == 1 ? "" : "s", node->count - 1);
    }
    for (size_t k = 0; k < node->count; k++) {
        const mis_expression *value = NULL;
        MIS_TRY(mis_bind(binder, node->items[k], &value));
        if (!isfinite(value->constant.value.mantissa)) {
            return MIS_REJECT(binder, node->items[k], NULL, "%s: this must be finite", node->text);
        }
        locals->items[locals->count++] = (mis_local){names[k], value};
    }
    const mis_expression *last = locals->items[locals->count - 1].value;
    locals->items[locals->count++] = (mis_local){"q", mis_build_complement(&binder->builder, last)};
    return strcmp(family->name, "binomial") == 0 ? add_coefficient(binder, node, locals) : MIS_OK;
}

/* With a symmetric link F, the mass of a Bernoulli y is F((2y - 1) eta): one call, and not two. */
static const mis_expression *linked_bernoulli(mis_builder *builder, const local_list *locals)
{
    const mis_expression *twice = mis_build_binary(
        builder, MIS_OP_MULTIPLY, mis_build_integer(builder, 2), locals->items[0].value);
    return mis_build_scaled_link(
        builder, locals->items[1].value,
        mis_build_difference(builder, twice, mis_build_integer(builder, 1)));
}

static mis_status bind_listed(mis_binder *binder, const mis_syntax *node,
                              const given_family *family, const mis_expression **result)
{
    local_list locals = {0};
    MIS_TRY(bind_arguments(binder, node, family, &locals));
    if (family->whole) {
        MIS_TRY(require_count(binder, node, locals.items[0].value));
    }
    *result =
        strcmp(family->name, "bernoulli") == 0 ? linked_bernoulli(&binder->builder, &locals) : NULL;
    MIS_TRY(*result == NULL ? bind_text(binder, &locals, family->density, result) : MIS_OK);
    for (size_t k = 0; k < MOST_CONDITIONS && family->conditions[k].test != NULL; k++) {
        const condition *own = &family->conditions[k];
        const size_t subject = own->subject == 'y' ? 0 : (size_t)(own->subject - 'a' + 1);
        const mis_expression *test = NULL;
        MIS_TRY(bind_text(binder, &locals, own->test, &test));
        MIS_TRY(impose(binder, node, test, locals.items[subject].value, own->demand, result));
    }
    return MIS_OK;
}

/* The sum of the chances, as a constant if it is seen to be one. In an ordered model the first or
 * the last is an upper tail F(-a), which cancels the others only as 1 - F(a). */
static const mis_expression *total_chance(mis_builder *builder, size_t count,
                                          const mis_expression *const *chances)
{
    const mis_expression *total = mis_build_chain(builder, MIS_OP_ADD, count, chances);
    const mis_expression *simplified = mis_expression_normal_form_with_max(builder, total);
    for (size_t end = 0; end < 2 && count > 1 && !mis_expression_is_constant(simplified); end++) {
        const mis_expression *others =
            mis_build_chain(builder, MIS_OP_ADD, count - 1, chances + (1 - end));
        const mis_expression *tail =
            mis_build_difference(builder, mis_build_integer(builder, 1),
                                 mis_build_complement(builder, chances[end * (count - 1)]));
        simplified = mis_expression_normal_form_with_max(
            builder, mis_build_binary(builder, MIS_OP_ADD, others, tail));
    }
    return mis_expression_is_constant(simplified) ? simplified : total;
}

/* The sum over k of (y == k) p_k, over the sum of all the p_k. */
static mis_status bind_categorical(mis_binder *binder, const mis_syntax *node,
                                   const mis_expression **result)
{
    mis_builder *builder = &binder->builder;
    const mis_syntax *list = node->items[node->count - 1];
    if (node->count != 2 || list->kind != MIS_SYNTAX_LIST || list->count == 0) {
        return MIS_REJECT(binder, node, "write categorical(y | [p1, p2, ...])",
                          "categorical takes one list after the bar");
    }
    const mis_expression **chances = MIS_NEW(builder->arena, const mis_expression *, list->count);
    const mis_expression **terms = MIS_NEW(builder->arena, const mis_expression *, list->count);
    if (chances == NULL || terms == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    const mis_expression *y = NULL;
    const mis_expression *tests = mis_build_integer(builder, 1);
    MIS_TRY(mis_bind(binder, node->items[0], &y));
    MIS_TRY(require_count(binder, node, y));
    if (is_data(binder, node, y)) {
        const mis_expression *end = mis_build_integer(builder, (long)list->count + 1);
        MIS_TRY(mis_bind_require(binder, node, mis_build_between(builder, y, tests, end), y,
                                 "y must be from 1 to the length of the list"));
    }
    for (size_t k = 0; k < list->count; k++) {
        MIS_TRY(mis_bind(binder, list->items[k], &chances[k]));
        MIS_TRY(impose(binder, node, mis_build_unary(builder, MIS_OP_NOT_NEGATIVE, chances[k]),
                       chances[k], "no p may be negative", &tests));
        const mis_expression *chosen =
            mis_build_between(builder, y, mis_build_rounded(builder, (double)k + 0.5),
                              mis_build_rounded(builder, (double)k + 1.5));
        terms[k] = mis_build_binary(builder, MIS_OP_MULTIPLY, chosen, chances[k]);
    }
    *result = mis_build_binary(builder, MIS_OP_DIVIDE,
                               mis_build_chain(builder, MIS_OP_ADD, list->count, terms),
                               total_chance(builder, list->count, chances));
    *result = mis_build_binary(builder, MIS_OP_MULTIPLY, *result, tests);
    return MIS_OK;
}

/* A family with constant arguments, with y in the place of x. */
static mis_status bind_substituted(mis_binder *binder, const mis_syntax *node,
                                   const mis_expression **result)
{
    const mis_syntax *point = node->items[0];
    const bool several = point->kind == MIS_SYNTAX_LIST;
    const size_t count = several ? point->count : 1;
    const mis_expression **values = MIS_NEW(binder->builder.arena, const mis_expression *, count);
    if (values == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(mis_bind(binder, several ? point->items[k] : point, &values[k]));
    }
    mis_syntax call = *node;
    call.kind = MIS_SYNTAX_CALL;
    call.items++;
    call.count--;
    mis_axes axes = {0};
    mis_binder inner = *binder;
    inner.axes = &axes;
    MIS_TRY(mis_bind_definition(&inner, &call, result));
    binder->builder = inner.builder;
    if (axes.count != count) {
        return MIS_REJECT(binder, point, NULL, "mismatched dimensions: %s has %zu, but y has %zu",
                          node->text, axes.count, count);
    }
    *result = mis_build_substitute(&binder->builder, *result, values);
    return MIS_OK;
}

mis_status mis_bind_given(mis_binder *binder, const mis_syntax *node, const mis_expression **result)
{
    for (size_t k = 0; k < MIS_COUNT(families); k++) {
        if (strcmp(node->text, families[k].name) == 0) {
            return bind_listed(binder, node, &families[k], result);
        }
    }
    if (strcmp(node->text, "categorical") == 0) {
        return bind_categorical(binder, node, result);
    }
    if (mis_family_find(node->text) != NULL) {
        return bind_substituted(binder, node, result);
    }
    const char *stem_end = strchr(node->text, '_');
    return MIS_REJECT(binder, node,
                      stem_end != NULL
                          ? "write the link and the logarithm out, as in "
                            "log(bernoulli(y | inv_logit(eta)))"
                          : "a bar follows the value of a family, as in normal(y | mu, sd); write "
                            "abs(x) for |x|, and max(a, b) for \"a or b\"",
                      "'%.60s' is not a family, so it takes no bar", node->text);
}
