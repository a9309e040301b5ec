/* A problem from the caller's functions. */
#include <mislab/problem.h>

#include "base/hash.h"

#include "base/context.h"
#include "density/callback.h"
#include "density/combine.h"
#include "problem/problem.h"
#include "proposal/normalise.h"

#include <math.h>

static mis_status make_callback(mis_problem *problem, const mis_function *function, uint64_t key,
                                mis_role role, const mis_density **density, mis_error *error)
{
    problem->callbacks.target |= role == MIS_ROLE_TARGET;
    problem->callbacks.g |= role == MIS_ROLE_SIGNED;
    problem->callbacks.proposal |= role == MIS_ROLE_PROPOSAL;
    MIS_TRY(
        mis_density_callback(&problem->arena, function, problem->dimension, key, density, error));
    return role == MIS_ROLE_PROPOSAL
               ? mis_density_normalise(&problem->arena, *density, density, error)
               : MIS_OK;
}

static mis_status make_function(mis_problem *problem, const mis_function *function,
                                const char *label, mis_role role, const mis_density **density,
                                mis_error *error)
{
    const uint64_t key = mis_hash_text(0, label);
    if (function->formula == NULL) {
        const mis_status status = make_callback(problem, function, key, role, density, error);
        if (status != MIS_OK) {
            mis_error_prefix(error, "%s: ", label);
        }
        return status;
    }
    bool whole[MIS_MAX_DIMENSION] = {false};
    const mis_scope scope = {.rand_key = key, .dimension = problem->dimension};
    const mis_formula *formula = NULL;
    MIS_TRY(mis_formula_parse(&problem->arena, function->formula, (mis_origin){.file = label},
                              &formula, error));
    MIS_TRY(mis_formula_in_role(&problem->arena, formula, &scope, role, density, error));
    if ((*density)->dimension != problem->dimension) {
        return MIS_FAIL(error, MIS_INVALID,
                        "%s: mismatched dimensions: this has %zu, but the problem has %zu", label,
                        (*density)->dimension, problem->dimension);
    }
    MIS_TRY(mis_formula_whole_axes(formula, &scope, whole, error));
    for (size_t axis = 0; axis < problem->dimension; axis++) {
        if (whole[axis]) {
            return MIS_FAIL(error, MIS_UNSUPPORTED,
                            "%s: a problem made in code cannot sum over whole numbers; write it "
                            "as a case",
                            label);
        }
    }
    return MIS_OK;
}

static mis_status make_proposals(mis_problem *problem, const mis_problem_options *options,
                                 mis_error *error)
{
    for (size_t k = 0; k < options->proposal_count; k++) {
        const size_t samples = options->samples != NULL ? options->samples[k] : 1;
        if (samples == 0 || samples > MIS_MAX_PROPOSALS - problem->proposal_count) {
            return MIS_FAIL(error, MIS_INVALID,
                            "each proposal needs a sample, and there can be %d in all",
                            MIS_MAX_PROPOSALS);
        }
        problem->proposal_count += samples;
    }
    const mis_density **proposals =
        MIS_NEW(&problem->arena, const mis_density *, problem->proposal_count);
    size_t *technique_of = MIS_NEW(&problem->arena, size_t, problem->proposal_count);
    if (problem->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    problem->proposals = proposals;
    problem->technique_of = technique_of;
    problem->technique_count = options->proposal_count;
    for (size_t k = 0; k < options->proposal_count; k++) {
        const mis_density *density = NULL;
        MIS_TRY(make_function(problem, &options->proposals[k],
                              mis_arena_format(&problem->arena, "proposal %zu", k + 1),
                              MIS_ROLE_PROPOSAL, &density, error));
        for (size_t n = options->samples != NULL ? options->samples[k] : 1; n > 0; n--) {
            *proposals++ = density;
            *technique_of++ = k;
        }
    }
    return MIS_OK;
}

static mis_status make_functions(mis_problem *problem, const mis_problem_options *options,
                                 mis_error *error)
{
    static const mis_function one = {.formula = "1"};
    const mis_function *g = options->g != NULL ? options->g : &one;
    mis_integrand *integrand = MIS_NEW(&problem->arena, mis_integrand, 1);
    if (integrand == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    problem->name =
        mis_arena_format(&problem->arena, "%s", options->name != NULL ? options->name : "problem");
    problem->g = integrand;
    problem->g_count = 1;
    integrand->text =
        mis_arena_format(&problem->arena, "%s", g->formula != NULL ? g->formula : "g");
    MIS_TRY(make_proposals(problem, options, error));
    if (options->target != NULL) {
        MIS_TRY(make_function(problem, options->target, "target", MIS_ROLE_TARGET, &problem->target,
                              error));
    }
    return make_function(problem, g, "g", MIS_ROLE_SIGNED, &integrand->function, error);
}

static const char *fault_in(const mis_problem_options *options)
{
    if (options->proposals == NULL || options->proposal_count == 0) {
        return "a problem needs a proposal";
    }
    if (options->target == NULL && (options->g == NULL || options->z.sign != 0)) {
        return "without a target, g is the integrand and must be given, and z has no meaning";
    }
    if (options->dimension > MIS_MAX_DIMENSION || options->blocks > MIS_MAX_BLOCKS) {
        return "the dimension or the number of blocks is past its limit";
    }
    if (!(options->power_exponent >= 0 && isfinite(options->power_exponent))) {
        return "power_exponent must be positive and finite";
    }
    const bool bad_z =
        options->z.sign < 0 || (options->z.sign > 0 && !isfinite(options->z.log_abs));
    return bad_z ? "z must be positive and finite" : NULL;
}

mis_status mis_problem_create(const mis_problem_options *options, mis_problem **result,
                              mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, options != NULL);
    if (fault_in(options) != NULL) {
        return MIS_FAIL(error, MIS_INVALID, "%s", fault_in(options));
    }
    mis_problem *problem = mis_problem_allocate(&(mis_problem){
        .description = "",
        .dimension = options->dimension > 0 ? options->dimension : 1,
        .z_given = options->z.sign != 0,
        .z = mis_number_from_log(options->z.sign != 0 ? options->z.log_abs : 0),
        .blocks = options->blocks > 0 ? options->blocks : 1,
        .power_exponent =
            options->power_exponent > 0 ? options->power_exponent : MIS_DEFAULT_POWER_EXPONENT,
        .heretical_fraction = 1,
    });
    if (problem == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_call call = mis_call_begin();
    const mis_status status = make_functions(problem, options, error);
    return mis_problem_conclude(problem, mis_call_end(call, status, error), result);
}
