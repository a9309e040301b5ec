#include "study/reproduce/reproduce.h"

#include "study/reproduce/simulate.h"

#include <mislab/oracle.h>

#include <inttypes.h>
#include <math.h>

/* An exact value counts as equal to a closed form within this, as it does in a claim. */
static const double exact_tolerance = 1e-8;

/* One run with more than this share of a sum shows a tail that the runs have not explored. */
static const double heavy_share = 0.1;

typedef struct {
    mis_arena *arena;
    const mis_part *part;
    mis_setup *setups;
    mis_observations *observations; /* null if every measure is exact */
    bool comparable;                /* the set-up is the one that the published figures are for */
    uint64_t runs;
} context;

const char *mis_agreement_name(mis_agreement agreement)
{
    static const char *const names[] = {"unpublished", "matches", "differs"};
    return names[agreement];
}

static const char *name_quantity(const context *work, mis_part_place at)
{
    const mis_part *part = work->part;
    const char *name = part->measures[at.measure]->title;
    if (part->label[0] != '\0') {
        name = mis_arena_format(work->arena, "%s, %s", name, part->label);
    }
    if (part->vary != NULL) {
        name =
            mis_arena_format(work->arena, "%s, %s = %s", name, part->vary, part->values[at.value]);
    }
    return part->merges ? name
                        : mis_arena_format(work->arena, "%s, %s", name,
                                           mis_scheme_name(part->schemes.items[at.scheme]));
}

static mis_status solve(mis_arena *arena, const mis_problem *problem, mis_estimator estimator,
                        mis_scheme scheme, mis_reproduced_value *finding, mis_error *error)
{
    if (problem->g_count > 1 || problem->adaptive_count > 0 || problem->redraw) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "%s: an exact variance needs one g, and proposals that stay as they are",
                        problem->name);
    }
    mis_oracle *oracle = NULL;
    MIS_TRY(mis_oracle_create(problem, 0, estimator, &oracle, error));
    mis_exact exact = {0};
    const mis_status status = mis_oracle_solve(oracle, scheme, &exact, error);
    const mis_value *variance = &exact.variance;
    if (variance->status == MIS_FINITE) {
        const double x = mis_number_to_double(variance->number);
        const double slack = fmax(mis_number_to_double(variance->error), exact_tolerance * x);
        finding->own = (mis_band){x, fmax(x - slack, 0), x + slack};
    } else {
        const double x = variance->status == MIS_INFINITE ? INFINITY : NAN;
        finding->own = (mis_band){x, x, x};
    }
    finding->band = finding->own;
    if (variance->status != MIS_FINITE && variance->reason != NULL) {
        finding->caveat = mis_arena_format(arena, "%s", variance->reason);
    }
    mis_oracle_free(oracle);
    return status;
}

static const char *find_caveat(const context *work, const mis_measure *measure,
                               const mis_sample_moments *moments, mis_scheme scheme)
{
    const double total = fabs(moments->mean) * (double)moments->count;
    if (moments->count < work->runs) {
        return "runs whose weights were all zero have no estimate, and are left out";
    }
    if (scheme == MIS_HDM) {
        return "hDM is biased, because its subsets depend on the samples";
    }
    if (moments->count < MIS_FEW_RUNS && moments->scatter > 0) {
        return "so few runs give only a rough band";
    }
    if (measure->kind == MIS_SUMMARY_MEAN && moments->largest > heavy_share * total) {
        return "one run gives over a tenth of this mean: the tail is heavy, and the band rough";
    }
    if (measure->kind == MIS_SUMMARY_SIGNED_MEAN && moments->scatter > 0 &&
        moments->largest * moments->largest > heavy_share * moments->scatter) {
        return "one run gives over a tenth of the variance: the tail is heavy, and the band rough";
    }
    return NULL;
}

/* Where the part has the exact value too, it shows whether the runs have seen the tail. */
static bool misses_tail(const mis_part *part, const mis_reproduced_value *findings, size_t entry)
{
    const mis_part_place at = mis_part_locate(part, entry);
    const mis_measure *measure = part->measures[at.measure];
    for (size_t m = 0; measure->kind == MIS_SUMMARY_MEAN && m < part->measure_count; m++) {
        if (part->measures[m]->kind == MIS_SUMMARY_EXACT &&
            part->measures[m]->observable == measure->observable) {
            return findings[mis_part_entry(part, m, at.value, at.scheme)].own.low >
                   2 * findings[entry].own.high;
        }
    }
    return false;
}

static mis_status summarise(const context *work, const mis_measure *measure,
                            const mis_observations *observed, mis_reproduced_value *finding,
                            mis_error *error)
{
    const mis_sample_moments *moments = &observed->moments;
    const uint64_t other = isnan(finding->published) ? 0 : work->part->paper_runs;
    finding->runs = moments->count;
    if (measure->kind == MIS_SUMMARY_MEDIAN) {
        finding->own = mis_band_of_median(moments->count, observed->values, 0);
        finding->band = mis_band_of_median(moments->count, observed->values, other);
        return MIS_OK;
    }
    const bool positive = measure->kind == MIS_SUMMARY_MEAN;
    finding->own = mis_band_of_mean(moments, positive, 0);
    finding->band = mis_band_of_mean(moments, positive, other);
    const bool resampled = observed->values != NULL && other > 0 && moments->count >= MIS_FEW_RUNS;
    return resampled
               ? mis_band_resample(moments->count, observed->values, other, &finding->band, error)
               : MIS_OK;
}

/* Without a band there is no verdict to give, and the figure is left uncompared. */
static void compare(const mis_measure *measure, const char *published,
                    mis_reproduced_value *finding)
{
    mis_band *band = &finding->band;
    if (isnan(band->low)) {
        finding->published = NAN;
        return;
    }
    const double rounding = mis_band_rounding(published);
    band->high += rounding;
    band->low =
        fmax(band->low - rounding, measure->kind == MIS_SUMMARY_SIGNED_MEAN ? -INFINITY : 0);
    const bool inside = band->low <= finding->published && finding->published <= band->high;
    finding->agreement = inside ? MIS_MATCHES : MIS_DIFFERS;
}

static const mis_problem *problem_of(const context *work, size_t value)
{
    return work->setups[work->part->merges ? 0 : value].problem;
}

/* Done before the runs, so that a mistake in a published figure costs no time. */
static mis_status prepare_findings(const context *work, mis_reproduced_value *findings,
                                   mis_error *error)
{
    const mis_part *part = work->part;
    for (size_t k = 0; k < mis_part_entry_count(part); k++) {
        const mis_part_place at = mis_part_locate(part, k);
        const mis_measure *measure = part->measures[at.measure];
        const mis_problem *problem = problem_of(work, at.value);
        findings[k].quantity = name_quantity(work, at);
        findings[k].published = NAN;
        if (work->comparable && part->published[k].text != NULL) {
            MIS_TRY(mis_formula_read_double(part->published[k].text, part->published[k].origin,
                                            &problem->scope, &findings[k].published, error));
        }
        if (measure->kind == MIS_SUMMARY_EXACT) {
            const bool of_z = measure->observable == MIS_OBSERVABLE_SQUARED_ERROR_Z;
            MIS_TRY(solve(work->arena, problem, of_z ? MIS_ESTIMATOR_Z : MIS_ESTIMATOR_I,
                          part->schemes.items[at.scheme], &findings[k], error));
        }
    }
    return MIS_OK;
}

static mis_status finish_findings(const context *work, mis_reproduced_value *findings,
                                  mis_error *error)
{
    const mis_part *part = work->part;
    for (size_t k = 0; k < mis_part_entry_count(part); k++) {
        const mis_part_place at = mis_part_locate(part, k);
        const mis_measure *measure = part->measures[at.measure];
        if (measure->kind != MIS_SUMMARY_EXACT && work->observations != NULL) {
            MIS_TRY(summarise(work, measure, &work->observations[k], &findings[k], error));
            findings[k].caveat = find_caveat(work, measure, &work->observations[k].moments,
                                             part->schemes.items[at.scheme]);
            if (misses_tail(part, findings, k)) {
                findings[k].caveat = "far below the exact variance: the samples that make it are "
                                     "too rare to be met, and the band does not hold";
            }
        }
        if (!isnan(findings[k].published)) {
            compare(measure, part->published[k].text, &findings[k]);
        }
    }
    return MIS_OK;
}

static const mis_band *band_of(const mis_reproduced_part *result, size_t value, size_t column)
{
    return &result->findings[mis_part_entry(result->part, 0, value, column)].own;
}

static const char *judge_order(mis_arena *arena, const mis_reproduced_part *result)
{
    const mis_part *part = result->part;
    const char *order = mis_scheme_name(part->schemes.items[part->order[0]]);
    size_t agree = 0;
    size_t against = 0;
    for (size_t k = 1; k < part->order_count; k++) {
        order = mis_arena_format(arena, "%s >= %s", order,
                                 mis_scheme_name(part->schemes.items[part->order[k]]));
        for (size_t value = 0; value < part->value_count; value++) {
            const mis_band *larger = band_of(result, value, part->order[k - 1]);
            const mis_band *smaller = band_of(result, value, part->order[k]);
            agree += larger->low > smaller->high ? 1 : 0;
            against += larger->high < smaller->low ? 1 : 0;
        }
    }
    const size_t count = (part->order_count - 1) * part->value_count;
    return mis_arena_format(arena,
                            "The paper's text has %s for the %s. Of %zu comparisons, %zu bear it "
                            "out, %zu go against it, and in %zu the intervals overlap.",
                            order, part->measures[0]->title, count, agree, against,
                            count - agree - against);
}

static const char *remark_on_size(const context *work)
{
    const mis_part *part = work->part;
    if (!work->comparable) {
        return "Quick effort shrinks this set-up, so it is not the paper's.";
    }
    const uint64_t full = part->runs[MIS_EFFORT_THOROUGH];
    if (work->observations == NULL || work->runs >= full) {
        return NULL;
    }
    return mis_arena_format(work->arena,
                            "These are %" PRIu64 " runs; thorough effort makes %s%" PRIu64 ".",
                            work->runs, full == part->paper_runs ? "the paper's " : "", full);
}

static mis_status reproduce_part(context *work, const char *name, const mis_study *study,
                                 mis_reproduced_part *result, mis_error *error)
{
    const mis_part *part = work->part;
    for (size_t value = 0; value < (part->merges ? 1 : part->value_count); value++) {
        MIS_TRY(
            mis_setup_create(work->arena, part, value, study->effort, &work->setups[value], error));
    }
    MIS_TRY(prepare_findings(work, result->findings, error));
    bool simulates = false;
    for (size_t m = 0; m < part->measure_count; m++) {
        simulates = simulates || part->measures[m]->kind != MIS_SUMMARY_EXACT;
    }
    if (simulates) {
        const char *label = mis_arena_format(work->arena, "%s%s%s", name,
                                             part->label[0] != '\0' ? ", " : "", part->label);
        const mis_part_request request = {label, part, work->setups, work->runs, study->seed};
        MIS_TRY(
            mis_part_simulate(work->arena, &request, study->executor, &work->observations, error));
        result->runs = work->runs;
    }
    MIS_TRY(finish_findings(work, result->findings, error));
    result->remark = remark_on_size(work);
    result->order = part->order_count > 1 ? judge_order(work->arena, result) : NULL;
    return work->arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_reproduce(mis_study *study, const mis_experiment *experiment,
                         const mis_reproduced_part **results, mis_error *error)
{
    mis_arena *arena = &study->arena;
    mis_reproduced_part *items = MIS_NEW(arena, mis_reproduced_part, experiment->part_count);
    *results = items;
    for (size_t k = 0; k < experiment->part_count && !arena->failed; k++) {
        const mis_part *part = &experiment->parts[k];
        context work = {
            .arena = arena,
            .part = part,
            .setups = MIS_NEW(arena, mis_setup, part->value_count),
            .comparable = study->effort != MIS_EFFORT_QUICK || part->quick.count == 0,
            .runs = study->replicates > 0 ? study->replicates : part->runs[study->effort],
        };
        items[k] = (mis_reproduced_part){
            .part = part,
            .findings = MIS_NEW(arena, mis_reproduced_value, mis_part_entry_count(part))};
        if (arena->failed) {
            break;
        }
        const mis_status status = reproduce_part(&work, experiment->name, study, &items[k], error);
        for (size_t value = 0; value < part->value_count; value++) {
            mis_problem_free(work.setups[value].problem);
        }
        MIS_TRY(status);
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
