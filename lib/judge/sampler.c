#include "judge/sampler.h"

#include "density/numerical.h"
#include "judge/joint.h"
#include "problem/domain.h"
#include "proposal/failing.h"

#include <math.h>

enum {
    FEW_VIEWS =
        16, /* they suffice for a density's own sampler; with more, only neighbours are paired */
    FEW_SAMPLERS = 8, /* with more, one that has views gets no tables but those of neighbours */
    DECIDING_REFERENCE = 1 << 21, /* draws, whose error is a fifth of the distance for 10% */
    SMALL_REFERENCE = 1 << 18     /* where the views decide, and the cells only add to them */
};

/* Stretching a normal by 1 + e moves its distribution function by about e times its density at one
 * standard deviation. This turns a distance into the relative error that the rows give. */
static const double distance_per_error = 0.24;

/* A proposal's mass may be off by this, and by the error of its quadrature. */
static const double mass_error = 1e-7;

typedef struct {
    size_t proposal;            /* the first with this density */
    const mis_density *density; /* of its draws that do not fail */
    double mass;                /* the share of its draws that do not fail */
    bool may_fail;              /* that share is checked */
    uint64_t draws;             /* of which so many failed, and so many may have */
    uint64_t failed;
    uint64_t doubtful;
    size_t histogram_count;
    mis_histogram *histograms;
    mis_joint_tables tables;
} sampler;

struct mis_samplers {
    mis_sampler_design design; /* with the alpha of a histogram, or of one sampler's tables */
    size_t count;
    sampler items[MIS_MOST_SAMPLERS];
    sampler **of_proposal; /* null for one that is left out */
    size_t left_out;
};

static mis_status plan_sampler(mis_arena *arena, const mis_problem *problem,
                               const mis_samplers *samplers, sampler *self, mis_error *error)
{
    mis_views views = {.most = samplers->design.foreign ? MIS_MOST_VIEWS : FEW_VIEWS};
    MIS_TRY(mis_views_find(arena, self->density, &views, error));
    self->histograms = MIS_NEW(arena, mis_histogram, views.count);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < views.count; k++) {
        mis_histogram *next = &self->histograms[self->histogram_count];
        next->view = views.items[k];
        const bool whole = next->view.span == 0 && mis_problem_is_whole(problem, next->view.axis);
        MIS_TRY(whole ? mis_cdf_make_whole(next->view.density, &next->cdf, error)
                      : mis_cdf_make(next->view.density, &next->cdf, error));
        if (whole && next->cdf.count > 0) {
            mis_joint_add_single(arena, self->histograms, self->histogram_count, &self->tables);
        }
        self->histogram_count += next->cdf.count > 0;
    }
    const bool foreign = samplers->design.foreign;
    const bool few = samplers->count <= FEW_SAMPLERS;
    const bool seen = self->histogram_count > 0;
    if (foreign) {
        mis_joint_add_pairs(arena, self->histograms, self->histogram_count,
                            few && views.count <= FEW_VIEWS ? FEW_VIEWS : 2, &self->tables);
    }
    if (problem->dimension > 1 && (!seen || (foreign && few && !views.separate))) {
        const size_t reference = !foreign ? 0 : seen ? SMALL_REFERENCE : DECIDING_REFERENCE;
        MIS_TRY(
            mis_joint_add_cells(arena, problem, self->density, reference, &self->tables, error));
    }
    self->may_fail = self->mass < 1 || (foreign && (problem->scope.on_sphere ||
                                                    mis_problem_has_failing_draws(problem) ||
                                                    mis_problem_has_whole_axes(problem)));
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static sampler *find_sampler(mis_samplers *samplers, const mis_density *density, double mass)
{
    for (size_t k = 0; k < samplers->count; k++) {
        if (samplers->items[k].density->key == density->key && samplers->items[k].mass == mass) {
            return &samplers->items[k];
        }
    }
    return NULL;
}

static size_t table_count(const sampler *self)
{
    return self->tables.count + self->may_fail;
}

mis_status mis_samplers_plan(mis_arena *arena, const mis_problem *problem,
                             const mis_sampler_design *design, mis_samplers **result,
                             mis_error *error)
{
    mis_samplers *samplers = MIS_NEW(arena, mis_samplers, 1);
    sampler **of_proposal = MIS_NEW(arena, sampler *, problem->proposal_count);
    if (samplers == NULL || of_proposal == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const size_t stride = (problem->technique_count + MIS_MOST_SAMPLERS - 1) / MIS_MOST_SAMPLERS;
    for (size_t k = 0; k < problem->proposal_count; k++) {
        const double mass = mis_problem_mass(problem, k);
        const mis_density *density = mis_proposal_scaled(problem->proposals[k]);
        of_proposal[k] = find_sampler(samplers, density, mass);
        if (of_proposal[k] == NULL && problem->technique_of[k] % stride == 0) {
            of_proposal[k] = &samplers->items[samplers->count++];
            *of_proposal[k] = (sampler){k, density, .mass = mass};
        }
        samplers->left_out += of_proposal[k] == NULL;
    }
    samplers->design = *design;
    size_t shares = 0;
    for (size_t k = 0; k < samplers->count; k++) {
        sampler *self = &samplers->items[k];
        MIS_TRY(plan_sampler(arena, problem, samplers, self, error));
        shares += self->histogram_count + (table_count(self) > 0);
    }
    samplers->of_proposal = of_proposal;
    samplers->design.alpha /= fmax((double)shares, 1);
    *result = samplers;
    return MIS_OK;
}

static double table_alpha(const mis_samplers *samplers, const sampler *self)
{
    return samplers->design.alpha / fmax((double)table_count(self), 1);
}

/* The distance that n samples would expose is at_one/sqrt(n) + 2 slack. */
typedef struct {
    double at_one;
    double slack;
} sensitivity;

/* The views decide if there are any, and otherwise the cells. An empirical probability has a
 * standard deviation of at most 1/2. */
static sensitivity sensitivity_of(const mis_samplers *samplers, const sampler *self,
                                  const mis_rounding *rounding)
{
    sensitivity result = {mis_tail_dkw(1, samplers->design.alpha), 0};
    for (size_t k = 0; self->histogram_count == 0 && k < self->tables.count; k++) {
        const mis_contingency table = mis_joint_rounded(&self->tables.items[k], rounding);
        const double alpha = table_alpha(samplers, self);
        result.at_one = fmax(result.at_one, mis_contingency_distance(&table, alpha));
        result.slack = fmax(result.slack, mis_contingency_slack(&table, alpha));
    }
    result.at_one += MIS_POWER_MARGIN / 2;
    return result;
}

static double needed_for(const sampler *self, sensitivity power, double relative_error)
{
    const double distance = relative_error * distance_per_error - 2 * power.slack;
    return distance > 0 ? mis_round_count(pow(power.at_one / distance, 2) / self->mass) : INFINITY;
}

static bool is_seen(const sampler *self)
{
    return self->histogram_count + self->tables.count > 0;
}

double mis_samplers_needed(const mis_samplers *samplers, double relative_error)
{
    const double with_room = 0.99 * relative_error; /* for rounding */
    double needed = 0;
    for (size_t k = 0; k < samplers->count; k++) {
        const sampler *self = &samplers->items[k];
        const sensitivity power = sensitivity_of(samplers, self, NULL);
        needed = fmax(needed, is_seen(self) ? needed_for(self, power, with_room) : 0);
    }
    return needed;
}

void mis_samplers_add(mis_samplers *samplers, const mis_points *points, const size_t *proposal,
                      const mis_sample_errors *errors)
{
    for (size_t n = 0; n < points->count; n++) {
        sampler *self = samplers->of_proposal[proposal[n]];
        if (self == NULL) {
            continue;
        }
        self->draws++;
        self->doubtful += errors != NULL && errors->doubtful[n];
        if (isnan(points->x[n])) {
            self->failed++;
            continue;
        }
        size_t bins[MIS_MOST_VIEWS];
        for (size_t k = 0; k < self->histogram_count; k++) {
            bins[k] = mis_histogram_add(&self->histograms[k], points, n);
        }
        mis_joint_count(&self->tables, points, errors != NULL ? errors->radii : NULL, n, bins);
    }
}

static mis_value probability(double p)
{
    return (mis_value){.status = MIS_FINITE, .number = mis_number_from_double(p)};
}

static void show_shares(double expected, double observed, double count, mis_check *check)
{
    check->expected = probability(expected);
    check->observed = probability(observed);
    check->std_error = probability(sqrt(fmax(0, expected * (1 - expected)) / count));
}

/* Shows the worst edge, and gives the usual slack of the view in which that is largest. */
static double judge_views(mis_arena *arena, const sampler *self, double alpha,
                          const mis_rounding *rounding, mis_check *check)
{
    const double count = (double)(self->draws - self->failed);
    const mis_histogram *seen = NULL;
    mis_histogram_fit worst = {0};
    double slack = 0;
    for (size_t k = 0; k < self->histogram_count && count > 0; k++) {
        const mis_histogram_fit fit = mis_histogram_measure(&self->histograms[k], count, rounding);
        slack = fmax(slack, fit.usual_slack);
        if (seen == NULL || fit.distance > worst.distance) {
            seen = &self->histograms[k];
            worst = fit;
        }
    }
    if (seen == NULL) {
        return 0;
    }
    const double expected = seen->cdf.below[worst.edge];
    show_shares(expected, worst.observed, count, check);
    if (worst.distance > mis_tail_dkw(count, alpha)) {
        check->verdict = MIS_VERDICT_FAIL;
        check->reason = mis_arena_format(
            arena, "%.2f%% of the samples of proposal %zu have %s below %.6g, and not %.2f%%",
            100 * worst.observed, self->proposal + 1, seen->view.name, seen->cdf.x[worst.edge],
            100 * expected);
    }
    return slack;
}

/* A table that fails is worse than any that does not. The result has no axes if there is none. */
static mis_contingency find_worst(const sampler *self, double alpha, const mis_rounding *rounding,
                                  mis_contingency_fit *worst)
{
    mis_contingency found = {0};
    *worst = (mis_contingency_fit){.surprise = -1};
    for (size_t k = 0; k < self->tables.count; k++) {
        const mis_contingency table = mis_joint_rounded(&self->tables.items[k], rounding);
        const mis_contingency_fit fit = mis_contingency_judge(&table, alpha);
        if (fit.fails != worst->fails ? fit.fails : fit.surprise > worst->surprise) {
            *worst = fit;
            found = table;
        }
    }
    return found;
}

static void judge_tables(mis_arena *arena, const sampler *self, double alpha,
                         const mis_rounding *rounding, mis_check *check)
{
    mis_contingency_fit fit;
    const mis_contingency table = find_worst(self, alpha, rounding, &fit);
    if (table.axis_count > 0 && (fit.fails || self->histogram_count == 0)) {
        show_shares(fit.expected, fit.observed, (double)(self->draws - self->failed), check);
    }
    if (fit.fails) {
        check->verdict = MIS_VERDICT_FAIL;
        check->reason = mis_arena_format(
            arena, "%s%s%.3g%% of the samples of proposal %zu have %s, and not %.3g%%%s",
            self->histogram_count > 1 && table.axis_count > 1 ? "the joint law is wrong: " : "",
            fit.as_a_whole ? "many cells are off; at worst, " : "", 100 * fit.observed,
            self->proposal + 1, mis_contingency_describe(arena, &table, &fit.range),
            100 * fit.expected, table.reference_count > 0 ? ", as mislab's own draws do" : "");
    }
}

static void judge_failures(mis_arena *arena, const sampler *self, double alpha,
                           const mis_rounding *rounding, mis_check *check)
{
    const double draws = (double)self->draws;
    double mass[] = {self->mass, 1 - self->mass};
    uint64_t counts[] = {self->draws - self->failed, self->failed};
    mis_contingency table = {1, {{.size = 2}}, mass, counts, .mass_error = 0};
    const bool rounded = rounding != NULL && rounding->relative + rounding->absolute > 0;
    table.axes[0].slack[1] =
        (self->mass < 1 ? mass_error + mis_numerical_error(self->density) : 0) +
        (rounded ? (double)self->doubtful / fmax(draws, 1) : 0);
    if (mis_contingency_judge(&table, alpha).fails) {
        const double observed = (double)self->failed / draws;
        show_shares(mass[1], observed, draws, check);
        check->verdict = MIS_VERDICT_FAIL;
        check->reason = mis_arena_format(
            arena, "%.3g%% of the draws of proposal %zu %s, and not %.3g%%%s", 100 * observed,
            self->proposal + 1, self->mass < 1 ? "fail" : "lie where it cannot draw", 100 * mass[1],
            self->failed == 0 ? "; a draw that fails must count, with a term of 0" : "");
    }
}

static void judge_sampler(mis_arena *arena, const mis_samplers *samplers, const sampler *self,
                          const mis_rounding *rounding, mis_check *check)
{
    const double detect = samplers->design.detect;
    sensitivity power = sensitivity_of(samplers, self, rounding);
    power.slack += judge_views(arena, self, samplers->design.alpha, rounding, check);
    if (check->verdict != MIS_VERDICT_FAIL) {
        judge_tables(arena, self, table_alpha(samplers, self), rounding, check);
    }
    if (self->may_fail) {
        judge_failures(arena, self, table_alpha(samplers, self), rounding, check);
    }
    check->replicates = self->draws;
    check->detectable =
        (power.at_one / sqrt((double)(self->draws - self->failed)) + 2 * power.slack) /
        distance_per_error;
    check->replicates_needed = needed_for(self, power, detect);
    if (check->verdict == MIS_VERDICT_FAIL) {
        return;
    }
    if (check->detectable <= detect) {
        check->verdict = MIS_VERDICT_PASS;
    } else if (isfinite(check->replicates_needed)) {
        check->reason = mis_arena_format(
            arena,
            "too few samples of this proposal to rule out a %g%% error; a decision needs %.3g",
            100 * detect, check->replicates_needed);
    } else {
        check->reason = mis_arena_format(
            arena, "rounding, or the error of the cells' masses, would hide a %g%% error",
            100 * detect);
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
        if (is_seen(self)) {
            judge_sampler(&scratch, samplers, self, rounding, &check);
        } else if (self->density->dimension > 1) {
            check.verdict = MIS_VERDICT_SKIPPED;
            check.reason = "neither the proposal's marginals nor the masses of cells are known";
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

mis_contingency mis_samplers_worst_table(mis_arena *arena, const mis_samplers *samplers,
                                         size_t index, const mis_rounding *rounding)
{
    if (index >= samplers->count) {
        return (mis_contingency){0};
    }
    const sampler *self = &samplers->items[index];
    sampler alone = {0};
    for (size_t k = 0; k < self->histogram_count; k++) {
        mis_joint_add_single(arena, self->histograms, k, &alone.tables);
    }
    mis_contingency_fit fits[2];
    const mis_contingency joint = find_worst(self, table_alpha(samplers, self), rounding, &fits[0]);
    const mis_contingency single = find_worst(&alone, samplers->design.alpha, rounding, &fits[1]);
    return joint.axis_count > 0 && (fits[0].fails || !fits[1].fails) ? joint : single;
}
