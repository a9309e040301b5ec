/* A checker's plan and verdicts. */
#include "base/basis.h"

#include "base/context.h"
#include "study/check/checker.h"

#include "study/check/rule.h"
#include "study/verify/claims.h"

#include <math.h>

/* A plan asks for a little more than the least, for rounding and for random counts. */
static const double planned_margin = 1.05;

/* A hint that the values follow another scheme needs less power than a verdict. */
static const double hinting_error = 0.25;

static void plan_samplers(const mis_checker *checker, mis_checks *checks)
{
    const double samples = mis_samplers_needed(checker->samplers, MIS_DECIDING_ERROR);
    mis_check check = mis_check_blank(MIS_CHECK_SAMPLER);
    check.replicates_needed =
        mis_round_count(planned_margin * samples / (double)checker->problem->blocks);
    check.detectable = MIS_DECIDING_ERROR;
    check.reason = "planned";
    if (samples > 0) {
        mis_checks_add(checks, &check);
    }
}

static void plan(const mis_checker *checker, mis_checks *checks)
{
    mis_trial_judge(&checker->trial, &(mis_trial_tally){0}, (mis_rounding){0}, checker->g, checks);
    for (size_t k = 0; k < checks->count; k++) {
        mis_check *check = &checks->items[k];
        if (isfinite(check->replicates_needed)) {
            check->replicates_needed = mis_round_count(planned_margin * check->replicates_needed);
            check->detectable = MIS_DECIDING_ERROR;
            check->reason = check->kind >= MIS_CHECK_BOUNDED_MEAN
                                ? "planned; it takes terms or samples"
                                : "planned";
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

/* Whether the values fail no check of another design, and come near to deciding its spread. */
static mis_status fits(mis_checker *checker, mis_trial_design design, mis_rounding rounding,
                       bool *result, mis_error *error)
{
    design.most_replicates = (double)checker->tally.statistics[MIS_STATISTIC_PLAIN].count;
    mis_trial alternative;
    MIS_TRY(mis_trial_plan(checker->oracle, checker->problem, &design, &alternative, error));
    const mis_trial_tally tally =
        mis_trial_transfer(&checker->trial, &checker->tally, &alternative);
    mis_arena arena = {0};
    mis_checks checks = {.arena = &arena};
    mis_trial_judge(&alternative, &tally, rounding, NULL, &checks);
    double detectable = INFINITY;
    for (size_t k = MIS_MOMENT_VARIANCE; k < checks.count; k += MIS_MOMENT_COUNT) {
        detectable = fmin(detectable, checks.items[k].detectable);
    }
    *result = mis_checks_count(&checks, MIS_VERDICT_FAIL) == 0 && detectable <= hinting_error;
    mis_arena_clear(&arena);
    return MIS_OK;
}

static void add_name(mis_buffer *names, const char *name)
{
    mis_buffer_format(names, "%s%s", names->size > 0 ? " or " : "", name);
}

static const char *with_hint(mis_arena *arena, const mis_checker *checker, const mis_buffer *names,
                             const char *reason)
{
    return names->size == 0
               ? reason
               : mis_arena_format(arena, "these look like %s, not %s: %s", mis_buffer_text(names),
                                  mis_scheme_name(checker->options.scheme), reason);
}

/* Appends the names of the other schemes that fit. This is a hint, and no part of a verdict. */
static mis_status find_alternatives(mis_checker *checker, mis_rounding rounding, mis_buffer *names,
                                    mis_error *error)
{
    const mis_problem *problem = checker->problem;
    const bool regrouped =
        checker->trial.design.term_count != problem->blocks * problem->proposal_count;
    mis_scheme_list schemes = mis_schemes_called_for(problem);
    mis_scheme_list_add(&schemes, MIS_N2_FIXED);
    mis_scheme_list_add(&schemes, MIS_POWER);
    mis_trial_design design = checker->trial.design;
    bool fit = false;
    for (size_t k = 0; k < schemes.count; k++) {
        const mis_scheme scheme = schemes.items[k];
        const bool exotic = scheme > MIS_N3 && names->size > 0;
        if (scheme == checker->options.scheme || exotic ||
            !mis_oracle_is_cheap(checker->oracle, scheme) ||
            (regrouped && !mis_scheme_rule_of(scheme).alike)) {
            continue;
        }
        design.scheme = scheme;
        MIS_TRY(fits(checker, design, rounding, &fit, error));
        if (fit) {
            add_name(names, mis_scheme_name(scheme));
        }
    }
    design = checker->trial.design;
    if (names->size == 0 && !design.with_terms && design.estimator != MIS_ESTIMATOR_SELF &&
        mis_scheme_rule_of(design.scheme).alike) {
        design.term_count = 1;
        MIS_TRY(fits(checker, design, rounding, &fit, error));
        if (fit) {
            add_name(names, "single terms (--input terms)");
        }
    }
    return MIS_OK;
}

static void judge_at(const mis_checker *checker, mis_rounding of_values, mis_rounding of_points,
                     mis_checks *checks)
{
    mis_trial_judge(&checker->trial, &checker->tally, of_values, checker->g, checks);
    if (checker->samplers != NULL) {
        mis_samplers_judge(checker->samplers, &of_points, checks);
    }
}

/* Values that pass as they stand, pass. The others fail only if rounding cannot be the cause. */
static void judge_statistics(const mis_checker *checker, mis_rounding of_values, mis_checks *checks)
{
    mis_arena arena = {0};
    mis_checks strict = {.arena = &arena};
    mis_checks lenient = {.arena = &arena};
    judge_at(checker, (mis_rounding){0}, (mis_rounding){0}, &strict);
    judge_at(checker, of_values, mis_digits_rounding(&checker->point_digits), &lenient);
    for (size_t k = 0; k < strict.count && !arena.failed; k++) {
        const bool stands = strict.items[k].verdict == MIS_VERDICT_PASS ||
                            (strict.items[k].verdict == MIS_VERDICT_UNDECIDED &&
                             lenient.items[k].verdict == MIS_VERDICT_UNDECIDED);
        mis_check check = stands ? strict.items[k] : lenient.items[k];
        if (!stands && check.verdict == MIS_VERDICT_UNDECIDED) {
            check.reason =
                mis_arena_format(&arena, "%s; but rounding may be the cause, so write more digits",
                                 strict.items[k].reason);
        }
        mis_checks_add(checks, &check);
    }
    checks->arena->failed |= arena.failed;
    mis_arena_clear(&arena);
}

static bool fails_trial(const mis_check *check)
{
    return check->verdict == MIS_VERDICT_FAIL && check->kind != MIS_CHECK_SAMPLER;
}

static mis_status name_alternatives(mis_checker *checker, mis_rounding rounding, mis_checks *checks,
                                    mis_error *error)
{
    size_t first = 0;
    while (first < checks->count && !fails_trial(&checks->items[first])) {
        first++;
    }
    mis_buffer names = {0};
    const mis_status status =
        first < checks->count ? find_alternatives(checker, rounding, &names, error) : MIS_OK;
    for (size_t k = first; k < checks->count && names.size > 0; k++) {
        mis_check *check = &checks->items[k];
        if (fails_trial(check)) {
            check->reason = with_hint(checks->arena, checker, &names, check->reason);
        }
    }
    mis_buffer_clear(&names);
    return status;
}

/* Appends the names of the six schemes under which the samples pass their audit. */
static mis_status find_audited(mis_arena *arena, const mis_checker *checker, mis_audit audit,
                               mis_buffer *names, mis_error *error)
{
    mis_checker_options options = checker->options;
    audit.options = &options;
    for (options.scheme = MIS_R1; options.scheme <= MIS_N3; options.scheme++) {
        mis_check check = mis_check_blank(MIS_CHECK_TERMS);
        MIS_TRY(mis_recompute_terms(arena, &audit, &checker->kept, &check, error));
        if (check.verdict == MIS_VERDICT_PASS) {
            add_name(names, mis_scheme_name(options.scheme));
        }
    }
    return MIS_OK;
}

static mis_status judge_terms(mis_checker *checker, mis_checks *checks, mis_error *error)
{
    mis_audit audit = {.problem = checker->problem,
                       .options = &checker->options,
                       .unit = checker->unit,
                       .of_terms = mis_digits_rounding(&checker->value_digits),
                       .of_points = mis_digits_rounding(&checker->point_digits),
                       .usual_term =
                           checker->trial.laws[MIS_STATISTIC_PLAIN].frame.size / checker->per_unit};
    MIS_TRY(mis_oracle_normaliser(checker->oracle, &audit.normaliser, error));
    mis_arena arena = {0};
    mis_check check = mis_trial_check(&checker->trial.design, MIS_CHECK_TERMS, checker->g);
    mis_status status = mis_recompute_terms(&arena, &audit, &checker->kept, &check, error);
    if (status == MIS_OK && check.verdict == MIS_VERDICT_FAIL) {
        mis_buffer names = {0};
        status = find_audited(&arena, checker, audit, &names, error);
        check.reason = with_hint(&arena, checker, &names, check.reason);
        mis_buffer_clear(&names);
    }
    mis_value_inherit(&arena, &audit.normaliser, &check.expected);
    mis_checks_add(checks, &check);
    mis_arena_clear(&arena);
    return status;
}

static mis_status judge(mis_checker *checker, mis_checks *checks, mis_error *error)
{
    MIS_TRY(mis_checker_end_replicate(checker, error));
    mis_checker_flush(checker);
    const uint64_t count = checker->tally.statistics[MIS_STATISTIC_PLAIN].count;
    if (count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "there is no replicate to check");
    }
    MIS_TRY(mis_trial_extend(checker->oracle, (double)count, &checker->trial, error));
    mis_rounding rounding = mis_digits_rounding(&checker->value_digits);
    rounding.absolute *= checker->per_unit;
    judge_statistics(checker, rounding, checks);
    MIS_TRY(name_alternatives(checker, rounding, checks, error));
    if (!checker->trial.design.with_terms && checker->options.estimator != MIS_ESTIMATOR_SELF) {
        for (mis_check_kind kind = MIS_CHECK_BOUNDED_MEAN; kind <= MIS_CHECK_BOUNDED_VARIANCE;
             kind++) {
            mis_check check = mis_trial_check(&checker->trial.design, kind, checker->g);
            check.verdict = MIS_VERDICT_SKIPPED;
            check.reason = "it takes terms or samples, and decides heavy tails too";
            mis_checks_add(checks, &check);
        }
    }
    if (checker->samplers != NULL) {
        MIS_TRY(judge_terms(checker, checks, error));
    }
    return MIS_OK;
}

mis_status mis_checker_judge(mis_checker *checker, mis_verdicts **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, checker != NULL);
    mis_verdicts *verdicts = mis_verdicts_create();
    const mis_call call = mis_call_begin();
    const mis_status status =
        verdicts != NULL ? mis_call_end(call, judge(checker, &verdicts->checks, error), error)
                         : MIS_OK;
    return mis_verdicts_finish(verdicts, status, result, error);
}
