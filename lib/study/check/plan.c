#include "study/check/plan.h"

#include "study/check/statistics.h"

#include <math.h>

/* A plan asks for a little more than the least, for rounding and for random counts. */
static const double planned_margin = 1.05;

static void plan_samplers(const mis_checker *checker, mis_checks *checks)
{
    const double samples = mis_samplers_needed(checker->samplers, checker->settings.detect);
    const double per_replicate =
        (double)mis_checker_case_terms(checker) / (double)checker->problem->proposal_count;
    mis_check check = mis_check_blank(MIS_CHECK_SAMPLER);
    check.replicates_needed = mis_round_count(planned_margin * samples / per_replicate);
    check.detectable = checker->settings.detect;
    check.reason = "only a plan";
    if (samples > 0) {
        mis_checks_add(checks, &check);
    }
}

static void plan(const mis_checker *checker, mis_checks *checks)
{
    mis_statistics_judge(checker, &(mis_trial_tally){0}, (mis_rounding){0}, checks);
    for (size_t k = 0; k < checks->count; k++) {
        mis_check *check = &checks->items[k];
        if (isfinite(check->replicates_needed)) {
            check->replicates_needed = mis_round_count(planned_margin * check->replicates_needed);
            check->detectable = checker->settings.detect;
            check->reason = check->kind >= MIS_CHECK_BOUNDED_MEAN
                                ? "only a plan; this check needs terms or samples"
                                : "only a plan";
        }
    }
    if (checker->samplers != NULL) {
        plan_samplers(checker, checks);
    }
}

mis_status mis_checker_plan(const mis_checker *checker, mis_verdicts **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, checker != NULL);
    mis_verdicts *verdicts = mis_verdicts_create();
    if (verdicts != NULL) {
        plan(checker, &verdicts->checks);
    }
    return mis_verdicts_finish(verdicts, MIS_OK, result, error);
}

/* A fault in half of a proposal's terms escapes R replicates with a probability of 2^-R. */
static void advise_samples(const mis_checker *checker, double fewest, mis_result *result)
{
    const double replicates = ceil(-log2(checker->options.alpha));
    if (!checker->rule.fixed || !mis_checker_wants(checker, MIS_CHECK_TERMS) ||
        checker->options.estimator == MIS_ESTIMATOR_SELF) {
        return;
    }
    mis_result_remark(result,
                      "%s: the check `terms` recomputes each term from its point, so %.0f "
                      "replicates catch an error of 0.01%% in half of a proposal's terms. Only the "
                      "other checks see where the points were drawn.",
                      replicates < fewest ? "Samples decide soonest whether the weights are right"
                                          : "Samples show more",
                      replicates);
}

void mis_plan_advise(const mis_checker *checker, const mis_checks *planned, mis_result *result)
{
    const bool by_mean = checker->settings.variance_factor > 0 ||
                         !(mis_checker_wants(checker, MIS_CHECK_VARIANCE) ||
                           mis_checker_wants(checker, MIS_CHECK_BOUNDED_VARIANCE));
    const mis_check_kind plain = by_mean ? MIS_CHECK_MEAN : MIS_CHECK_VARIANCE;
    const mis_check_kind bounded = by_mean ? MIS_CHECK_BOUNDED_MEAN : MIS_CHECK_BOUNDED_VARIANCE;
    double needed[] = {INFINITY, INFINITY}; /* with estimates, and with terms */
    for (size_t k = 0; k < planned->count; k++) {
        const mis_check *check = &planned->items[k];
        const char *form = check->kind == plain ? "estimates" : "terms";
        if (check->kind != plain && check->kind != bounded) {
            continue;
        }
        needed[check->kind == bounded] = check->replicates_needed;
        if (isfinite(check->replicates_needed)) {
            mis_result_remark(result, "With %s, bring %.9g replicates to decide the %s check.",
                              form, check->replicates_needed, check->name);
        } else {
            mis_result_remark(result, "No number of %s decides the %s check.", form, check->name);
        }
    }
    const double fewest = fmin(needed[0], needed[1]);
    const mis_check *mean = mis_checks_find(planned, MIS_CHECK_MEAN);
    if (needed[1] < needed[0]) {
        mis_result_remark(result, "So terms decide it sooner than estimates.");
    }
    if (!by_mean && mean != NULL && isfinite(mean->replicates_needed)) {
        mis_result_remark(result, "The mean alone (--checks mean) takes %.9g replicates.",
                          mean->replicates_needed);
    }
    if (isfinite(fewest)) {
        mis_result_remark(result,
                          "A pass then rules out an error of %g%%, and may miss a smaller one; "
                          "--detect sets that.",
                          100 * checker->settings.detect);
    }
    advise_samples(checker, fewest, result);
}
