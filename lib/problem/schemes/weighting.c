/* Binding a scheme's formula, and finding its form. */
#include "problem/schemes/weighting.h"

#include "base/context.h"
#include "formula/bind/bind.h"
#include "formula/sphere.h"
#include "formula/symbolic.h"
#include "problem/domain.h"

#include <string.h>

enum {
    MOST_FORMULAS = 100000, /* techniques that each have a formula of their own */
    MOST_DEPTH = 64,        /* each level holds a batch of values on the stack */
    MOST_NODES = 2000,
    AXES_SHOWN = 6
};

/* Degrees this close are equal: 1/3 + 2/3 is 1. */
static const double SAME_DEGREE = 1e-14;

static const char *kind_of(const mis_scheme_descriptor *scheme)
{
    return scheme->weighting == MIS_WEIGH_DENOMINATOR ? "denominator" : "weighting";
}

static void locate(const mis_scheme_descriptor *scheme, mis_error *error)
{
    if (scheme->origin.file != NULL) {
        mis_error_prefix(error, "%s:%zu:%zu: ", scheme->origin.file, scheme->origin.line,
                         scheme->origin.column);
    }
}

#define FAIL_AT(scheme, error, status, ...)                                                        \
    (mis_error_set(error, status, __VA_ARGS__), locate(scheme, error), (status))

static bool is_density(size_t variable)
{
    return variable < MIS_FIRST_PART && variable != MIS_VARIABLE_N;
}

static double common_degree(double a, double b)
{
    return fabs(a - b) <= SAME_DEGREE ? a : NAN;
}

/* Zero has every degree. */
static double degree_of(const mis_expression *node)
{
    if (node->a == NULL) {
        return node->operation == MIS_OP_VARIABLE && is_density(node->first_axis) ? 1 : 0;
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
    case MIS_OP_MAX:
        return mis_expression_equals(node->a, 0)   ? b
               : mis_expression_equals(node->b, 0) ? a
                                                   : common_degree(a, b);
    case MIS_OP_ADD:
    case MIS_OP_NEGATE:
    case MIS_OP_ABS:
        return common_degree(a, b);
    default:
        return a == 0 || (mis_operation_compares(node->operation) && !isnan(a)) ? 0 : NAN;
    }
}

/* Multiplies the formula's monomial by node^power, if that is one. */
static bool take_monomial(const mis_expression *node, double power, mis_technique_formula *formula)
{
    switch (node->operation) {
    case MIS_OP_CONSTANT:
        formula->log_factor += power * mis_wide_log(node->constant.value);
        return node->constant.value.mantissa > 0 && isfinite(formula->log_factor);
    case MIS_OP_VARIABLE:
        *(node->first_axis == MIS_VARIABLE_Q ? &formula->q_power : &formula->n_power) += power;
        return node->first_axis == MIS_VARIABLE_Q ? power > 0 : node->first_axis == MIS_VARIABLE_N;
    case MIS_OP_MULTIPLY:
    case MIS_OP_DIVIDE:
        return take_monomial(node->a, power, formula) &&
               take_monomial(node->b, node->operation == MIS_OP_DIVIDE ? -power : power, formula);
    case MIS_OP_POWER:
        return take_monomial(node->a, power * mis_expression_power(node), formula);
    default:
        return false;
    }
}

/* What binds one technique's formula. */
typedef struct {
    mis_arena *arena;
    const mis_problem *problem;
    const mis_formula *parsed;
    mis_scope scope;
    mis_weighting *weighting;
    size_t x_axes; /* while binding, the scheme's variables follow so many axes of x */
    mis_binder binder;
    bool opaque; /* a variable stands inside floor or a sum over rows */
    const mis_expression *written[MIS_MOST_PARTS];
    mis_technique_formula formula;
} formula_maker;

/* The node with its parts, and the scheme's variables, numbered as mis_technique_formula says. */
static const mis_expression *separate(formula_maker *maker, const mis_expression *node)
{
    mis_builder *builder = &maker->binder.builder;
    mis_technique_formula *formula = &maker->formula;
    if (mis_expression_is_constant(node)) {
        return node;
    }
    if (node->end_axis <= maker->x_axes) {
        size_t part = 0;
        while (part < formula->part_count && part < MIS_MOST_PARTS &&
               maker->written[part]->key != node->key) {
            part++;
        }
        formula->part_count += part >= formula->part_count;
        maker->written[part < MIS_MOST_PARTS ? part : 0] = node;
        return mis_build_variable(builder, MIS_FIRST_PART + part);
    }
    if (node->a == NULL) {
        maker->weighting->uses[node->first_axis - maker->x_axes] = true;
        return mis_build_variable(builder, node->first_axis - maker->x_axes);
    }
    if (node->operation == MIS_OP_FLOOR || node->operation == MIS_OP_ROW_SUM) {
        maker->opaque = true;
        return mis_build_integer(builder, 1);
    }
    const mis_expression *a = separate(maker, node->a);
    return mis_build_like(builder, node, a, node->b != NULL ? separate(maker, node->b) : a);
}

static size_t count_switches(const mis_expression *node)
{
    if (!node->switches) {
        return 0;
    }
    const bool own = mis_operation_compares(node->operation) || node->operation == MIS_OP_ABS ||
                     node->operation == MIS_OP_MAX;
    return own + count_switches(node->a) + (node->b != NULL ? count_switches(node->b) : 0);
}

static bool belongs(const mis_scheme_descriptor *scheme, size_t variable)
{
    const bool mixture = variable == MIS_VARIABLE_MIXTURE || variable == MIS_VARIABLE_DRAWN_MIXTURE;
    return variable == MIS_VARIABLE_Q || mixture == (scheme->weighting == MIS_WEIGH_DENOMINATOR);
}

/* The formula as it is written, with the technique's own values of k and of the lists. */
static mis_status bind_written(formula_maker *maker, size_t technique, const mis_expression **root,
                               mis_error *error)
{
    const mis_scheme_descriptor *scheme = maker->weighting->scheme;
    mis_binder *binder = &maker->binder;
    *binder = mis_binder_open(maker->arena, maker->parsed, &maker->scope, error);
    mis_builder *builder = &binder->builder;
    mis_local locals[MIS_VARIABLE_COUNT + MIS_MOST_LISTS];
    size_t count = 0;
    for (size_t v = 0; v < MIS_FIRST_PART; v++) {
        if (belongs(scheme, v)) {
            locals[count++] = (mis_local){mis_scheme_variable_name((mis_scheme_variable)v),
                                          mis_build_variable(builder, maker->x_axes + v)};
        }
    }
    locals[count++] = (mis_local){"k", mis_build_integer(builder, (long)technique + 1)};
    for (size_t j = 0; j < scheme->list_count; j++) {
        const mis_constant value = scheme->lists[j].values[technique];
        locals[count++] = (mis_local){
            scheme->lists[j].name,
            mis_build_constant(builder, mis_literal_from_constant(maker->arena, value))};
    }
    binder->locals = locals;
    binder->local_count = count;
    mis_axes axes = {0};
    binder->axes = &axes;
    const mis_status status = mis_bind(binder, maker->parsed->root, root);
    binder->axes = NULL;
    binder->local_count = 0;
    binder->locals = NULL;
    MIS_TRY(status);
    if (axes.count > maker->x_axes || (axes.fixer != NULL && axes.count != maker->x_axes)) {
        return MIS_REJECT(binder, axes.highest, "in several dimensions write x1, x2, ...",
                          "mismatched dimensions: this formula has %zu, but the case has %zu",
                          axes.count, maker->x_axes);
    }
    return MIS_OK;
}

static mis_status bind_formula(formula_maker *maker, size_t technique, mis_error *error)
{
    const mis_scheme_descriptor *scheme = maker->weighting->scheme;
    mis_technique_formula *formula = &maker->formula;
    const mis_expression *root = NULL;
    *formula = (mis_technique_formula){0};
    MIS_TRY(bind_written(maker, technique, &root, error));
    root = formula->expression = separate(maker, root);
    MIS_TRY(mis_binder_check(&maker->binder, maker->parsed->root));
    if (formula->part_count > MIS_MOST_PARTS || root->depth > MOST_DEPTH ||
        root->size > MOST_NODES) {
        return FAIL_AT(scheme, error, MIS_LIMIT,
                       "the %s is past the limit of %d operations, %d levels of nesting or %d "
                       "separate functions of x",
                       kind_of(scheme), MOST_NODES, MOST_DEPTH, MIS_MOST_PARTS);
    }
    if (maker->opaque) {
        return FAIL_AT(scheme, error, MIS_UNSUPPORTED,
                       "in a %s, floor, ceil and sums over rows can take x, but not a density or a "
                       "count",
                       kind_of(scheme));
    }
    const mis_density **parts = MIS_NEW(maker->arena, const mis_density *, formula->part_count);
    if (parts == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t part = 0; part < formula->part_count; part++) {
        const mis_expression *written = maker->written[part];
        if (maker->scope.on_sphere) {
            written = mis_sphere_restrict(&maker->binder.builder, written);
        }
        MIS_TRY(mis_binder_check(&maker->binder, maker->parsed->root));
        MIS_TRY(mis_symbolic_create(maker->arena, written, maker->problem->dimension,
                                    scheme->weighting == MIS_WEIGH_DENOMINATOR, &parts[part],
                                    error));
    }
    formula->parts = parts;
    formula->switch_count = count_switches(root);
    formula->monomial = take_monomial(root, 1, formula);
    return MIS_OK;
}

static bool has_parameter(const mis_scope *scope, const char *name)
{
    for (size_t k = 0; k < scope->parameter_count; k++) {
        if (strcmp(scope->parameters[k].name, name) == 0) {
            return true;
        }
    }
    return false;
}

static mis_status check_variables(const formula_maker *maker, mis_error *error)
{
    const mis_scheme_descriptor *scheme = maker->weighting->scheme;
    for (size_t v = 0; v < MIS_FIRST_PART; v++) {
        const char *name = mis_scheme_variable_name((mis_scheme_variable)v);
        if (!belongs(scheme, v) && mis_formula_mentions(maker->parsed, name) &&
            !has_parameter(&maker->scope, name)) {
            return FAIL_AT(scheme, error, MIS_INVALID,
                           "a %s is a formula in q, %s, k, x and the parameters, and not in %s",
                           kind_of(scheme),
                           belongs(scheme, MIS_VARIABLE_N) ? "n, top" : "mixture, drawn_mixture",
                           name);
        }
    }
    return MIS_OK;
}

/* A definition is written out before anything is bound, and would hide a variable or a list. */
static mis_status check_names(const formula_maker *maker, mis_error *error)
{
    const mis_scheme_descriptor *scheme = maker->weighting->scheme;
    for (size_t v = 0; v < MIS_VARIABLE_COUNT + scheme->list_count; v++) {
        const char *name = v < MIS_VARIABLE_COUNT ? mis_scheme_variable_name((mis_scheme_variable)v)
                                                  : scheme->lists[v - MIS_VARIABLE_COUNT].name;
        if ((v >= MIS_FIRST_PART || belongs(scheme, v)) &&
            mis_glossary_defines(maker->scope.glossary, name) &&
            mis_formula_mentions(maker->parsed, name)) {
            return FAIL_AT(scheme, error, MIS_INVALID,
                           "the name '%s' is already taken in this %s, so its definition under "
                           "'define' needs another",
                           name, kind_of(scheme));
        }
    }
    return MIS_OK;
}

/* A built-in formula sees the case's two keys, and none of its parameters. */
static mis_scope built_in_scope(mis_arena *arena, const mis_problem *problem)
{
    mis_parameter *keys = MIS_NEW(arena, mis_parameter, 2);
    const mis_literal tenth = mis_literal_from_text(arena, MIS_DEFAULT_CUTOFF_FRACTION);
    mpq_ptr exponent = mis_arena_fractions(arena, 1);
    if (arena->failed) {
        return (mis_scope){0};
    }
    mpq_set_d(exponent, problem->power_exponent);
    keys[0] = (mis_parameter){"power_exponent", {problem->power_exponent, exponent}};
    keys[1] = (mis_parameter){"cutoff_fraction", problem->cutoff_fraction != NULL
                                                     ? *problem->cutoff_fraction
                                                     : mis_literal_constant(&tenth)};
    return (mis_scope){.parameters = keys, .parameter_count = 2};
}

mis_status mis_weighting_bind(mis_arena *arena, const mis_problem *problem,
                              const mis_scheme_descriptor *scheme, mis_weighting *weighting,
                              mis_error *error)
{
    *weighting = (mis_weighting){scheme, problem->scope.on_sphere, .formula_count = 1};
    formula_maker maker = {arena, problem, .weighting = weighting};
    maker.scope = scheme->origin.file != NULL ? problem->scope : built_in_scope(arena, problem);
    maker.scope.domain = NULL; /* it would bound the scheme's variables too */
    maker.scope.domain_axes = 0;
    maker.scope.whole = maker.scope.counted = NULL;
    MIS_TRY(mis_formula_parse(arena, scheme->formula, scheme->origin, &maker.parsed, error));
    MIS_TRY(check_names(&maker, error));
    MIS_TRY(mis_formula_expand(arena, maker.parsed, maker.scope.glossary, &maker.parsed, error));
    MIS_TRY(check_variables(&maker, error));
    maker.x_axes = mis_bind_varies(maker.parsed->root) ? mis_problem_coordinate_count(problem) : 0;
    if (maker.x_axes + MIS_FIRST_PART > MIS_MAX_DIMENSION) {
        return FAIL_AT(scheme, error, MIS_LIMIT, "a %s can use x in up to %d dimensions",
                       kind_of(scheme), MIS_MAX_DIMENSION - MIS_FIRST_PART);
    }
    if (scheme->list_count > 0 || mis_formula_mentions(maker.parsed, "k")) {
        weighting->formula_count = problem->technique_count;
    }
    if (weighting->formula_count > MOST_FORMULAS) {
        return FAIL_AT(scheme, error, MIS_LIMIT, "a %s with k or lists takes up to %d techniques",
                       kind_of(scheme), MOST_FORMULAS);
    }
    mis_technique_formula *formulas =
        MIS_NEW(arena, mis_technique_formula, weighting->formula_count);
    weighting->formulas = formulas;
    bool has_degree = false;
    for (size_t t = 0; t < weighting->formula_count && !arena->failed; t++) {
        MIS_TRY(mis_cancel_check(error));
        MIS_TRY(bind_formula(&maker, t, error));
        formulas[t] = maker.formula;
        weighting->uses_x |= formulas[t].part_count > 0;
        weighting->switches |= formulas[t].switch_count > 0;
        if (!mis_expression_equals(formulas[t].expression, 0)) {
            const double degree = degree_of(formulas[t].expression);
            weighting->degree = has_degree ? common_degree(weighting->degree, degree) : degree;
            has_degree = true;
        }
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

bool mis_weighting_is_scale_free(const mis_weighting *weighting)
{
    return weighting->scheme->weighting == MIS_WEIGH_HEURISTIC ? !isnan(weighting->degree)
                                                               : weighting->degree == 1;
}

bool mis_weighting_is_power(const mis_weighting *weighting)
{
    const mis_technique_formula *formula = weighting->formulas;
    return weighting->scheme->weighting == MIS_WEIGH_HEURISTIC && weighting->formula_count == 1 &&
           formula->monomial && formula->q_power > 0 && formula->q_power == formula->n_power;
}

mis_status mis_weighting_refuse(const mis_weighting *weighting, size_t technique,
                                const mis_points *points, size_t n, mis_error *error)
{
    const mis_scheme_descriptor *scheme = weighting->scheme;
    mis_buffer place = {0};
    for (size_t axis = 0; axis < points->dimension && axis < AXES_SHOWN; axis++) {
        mis_buffer_format(&place, "%s%s", axis > 0 ? ", " : "",
                          mis_number_format(mis_points_distance(points, axis, n, 0), 9).text);
    }
    const bool several = points->dimension > 1;
    mis_error_set(error, MIS_INVALID,
                  "the %s of %s is negative, %s or undefined for technique %zu "
                  "at x = %s%s%s%s%s",
                  kind_of(scheme), scheme->name,
                  scheme->weighting == MIS_WEIGH_DENOMINATOR ? "zero" : "infinite", technique + 1,
                  several ? "(" : "", mis_buffer_text(&place),
                  points->dimension > AXES_SHOWN ? ", ..." : "", several ? ")" : "",
                  weighting->on_sphere ? MIS_SPHERE_LEGEND : "");
    mis_buffer_clear(&place);
    locate(scheme, error);
    return MIS_INVALID;
}
