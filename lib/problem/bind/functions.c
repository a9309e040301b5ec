/* The proposals, the target and g. */
#include "problem/binding.h"

#include "base/context.h"
#include "density/numerical.h"
#include "formula/symbolic.h"
#include "problem/given.h"
#include "proposal/failing.h"
#include "proposal/normalise.h"

#include <math.h>
#include <string.h>

/* A formula looks like a density if its integral is in this range, and it is remarked on unless
 * that is 1 within the slack. A lobe that is cut at a grazing angle keeps a fifth of its mass, or
 * more. */
static const double LEAST_DENSITY_MASS = 0.1;
static const double GREATEST_DENSITY_MASS = 1.25;
static const double MASS_SLACK = 1e-5;

mis_status mis_bind_counts(mis_problem *problem, mis_error *error)
{
    const mis_case *source = problem->source;
    size_t *counts = problem->binding->counts;
    size_t *samples = problem->binding->samples;
    for (size_t k = 0; k < source->entry_count; k++) {
        const mis_proposal_entry *entry = &source->entries[k];
        MIS_TRY(
            mis_bind_whole(problem, entry->count, "count", MIS_MAX_PROPOSALS, &counts[k], error));
        MIS_TRY(mis_bind_whole(problem, entry->samples, "samples", MIS_MAX_PROPOSALS, &samples[k],
                               error));
        if (counts[k] > (MIS_MAX_PROPOSALS - problem->proposal_count) / samples[k]) {
            return MIS_FAIL_AT(entry->density.node, error, MIS_LIMIT,
                               "there are more proposals than the limit of %d", MIS_MAX_PROPOSALS);
        }
        problem->proposal_count += counts[k] * samples[k];
    }
    size_t *technique_of = MIS_NEW(&problem->arena, size_t, problem->proposal_count);
    if (technique_of == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    problem->technique_of = technique_of;
    for (size_t k = 0; k < source->entry_count; k++) {
        for (size_t n = 0; n < counts[k] * samples[k]; n++) {
            *technique_of++ = problem->technique_count + n / samples[k];
        }
        problem->technique_count += counts[k];
    }
    return MIS_OK;
}

static bool is_stale(const mis_problem *problem, const mis_formula *formula)
{
    return problem->binding->domain_drawn || mis_bind_is_drawn(problem, formula);
}

/* The greatest dimension of any entry, for a formula such as 1 fits them all. An entry that cannot
 * be bound is passed over here, and fails in its turn. */
static void find_dimension(mis_problem *problem)
{
    const mis_case *source = problem->source;
    size_t greatest = 0;
    for (size_t k = 0; source->entry_count > 1 && k < source->entry_count; k++) {
        mis_arena arena = {0};
        mis_scope scope = mis_bind_scope(problem, "proposals", k);
        scope.index = 1;
        const mis_density *density = NULL;
        if (mis_formula_density(&arena, source->entries[k].density.formula, &scope, MIS_ROLE_SIGNED,
                                &density, NULL) == MIS_OK &&
            density->dimension > greatest) {
            greatest = density->dimension;
        }
        mis_arena_clear(&arena);
    }
    problem->dimension = problem->scope.dimension = greatest;
}

static mis_status check_dimension(mis_problem *problem, mis_case_field field,
                                  const mis_density *density, mis_error *error)
{
    if (problem->dimension == 0) {
        problem->dimension = problem->scope.dimension = density->dimension;
    }
    if (density->dimension != problem->dimension) {
        return MIS_FAIL_AT(field.node, error, MIS_INVALID,
                           "mismatched dimensions: this has %zu, but the proposals have %zu",
                           density->dimension, problem->dimension);
    }
    if (problem->scope.domain_axes > 1 && problem->scope.domain_axes != problem->dimension) {
        return MIS_FAIL_AT(problem->source->nodes[MIS_KEY_DOMAIN], error, MIS_INVALID,
                           "mismatched dimensions: the domain has %zu, but the proposals have %zu",
                           problem->scope.domain_axes, problem->dimension);
    }
    return MIS_OK;
}

static mis_status bind_function(mis_problem *problem, mis_case_field field, const mis_scope *scope,
                                mis_role role, const mis_density **density, mis_error *error)
{
    MIS_TRY(mis_cancel_check(error));
    MIS_TRY(mis_formula_density(&problem->arena, field.formula, scope, role, density, error));
    return check_dimension(problem, field, *density, error);
}

/* A formula whose integral is near 1 was likely meant to have it. Conditions and steps are plainly
 * just shapes. */
static bool looks_like_density(const mis_density *proposal, double mass)
{
    const mis_symbolic *formula = mis_symbolic_of(mis_numerical_source(proposal));
    return formula != NULL && !formula->root->stepped && fabs(mass - 1) > MASS_SLACK &&
           mass >= LEAST_DENSITY_MASS && mass <= GREATEST_DENSITY_MASS;
}

static mis_status bind_proposal(mis_problem *problem, const mis_proposal_entry *entry,
                                const mis_scope *scope, const mis_density **density,
                                mis_error *error)
{
    double log_mass = 0;
    MIS_TRY(mis_cancel_check(error));
    MIS_TRY(mis_formula_proposal(&problem->arena, entry->density.formula, scope,
                                 entry->normalise != MIS_NO, density, &log_mass, error));
    problem->failing_draws |= mis_proposal_mass(*density) < 1;
    if (entry->normalise == MIS_UNKNOWN && problem->remark == NULL &&
        looks_like_density(*density, exp(log_mass))) {
        problem->remark = mis_arena_format(
            &problem->arena,
            "%s:%zu: this proposal integrates to %.6g, and is rescaled to integrate to 1. %s",
            problem->source->path, entry->density.node->origin.line, exp(log_mass),
            log_mass < 0 ? "If the rest of its draws fail, write {density: ..., normalise: false}; "
                           "normalise: true silences this."
                         : "Write {density: ..., normalise: true} to silence this.");
    }
    return check_dimension(problem, entry->density, *density, error);
}

/* The first few of an entry's proposals show how large all would be, so a refusal comes at once. */
static mis_status check_size(const mis_problem *problem, size_t number, size_t bound,
                             size_t bytes_before, mis_error *error)
{
    const size_t each = (problem->arena.bytes - bytes_before) / bound;
    const double total =
        (double)bytes_before + (double)each * (double)problem->binding->counts[number];
    if (total > MIS_MAX_BOUND_BYTES) {
        return MIS_FAIL_AT(problem->source->entries[number].density.node, error, MIS_LIMIT,
                           "the proposals would take %.3g GiB, beyond the limit of %d GiB",
                           ldexp(total, -30), MIS_MAX_BOUND_BYTES >> 30);
    }
    return MIS_OK;
}

static mis_status bind_entry(mis_problem *problem, size_t number, const mis_density **proposals,
                             mis_error *error)
{
    const mis_proposal_entry *entry = &problem->source->entries[number];
    const size_t samples = problem->binding->samples[number];
    const bool varies = mis_formula_uses(entry->density.formula, problem->scope.glossary, "i") ||
                        mis_formula_mentions(entry->density.formula, "rand");
    mis_scope scope = mis_bind_scope(problem, "proposals", number);
    const mis_density *density = NULL;
    const size_t bytes_before = problem->arena.bytes;
    for (size_t i = 1; i <= problem->binding->counts[number]; i++) {
        scope.index = entry->count.formula != NULL ? i : 0;
        if (i == 1 || varies) {
            const mis_status status = bind_proposal(problem, entry, &scope, &density, error);
            if (status != MIS_OK) {
                if (i > 1 && error != NULL && status != MIS_CANCELLED) {
                    mis_error_set(error, status, "%s\nnote: this is at i = %zu", error->message, i);
                }
                return status;
            }
            MIS_TRY(varies ? check_size(problem, number, i, bytes_before, error) : MIS_OK);
        }
        for (size_t n = 0; n < samples; n++) {
            *proposals++ = density;
        }
    }
    return MIS_OK;
}

static mis_status bind_proposals(mis_problem *problem, mis_error *error)
{
    const mis_case *source = problem->source;
    const mis_density **proposals =
        MIS_NEW(&problem->arena, const mis_density *, problem->proposal_count);
    if (proposals == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const bool again = problem->proposals != NULL;
    if (again) {
        memcpy(proposals, problem->proposals,
               problem->proposal_count * sizeof(const mis_density *));
    } else {
        find_dimension(problem);
    }
    problem->proposals = proposals;
    for (size_t k = 0; k < source->entry_count; k++) {
        if (!again || is_stale(problem, source->entries[k].density.formula)) {
            MIS_TRY(bind_entry(problem, k, proposals, error));
        }
        proposals += problem->binding->counts[k] * problem->binding->samples[k];
    }
    return MIS_OK;
}

static mis_status bind_g(mis_problem *problem, mis_error *error)
{
    const mis_case_fields *fields = &problem->source->g;
    mis_integrand *g = MIS_NEW(&problem->arena, mis_integrand, fields->count);
    if (g == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < fields->count; k++) {
        const mis_case_field field = fields->items[k];
        if (problem->g != NULL && !is_stale(problem, field.formula)) {
            g[k] = problem->g[k];
            continue;
        }
        const mis_scope scope = mis_bind_scope(problem, "g", k);
        g[k].text = mis_formula_text(field.formula);
        MIS_TRY(bind_function(problem, field, &scope, MIS_ROLE_SIGNED, &g[k].function, error));
    }
    problem->g_count = fields->count;
    problem->g = g;
    return MIS_OK;
}

static mis_status bind_z(mis_problem *problem, mis_error *error)
{
    const mis_case_field field = problem->source->fields[MIS_KEY_Z];
    problem->z_given = field.formula != NULL;
    if (!problem->z_given) {
        problem->z = mis_number_from_log(0);
        return MIS_OK;
    }
    const mis_scope scope = mis_bind_scope(problem, "Z", 0);
    MIS_TRY(mis_formula_number(field.formula, &scope, &problem->z, error));
    if (problem->z.sign <= 0 || !isfinite(problem->z.log_abs)) {
        return MIS_FAIL_AT(field.node, error, MIS_INVALID,
                           "Z must be positive and finite, but is %s",
                           mis_number_format(problem->z, 6).text);
    }
    return MIS_OK;
}

mis_status mis_bind_functions(mis_problem *problem, mis_error *error)
{
    MIS_TRY(mis_bind_domain(problem, error));
    MIS_TRY(bind_proposals(problem, error));
    const mis_case_field target = problem->source->fields[MIS_KEY_TARGET];
    if (target.formula != NULL && (problem->target == NULL || is_stale(problem, target.formula))) {
        const mis_scope scope = mis_bind_scope(problem, "target", 0);
        MIS_TRY(bind_function(problem, target, &scope, MIS_ROLE_TARGET, &problem->target, error));
    }
    const bool first = problem->g == NULL;
    MIS_TRY(bind_g(problem, error));
    MIS_TRY(first ? mis_bind_check_whole_axes(problem, error) : MIS_OK);
    MIS_TRY(first ? mis_bind_try_g(problem, error) : MIS_OK);
    for (size_t k = 0; k < problem->g_count; k++) {
        MIS_TRY(mis_problem_given_integral(problem, k, &(mis_value){0}, error));
    }
    return bind_z(problem, error);
}
