/* Trying a scheme's formula at a few samples finds the usual slip, such as a negative weight, as
 * soon as the case is read. The engine and the oracle refuse what this misses. */
#include "problem/schemes/entry.h"

#include "problem/schemes/weighting.h"

#include <math.h>

enum {
    TRIAL_POINTS = 16,
    TRIAL_TECHNIQUES = 8
};

/* Only formulas in q, x and the expected n are tried, so that nothing of a block is computed here.
 */
static bool can_try(const mis_weighting *weighting)
{
    const bool *uses = weighting->uses;
    return !uses[MIS_VARIABLE_TOP] && !uses[MIS_VARIABLE_MIXTURE] &&
           !uses[MIS_VARIABLE_DRAWN_MIXTURE] &&
           !(uses[MIS_VARIABLE_N] && weighting->scheme->counts_drawn);
}

static mis_status try_technique(const mis_problem *problem, const mis_weighting *weighting,
                                const mis_technique *technique, mis_points *points,
                                mis_error *error)
{
    const mis_scheme_descriptor *scheme = weighting->scheme;
    const mis_density *proposal = problem->proposals[technique->first];
    const size_t number = problem->technique_of[technique->first];
    mis_random random;
    mis_random_init(&random, 0, proposal->key, "trial", 0);
    mis_density_sample(proposal, &random, points);
    double log_target[TRIAL_POINTS];
    double log_q[TRIAL_POINTS];
    double log_value[TRIAL_POINTS];
    mis_density_evaluate(problem->target != NULL ? problem->target : problem->g->function, points,
                         log_target, NULL);
    mis_density_evaluate(proposal, points, log_q, NULL);
    const double draws = (double)mis_scheme_draws(problem, scheme);
    const mis_weighting_arguments arguments = {
        TRIAL_POINTS, {[MIS_VARIABLE_Q] = log_q}, log(draws * technique->share.value), points};
    mis_weighting_evaluate(mis_weighting_formula(weighting, number), &arguments, log_value);
    const double forbidden = scheme->weighting == MIS_WEIGH_DENOMINATOR ? -INFINITY : INFINITY;
    for (size_t n = 0; n < TRIAL_POINTS; n++) {
        if (isfinite(log_target[n]) && isfinite(log_q[n]) &&
            (isnan(log_value[n]) || log_value[n] == forbidden)) {
            return mis_weighting_refuse(weighting, number, points, n, error);
        }
    }
    return MIS_OK;
}

mis_status mis_bind_try_scheme(mis_arena *scratch, const mis_problem *problem,
                               const mis_scheme_descriptor *scheme, const mis_technique *techniques,
                               mis_error *error)
{
    mis_weighting weighting;
    MIS_TRY(mis_weighting_bind(scratch, problem, scheme, &weighting, error));
    const size_t size = TRIAL_POINTS * problem->dimension;
    mis_points points = {TRIAL_POINTS, problem->dimension, TRIAL_POINTS,
                         MIS_NEW(scratch, double, size), MIS_NEW(scratch, mis_anchored, size)};
    if (scratch->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    const size_t step = 1 + (problem->technique_count - 1) / TRIAL_TECHNIQUES;
    for (size_t t = 0; can_try(&weighting) && t < problem->technique_count; t += step) {
        if (techniques[t].share.value > 0 && problem->proposals[techniques[t].first]->can_sample) {
            MIS_TRY(try_technique(problem, &weighting, &techniques[t], &points, error));
        }
    }
    return MIS_OK;
}
