#include "study/check/recompute.h"

#include "problem/weighting.h"
#include "study/check/rule.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_KEPT_NUMBERS = 1 << 17,
    MOST_EVALUATIONS = 3000000
};

/* Other people's densities may be computed in single precision, or from short series. */
static const double term_tolerance = 1e-4;
static const double negligible_term = 1e-9; /* of a usual one */

mis_kept_samples mis_kept_samples_make(mis_arena *arena, const mis_problem *problem)
{
    const size_t blocks = MOST_KEPT_NUMBERS / (problem->proposal_count * (problem->dimension + 1));
    const size_t capacity = (blocks + 1) * problem->proposal_count;
    return (mis_kept_samples){.capacity = capacity,
                              .proposal = MIS_NEW(arena, size_t, capacity),
                              .x = MIS_NEW(arena, double, capacity * problem->dimension),
                              .term = MIS_NEW(arena, double, capacity)};
}

void mis_kept_samples_add(mis_kept_samples *kept, size_t dimension, size_t proposal,
                          const double *x, double term)
{
    if (kept->count < kept->capacity) {
        memcpy(&kept->x[kept->count * dimension], x, dimension * sizeof *x);
        kept->proposal[kept->count] = proposal;
        kept->term[kept->count++] = term;
    }
}

/* A term is recomputed on a cross: its point, and that point moved both ways along each axis by
 * as much as rounding may have moved it. */
typedef struct {
    const mis_audit *audit;
    const mis_kept_samples *kept;
    mis_scheme_rule rule;
    mis_weighting weighting; /* of a heuristic */
    mis_points cross;
    double *log_value;
    double *log_term;
    double *log_sum;
    double *log_top;
    int8_t *sign;
    size_t *everyone;
    double *copies; /* of each technique */
} workspace;

typedef struct {
    const size_t *items;
    size_t count; /* 0 if the denominator is not known */
} members;

static members subset_of(const mis_partition *partition, const size_t *own)
{
    members subset = {partition->members, 0};
    for (size_t p = 0; p < partition->subset_count && !partition->random; p++) {
        subset = (members){subset.items + subset.count, partition->sizes[p]};
        const mis_divisor inside = mis_scheme_rule_of(partition->schemes[p]).divisor;
        for (size_t k = 0; k < subset.count; k++) {
            if (subset.items[k] == *own) {
                return inside == MIS_OVER_ALL ? subset : (members){own, inside == MIS_OVER_OWN};
            }
        }
    }
    return (members){0};
}

/* For sample n, which has the given place in its block. */
static members members_of(const workspace *self, size_t n, size_t place)
{
    const size_t count = self->audit->problem->proposal_count;
    const size_t *own = &self->kept->proposal[n];
    if (!self->rule.fixed) {
        return (members){0};
    }
    if (self->rule.in_subsets) {
        return subset_of(&self->audit->problem->partition, own);
    }
    switch (self->rule.divisor) {
    case MIS_OVER_OWN:
        return (members){own, 1};
    case MIS_OVER_DRAWN:
        return (members){own - place, count};
    case MIS_OVER_UNUSED:
        return (members){own, count - place};
    default:
        return (members){self->everyone, count};
    }
}

static void lay_cross(workspace *self, size_t n)
{
    const mis_rounding *rounding = &self->audit->of_points;
    mis_points *cross = &self->cross;
    for (size_t axis = 0; axis < cross->dimension; axis++) {
        const double x = self->kept->x[n * cross->dimension + axis];
        const double step =
            (rounding->relative + 4 * DBL_EPSILON) * fabs(x) + rounding->absolute + DBL_MIN;
        double *row = &cross->x[axis * cross->stride];
        for (size_t k = 0; k < cross->count; k++) {
            row[k] = x;
        }
        row[2 * axis + 1] -= step;
        row[2 * axis + 2] += step;
    }
}

/* Multiplies the terms by the values. A zero factor wins over an undefined one. */
static void multiply(workspace *self)
{
    for (size_t k = 0; k < self->cross.count; k++) {
        const bool zero = self->log_term[k] == -INFINITY || self->log_value[k] == -INFINITY;
        self->log_term[k] = zero ? -INFINITY : self->log_term[k] + self->log_value[k];
    }
}

static void add_to_sum(workspace *self, double log_factor)
{
    for (size_t k = 0; k < self->cross.count; k++) {
        if (self->log_value[k] != -INFINITY) {
            self->log_sum[k] = mis_log_add(self->log_sum[k], self->log_value[k] + log_factor);
        }
    }
}

/* The values become n q of a proposal's technique, or its W. It returns log n. */
static double evaluate_technique(workspace *self, size_t proposal, bool weigh)
{
    const mis_problem *problem = self->audit->problem;
    const double samples = self->copies[problem->technique_of[proposal]];
    mis_density_evaluate(problem->proposals[proposal], &self->cross, self->log_value, NULL);
    for (size_t k = 0; k < self->cross.count; k++) {
        self->log_value[k] += log(samples);
    }
    if (weigh) {
        mis_weighting_evaluate(&self->weighting, (size_t)samples, self->cross.count,
                               self->log_value, self->log_top, self->log_value);
    }
    return log(samples);
}

/* A heuristic's term is N u W over n q times the sum of the techniques' W. */
static void apply_heuristic(workspace *self, size_t own, members list)
{
    for (size_t m = 0; self->weighting.uses_top && m < list.count; m++) {
        evaluate_technique(self, list.items[m], false);
        for (size_t k = 0; k < self->cross.count; k++) {
            self->log_top[k] = fmax(self->log_top[k], self->log_value[k]);
        }
    }
    for (size_t m = 0; m < list.count; m++) {
        add_to_sum(self, -evaluate_technique(self, list.items[m], true));
    }
    evaluate_technique(self, own, true);
    multiply(self);
    evaluate_technique(self, own, false);
    for (size_t k = 0; k < self->cross.count; k++) {
        self->log_sum[k] += self->log_value[k];
    }
}

/* Any other term is u over the mean of the members' densities. */
static void recompute(workspace *self, size_t n, members list)
{
    const mis_problem *problem = self->audit->problem;
    const bool of_z = self->audit->options->estimator == MIS_ESTIMATOR_Z;
    lay_cross(self, n);
    for (size_t k = 0; k < self->cross.count; k++) {
        self->log_term[k] = log((double)list.count) - self->audit->unit.log_abs -
                            (of_z ? 0 : self->audit->normaliser.number.log_abs);
        self->log_sum[k] = self->log_top[k] = -INFINITY;
        self->sign[k] = 1;
    }
    if (problem->target != NULL) {
        mis_density_evaluate(problem->target, &self->cross, self->log_value, NULL);
        multiply(self);
    }
    if (!of_z) {
        mis_density_evaluate(problem->g[self->audit->options->g].function, &self->cross,
                             self->log_value, self->sign);
        multiply(self);
    }
    if (self->rule.heuristic != NULL) {
        apply_heuristic(self, self->kept->proposal[n], list);
        return;
    }
    for (size_t m = 0; m < list.count; m++) {
        mis_density_evaluate(problem->proposals[list.items[m]], &self->cross, self->log_value,
                             NULL);
        add_to_sum(self, 0);
    }
}

static double term_at(const workspace *self, size_t k)
{
    return self->log_term[k] == -INFINITY
               ? 0
               : self->sign[k] * exp(self->log_term[k] - self->log_sum[k]);
}

/* How far the file's term may be from the recomputed one. It is not finite where the rounded point
 * does not fix the term, as beside a pole or a jump. */
static double tolerance_of(const workspace *self)
{
    const mis_audit *audit = self->audit;
    const double term = term_at(self, 0);
    double spread = 0;
    for (size_t k = 1; k < self->cross.count; k++) {
        spread += fabs(term_at(self, k) - term);
    }
    if (!(spread <= MIS_DECIDING_ERROR * fabs(term)) || !isfinite(term)) {
        return INFINITY;
    }
    const double relative = term_tolerance + 2 * audit->of_terms.relative +
                            mis_number_ratio(audit->normaliser.error, audit->normaliser.number);
    return 2 * spread + relative * fabs(term) + audit->of_terms.absolute +
           negligible_term * audit->usual_term;
}

static int compare_keys(const void *a, const void *b)
{
    const uint64_t x = *(const uint64_t *)a;
    const uint64_t y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Copies of one density may stand for each other. */
static void sort_keys(const mis_problem *problem, const size_t *proposals, uint64_t *keys)
{
    for (size_t k = 0; k < problem->proposal_count; k++) {
        keys[k] = problem->proposals[proposals[k]]->key;
    }
    qsort(keys, problem->proposal_count, sizeof *keys, compare_keys);
}

static void audit_blocks(mis_arena *arena, const workspace *self, mis_check *check)
{
    const mis_problem *problem = self->audit->problem;
    const size_t count = problem->proposal_count;
    uint64_t *keys = MIS_NEW(arena, uint64_t, 2 * count);
    if (keys == NULL) {
        return;
    }
    sort_keys(problem, self->everyone, keys);
    for (size_t first = 0; first + count <= self->kept->count; first += count) {
        sort_keys(problem, &self->kept->proposal[first], keys + count);
        if (memcmp(keys, keys + count, count * sizeof *keys) != 0) {
            check->verdict = MIS_VERDICT_FAIL;
            check->reason = mis_arena_format(
                arena, "samples %zu to %zu are a block, and do not use each proposal once",
                first + 1, first + count);
            return;
        }
    }
}

static mis_value plain_value(double x)
{
    return (mis_value){.status = MIS_FINITE, .number = mis_number_from_double(x)};
}

static void audit_terms(mis_arena *arena, workspace *self, mis_check *check)
{
    size_t evaluations = 0;
    size_t place = 0;
    check->verdict = MIS_VERDICT_SKIPPED;
    check->reason = "the samples in the file do not fix this scheme's terms";
    for (size_t n = 0; n < self->kept->count && evaluations < MOST_EVALUATIONS; n++) {
        const members list = members_of(self, n, place);
        place = place + 1 < self->audit->problem->proposal_count ? place + 1 : 0;
        if (list.count == 0) {
            continue;
        }
        recompute(self, n, list);
        evaluations += list.count * self->cross.dimension;
        const double tolerance = tolerance_of(self);
        if (!isfinite(tolerance)) {
            continue;
        }
        check->replicates++;
        check->verdict = MIS_VERDICT_PASS;
        check->reason = NULL;
        if (fabs(self->kept->term[n] - term_at(self, 0)) > tolerance) {
            check->verdict = MIS_VERDICT_FAIL;
            check->expected = plain_value(term_at(self, 0));
            check->observed = plain_value(self->kept->term[n]);
            check->reason =
                mis_arena_format(arena, "sample %zu has the term %.6g, and its point gives %.6g",
                                 n + 1, self->kept->term[n], term_at(self, 0));
            return;
        }
    }
}

mis_status mis_recompute_terms(mis_arena *arena, const mis_audit *audit,
                               const mis_kept_samples *kept, mis_check *check, mis_error *error)
{
    const mis_problem *problem = audit->problem;
    const mis_scheme_rule rule = mis_scheme_rule_of(audit->options->scheme);
    const size_t arms = 2 * problem->dimension + 1;
    workspace self = {.audit = audit,
                      .kept = kept,
                      .rule = rule,
                      .cross = {arms, problem->dimension, arms,
                                MIS_NEW(arena, double, arms * problem->dimension), NULL},
                      .log_value = MIS_NEW(arena, double, arms),
                      .log_term = MIS_NEW(arena, double, arms),
                      .log_sum = MIS_NEW(arena, double, arms),
                      .log_top = MIS_NEW(arena, double, arms),
                      .sign = MIS_NEW(arena, int8_t, arms),
                      .everyone = MIS_NEW(arena, size_t, problem->proposal_count),
                      .copies = MIS_NEW(arena, double, problem->technique_count)};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < problem->proposal_count; k++) {
        self.everyone[k] = k;
        self.copies[problem->technique_of[k]]++;
    }
    if (rule.heuristic != NULL) {
        MIS_TRY(mis_weighting_bind(arena, rule.heuristic, problem->power_exponent, &self.weighting,
                                   error));
    }
    if (rule.each_once) {
        audit_blocks(arena, &self, check);
    }
    if (check->verdict != MIS_VERDICT_FAIL && audit->normaliser.status != MIS_FINITE) {
        check->reason = "the oracle does not know Z";
    } else if (check->verdict != MIS_VERDICT_FAIL) {
        audit_terms(arena, &self, check);
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
