#include "study/check/causes.h"

#include "study/check/explanations.h"
#include "study/check/statistics.h"
#include "study/verify/claims.h"

#include <math.h>

/* A hint that the values follow another scheme needs less power than a verdict. */
static const double hinting_error = 0.25;

/* A mean that is so many of its own standard errors off is biased, whatever the variance. */
static const double clear_bias = 6;

/* A smaller ratio of variances may be what rounding leaves of a difference. */
static const double least_ratio = 1e-6;

/* Whether the values fail no check of another design, and come near to deciding its spread. */
static mis_status fits(mis_checker *checker, mis_trial_design design, bool *result,
                       mis_error *error)
{
    design.most_replicates = (double)checker->tally.statistics[MIS_STATISTIC_PLAIN].count;
    mis_trial alternative;
    MIS_TRY(mis_trial_plan(checker->oracle, checker->problem, &design, &alternative, error));
    const mis_trial_tally tally =
        mis_trial_transfer(&checker->trial, &checker->tally, &alternative);
    const mis_rounding rounding =
        mis_statistics_rounding(checker, mis_digits_rounding(&checker->value_digits));
    mis_arena arena = {0};
    mis_checks checks = {.arena = &arena};
    mis_trial_judge(&alternative, &tally, rounding, NULL, &checks);
    double detectable = INFINITY;
    for (size_t k = MIS_MOMENT_VARIANCE; k < checks.count; k += MIS_MOMENT_COUNT) {
        detectable = fmin(detectable, checks.items[k].detectable);
    }
    *result = mis_checks_count(&checks, MIS_VERDICT_FAIL) == 0 && detectable <= hinting_error &&
              !alternative.laws[MIS_STATISTIC_PLAIN].frame.approximate; /* which fails nothing */
    mis_arena_clear(&arena);
    return MIS_OK;
}

static mis_status find_schemes(mis_arena *arena, mis_checker *checker, const char **cause,
                               mis_error *error)
{
    const mis_problem *problem = checker->problem;
    const bool regrouped = checker->strata == NULL &&
                           checker->trial.design.term_count != mis_checker_case_terms(checker);
    mis_scheme_list schemes = mis_schemes_called_for(problem);
    mis_scheme_list_add(&schemes, MIS_N2_FIXED);
    mis_scheme_list_add(&schemes, MIS_POWER);
    mis_trial_design design = checker->trial.design;
    const char *names = NULL;
    for (size_t k = 0; k < schemes.count && problem->technique_count > 1; k++) {
        design.scheme = schemes.items[k];
        const mis_scheme_rule rule = mis_scheme_rule_of(problem, design.scheme);
        const bool exotic = design.scheme > MIS_N3 && names != NULL;
        if (design.scheme == checker->options.scheme || exotic ||
            rule.draws != checker->rule.draws ||
            !mis_oracle_is_cheap(checker->oracle, design.scheme) || (regrouped && !rule.alike) ||
            (checker->strata != NULL && !rule.stratified)) {
            continue;
        }
        bool fit = false;
        MIS_TRY(fits(checker, design, &fit, error));
        names = fit ? mis_cause_join(arena, names, " or ",
                                     mis_problem_scheme_name(problem, design.scheme))
                    : names;
    }
    *cause = mis_cause_other_scheme(arena, checker, names);
    return MIS_OK;
}

static bool fails(const mis_checks *checks, mis_check_kind kind)
{
    bool found = false;
    for (size_t k = 0; k < checks->count; k++) {
        found |= checks->items[k].kind == kind && checks->items[k].verdict == MIS_VERDICT_FAIL;
    }
    return found;
}

/* The sum of squares about the sample's own mean. */
static double scatter_of(const mis_tally *tally)
{
    return tally->squares - tally->sum * tally->sum / (double)tally->count;
}

/* The sample's variance over the most that it should be. */
static double variance_ratio(const mis_checker *checker, mis_statistic statistic)
{
    const mis_tally *tally = &checker->tally.statistics[statistic];
    const double factor = checker->settings.variance_factor;
    return scatter_of(tally) / (double)tally->count /
           (statistic == MIS_STATISTIC_BOUNDED
                ? checker->trial.laws[statistic].variance
                : checker->known.variance * (factor > 0 ? factor : 1));
}

/* The threshold of a mean assumes the case's variance, so more noise than that can fail it too. */
static const char *qualify_mean(mis_arena *arena, const mis_checker *checker,
                                const mis_checks *checks, mis_statistic statistic)
{
    const mis_tally *tally = &checker->tally.statistics[statistic];
    const double ratio = variance_ratio(checker, statistic);
    const bool spread_fails = fails(
        checks, statistic == MIS_STATISTIC_PLAIN ? MIS_CHECK_VARIANCE : MIS_CHECK_BOUNDED_VARIANCE);
    if (!(ratio > 1 + (spread_fails ? MIS_DECIDING_ERROR : hinting_error)) || !isfinite(ratio) ||
        checker->trial.laws[statistic].constant) {
        return NULL;
    }
    const double errors = fabs(tally->sum) / sqrt(scatter_of(tally));
    return mis_arena_format(arena,
                            "the variance is too high as well, by a factor of %.3g, %s %.3g of its "
                            "own standard errors off",
                            ratio,
                            errors < clear_bias
                                ? "so this may be noise and not bias: the mean is only"
                                : "but the mean is still",
                            errors);
}

/* The variance is measured about the exact mean, so a wrong mean can fail it too. */
static const char *qualify_variance(mis_arena *arena, const mis_checker *checker,
                                    mis_statistic statistic)
{
    const mis_tally *tally = &checker->tally.statistics[statistic];
    const double ratio = variance_ratio(checker, statistic);
    if (!(scatter_of(tally) < (1 - MIS_DECIDING_ERROR) * tally->squares) || !isfinite(ratio) ||
        checker->trial.laws[statistic].constant) {
        return NULL;
    }
    const char *share = mis_arena_format(arena, ratio > least_ratio ? "%.3g" : "under %g",
                                         fmax(ratio, least_ratio));
    return mis_arena_format(arena,
                            "this includes the error of the mean: about their own mean, the "
                            "values have %s times the expected variance",
                            share);
}

/* What a failed check of the mean or of the variance should add to its reason, or null. */
static const char *qualify(mis_arena *arena, const mis_checker *checker, const mis_checks *checks,
                           const mis_check *check, bool explained)
{
    if (check->kind == MIS_CHECK_MEAN || check->kind == MIS_CHECK_BOUNDED_MEAN) {
        return qualify_mean(arena, checker, checks,
                            check->kind == MIS_CHECK_MEAN ? MIS_STATISTIC_PLAIN
                                                          : MIS_STATISTIC_BOUNDED);
    }
    if (check->kind == MIS_CHECK_VARIANCE && fails(checks, MIS_CHECK_MEAN)) {
        return qualify_variance(arena, checker, MIS_STATISTIC_PLAIN);
    }
    if (check->kind == MIS_CHECK_BOUNDED_VARIANCE && fails(checks, MIS_CHECK_BOUNDED_MEAN)) {
        return qualify_variance(arena, checker, MIS_STATISTIC_BOUNDED);
    }
    if (explained || check->kind != MIS_CHECK_VARIANCE || fails(checks, MIS_CHECK_SAMPLER) ||
        checker->settings.variance_factor > 0 || checker->options.estimator == MIS_ESTIMATOR_SELF) {
        return NULL;
    }
    return variance_ratio(checker, MIS_STATISTIC_PLAIN) < 1
               ? "for stratified points or control variates, say --variance-at-most 1"
               : "for roulette or resampling, allow more with --variance-at-most";
}

static mis_status find_statistical(mis_arena *arena, mis_checker *checker, const char **cause,
                                   mis_error *error)
{
    const char *schemes = NULL;
    MIS_TRY(mis_cause_in_values(arena, checker, cause, error));
    MIS_TRY(checker->settings.variance_factor == 0 ? find_schemes(arena, checker, &schemes, error)
                                                   : MIS_OK);
    *cause = mis_cause_join(arena, schemes, "; or ", *cause);
    return MIS_OK;
}

static mis_status name_causes(mis_arena *arena, mis_checker *checker, mis_checks *checks,
                              mis_error *error)
{
    bool statistic_fails = false;
    for (mis_check_kind kind = MIS_CHECK_MEAN; kind <= MIS_CHECK_BOUNDED_VARIANCE; kind++) {
        statistic_fails |= fails(checks, kind);
    }
    const char *repetition = mis_cause_repetition(arena, checker);
    const bool repeats = repetition != NULL;
    const char *dependence = repeats ? repetition : mis_cause_dependence(arena, checker);
    const char *of_terms = NULL;
    const char *of_statistics = NULL;
    const char *of_points = mis_cause_in_points(arena, checker);
    MIS_TRY(fails(checks, MIS_CHECK_TERMS) ? mis_cause_in_terms(arena, checker, &of_terms, error)
                                           : MIS_OK);
    MIS_TRY(statistic_fails && of_terms == NULL && !repeats
                ? find_statistical(arena, checker, &of_statistics, error)
                : MIS_OK);
    of_statistics = of_terms != NULL ? of_terms : of_statistics != NULL ? of_statistics : of_points;
    for (size_t k = 0; k < checks->count; k++) {
        mis_check *check = &checks->items[k];
        if (check->verdict != MIS_VERDICT_FAIL || check->kind == MIS_CHECK_ERROR_BAR) {
            continue;
        }
        const char *cause =
            check->kind == MIS_CHECK_TERMS
                ? mis_cause_join(arena, of_points, "; ", of_terms)
                : mis_cause_join(arena, dependence, "; ",
                                 check->kind == MIS_CHECK_SAMPLER ? of_points : of_statistics);
        const char *reason = mis_cause_join(arena, cause, ": ", check->reason);
        reason =
            mis_cause_join(arena, reason, "; ",
                           qualify(arena, checker, checks, check, cause != dependence || repeats));
        check->reason = mis_arena_format(checks->arena, "%s", reason);
    }
    return MIS_OK;
}

mis_status mis_causes_name(mis_checker *checker, mis_checks *checks, mis_error *error)
{
    mis_arena arena = {0};
    const mis_status status = mis_checks_count(checks, MIS_VERDICT_FAIL) > 0
                                  ? name_causes(&arena, checker, checks, error)
                                  : MIS_OK;
    checks->arena->failed |= arena.failed;
    mis_arena_clear(&arena);
    return status;
}
