#include "judge/sampler.h"

#include "judge/cdf.h"
#include "judge/view.h"

#include <float.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>

/* Stretching a normal by 1 + e moves its distribution function by about e times its density at one
 * standard deviation. This turns a distance into the relative error that the rows give. */
static const double distance_per_error = 0.24;

typedef struct {
    mis_view view;
    mis_cdf cdf;
    uint64_t counts[MIS_CDF_BINS];
} histogram;

typedef struct {
    size_t proposal; /* the first with this density */
    const mis_density *density;
    uint64_t sample_count;
    size_t histogram_count;
    histogram *histograms;
} sampler;

struct mis_samplers {
    double alpha; /* of each histogram */
    size_t count;
    sampler items[MIS_MOST_SAMPLERS];
    sampler **of_proposal; /* null for one that is left out */
    size_t left_out;
};

static mis_status plan_sampler(mis_arena *arena, sampler *self, mis_error *error)
{
    mis_views views;
    MIS_TRY(mis_views_find(arena, self->density, &views, error));
    self->histograms = MIS_NEW(arena, histogram, views.count);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < views.count; k++) {
        histogram *next = &self->histograms[self->histogram_count];
        next->view = views.items[k];
        MIS_TRY(mis_cdf_make(next->view.density, &next->cdf, error));
        self->histogram_count += next->cdf.count > 0;
    }
    return MIS_OK;
}

static sampler *find_sampler(mis_samplers *samplers, const mis_density *density)
{
    for (size_t k = 0; k < samplers->count; k++) {
        if (samplers->items[k].density->key == density->key) {
            return &samplers->items[k];
        }
    }
    return NULL;
}

mis_status mis_samplers_plan(mis_arena *arena, const mis_problem *problem, double alpha,
                             mis_samplers **result, mis_error *error)
{
    mis_samplers *samplers = MIS_NEW(arena, mis_samplers, 1);
    sampler **of_proposal = MIS_NEW(arena, sampler *, problem->proposal_count);
    if (samplers == NULL || of_proposal == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const size_t stride = (problem->technique_count + MIS_MOST_SAMPLERS - 1) / MIS_MOST_SAMPLERS;
    size_t histogram_count = 0;
    for (size_t k = 0; k < problem->proposal_count; k++) {
        of_proposal[k] = find_sampler(samplers, problem->proposals[k]);
        if (of_proposal[k] == NULL && problem->technique_of[k] % stride == 0) {
            of_proposal[k] = &samplers->items[samplers->count++];
            *of_proposal[k] = (sampler){.proposal = k, .density = problem->proposals[k]};
            MIS_TRY(plan_sampler(arena, of_proposal[k], error));
            histogram_count += of_proposal[k]->histogram_count;
        }
        samplers->left_out += of_proposal[k] == NULL;
    }
    samplers->of_proposal = of_proposal;
    samplers->alpha = histogram_count > 0 ? alpha / (double)histogram_count : 0;
    *result = samplers;
    return MIS_OK;
}

/* The distance that one sample would expose; it falls as the root of their number. An empirical
 * probability has a standard deviation of at most 1/2. */
static double distance_at_one(double alpha)
{
    return mis_tail_dkw(1, alpha) + MIS_POWER_MARGIN / 2;
}

static double needed_for(double alpha, double distance)
{
    return distance > 0 ? mis_round_count(pow(distance_at_one(alpha) / distance, 2)) : INFINITY;
}

double mis_samplers_needed(const mis_samplers *samplers, double relative_error)
{
    const double distance = 0.99 * relative_error * distance_per_error; /* room for rounding */
    return samplers->alpha > 0 ? needed_for(samplers->alpha, distance) : 0;
}

void mis_samplers_add(mis_samplers *samplers, const mis_points *points, const size_t *proposal)
{
    for (size_t n = 0; n < points->count; n++) {
        sampler *self = samplers->of_proposal[proposal[n]];
        if (self == NULL) {
            continue;
        }
        self->sample_count++;
        for (size_t k = 0; k < self->histogram_count; k++) {
            histogram *seen = &self->histograms[k];
            if (seen->view.span == 0) {
                seen->counts[mis_cdf_bin(&seen->cdf, points, seen->view.axis, n)]++;
            } else {
                double value = mis_view_project(&seen->view, points, n);
                const mis_points line = {.count = 1, .dimension = 1, .stride = 1, .x = &value};
                seen->counts[mis_cdf_bin(&seen->cdf, &line, 0, 0)]++;
            }
        }
    }
}

/* The probability that rounding and quadrature may move across an edge. */
static double slack_at(const histogram *seen, size_t edge, const mis_rounding *rounding)
{
    const mis_view *view = &seen->view;
    if (rounding == NULL && view->span == 0 && view->density->anchors) {
        return seen->cdf.error;
    }
    const double relative = 4 * DBL_EPSILON + (rounding != NULL ? rounding->relative : 0);
    const double absolute = DBL_MIN + (rounding != NULL ? rounding->absolute : 0);
    const double distance = view->span == 0
                                ? relative * fabs(seen->cdf.x[edge]) + absolute
                                : relative * view->magnitude + absolute * view->weight_sum;
    return seen->cdf.error + mis_cdf_near(&seen->cdf, edge, distance);
}

/* The edge at which a sampler is furthest from its density, beyond the slack. */
typedef struct {
    const histogram *seen;
    size_t edge;
    double observed;
    double distance;
    double slack; /* the median over the edges, for the view in which that is largest */
} discrepancy;

static void measure(const histogram *seen, double count, const mis_rounding *rounding,
                    discrepancy *worst)
{
    double slacks[MIS_CDF_BINS];
    uint64_t below = 0;
    for (size_t edge = 0; edge < seen->cdf.count; edge++) {
        below += seen->counts[edge];
        slacks[edge] = slack_at(seen, edge, rounding);
        const double observed = (double)below / count;
        const double distance = fabs(observed - seen->cdf.below[edge]) - slacks[edge];
        if (worst->seen == NULL || distance > worst->distance) {
            *worst = (discrepancy){seen, edge, observed, distance, worst->slack};
        }
    }
    gsl_sort(slacks, 1, seen->cdf.count);
    worst->slack = fmax(worst->slack, slacks[seen->cdf.count / 2]);
}

static mis_value probability(double p)
{
    return (mis_value){.status = MIS_FINITE, .number = mis_number_from_double(p)};
}

static void judge_sampler(mis_arena *arena, const sampler *self, double alpha,
                          const mis_rounding *rounding, mis_check *check)
{
    const double count = (double)self->sample_count;
    discrepancy worst = {0};
    for (size_t k = 0; k < self->histogram_count && count > 0; k++) {
        measure(&self->histograms[k], count, rounding, &worst);
    }
    check->replicates = self->sample_count;
    check->detectable =
        (distance_at_one(alpha) / sqrt(count) + 2 * worst.slack) / distance_per_error;
    check->replicates_needed =
        needed_for(alpha, MIS_DECIDING_ERROR * distance_per_error - 2 * worst.slack);
    if (worst.seen != NULL) {
        const double expected = worst.seen->cdf.below[worst.edge];
        check->expected = probability(expected);
        check->observed = probability(worst.observed);
        check->std_error = probability(sqrt(expected * (1 - expected) / count));
        if (worst.distance > mis_tail_dkw(count, alpha)) {
            check->verdict = MIS_VERDICT_FAIL;
            check->reason = mis_arena_format(
                arena, "%.2f%% of the samples of proposal %zu have %s below %.6g, and not %.2f%%",
                100 * worst.observed, self->proposal + 1, worst.seen->view.name,
                worst.seen->cdf.x[worst.edge], 100 * expected);
            return;
        }
    }
    if (check->detectable <= MIS_DECIDING_ERROR) {
        check->verdict = MIS_VERDICT_PASS;
    } else if (isfinite(check->replicates_needed)) {
        check->reason = mis_arena_format(
            arena, "it would miss a 10%% error; a decision needs %.3g samples of this proposal",
            check->replicates_needed);
    } else {
        check->reason = "the samples are rounded too coarsely to show a 10% error";
    }
}

void mis_samplers_judge(const mis_samplers *samplers, const mis_rounding *rounding,
                        mis_checks *checks)
{
    mis_arena scratch = {0};
    for (size_t k = 0; k < samplers->count; k++) {
        const sampler *self = &samplers->items[k];
        mis_check check = mis_check_blank(MIS_CHECK_SAMPLER);
        check.source = mis_arena_format(&scratch, "proposal-%zu", self->proposal + 1);
        if (self->histogram_count > 0) {
            judge_sampler(&scratch, self, samplers->alpha, rounding, &check);
        } else if (self->density->dimension > 1) {
            check.verdict = MIS_VERDICT_SKIPPED;
            check.reason = "none of the proposal's marginal distributions is known";
        } else {
            check.reason = "quadrature could not give the proposal's distribution function";
        }
        mis_checks_add(checks, &check);
    }
    if (samplers->left_out > 0) {
        mis_check check = mis_check_blank(MIS_CHECK_SAMPLER);
        check.verdict = MIS_VERDICT_SKIPPED;
        check.reason =
            mis_arena_format(&scratch, "%zu more proposals are left out; at most %d are checked",
                             samplers->left_out, MIS_MOST_SAMPLERS);
        mis_checks_add(checks, &check);
    }
    checks->arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
}
