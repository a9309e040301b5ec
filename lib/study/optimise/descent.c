/* Local descent by NLopt. A real parameter's coordinate is its place in its range. The shares are
 * the squares of theirs, scaled to sum to 1, so that a share that tends to 0 has a smooth optimum
 * and a small one is found to as many digits as a large one. */
#include "study/optimise/search.h"

#include <math.h>
#include <nlopt.h>
#include <string.h>

enum {
    MOST_COORDINATES = MIS_MOST_RANGES + MIS_MOST_SHARES,
    MOST_ROUNDS = 6,
    KEPT_WALLS = 32,
    FEW_COORDINATES = 6 /* up to which the simplex method checks every result */
};

/* The least coordinate of a share that is not dropped, which is then about 1e-10. */
static const double LEAST_ROOT = 1e-5;

/* What a choice without a score counts as. Scores are inverse hyperbolic sines of ratios. */
static const double WORST = 1e6;

/* How near to a choice without a score the two kinds of descent go, as a share of a range. */
static const double ROUGH_MARGIN = 5e-4;
static const double FINE_MARGIN = 1e-5;

/* A round that gains less than this, relatively, is the last. */
static const double LEAST_GAIN = 1e-9;

typedef struct {
    nlopt_algorithm method;
    double step;
    double tolerance;   /* of the coordinates */
    size_t evaluations; /* for each coordinate */
} descent_settings;

typedef struct {
    mis_choice_search *search;
    mis_choice *best;
    mis_choice trial;
    mis_number unit; /* of the scores */
    size_t first_share;
    size_t count;
    size_t items[MOST_COORDINATES]; /* the range or the technique of each coordinate */
    bool began_strained;
    bool stopped;
    double most_work;
    size_t wall_count; /* choices that had no score */
    double walls[KEPT_WALLS][MIS_MOST_RANGES];
    double margin;
    mis_status status;
    mis_error *error;
    nlopt_opt optimiser;
} local_descent;

size_t mis_choice_real_count(const mis_choice_space *space)
{
    size_t count = 0;
    for (size_t k = 0; k < space->range_count; k++) {
        count += space->ranges[k].whole ? 0U : 1U;
    }
    return count;
}

static void encode(local_descent *self, double *x, double *lower)
{
    const mis_choice_space *space = self->search->space;
    self->count = 0;
    for (size_t k = 0; k < space->range_count; k++) {
        if (!space->ranges[k].whole) {
            lower[self->count] = 0;
            x[self->count] = mis_range_place(&space->ranges[k], self->best->parameters[k]);
            self->items[self->count++] = k;
        }
    }
    self->first_share = self->count;
    for (size_t k = 0; space->shares && k < space->given->technique_count; k++) {
        if (self->best->shares[k] > 0) {
            lower[self->count] = LEAST_ROOT;
            x[self->count] = fmin(fmax(sqrt(self->best->shares[k]), LEAST_ROOT), 1);
            self->items[self->count++] = k;
        }
    }
    self->count -= self->count == self->first_share + 1 ? 1U : 0U; /* a lone share is 1 */
}

/* Returns a penalty that fixes the scale of the shares' coordinates, which the shares ignore. */
static double decode(local_descent *self, const double *x)
{
    const mis_choice_space *space = self->search->space;
    double sum = 0;
    for (size_t c = 0; c < self->count; c++) {
        if (c < self->first_share) {
            self->trial.parameters[self->items[c]] =
                mis_range_value(&space->ranges[self->items[c]], x[c]);
        } else {
            sum += x[c] * x[c];
        }
    }
    for (size_t c = self->first_share; c < self->count; c++) {
        self->trial.shares[self->items[c]] = x[c] * x[c] / sum;
    }
    return self->count > self->first_share ? 0.1 * (sum - 1) * (sum - 1) : 0;
}

/* It keeps the order, and brings in scores of any size. */
static double compress(mis_number score, mis_number unit)
{
    const double log_ratio = mis_number_log(score) - unit.log_abs;
    return log_ratio > 20 ? score.sign * fmin(log_ratio + M_LN2, WORST / 2)
                          : asinh(mis_number_ratio(score, unit));
}

/* An optimum may lie at the very edge of where a variance is finite, and just inside that edge the
 * oracle takes seconds. So a descent keeps a margin from each choice without a score that it has
 * met, and ends if the oracle is strained all the same. */
static bool is_beside_wall(const local_descent *self, const double *x)
{
    for (size_t n = 0; self->first_share > 0 && n < mis_min(self->wall_count, KEPT_WALLS); n++) {
        double distance = 0;
        for (size_t c = 0; c < self->first_share; c++) {
            distance = fmax(distance, fabs(x[c] - self->walls[n][c]));
        }
        if (distance < self->margin) {
            return true;
        }
    }
    return false;
}

/* The signature is NLopt's. NOLINTNEXTLINE(readability-non-const-parameter) */
static double evaluate(unsigned count, const double *x, double *gradient, void *data)
{
    (void)gradient;
    local_descent *self = data;
    for (unsigned c = 0; c < count; c++) {
        if (isnan(x[c])) {
            nlopt_force_stop(self->optimiser);
            return WORST;
        }
    }
    if (is_beside_wall(self, x)) {
        return WORST;
    }
    const double penalty = decode(self, x);
    if (self->status == MIS_OK && !self->stopped) {
        self->status = mis_objective_score(&self->search->objective, &self->trial, self->error);
        self->stopped = (self->search->objective.strained && !self->began_strained) ||
                        self->search->objective.work > self->most_work;
    }
    if (self->status != MIS_OK || self->stopped) {
        nlopt_force_stop(self->optimiser);
        return WORST;
    }
    if (!mis_choice_is_scored(&self->trial)) {
        memcpy(self->walls[self->wall_count++ % KEPT_WALLS], x, self->first_share * sizeof *x);
        return WORST;
    }
    if (mis_number_compare(self->trial.score, self->best->score) < 0) {
        mis_choice_copy(self->search->space, &self->trial, self->best);
    }
    return compress(self->trial.score, self->unit) + penalty;
}

/* How NLopt stopped does not matter, for the best choice is kept here. */
static mis_status minimise(local_descent *self, descent_settings settings)
{
    double x[MOST_COORDINATES];
    double lower[MOST_COORDINATES];
    encode(self, x, lower);
    if (self->count == 0 || self->stopped) {
        return MIS_OK;
    }
    const mis_number size = mis_number_abs(self->best->score);
    self->unit = size.sign != 0 ? size : mis_number_from_double(1);
    self->optimiser = nlopt_create(settings.method, (unsigned)self->count);
    if (self->optimiser == NULL) {
        return MIS_FAIL_MEMORY(self->error);
    }
    double value = 0;
    nlopt_set_min_objective(self->optimiser, evaluate, self);
    nlopt_set_lower_bounds(self->optimiser, lower);
    nlopt_set_upper_bounds1(self->optimiser, 1);
    nlopt_set_initial_step1(self->optimiser, settings.step);
    nlopt_set_xtol_abs1(self->optimiser, settings.tolerance);
    nlopt_set_maxeval(self->optimiser, (int)(settings.evaluations * self->count));
    const nlopt_result result = nlopt_optimize(self->optimiser, x, &value);
    nlopt_destroy(self->optimiser);
    return result == NLOPT_OUT_OF_MEMORY ? MIS_FAIL_MEMORY(self->error) : self->status;
}

static mis_status start(mis_choice_search *search, mis_choice *choice, double margin,
                        local_descent *self, mis_error *error)
{
    *self = (local_descent){.search = search, .best = choice, .error = error};
    self->margin = margin;
    self->most_work = margin == ROUGH_MARGIN
                          ? search->budget * MIS_SEARCH_OVERRUN
                          : fmax(search->objective.work, search->budget) + search->budget / 2;
    MIS_TRY(mis_objective_score(&search->objective, choice, error));
    self->began_strained = search->objective.strained;
    return mis_choice_clone(search, choice, &self->trial, error);
}

/* BOBYQA's quadratic models are quick, but a choice without a score spoils them. */
mis_status mis_choice_descend_roughly(mis_choice_search *search, mis_choice *choice,
                                      mis_error *error)
{
    local_descent self;
    MIS_TRY(start(search, choice, ROUGH_MARGIN, &self, error));
    if (!mis_choice_is_scored(choice) || search->objective.work > self.most_work) {
        return MIS_OK;
    }
    MIS_TRY(minimise(&self, (descent_settings){NLOPT_LN_BOBYQA, 0.03, 1e-5, 40}));
    return self.wall_count > 0 ? minimise(&self, (descent_settings){NLOPT_LN_SBPLX, 0.02, 2e-4, 60})
                               : MIS_OK;
}

static bool has_gained(mis_number before, mis_number after)
{
    const mis_number least = mis_number_scale(mis_number_abs(before), LEAST_GAIN);
    return mis_number_compare(mis_number_add(after, least), before) < 0;
}

/* The simplex method follows, since it also gets along a kink or a wall. */
mis_status mis_choice_descend(mis_choice_search *search, mis_choice *choice, mis_error *error)
{
    local_descent self;
    MIS_TRY(start(search, choice, FINE_MARGIN, &self, error));
    /* Beside an infinite value there is no optimum to close in on. */
    const bool exists = mis_choice_is_scored(choice) && search->objective.unbounded == 0;
    for (size_t round = 0; round < MOST_ROUNDS && exists; round++) {
        MIS_TRY(minimise(&self, (descent_settings){NLOPT_LN_BOBYQA, 0.01, 1e-8, 100}));
        const mis_number before = choice->score;
        const bool smooth = search->convex && self.first_share == 0;
        if (self.wall_count > 0 || (!smooth && self.count <= FEW_COORDINATES)) {
            MIS_TRY(minimise(&self, (descent_settings){NLOPT_LN_NELDERMEAD, 1e-3, 1e-8, 60}));
        } else {
            MIS_TRY(minimise(&self, (descent_settings){NLOPT_LN_BOBYQA, 1e-3, 1e-8, 30}));
        }
        if (!has_gained(before, choice->score) || self.stopped) {
            break;
        }
    }
    search->cut_short |= search->objective.work > self.most_work;
    return MIS_OK;
}
