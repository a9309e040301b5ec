/* Binding a case to its parameters. */
#include "problem/binding.h"

#include "base/context.h"
#include "base/hash.h"
#include "base/suggest.h"
#include "problem/schemes/entry.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static mis_status bind_options(mis_problem *problem, mis_error *error)
{
    const mis_case_field *fields = problem->source->fields;
    const mis_case_field exponent = fields[MIS_KEY_POWER_EXPONENT];
    const mis_case_field fraction = fields[MIS_KEY_HERETICAL_FRACTION];
    MIS_TRY(mis_bind_whole(problem, problem->binding->blocks, "blocks", MIS_MAX_BLOCKS,
                           &problem->blocks, error));
    MIS_TRY(mis_bind_real(problem, exponent, "power_exponent", MIS_DEFAULT_POWER_EXPONENT,
                          &problem->power_exponent, error));
    if (!(problem->power_exponent > 0 && isfinite(problem->power_exponent))) {
        return MIS_FAIL_AT(exponent.node, error, MIS_INVALID,
                           "power_exponent must be positive and finite, but is %g",
                           problem->power_exponent);
    }
    MIS_TRY(mis_bind_real(problem, fraction, "heretical_fraction", 1, &problem->heretical_fraction,
                          error));
    if (!(problem->heretical_fraction >= 0 && problem->heretical_fraction <= 1)) {
        return MIS_FAIL_AT(fraction.node, error, MIS_INVALID,
                           "heretical_fraction must be from 0 to 1, but is %g",
                           problem->heretical_fraction);
    }
    return MIS_OK;
}

static mis_status bind_adaptive(mis_problem *problem, mis_error *error)
{
    const mis_yaml *mapping = problem->source->nodes[MIS_KEY_ADAPTIVE];
    if (mapping == NULL) {
        return MIS_OK;
    }
    problem->adaptive_count = mapping->count / 2;
    mis_entry *entries = MIS_NEW(&problem->arena, mis_entry, problem->adaptive_count);
    for (size_t k = 0; entries != NULL && k < problem->adaptive_count; k++) {
        const char *given = mapping->items[2 * k]->text;
        const mis_yaml *value = mapping->items[2 * k + 1];
        char *key = MIS_NEW(&problem->arena, char, strlen(given) + 1);
        for (size_t j = 0; key != NULL && given[j] != '\0'; j++) {
            key[j] = (char)tolower((unsigned char)given[j]);
        }
        mis_buffer text = {0};
        mis_yaml_write_flow(value, true, &text);
        entries[k] = (mis_entry){key, mis_arena_take(&problem->arena, &text), value->origin};
    }
    problem->adaptive = entries;
    return problem->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status check_quantity(const mis_problem *problem, const mis_yaml *node,
                                 mis_quantity quantity, mis_error *error)
{
    static const char *const others[] = {"I", "Z", "N"};
    const bool bare = quantity.kind == MIS_QUANTITY_PLAIN;
    const mis_texts *own = &problem->source->own_scheme_names;
    const size_t schemes = MIS_MAX_SCHEMES + own->count;
    mis_suggestion suggestion = {.typed = quantity.name};
    for (size_t k = 0; k < schemes + (bare ? MIS_COUNT(others) : 0); k++) {
        if (k < MIS_MAX_SCHEMES && mis_scheme_describe((mis_scheme)k) == NULL) {
            continue;
        }
        const char *name = k < MIS_MAX_SCHEMES ? mis_scheme_name((mis_scheme)k)
                           : k < schemes       ? own->items[k - MIS_MAX_SCHEMES]
                                               : others[k - schemes];
        if (strcmp(name, quantity.name) == 0) {
            return MIS_OK;
        }
        mis_suggestion_offer(&suggestion, name);
    }
    for (size_t k = 0; bare && k < problem->scope.parameter_count; k++) {
        mis_suggestion_offer(&suggestion, problem->scope.parameters[k].name);
    }
    return MIS_FAIL_AT(node, error, MIS_INVALID,
                       "unknown %s '%.60s' in this claim; did you mean '%.60s'?",
                       bare ? "quantity" : "scheme", quantity.name, suggestion.nearest);
}

static mis_status bind_claims(mis_problem *problem, mis_error *error)
{
    const mis_yaml *list = problem->source->nodes[MIS_KEY_EXPECT];
    if (list == NULL) {
        return MIS_OK;
    }
    problem->claim_count = mis_yaml_length(list);
    const mis_claim **claims = MIS_NEW(&problem->arena, const mis_claim *, problem->claim_count);
    if (claims == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    problem->claims = claims;
    for (size_t k = 0; k < problem->claim_count; k++) {
        const mis_yaml *node = mis_yaml_item(list, k);
        MIS_TRY(mis_claim_parse(&problem->arena, node->text, node->origin, &problem->scope,
                                &claims[k], error));
        for (size_t j = 0; j < mis_claim_quantity_count(claims[k]); j++) {
            MIS_TRY(check_quantity(problem, node, mis_claim_quantity(claims[k], j), error));
        }
    }
    return MIS_OK;
}

static mis_status bind(mis_problem *problem, const mis_setting *settings, size_t setting_count,
                       mis_error *error)
{
    MIS_TRY(mis_bind_settings(problem, settings, setting_count, error));
    MIS_TRY(mis_bind_parameters(problem, error));
    MIS_TRY(mis_bind_counts(problem, error));
    MIS_TRY(bind_options(problem, error));
    MIS_TRY(mis_bind_partition(problem, error));
    MIS_TRY(bind_adaptive(problem, error));
    MIS_TRY(bind_claims(problem, error));
    MIS_TRY(mis_bind_functions(problem, error));
    return mis_bind_schemes(problem, error);
}

mis_status mis_case_bind(const mis_case *source, const mis_setting *settings, size_t setting_count,
                         mis_problem **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, source != NULL && (settings != NULL || setting_count == 0));
    for (size_t k = 0; k < setting_count; k++) {
        MIS_REQUIRE(error, settings[k].name != NULL && settings[k].value != NULL);
    }
    mis_problem *problem = mis_problem_allocate(&(mis_problem){.name = source->name,
                                                               .description = source->description,
                                                               .redraw = source->redraw,
                                                               .source = source});
    if (problem == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_call call = mis_call_begin();
    const mis_status status = bind(problem, settings, setting_count, error);
    return mis_problem_conclude(problem, mis_call_end(call, status, error), result);
}

mis_status mis_problem_redraw(const mis_problem *problem, uint64_t key, mis_problem **result,
                              mis_error *error)
{
    *result = NULL;
    if (problem->binding == NULL) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "only a problem that comes from a case can be drawn again");
    }
    mis_problem *fresh = mis_problem_allocate(problem);
    if (fresh == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    fresh->scope.rand_key = mis_hash_integer(problem->scope.rand_key, key);
    mis_status status = mis_bind_parameters(fresh, error);
    if (status == MIS_OK) {
        status = mis_bind_functions(fresh, error);
    }
    if (status == MIS_OK) {
        status = mis_bind_schemes(fresh, error);
    }
    return mis_problem_conclude(fresh, status, result);
}
