/* From a case's schemes and costs to numbers. */
#include "problem/schemes/entry.h"

#include "base/context.h"
#include "formula/algebra/literal.h"
#include "formula/glossary.h"
#include "problem/binding.h"

#include <math.h>
#include <string.h>

enum {
    MOST_SUM_BITS = 1 << 14 /* beyond this, the sum of the shares is rounded */
};

/* How far rounded shares may be from a whole number of draws, relative to it. */
static const double WHOLE_TOLERANCE = 1e-9;

/* The scope with k before the parameters, which it hides. */
static mis_scope scope_with_k(mis_arena *arena, mis_scope scope, mis_parameter **k)
{
    *k = MIS_NEW(arena, mis_parameter, scope.parameter_count + 1);
    for (size_t p = 0; *k != NULL && p < scope.parameter_count; p++) {
        (*k)[p + 1] = scope.parameters[p];
    }
    scope.parameters = *k;
    scope.parameter_count++;
    return scope;
}

static mis_status bind_list(mis_problem *problem, const char *scheme, const mis_list_entry *list,
                            bool may_be_negative, mis_constant **result, mis_error *error)
{
    mis_arena *arena = &problem->arena;
    const size_t count = problem->technique_count;
    const bool listed = list->node->kind == MIS_YAML_LIST;
    if (listed && list->fields.count != count) {
        return MIS_FAIL_AT(list->node, error, MIS_INVALID,
                           "'%s' has %zu number%s, but the case has %zu technique%s, and it needs "
                           "one for each",
                           list->name, list->fields.count, list->fields.count == 1 ? "" : "s",
                           count, count == 1 ? "" : "s");
    }
    mis_parameter *k = NULL;
    const char *purpose = mis_arena_format(arena, "%s %s", scheme, list->name);
    mis_scope scope = scope_with_k(arena, problem->scope, &k);
    mis_constant *values = *result = MIS_NEW(arena, mis_constant, count);
    mpq_ptr number = mis_arena_fractions(arena, 1);
    for (size_t t = 0; t < count && !arena->failed; t++) {
        const mis_case_field field = list->fields.items[listed ? t : 0];
        mpq_set_ui(number, t + 1, 1);
        *k = (mis_parameter){"k", {(double)(t + 1), number}};
        scope.rand_key = mis_bind_scope(problem, purpose, t).rand_key;
        MIS_TRY(mis_cancel_check(error));
        MIS_TRY(mis_formula_constant(arena, field.formula, &scope, &values[t], error));
        if (!isfinite(values[t].value) || (values[t].value < 0 && !may_be_negative)) {
            return MIS_FAIL_AT(field.node, error, MIS_INVALID,
                               "'%s' is %g for technique %zu, but must be finite%s", list->name,
                               values[t].value, t + 1, may_be_negative ? "" : " and not negative");
        }
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* They stay fractions if all of them are. False if they are all zero. */
static bool scale_to_one(mis_arena *arena, size_t count, mis_constant *shares)
{
    mpq_ptr exact = mis_arena_fractions(arena, count + 1);
    double largest = 0;
    for (size_t t = 0; t < count; t++) {
        largest = fmax(largest, shares[t].value);
    }
    long double sum = 0;
    for (size_t t = 0; t < count && largest > 0; t++) {
        sum += shares[t].value / largest;
        if (exact == NULL || shares[t].exact == NULL ||
            mis_fraction_bits(exact + count) > MOST_SUM_BITS) {
            exact = NULL;
        } else {
            mpq_add(exact + count, exact + count, shares[t].exact);
        }
    }
    for (size_t t = 0; t < count && largest > 0; t++) {
        if (exact != NULL) {
            mpq_div(exact + t, shares[t].exact, exact + count);
        }
        shares[t] = exact != NULL ? mis_constant_from_fraction(exact + t)
                                  : (mis_constant){(double)(shares[t].value / largest / sum), NULL};
    }
    return largest > 0;
}

static bool is_near(double value, double whole)
{
    return fabs(value - whole) <= WHOLE_TOLERANCE * whole;
}

/* `each` draws a whole number of every technique. `subset` picks among the proposals alike, so its
 * shares can only drop techniques. */
static mis_status check_counts(const mis_problem *problem, const mis_scheme_entry *entry,
                               const mis_scheme_descriptor *scheme, const mis_technique *techniques,
                               mis_error *error)
{
    const mis_yaml *shares = entry->shares.node;
    size_t kept = 0;
    for (size_t t = 0; t < problem->technique_count; t++) {
        kept += techniques[t].share.value > 0 ? techniques[t].samples : 0;
    }
    const size_t draws = mis_scheme_draws(problem, scheme);
    for (size_t t = 0; t < problem->technique_count; t++) {
        const double share = techniques[t].share.value;
        const double count = share * (double)draws;
        if (scheme->selection == MIS_SELECT_EACH && !is_near(count, round(count))) {
            return MIS_FAIL_AT(shares != NULL ? shares : entry->draws.node, error, MIS_INVALID,
                               "select: each would draw %.9g samples of technique %zu, which is "
                               "not a whole number; use select: systematic or random",
                               count, t + 1);
        }
        if (scheme->selection == MIS_SELECT_SUBSET && share > 0 &&
            !is_near(share * (double)kept, (double)techniques[t].samples)) {
            return MIS_FAIL_AT(shares, error, MIS_INVALID,
                               "select: subset picks the proposals with equal chances, so it takes "
                               "no shares; use select: systematic or random");
        }
    }
    if (scheme->selection == MIS_SELECT_SUBSET && draws > kept) {
        return MIS_FAIL_AT(entry->draws.node != NULL ? entry->draws.node : shares, error,
                           MIS_INVALID,
                           "draws is %zu, but a subset is drawn without replacement, and there "
                           "%s only %zu proposal%s",
                           draws, kept == 1 ? "is" : "are", kept, kept == 1 ? "" : "s");
    }
    return MIS_OK;
}

static mis_status bind_scheme(mis_problem *problem, const mis_scheme_entry *entry,
                              mis_scheme_descriptor *scheme, mis_error *error)
{
    *scheme = entry->form;
    if (mis_glossary_defines(problem->scope.glossary, scheme->name)) {
        return MIS_FAIL_AT(entry->key, error, MIS_INVALID,
                           "the name '%s' is already taken under 'define', so it cannot name a "
                           "scheme",
                           scheme->name);
    }
    if (entry->draws.formula != NULL) {
        MIS_TRY(mis_bind_whole(problem, entry->draws, "draws", MIS_MAX_PROPOSALS, &scheme->draws,
                               error));
    }
    mis_constant *values = NULL;
    if (entry->shares.node != NULL) {
        MIS_TRY(bind_list(problem, scheme->name, &entry->shares, false, &values, error));
        if (!scale_to_one(&problem->arena, problem->technique_count, values)) {
            return MIS_FAIL_AT(entry->shares.node, error, MIS_INVALID,
                               "the shares are all zero, so nothing can be drawn");
        }
        scheme->shares = values;
    }
    mis_technique_list *lists = MIS_NEW(&problem->arena, mis_technique_list, scheme->list_count);
    for (size_t k = 0; lists != NULL && k < scheme->list_count; k++) {
        MIS_TRY(bind_list(problem, scheme->name, &entry->lists[k], true, &values, error));
        lists[k] = (mis_technique_list){entry->lists[k].name, values};
    }
    scheme->lists = lists;
    mis_arena scratch = {0};
    const mis_technique *techniques = mis_scheme_techniques(&scratch, problem, scheme);
    mis_status status = techniques == NULL || problem->arena.failed
                            ? MIS_FAIL_MEMORY(error)
                            : check_counts(problem, entry, scheme, techniques, error);
    if (status == MIS_OK) {
        status = mis_bind_try_scheme(&scratch, problem, scheme, techniques, error);
    }
    mis_arena_clear(&scratch);
    return status;
}

/* A number from 0 to `most`. The result is null if the case leaves it out. */
static mis_status bind_amount(mis_problem *problem, mis_case_field field, mis_scope scope,
                              double most, const mis_constant **result, mis_error *error)
{
    *result = NULL;
    if (field.formula == NULL) {
        return MIS_OK;
    }
    mis_constant *amount = MIS_NEW(&problem->arena, mis_constant, 1);
    if (amount == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(mis_formula_constant(&problem->arena, field.formula, &scope, amount, error));
    if (!(amount->value >= 0 && amount->value <= most && isfinite(amount->value))) {
        return MIS_FAIL_AT(field.node, error, MIS_INVALID, "%s, but is %g",
                           isfinite(most) ? "cutoff_fraction must be from 0 to 1"
                                          : "a cost must be finite and not negative",
                           amount->value);
    }
    *result = amount;
    return MIS_OK;
}

static mis_status bind_prices(mis_problem *problem, mis_error *error)
{
    const mis_case *source = problem->source;
    mis_prices *prices = &problem->prices;
    MIS_TRY(bind_amount(problem, source->target_cost, mis_bind_scope(problem, "costs", 0), INFINITY,
                        &prices->target, error));
    MIS_TRY(bind_amount(problem, source->proposal_cost, mis_bind_scope(problem, "costs", 1),
                        INFINITY, &prices->proposal, error));
    const mis_constant **draws = NULL;
    for (size_t k = 0, first = 0; k < source->entry_count; first += problem->binding->counts[k++]) {
        const mis_proposal_entry *entry = &source->entries[k];
        if (entry->cost.formula == NULL) {
            continue;
        }
        if (draws == NULL) {
            draws = MIS_NEW(&problem->arena, const mis_constant *, problem->technique_count);
        }
        mis_scope scope = mis_bind_scope(problem, "cost", k);
        for (size_t i = 0; draws != NULL && i < problem->binding->counts[k]; i++) {
            scope.index = entry->count.formula != NULL ? i + 1 : 0;
            MIS_TRY(bind_amount(problem, entry->cost, scope, INFINITY, &draws[first + i], error));
        }
    }
    prices->draws = draws;
    return MIS_OK;
}

mis_status mis_bind_schemes(mis_problem *problem, mis_error *error)
{
    const mis_case *source = problem->source;
    MIS_TRY(bind_amount(problem, source->fields[MIS_KEY_CUTOFF_FRACTION],
                        mis_bind_scope(problem, "cutoff_fraction", 0), 1, &problem->cutoff_fraction,
                        error));
    MIS_TRY(bind_prices(problem, error));
    const size_t count = source->own_scheme_names.count;
    mis_scheme_descriptor *schemes = MIS_NEW(&problem->arena, mis_scheme_descriptor, count);
    for (size_t k = 0; schemes != NULL && k < count; k++) {
        MIS_TRY(bind_scheme(problem, &source->own_schemes[k], &schemes[k], error));
    }
    problem->own_scheme_count = count;
    problem->own_schemes = schemes;
    return problem->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
