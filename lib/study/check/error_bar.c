/* From n independent terms t, the usual squared standard error is
 *
 *     s^2 = sum (t - mean t)^2 / (n (n - 1)).
 *
 * Let M2 and M4 be the central moments of a term picked at random, and V the estimate's variance.
 * Then E s^2 = (M2 - V)/(n - 1), which is V if the terms are alike. Since the sum is at most that
 * about the true mean, E s^4 <= (M2^2 + (M4 - M2^2)/n)/(n - 1)^2. So s is judged as a deviation
 * with these second and fourth moments, by the check of the variance. */
#include "study/check/error_bar.h"

#include "study/check/rule.h"

#include <math.h>

/* The scheme whose terms are those of this one, picked at random. */
static bool find_pooled(const mis_problem *problem, mis_scheme scheme, mis_scheme *pooled)
{
    const bool alike = mis_scheme_rule_of(problem, scheme).alike || problem->technique_count == 1;
    *pooled = alike ? scheme : scheme == MIS_N1 ? MIS_R1 : MIS_R3;
    return alike || scheme == MIS_N1 || scheme == MIS_N3;
}

static mis_moments moments_of(const mis_moments *term, const mis_value *variance, double n,
                              double divisor)
{
    const double factor = 1 / divisor;
    const mis_number most = mis_number_add(term->variance.number, term->variance.error);
    const mis_number square = mis_number_scale(mis_number_power(most, 2), 1 - 1 / n);
    const mis_number fourth =
        mis_number_scale(mis_number_add(term->fourth.number, term->fourth.error), 1 / n);
    mis_moments moments = {{.status = MIS_FINITE}, term->variance, term->fourth};
    moments.variance.number =
        mis_number_scale(mis_number_subtract(term->variance.number, variance->number), factor);
    moments.variance.error =
        mis_number_scale(mis_number_add(term->variance.error, variance->error), factor);
    moments.fourth.number = mis_number_scale(mis_number_add(square, fourth), factor * factor);
    moments.fourth.error = (mis_number){0};
    return moments;
}

mis_status mis_error_bar_plan(mis_oracle *oracle, const mis_problem *problem,
                              const mis_trial *trial, mis_error_bar *bar, mis_error *error)
{
    const mis_trial_design *design = &trial->design;
    const mis_law *law = &trial->laws[MIS_STATISTIC_PLAIN];
    mis_scheme pooled = design->scheme;
    *bar = (mis_error_bar){
        .obstacle =
            design->estimator == MIS_ESTIMATOR_SELF ? "a self-normalised estimate is no mean of "
                                                      "terms, so it has no usual standard error"
            : design->term_count < 2
                ? "one term has no standard error; give the case the program's number of `blocks`"
            : !find_pooled(problem, design->scheme, &pooled)
                ? "the law of the usual standard error is known for R1, R3, N1 and N3 only"
                : NULL};
    if (bar->obstacle != NULL) {
        return MIS_OK;
    }
    mis_moments moments = {.variance = law->exact_variance};
    moments.variance.reason = law->reason;
    if (law->exact_variance.status == MIS_FINITE) {
        mis_exact exact;
        MIS_TRY(mis_oracle_solve(oracle, pooled, &exact, error));
        MIS_TRY(mis_oracle_moments(oracle, pooled, &(mis_transform){0}, &moments, error));
        moments.variance = exact.variance;
    }
    const mis_moments term = mis_moments_regroup(&moments, design->term_count, 1);
    const double n = (double)design->term_count;
    for (size_t k = 0; k < MIS_DIVISORS; k++) {
        const mis_moments of_error = moments_of(&term, &law->exact_variance, n, n - 1 + (double)k);
        bar->laws[k] = mis_law_make(&of_error, &law->frame);
    }
    return MIS_OK;
}

void mis_error_bar_add(mis_error_bar *bar, double std_error)
{
    for (size_t k = 0; bar->obstacle == NULL && k < MIS_DIVISORS; k++) {
        mis_tally_add(&bar->tallies[k], &bar->laws[k], 1, &std_error);
    }
}

static size_t rank_of(mis_verdict verdict)
{
    return verdict == MIS_VERDICT_PASS ? 0 : verdict == MIS_VERDICT_UNDECIDED ? 1 : 2;
}

/* Correct code follows one of the divisors, so taking the better verdict keeps the rate. */
void mis_error_bar_judge(mis_arena *arena, const mis_error_bar *bar, double alpha,
                         mis_rounding rounding, mis_check *check)
{
    check->name = "error-bar";
    if (bar->obstacle != NULL) {
        check->verdict = MIS_VERDICT_SKIPPED;
        check->reason = bar->obstacle;
        return;
    }
    const mis_check blank = *check;
    double best_ratio = NAN;
    for (size_t k = 0; k < MIS_DIVISORS; k++) {
        const mis_law *law = &bar->laws[k];
        const double square = bar->tallies[k].squares / fmax((double)bar->tallies[k].count, 1);
        const mis_test test = {law, MIS_MOMENT_VARIANCE, alpha,
                               rounding.relative * sqrt(square) + rounding.absolute +
                                   law->frame.rounding * law->frame.size};
        mis_check next = blank;
        mis_test_judge(arena, &test, &bar->tallies[k],
                       mis_test_replicates(&test, mis_law_detect(law)), &next);
        next.std_error = (mis_value){.status = next.observed.status, .number = next.observed.error};
        const double ratio = square / law->variance;
        if (k == 0 || rank_of(next.verdict) < rank_of(check->verdict) ||
            (next.verdict == MIS_VERDICT_PASS && fabs(log(ratio)) < fabs(log(best_ratio)))) {
            *check = next;
            best_ratio = ratio;
        }
    }
    if (check->verdict == MIS_VERDICT_FAIL && isfinite(best_ratio)) {
        check->reason = mis_arena_format(
            arena,
            "the standard errors are too %s: their mean square is %.3g times what it should be",
            best_ratio < 1 ? "small" : "large", best_ratio);
    }
}
