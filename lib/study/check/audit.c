#include "study/check/audit.h"

#include "density/numerical.h"
#include "proposal/failing.h"
#include "study/check/recompute.h"

#include <inttypes.h>
#include <math.h>

enum {
    ENOUGH_FAULTS =
        1000, /* after these, only a sample that may be the worst is looked at closely */
    LEAST_RATIOS = 5
};

/* Other people's densities may be computed in single precision, or from short series. */
static const double term_tolerance = 1e-4;
static const double negligible_term = 1e-9; /* of a usual one */

/* A ratio of values means something only if they are this far above their absolute tolerance. */
static const double clear_of_zero = 1000;

/* An error in the scale of one proposal enters a heuristic's term several times. */
static const double scale_errors = 4;

/* If more of a technique's terms than this are not fixed by their points, the audit cannot pass. */
static const double most_loose_share = 0.01;

typedef struct {
    uint64_t count;
    uint64_t checked;
    uint64_t loose;
    uint64_t wrong;

    /* The logarithms of the ratios of its values to the right ones, less the first of them. */
    double ratio_count;
    double first_ratio;
    double ratio_sum;
    double ratio_squares;
    double stray_count; /* values that are no such multiple */
} technique_record;

typedef struct {
    uint64_t sample; /* from 1 */
    uint64_t checked;
    size_t line;
    size_t proposal;
    double given;
    double expected;
    bool impossible;
} fault;

struct mis_audit {
    mis_audit_design design;
    mis_scheme_rule rule;
    mis_term_formula formula;
    bool knows_divisor;
    double tolerance; /* relative, before rounding */
    mis_points room;

    technique_record *techniques;
    uint64_t count;
    uint64_t checked;
    uint64_t wrong;
    fault first;
    fault worst;

    /* Copies of one density may stand for each other, so their keys are summed. */
    size_t period;
    uint64_t period_key;
    uint64_t key;
    uint64_t unbalanced; /* the last sample of the first period that is, or 0 */
};

mis_status mis_audit_create(mis_arena *arena, const mis_audit_design *design,
                            const mis_sample_batch *model, mis_audit **result, mis_error *error)
{
    const mis_problem *problem = design->problem;
    mis_audit *self = *result = MIS_NEW(arena, mis_audit, 1);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const bool of_z = design->weights || design->options.estimator == MIS_ESTIMATOR_Z;
    const mis_value *z = &design->normaliser;
    *self = (mis_audit){.design = *design,
                        .rule = mis_scheme_rule_of(problem, design->options.scheme),
                        .formula = {problem->target,
                                    of_z ? NULL : problem->g[design->options.g].function,
                                    design->unit.log_abs + (of_z ? 0 : z->number.log_abs), NULL},
                        .knows_divisor = of_z || z->status == MIS_FINITE,
                        .tolerance = fmin(term_tolerance, design->detect / 2) +
                                     (of_z ? 0 : mis_number_ratio(z->error, z->number)),
                        .room = mis_recompute_room(arena, model),
                        .techniques = MIS_NEW(arena, technique_record, problem->technique_count)};
    double scale_error = 0;
    for (size_t k = 0; k < problem->proposal_count; k++) {
        scale_error =
            fmax(scale_error, mis_numerical_error(mis_proposal_scaled(problem->proposals[k])));
    }
    self->tolerance += scale_errors * scale_error;
    if (self->rule.each_once && !design->unordered) {
        self->period = problem->proposal_count * (self->rule.stratified ? problem->blocks : 1);
        for (size_t k = 0; k < problem->proposal_count; k++) {
            self->period_key +=
                problem->proposals[k]->key * (self->period / problem->proposal_count);
        }
    }
    return mis_weigher_create(arena, problem, design->options.scheme, &self->formula.denominator,
                              error);
}

static void audit_selection(mis_audit *self, const mis_sample_batch *batch)
{
    for (size_t n = 0; self->period > 0 && self->unbalanced == 0 && n < batch->count; n++) {
        self->key += batch->problem->proposals[batch->proposal[n]]->key;
        if ((batch->before + n + 1) % self->period == 0) {
            self->unbalanced = self->key != self->period_key ? batch->before + n + 1 : 0;
            self->key = 0;
        }
    }
}

static double absolute_tolerance(const mis_audit *self, mis_value_rounding rounding)
{
    return rounding.plain.absolute + negligible_term * self->design.usual_value;
}

static double tolerance_of(const mis_audit *self, mis_value_rounding rounding, double value)
{
    const double size = fabs(value);
    const double of_log = rounding.per_log > 0 && size > 0
                              ? rounding.per_log * fabs(log(size) + self->design.unit.log_abs)
                              : 0;
    return (self->tolerance + 2 * (rounding.plain.relative + of_log)) * size +
           absolute_tolerance(self, rounding);
}

static void note_ratio(technique_record *record, double given, double expected)
{
    const double ratio = given / expected;
    if (!isnormal(ratio)) {
        record->stray_count++;
        return;
    }
    record->first_ratio = record->ratio_count > 0 ? record->first_ratio : ratio;
    const double deviation = ratio / record->first_ratio - 1;
    record->ratio_count++;
    record->ratio_sum += deviation;
    record->ratio_squares += deviation * deviation;
}

static double size_of(const fault *found)
{
    return isfinite(found->expected) ? fabs(found->given - found->expected) : fabs(found->given);
}

/* For a sample whose value is not the one that its point gives as it was written. */
static void examine(mis_audit *self, const mis_sample_batch *batch, size_t n,
                    mis_value_rounding rounding, technique_record *record)
{
    const double given = batch->value[n];
    const mis_term_range range = mis_recompute_range(&self->formula, batch, n, &self->room);
    const double tolerance = tolerance_of(self, rounding, given);
    const bool agrees =
        isfinite(given) && (range.nearest <= tolerance || (range.impossible && given == 0) ||
                            (range.standing == MIS_TERM_FIXED &&
                             fabs(given - range.value) <= range.error + tolerance));
    if (!agrees && (range.standing != MIS_TERM_FIXED ||
                    mis_recompute_hides_peak(&self->formula, batch, &self->room))) {
        record->loose += range.standing != MIS_TERM_AT_POLE;
        return;
    }
    record->checked++;
    self->checked++;
    if (agrees) {
        return;
    }
    const fault found = {batch->before + n + 1, self->checked, batch->line[n],
                         batch->proposal[n],    given,         range.value,
                         range.impossible};
    self->first = self->wrong == 0 ? found : self->first;
    self->worst = self->wrong == 0 || size_of(&found) > size_of(&self->worst) ? found : self->worst;
    record->wrong++;
    self->wrong++;
}

static void audit_sample(mis_audit *self, const mis_sample_batch *batch, size_t n, double expected,
                         mis_value_rounding rounding)
{
    technique_record *record = &self->techniques[batch->problem->technique_of[batch->proposal[n]]];
    const double given = batch->value[n];
    const double difference = fabs(given - expected);
    const double least = clear_of_zero * absolute_tolerance(self, rounding);
    if (fabs(expected) > least && (fabs(given) > least || given == 0)) {
        note_ratio(record, given, expected);
    }
    record->count++;
    if (difference <= tolerance_of(self, rounding, given) && isfinite(given)) {
        record->checked++;
        self->checked++;
    } else if (record->wrong >= ENOUGH_FAULTS && difference <= size_of(&self->worst)) {
        record->wrong++;
        self->wrong++;
    } else {
        examine(self, batch, n, rounding, record);
    }
}

void mis_audit_add(mis_audit *audit, const mis_sample_batch *batch, mis_value_rounding rounding)
{
    audit_selection(audit, batch);
    audit->count += batch->count;
    const bool by_block = !audit->rule.alike && !audit->rule.stratified && !audit->design.unordered;
    const size_t end = batch->count - (by_block ? batch->count % audit->rule.draws : 0);
    for (size_t first = 0; audit->rule.fixed && audit->knows_divisor && first < end;
         first += MIS_BATCH) {
        const size_t count = mis_min(MIS_BATCH, end - first);
        double expected[MIS_BATCH];
        mis_recompute_values(&audit->formula, batch, first, count, expected);
        for (size_t k = 0; k < count; k++) {
            if (mis_weigher_is_fixed(audit->formula.denominator, batch->proposal[first + k])) {
                audit_sample(audit, batch, first + k, expected[k], rounding);
            }
        }
    }
}

double mis_audit_factor(const mis_audit *audit, size_t technique)
{
    static const double most_scatter = 0.02; /* of the factor, and of its distance from 1 */
    const technique_record *record = &audit->techniques[technique];
    if (record->wrong == 0) {
        return 1;
    }
    const double mean = record->ratio_sum / record->ratio_count;
    const double scatter = sqrt(fdim(record->ratio_squares / record->ratio_count, mean * mean));
    const double factor = record->first_ratio * (1 + mean);
    return record->ratio_count >= LEAST_RATIOS &&
                   record->stray_count <= most_scatter * most_scatter * record->ratio_count &&
                   scatter <= most_scatter * fmin(1, fabs(factor - 1))
               ? factor
               : NAN;
}

static mis_value value_of(const mis_audit *self, double x)
{
    return isfinite(x)
               ? (mis_value){.status = MIS_FINITE, .number = mis_number_scale(self->design.unit, x)}
               : (mis_value){0};
}

static const char *describe_worst(mis_arena *arena, const mis_audit *self)
{
    const fault *worst = &self->worst;
    const char *what = self->design.weights ? "weight" : "term";
    const char *place = mis_arena_format(
        arena, "sample %" PRIu64 "%s", worst->sample,
        worst->line > worst->sample ? mis_arena_format(arena, " (line %zu)", worst->line) : "");
    const mis_number_text given = mis_number_format(value_of(self, worst->given).number, 6);
    const mis_number_text expected = mis_number_format(value_of(self, worst->expected).number, 6);
    const char *finding = mis_arena_format(
        arena, "has %s, and %s",
        isfinite(worst->given) ? mis_arena_format(arena, "the %s %s", what, given.text)
                               : mis_arena_format(arena, "a %s far out of range", what),
        worst->impossible
            ? mis_arena_format(arena, "a point that proposal %zu cannot draw", worst->proposal + 1)
            : mis_arena_format(arena, "its point gives %s", expected.text));
    if (self->wrong == 1) {
        return mis_arena_format(arena, "%s %s; no other is wrong", place, finding);
    }
    return mis_arena_format(arena,
                            "%s%" PRIu64 " of the %" PRIu64 " %ss are wrong; at worst, %s %s",
                            self->wrong > ENOUGH_FAULTS ? "about " : "", self->wrong, self->count,
                            what, place, finding);
}

/* Null if enough of each technique's samples were checked. */
static const char *describe_gap(mis_arena *arena, const mis_audit *self)
{
    const mis_problem *problem = self->design.problem;
    for (size_t k = 0; k < problem->proposal_count; k++) {
        const technique_record *record = &self->techniques[problem->technique_of[k]];
        if (!mis_weigher_is_fixed(self->formula.denominator, k)) {
            return mis_arena_format(arena, "the samples do not fix the terms of proposal %zu",
                                    k + 1);
        }
        if ((record->count > 0 && record->checked == 0) ||
            (double)record->loose > fmax(most_loose_share * (double)record->count, LEAST_RATIOS)) {
            return mis_arena_format(arena,
                                    "%" PRIu64 " of the %" PRIu64 " samples of proposal %zu lie "
                                    "within rounding of a jump, a pole or a narrow peak, so their "
                                    "points do not fix their terms",
                                    record->count - record->checked, record->count, k + 1);
        }
    }
    return NULL;
}

/* The fields show the first sample that is wrong, and the reason names the worst. */
void mis_audit_judge(mis_arena *arena, const mis_audit *audit, mis_check *check)
{
    uint64_t examined = 0;
    for (size_t k = 0; k < audit->design.problem->technique_count; k++) {
        examined += audit->techniques[k].count;
    }
    if (audit->unbalanced > 0) {
        const bool block = audit->period == audit->design.problem->proposal_count;
        check->verdict = MIS_VERDICT_FAIL;
        check->reason = mis_arena_format(arena,
                                         "samples %" PRIu64 " to %" PRIu64
                                         " are a %s, and do not use each proposal once%s",
                                         audit->unbalanced - audit->period + 1, audit->unbalanced,
                                         block ? "block" : "replicate", block ? "" : " a block");
    } else if (audit->wrong > 0) {
        check->verdict = MIS_VERDICT_FAIL;
        check->replicates = audit->first.checked;
        check->expected = value_of(audit, audit->first.expected);
        check->observed = value_of(audit, audit->first.given);
        check->reason = describe_worst(arena, audit);
    } else if (!audit->knows_divisor) {
        check->reason = "the oracle does not know Z";
    } else if (examined == 0) {
        check->verdict = MIS_VERDICT_SKIPPED;
        check->reason = "the samples in the file do not fix this scheme's terms";
    } else {
        check->replicates = audit->checked;
        check->reason = describe_gap(arena, audit);
        check->verdict = check->reason == NULL ? MIS_VERDICT_PASS : MIS_VERDICT_UNDECIDED;
        if (check->reason == NULL && audit->checked < audit->count) {
            check->reason = mis_arena_format(
                arena, "but for %" PRIu64 " samples that lie within rounding of a pole or a jump",
                audit->count - audit->checked);
        }
    }
}
