/* Slips that values often have. */
#include "study/check/explanations.h"

#include <math.h>

enum {
    LEAST_GROUPS = 30,
    MOST_NAMED = 4 /* proposals */
};

/* A mean fits within so many of its own standard errors, plus the next part of itself; but never if
 * it is off by the last. A variance fits within the factor. */
static const double fitting_score = 5;
static const double fitting_part = 0.02;
static const double widest_part = 0.4;
static const double fitting_factor = 1.4;

/* What the rounding of the values, and a factor that is fitted to them, may leave in each. */
static const double factor_error = 1e-3;

static const char logarithms[] = "the values look like logarithms (say --log)";
static const char no_logarithms[] = "the values do not look like logarithms, but were read as such";

const char *mis_cause_join(mis_arena *arena, const char *first, const char *joint,
                           const char *second)
{
    return first == NULL    ? second
           : second == NULL ? first
                            : mis_arena_format(arena, "%s%s%s", first, joint, second);
}

const char *mis_cause_other_scheme(mis_arena *arena, const mis_checker *checker, const char *names)
{
    return names == NULL ? NULL
                         : mis_arena_format(
                               arena, "these look like %s, not %s", names,
                               mis_problem_scheme_name(checker->problem, checker->options.scheme));
}

/* The value, had it been read the other way: as a logarithm, or not as one. */
static mis_number reread(const mis_checker *checker, mis_number value)
{
    if (checker->settings.logarithms) {
        return mis_number_from_double(value.sign != 0 ? value.log_abs : 0);
    }
    return (mis_number){fmax(-1e300, fmin(1e300, mis_number_to_double(value))), 1};
}

typedef struct {
    double count;
    double mean; /* in the unit that was asked for */
    double variance;
} summary;

/* Of the means of the first values, so many at a time. */
static summary summarise(const mis_checker *checker, size_t length, bool other_way, mis_number unit)
{
    summary result = {0};
    double squares = 0;
    for (size_t first = 0; first + length <= checker->head_count; first += length) {
        double x = 0;
        for (size_t n = first; n < first + length; n++) {
            x += mis_number_ratio(other_way ? reread(checker, checker->head[n]) : checker->head[n],
                                  unit) /
                 (double)length;
        }
        const double step = x - result.mean;
        result.mean += step / ++result.count;
        squares += step * (x - result.mean);
    }
    result.variance = squares / fmax(result.count - 1, 1);
    return result;
}

static bool mean_fits(summary seen, double mean)
{
    const double off = fabs(seen.mean - mean);
    return seen.count > 0 &&
           off <= fitting_score * sqrt(seen.variance / seen.count) + fitting_part * fabs(mean) &&
           (off <= widest_part * fabs(mean) || mean == 0);
}

static bool mean_is(const mis_checker *checker, const mis_value *value)
{
    return value->status == MIS_FINITE && value->number.sign != 0 &&
           mean_fits(summarise(checker, 1, false, value->number), 1);
}

static bool is_heavy(const mis_law *law, summary seen)
{
    return !(law->kurtosis < seen.count / 100);
}

/* Where tails are heavy a sample's variance is mostly too low, and so only an excess counts. */
static bool variance_fits(const mis_law *law, summary seen, double variance, double factor)
{
    if (law->constant) {
        return seen.variance <= pow(fitting_part * seen.mean, 2);
    }
    return !(seen.variance > factor * variance) &&
           (is_heavy(law, seen) ? seen.variance > 0 : seen.variance >= variance / factor);
}

/* What a factor is, if it is something of the case. */
static const char *name_factor(const mis_checker *checker, mis_number factor)
{
    const double terms = (double)mis_checker_case_terms(checker);
    const mis_number z = checker->normaliser.number;
    const struct {
        double log_value;
        const char *names[2];
    } known[] = {
        {z.sign > 0 ? z.log_abs : 0,
         {", which is Z: they look like the unnormalised integral, not I", ", which is 1/Z"}},
        {log(terms),
         {", which is the number of terms in a replicate",
          ", which is one over the number of terms"}},
        {log((double)checker->rule.draws), {", which is N", ", which is 1/N"}},
        {log(acos(-1)), {", which is pi", ", which is 1/pi"}},
    };
    for (size_t k = 0; k < MIS_COUNT(known) && factor.sign > 0; k++) {
        for (size_t side = 0; side < 2 && fabs(known[k].log_value) > 2 * fitting_part; side++) {
            if (fabs(factor.log_abs - (side == 0 ? 1 : -1) * known[k].log_value) < fitting_part) {
                return known[k].names[side];
            }
        }
    }
    return "";
}

/* Whether the means of `length` values have the variance that another oracle gives them. */
static mis_status spread_is(const mis_checker *checker, mis_oracle *oracle, size_t length,
                            mis_number unit, bool *result, mis_error *error)
{
    mis_moments moments = {0};
    MIS_TRY(
        mis_oracle_moments(oracle, checker->options.scheme, &(mis_transform){0}, &moments, error));
    const size_t terms = mis_checker_case_terms(checker);
    moments = mis_moments_regroup(&moments, terms, checker->trial.design.term_count);
    const mis_law law = mis_law_make(&moments, &(mis_law_frame){.unit = unit, .size = 1});
    const summary seen = summarise(checker, length, false, unit);
    *result = seen.variance <= pow(fitting_part * seen.mean, 2)
                  ? !(law.variance > pow(fitting_factor * fitting_part, 2))
                  : variance_fits(&law, seen, law.variance, fitting_factor);
    return MIS_OK;
}

/* A wrong mean may be near the other integral by chance, so the spread must fit too. */
static mis_status find_other_integral(const mis_checker *checker, size_t length, const char **cause,
                                      mis_error *error)
{
    const bool of_z = checker->options.estimator != MIS_ESTIMATOR_Z;
    if (of_z && (checker->problem->target == NULL || checker->negative ||
                 !mean_is(checker, &checker->normaliser))) {
        return MIS_OK;
    }
    mis_oracle *oracle = NULL;
    mis_value integral = {0};
    MIS_TRY(mis_oracle_create(checker->problem, checker->options.g,
                              of_z ? MIS_ESTIMATOR_Z : MIS_ESTIMATOR_I, &oracle, error));
    mis_status status = mis_oracle_integral(oracle, &integral, error);
    bool fits = status == MIS_OK && mean_is(checker, &integral);
    if (fits && checker->settings.variance_factor == 0) {
        status = spread_is(checker, oracle, length, integral.number, &fits, error);
    }
    *cause = !fits  ? NULL
             : of_z ? "the values look like Z, and not like I (say --estimator Z)"
                    : "the values look like I, and not like Z";
    mis_oracle_free(oracle);
    return status;
}

/* Whether the first replicates, divided by a factor, fail a check. */
static bool fails_rescaled(mis_arena *arena, const mis_checker *checker, size_t length,
                           double factor)
{
    const mis_trial *trial = &checker->trial;
    double *terms = MIS_NEW(arena, double, length);
    if (terms == NULL || checker->settings.variance_factor > 0 ||
        (trial->design.with_terms && length != trial->design.term_count)) {
        return false;
    }
    const mis_number unit = mis_number_scale(trial->design.unit, factor);
    mis_trial_tally tally = {0};
    for (size_t first = 0; first + length <= checker->head_count; first += length) {
        double estimate = 0;
        for (size_t n = 0; n < length; n++) {
            terms[n] = mis_number_ratio(checker->head[first + n], unit);
            estimate += terms[n] / (double)length;
        }
        mis_trial_add(trial, 1, &estimate, trial->design.with_terms ? terms : NULL, &tally);
    }
    mis_trial finite = *trial;
    finite.empty = 0; /* the head holds no 0/0 */
    mis_checks checks = {.arena = arena};
    mis_trial_judge(&finite, &tally, (mis_rounding){factor_error, 0}, NULL, &checks);
    return mis_checks_count(&checks, MIS_VERDICT_FAIL) > 0;
}

/* Any wrong mean is off by some factor. The evidence is that the values fit once it is taken out,
 * and for a factor near 1 that takes enough of them to show a variance that is too low. */
static const char *find_factor(mis_arena *arena, const mis_checker *checker, size_t length,
                               summary seen)
{
    const mis_law *law = &checker->trial.laws[MIS_STATISTIC_PLAIN];
    const double factor = seen.mean / law->mean;
    const double size = fmax(fabs(factor), 1 / fabs(factor));
    const summary scaled = {seen.count, law->mean, seen.variance / (factor * factor)};
    if (!isnormal(factor) ||
        !(fitting_score * sqrt(seen.variance / seen.count) < widest_part * fabs(seen.mean)) ||
        !variance_fits(law, scaled, law->variance, fmin(fitting_factor, size)) ||
        (factor > 0 && size < fitting_factor && !law->constant && is_heavy(law, seen)) ||
        fails_rescaled(arena, checker, length, factor)) {
        return NULL;
    }
    return mis_arena_format(arena, "every %s seems to be off by one factor, of about %.3g%s",
                            checker->options.input != MIS_INPUT_ESTIMATES ? "term" : "estimate",
                            factor, name_factor(checker, mis_number_from_double(factor)));
}

/* For values whose mean is right. */
static const char *find_grouping(const mis_checker *checker, const mis_law *law, summary seen)
{
    const size_t terms = mis_checker_case_terms(checker);
    if (checker->options.input == MIS_INPUT_TERMS && terms > 1 && !checker->alike &&
        checker->row_count == terms) {
        return "the table is square, and may be transposed: replicates must be its rows";
    }
    if (checker->options.input != MIS_INPUT_ESTIMATES || terms == 1 || !isfinite(law->variance) ||
        checker->options.estimator == MIS_ESTIMATOR_SELF ||
        !(seen.variance > fitting_factor * law->variance)) {
        return NULL;
    }
    summary grouped = summarise(checker, terms, false, law->frame.unit);
    if (grouped.count < 10 * LEAST_GROUPS && checker->alike) {
        grouped = (summary){seen.count, seen.mean, seen.variance / (double)terms};
    }
    const double ratio = grouped.variance / law->variance;
    const double factor = fitting_factor * (1 + fitting_score / sqrt(grouped.count));
    return grouped.count >= LEAST_GROUPS &&
                   fabs(log(ratio)) < fmin(log(factor), log((double)terms) / 2)
               ? "these look like single terms, and not estimates (say --input terms)"
               : NULL;
}

/* An array that was reshaped along the wrong axis has the first proposal in all its first places.
 */
static bool is_reshaped(const mis_checker *checker, const mis_law *law, summary seen)
{
    const mis_tally *tally = &checker->tally.statistics[MIS_STATISTIC_PLAIN];
    const summary all = {(double)tally->count, law->mean + tally->sum / (double)tally->count,
                         tally->squares / (double)tally->count};
    return checker->options.input == MIS_INPUT_TERMS && checker->rule.stratified &&
           !checker->alike && !checker->settings.unordered && all.count > seen.count &&
           mean_fits(all, law->mean) &&
           fabs(seen.mean - all.mean) > 2 * fitting_score * sqrt(all.variance / seen.count);
}

mis_status mis_cause_in_values(mis_arena *arena, const mis_checker *checker, const char **cause,
                               mis_error *error)
{
    const mis_law *law = &checker->trial.laws[MIS_STATISTIC_PLAIN];
    const bool grouped = checker->options.input != MIS_INPUT_ESTIMATES;
    const size_t length =
        grouped ? mis_min(checker->trial.design.term_count, checker->head_count) : 1;
    *cause = NULL;
    if (length == 0 || checker->strata != NULL ||
        (checker->settings.weights && checker->options.estimator == MIS_ESTIMATOR_I)) {
        return MIS_OK;
    }
    const summary seen = summarise(checker, length, false, law->frame.unit);
    const summary other = summarise(checker, length, true, law->frame.unit);
    const char *reading = checker->settings.logarithms ? no_logarithms : logarithms;
    if (is_reshaped(checker, law, seen)) {
        *cause =
            "the first rows differ from the rest, as if the table were transposed and reshaped";
    } else if (mean_fits(seen, law->mean)) {
        *cause = find_grouping(checker, law, seen);
    } else if (mean_fits(other, law->mean) && other.variance > 0 &&
               (other.variance > law->variance / 100 || !(law->kurtosis < other.count))) {
        *cause = reading;
    } else {
        MIS_TRY(find_other_integral(checker, length, cause, error));
    }
    if (*cause != NULL || mean_fits(seen, law->mean) || law->mean == 0) {
        return MIS_OK;
    }
    const mis_value *z = &checker->normaliser;
    if (z->status == MIS_FINITE && checker->options.estimator != MIS_ESTIMATOR_Z &&
        fabs(z->number.log_abs) > widest_part &&
        mean_fits(summarise(checker, 1, true, z->number), 1)) {
        *cause = mis_arena_format(arena, "%s, and like Z and not I (say --estimator Z)", reading);
        return MIS_OK;
    }
    *cause = find_factor(arena, checker, length, seen);
    return MIS_OK;
}

/* Whether the first samples pass the audit under another design, and perhaps read the other way. */
static mis_status passes(mis_checker *checker, const mis_audit_design *design, bool other_way,
                         bool *result, mis_error *error)
{
    mis_arena arena = {0};
    mis_sample_batch batch = checker->first_batch;
    batch.count = mis_min(batch.count, checker->head_count);
    batch.value = MIS_NEW(&arena, double, batch.count);
    mis_audit *audit = NULL;
    const mis_status status = arena.failed
                                  ? MIS_FAIL_MEMORY(error)
                                  : mis_audit_create(&arena, design, &batch, &audit, error);
    mis_check check = mis_check_blank(MIS_CHECK_TERMS);
    if (status == MIS_OK && !arena.failed) {
        mis_digits digits = checker->value_digits;
        digits.logarithms ^= other_way;
        for (size_t n = 0; n < batch.count; n++) {
            const mis_number value = checker->head[n];
            batch.value[n] =
                mis_number_ratio(other_way ? reread(checker, value) : value, design->unit);
        }
        mis_audit_add(audit, &batch, mis_digits_rounding(&digits));
        mis_audit_judge(&arena, audit, &check);
    }
    *result = check.verdict == MIS_VERDICT_PASS;
    mis_arena_clear(&arena);
    return status;
}

static const char *find_factors(mis_arena *arena, const mis_checker *checker)
{
    const mis_problem *problem = checker->problem;
    const char *what = checker->settings.weights ? "weight" : "term";
    const double first = mis_audit_factor(checker->audit, 0);
    const char *each = NULL;
    bool same = first != 1;
    for (size_t k = 0, named = 0; k < problem->proposal_count; k++) {
        const double factor = mis_audit_factor(checker->audit, problem->technique_of[k]);
        const bool copy = k > 0 && problem->technique_of[k] == problem->technique_of[k - 1];
        same &= fabs(factor - first) <= fitting_part * fmin(fabs(first), fabs(first - 1));
        if (!copy && isfinite(factor) && factor != 1 && named++ < MOST_NAMED) {
            each = mis_cause_join(
                arena, each, ", and ",
                mis_arena_format(arena, "every %s of proposal %zu is off by one factor, of %.4g",
                                 what, k + 1, factor));
        }
    }
    return same ? mis_arena_format(arena, "every %s is off by one factor, of %.4g%s", what, first,
                                   name_factor(checker, mis_number_from_double(first)))
                : each;
}

/* An explanation counts only if the first samples fail as they stand. */
mis_status mis_cause_in_terms(mis_arena *arena, mis_checker *checker, const char **cause,
                              mis_error *error)
{
    const mis_audit_design given = mis_checker_audit_design(checker);
    bool pass = true;
    *cause = NULL;
    MIS_TRY(checker->audit != NULL ? passes(checker, &given, false, &pass, error) : MIS_OK);
    if (pass) {
        return MIS_OK;
    }
    const char *names = NULL;
    mis_audit_design design = given;
    for (design.options.scheme = MIS_R1; design.options.scheme <= MIS_POWER;
         design.options.scheme++) {
        const mis_scheme scheme = design.options.scheme;
        const mis_scheme_rule rule = mis_scheme_rule_of(checker->problem, scheme);
        if ((scheme <= MIS_N3 || (scheme == MIS_POWER && names == NULL)) &&
            rule.draws == checker->rule.draws &&
            (!given.unordered || rule.alike || rule.stratified)) {
            MIS_TRY(passes(checker, &design, false, &pass, error));
            names = pass ? mis_cause_join(arena, names, " or ", mis_scheme_name(scheme)) : names;
        }
    }
    *cause = mis_cause_other_scheme(arena, checker, names);
    if (*cause == NULL) {
        MIS_TRY(passes(checker, &given, true, &pass, error));
        *cause = !pass ? NULL : checker->settings.logarithms ? no_logarithms : logarithms;
    }
    if (*cause == NULL && checker->problem->target != NULL &&
        checker->options.estimator == MIS_ESTIMATOR_I) {
        design = given;
        design.weights = !given.weights;
        MIS_TRY(passes(checker, &design, false, &pass, error));
        *cause = !pass ? NULL
                 : given.weights
                     ? "the values look like terms, and not weights (call the column `term`)"
                     : "the values look like the terms of Z, and not of I (call the "
                       "column `weight`, or say --estimator Z)";
    }
    *cause = *cause != NULL ? *cause : find_factors(arena, checker);
    return MIS_OK;
}
