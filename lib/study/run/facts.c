/* Z and the truth, found at the least cost. */
#include "study/run/run.h"

#include "base/basis.h"
#include "base/context.h"
#include "oracle/oracle.h"
#include "problem/given.h"

#include <stdio.h>

enum {
    FEW_PROPOSALS = 16
};

/* The integral of normalised densities, and of their weighted sums and products. */
static bool find_mass(const mis_density *density, mis_number *mass)
{
    const mis_shape shape = mis_density_shape(density);
    const bool sum = shape.kind == MIS_SHAPE_SUM;
    *mass = mis_number_from_double(sum && !density->normalised ? 0 : 1);
    if (density->normalised || (!sum && shape.kind != MIS_SHAPE_PRODUCT)) {
        return density->normalised;
    }
    for (size_t k = 0; k < shape.part_count; k++) {
        mis_number part;
        if (!find_mass(shape.parts[k], &part)) {
            return false;
        }
        *mass = sum ? mis_number_add(*mass, mis_number_multiply(
                                                part, mis_number_from_log(shape.log_weights[k])))
                    : mis_number_multiply(*mass, part);
    }
    return true;
}

/* Neither Z nor I depends on the proposals, so the oracle is spared all but the first few. The
 * copy borrows everything, and is not to be freed. */
static mis_problem lighten(const mis_problem *problem)
{
    mis_problem light = *problem;
    light.redraw = false;
    if (light.proposal_count > FEW_PROPOSALS) {
        light.proposal_count = 1;
        light.technique_count = 1;
        light.partition = (mis_partition){0};
        light.key = mis_problem_hash(&light);
    }
    return light;
}

static const char *reason_of(const mis_value *value)
{
    return value->reason != NULL ? value->reason : "no reason is given";
}

static mis_status ask_normaliser(mis_oracle *oracle, mis_run_facts *facts, mis_error *error)
{
    mis_value z;
    MIS_TRY(mis_oracle_normaliser(oracle, &z, error));
    if (z.status == MIS_INFINITE) {
        return MIS_FAIL(error, MIS_INVALID, "the target's integral Z %s: %s",
                        mis_value_infinity_phrase(&z), reason_of(&z));
    }
    if (z.status == MIS_FINITE && z.number.sign == 0) {
        return MIS_FAIL(error, MIS_INVALID, "the target is zero everywhere");
    }
    facts->has_normaliser = z.status == MIS_FINITE;
    facts->normaliser = z.number;
    mis_arena arena = {0};
    const char *evidence = mis_value_evidence(&arena, &z);
    snprintf(facts->evidence, sizeof facts->evidence, "%s", evidence != NULL ? evidence : "");
    mis_arena_clear(&arena);
    if (!facts->has_normaliser && facts->estimator == MIS_ESTIMATOR_I) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "the estimator I divides by the target's integral Z, which is unknown (%s): "
            "give `Z` in the case, or use `--estimator self` or `--estimator Z`",
            reason_of(&z));
    }
    return MIS_OK;
}

static mis_status ask(mis_oracle *oracle, bool given, mis_run_facts *facts, mis_error *error)
{
    const bool cheap = mis_oracle_is_cheap(oracle, MIS_N3);
    if (!facts->has_normaliser && (cheap || facts->estimator == MIS_ESTIMATOR_I)) {
        MIS_TRY(ask_normaliser(oracle, facts, error));
    }
    if (!cheap && !given) {
        snprintf(facts->truth_reason, sizeof facts->truth_reason,
                 "the oracle has no quick way to the true value");
        return MIS_OK;
    }
    mis_value truth;
    MIS_TRY(mis_oracle_integral(oracle, &truth, error));
    facts->has_truth = truth.status == MIS_FINITE;
    facts->truth = truth.number;
    if (!facts->has_truth) {
        snprintf(facts->truth_reason, sizeof facts->truth_reason, "the true value %s: %s",
                 truth.status != MIS_INFINITE                     ? "is unknown"
                 : mis_value_basis(&truth) == MIS_BASIS_HEURISTIC ? "seems not to be finite"
                                                                  : "is not finite",
                 reason_of(&truth));
    }
    return MIS_OK;
}

mis_status mis_run_prepare(const mis_problem *problem, size_t g, mis_estimator estimator,
                           mis_run_facts *facts, mis_error *error)
{
    const mis_engine_options options = {.scheme = MIS_N3, .estimator = estimator, .g = g};
    MIS_TRY(mis_engine_check(problem, &options, error));
    *facts = (mis_run_facts){.g = g, .estimator = estimator, .has_normaliser = true};
    if (problem->target == NULL) {
        facts->normaliser = mis_number_from_double(1);
    } else if (problem->z_given) {
        facts->normaliser = problem->z;
    } else {
        facts->has_normaliser = find_mass(problem->target, &facts->normaliser);
        facts->from_oracle = !facts->has_normaliser;
    }
    if (estimator == MIS_ESTIMATOR_Z && facts->has_normaliser) {
        facts->has_truth = true;
        facts->truth = facts->normaliser;
        return MIS_OK;
    }
    const mis_problem light = lighten(problem);
    mis_oracle *oracle = NULL;
    MIS_TRY(mis_oracle_create(&light, g, estimator, &oracle, error));
    const mis_call call = mis_call_begin();
    const mis_status status =
        mis_call_end(call, ask(oracle, mis_problem_gives_integral(problem), facts, error), error);
    mis_oracle_free(oracle);
    return status;
}
