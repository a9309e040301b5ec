/* Settings, parameters, and the numbers that a case gives as formulas in them. */
#include "problem/binding.h"

#include "base/hash.h"
#include "base/suggest.h"

#include <math.h>
#include <string.h>

/* A sweep on a logarithmic grid asks for 7.999999999999998 proposals, and means 8. */
static const double whole_tolerance = 1e-12;

mis_scope mis_bind_scope(const mis_problem *problem, const char *purpose, size_t number)
{
    mis_scope scope = problem->scope;
    scope.rand_key = mis_hash_integer(mis_hash_text(scope.rand_key, purpose), number);
    return scope;
}

mis_status mis_bind_real(mis_problem *problem, mis_case_field field, const char *what,
                         double fallback, double *value, mis_error *error)
{
    mis_constant constant = {.value = fallback};
    if (field.formula != NULL) {
        const mis_scope scope = mis_bind_scope(problem, what, 0);
        MIS_TRY(mis_formula_constant(&problem->arena, field.formula, &scope, &constant, error));
    }
    *value = constant.value;
    return MIS_OK;
}

mis_status mis_bind_whole(mis_problem *problem, mis_case_field field, const char *what, size_t most,
                          size_t *value, mis_error *error)
{
    double real = 0;
    MIS_TRY(mis_bind_real(problem, field, what, 1, &real, error));
    const double whole = round(real);
    if (whole > (double)most) {
        return MIS_FAIL_AT(field.node, error, MIS_LIMIT, "%s is %.15g, beyond the limit of %zu",
                           what, real, most);
    }
    if (!(whole >= 1 && fabs(real - whole) <= whole_tolerance * whole)) {
        return MIS_FAIL_AT(field.node, error, MIS_INVALID,
                           "%s must be a whole number from 1, but is %.15g", what, real);
    }
    *value = (size_t)whole;
    return MIS_OK;
}

bool mis_bind_is_drawn(const mis_problem *problem, const mis_formula *formula)
{
    bool drawn = mis_formula_mentions(formula, "rand");
    for (size_t k = 0; !drawn && k < problem->source->parameter_count; k++) {
        drawn = problem->binding->drawn[k] && mis_formula_uses(formula, problem->scope.glossary,
                                                               problem->source->parameters[k].name);
    }
    return drawn;
}

static mis_status refuse_setting(const mis_case *source, const char *name, mis_error *error)
{
    mis_suggestion suggestion = {.typed = name};
    for (size_t k = 0; k < source->parameter_count; k++) {
        mis_suggestion_offer(&suggestion, source->parameters[k].name);
    }
    mis_suggestion_offer(&suggestion, mis_case_key_name(MIS_KEY_RAND_SEED));
    if (source->parameter_count == 0 && suggestion.distance > 2) {
        return MIS_FAIL(error, MIS_INVALID, "%s: cannot set '%.60s', for the case has no params",
                        source->path, name);
    }
    return MIS_FAIL(error, MIS_INVALID,
                    "%s: the case has no parameter '%.60s'; did you mean '%.60s'?", source->path,
                    name, suggestion.nearest);
}

/* The seed seeds the parameters, so it cannot use them. */
static mis_status bind_seed(mis_problem *problem, const mis_formula *formula, mis_error *error)
{
    mis_constant seed = {.value = 1};
    const mis_scope empty = {0};
    if (formula != NULL) {
        MIS_TRY(mis_formula_constant(&problem->arena, formula, &empty, &seed, error));
    }
    if (!(fabs(seed.value) <= 0x1p53 && seed.value == round(seed.value))) {
        const mis_case_field given = problem->source->fields[MIS_KEY_RAND_SEED];
        mis_error_set(error, MIS_INVALID,
                      "rand_seed must be a whole number up to 2^53, but is %.15g", seed.value);
        if (formula == given.formula) {
            mis_yaml_locate(given.node, error);
        }
        return MIS_INVALID;
    }
    problem->scope.rand_key = mis_hash_double(0, seed.value);
    return MIS_OK;
}

mis_status mis_bind_settings(mis_problem *problem, const mis_setting *settings, size_t count,
                             mis_error *error)
{
    const mis_case *source = problem->source;
    mis_arena *arena = &problem->arena;
    mis_binding *binding = MIS_NEW(arena, mis_binding, 1);
    if (binding == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *binding = (mis_binding){.definitions =
                                 MIS_NEW(arena, const mis_formula *, source->parameter_count + 1),
                             .drawn = MIS_NEW(arena, bool, source->parameter_count),
                             .counts = MIS_NEW(arena, size_t, source->entry_count),
                             .samples = MIS_NEW(arena, size_t, source->entry_count)};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    problem->binding = binding;
    problem->scope.glossary = &source->glossary;
    for (size_t k = 0; k < source->parameter_count; k++) {
        binding->definitions[k] = source->parameters[k].value.formula;
    }
    const mis_formula **seed = &binding->definitions[source->parameter_count];
    *seed = source->fields[MIS_KEY_RAND_SEED].formula;
    binding->blocks = source->fields[MIS_KEY_BLOCKS];
    for (size_t j = 0; j < count; j++) {
        if (!mis_case_has_parameter(source, settings[j].name)) {
            return refuse_setting(source, settings[j].name, error);
        }
        size_t k = 0;
        while (k < source->parameter_count &&
               strcmp(source->parameters[k].name, settings[j].name) != 0) {
            k++;
        }
        const mis_origin origin = {
            .file = mis_arena_format(arena, "the setting of %s", settings[j].name)};
        const mis_formula **formula = &binding->definitions[k];
        if (formula == seed && strcmp(settings[j].name, mis_case_key_name(MIS_KEY_BLOCKS)) == 0) {
            mis_yaml *node = MIS_NEW(arena, mis_yaml, 1); /* only a place, for messages */
            if (node == NULL) {
                return MIS_FAIL_MEMORY(error);
            }
            node->origin = (mis_origin){origin.file, 1, 1};
            binding->blocks.node = node;
            formula = &binding->blocks.formula;
        }
        MIS_TRY(mis_formula_parse(arena, settings[j].value, origin, formula, error));
    }
    for (size_t k = 0; k < source->parameter_count; k++) {
        binding->drawn[k] = mis_bind_is_drawn(problem, binding->definitions[k]);
    }
    for (size_t k = 0; k < source->domain.count; k++) {
        binding->domain_drawn |= mis_bind_is_drawn(problem, source->domain.items[k].formula);
    }
    return bind_seed(problem, *seed, error);
}

mis_status mis_bind_parameters(mis_problem *problem, mis_error *error)
{
    const mis_case *source = problem->source;
    mis_parameter *parameters = MIS_NEW(&problem->arena, mis_parameter, source->parameter_count);
    if (parameters == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    problem->scope.parameters = parameters;
    problem->scope.parameter_count = 0;
    for (size_t k = 0; k < source->parameter_count; k++) {
        parameters[k].name = source->parameters[k].name;
        const mis_scope scope = mis_bind_scope(problem, parameters[k].name, SIZE_MAX);
        MIS_TRY(mis_formula_constant(&problem->arena, problem->binding->definitions[k], &scope,
                                     &parameters[k].value, error));
        problem->scope.parameter_count++;
    }
    return MIS_OK;
}
