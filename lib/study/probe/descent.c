#include "study/probe/search.h"

#include "base/context.h"

#include <math.h>
#include <nlopt.h>
#include <string.h>

enum {
    MAX_COORDINATES = (MIS_PROBE_MAX_GROUPS + 1) * MIS_PROBE_MAX_CELLS + 1,
    MAX_EVALUATIONS = 20000
};

/* A searched integrand has u_i proportional to unit_i sinh(y_i), so that it takes either sign and
 * many magnitudes. One more coordinate is the logarithm of its size, if the claim feels that. */
static const double widest_y = 20;
static const double widest_log_size = 16;
static const double typical_sinh = 10;

typedef struct {
    mis_probe_model *model;
    const mis_probe_descent *descent;
    mis_probe_point *point;
    size_t density_count; /* of those that move */
    size_t per_density;
    size_t count;
    double lower[MAX_COORDINATES];
    double upper[MAX_COORDINATES];
    double best[MAX_COORDINATES];
    double best_value;
} walker;

/* On steps the unit is the mean of the proposals. R3 and N3 vanish at that integrand, and the
 * narrow valleys around it then stay in place while the proposals move. */
static double unit_of(const walker *walk, size_t cell)
{
    return walk->model->space.family->kernel != NULL ? 1 : mis_probe_mean_height(walk->point, cell);
}

static void add_coordinate(walker *walk, double value, double lower, double upper)
{
    walk->lower[walk->count] = lower;
    walk->upper[walk->count] = upper;
    walk->best[walk->count] = fmin(fmax(value, lower), upper);
    walk->count++;
}

static void encode(walker *walk)
{
    const mis_probe_space *space = &walk->model->space;
    const mis_probe_point *point = walk->point;
    for (size_t d = 0; d < walk->density_count; d++) {
        const mis_probe_slot slot = mis_probe_slot_at(space, point, d);
        mis_probe_box box;
        double coordinates[MIS_PROBE_MAX_CELLS];
        space->family->box(slot, &box);
        space->family->encode(slot, &point->densities[d], coordinates);
        for (size_t i = 0; i < box.count; i++) {
            add_coordinate(walk, coordinates[i], box.lower[i], box.upper[i]);
        }
        walk->per_density = box.count;
    }
    if (walk->descent->guide != NULL) {
        return;
    }
    const double size = mis_probe_integrand_size(point);
    for (size_t i = 0; i < point->cell_count; i++) {
        add_coordinate(walk, asinh(typical_sinh * point->u.values[i] / (size * unit_of(walk, i))),
                       space->nonnegative ? 0 : -widest_y, widest_y);
    }
    if (!walk->model->objective.scale_free) {
        add_coordinate(walk, log(size), -widest_log_size, widest_log_size);
    }
}

static double score_at(walker *walk, const double *x)
{
    mis_probe_model *model = walk->model;
    mis_probe_point *point = walk->point;
    for (size_t d = 0; d < walk->density_count; d++) {
        model->space.family->decode(mis_probe_slot_at(&model->space, point, d), x,
                                    &point->densities[d]);
        x += walk->per_density;
    }
    if (walk->density_count > 0) {
        mis_probe_model_load(model, point);
    }
    if (walk->descent->guide != NULL) {
        return mis_probe_model_solve(model, walk->descent->guide, point);
    }
    for (size_t i = 0; i < point->cell_count; i++) {
        point->u.values[i] = unit_of(walk, i) * sinh(x[i]);
    }
    mis_probe_integrand_resize(point, model->objective.scale_free ? 1 : exp(x[point->cell_count]));
    return mis_probe_model_score(model, point);
}

/* The signature is NLopt's. NOLINTNEXTLINE(readability-non-const-parameter) */
static double objective(unsigned count, const double *x, double *gradient, void *data)
{
    (void)gradient;
    walker *walk = data;
    if (mis_cancel_requested()) {
        return -INFINITY; /* which is below NLopt's stopval */
    }
    double value = score_at(walk, x);
    if (walk->descent->repel && value > 0) {
        value = log1p(value / (mis_probe_model_spread(walk->model, walk->point) + 1e-30));
    }
    if (value < walk->best_value) {
        walk->best_value = value;
        memcpy(walk->best, x, count * sizeof *x);
    }
    return value;
}

/* How NLopt stopped does not matter, for the best point is kept here. */
static mis_status minimise(walker *walk, mis_error *error)
{
    nlopt_opt optimiser = nlopt_create(NLOPT_LN_BOBYQA, (unsigned)walk->count);
    if (optimiser == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const size_t evaluations = walk->descent->evaluation_limit * walk->count;
    double x[MAX_COORDINATES];
    double value = 0;
    memcpy(x, walk->best, walk->count * sizeof *x);
    nlopt_set_min_objective(optimiser, objective, walk);
    nlopt_set_lower_bounds(optimiser, walk->lower);
    nlopt_set_upper_bounds(optimiser, walk->upper);
    nlopt_set_initial_step1(optimiser, walk->descent->step);
    nlopt_set_xtol_abs1(optimiser, walk->descent->tolerance);
    nlopt_set_stopval(optimiser, MIS_PROBE_UNBOUNDED_SCORE);
    nlopt_set_maxeval(optimiser,
                      evaluations < MAX_EVALUATIONS ? (int)evaluations : MAX_EVALUATIONS);
    objective((unsigned)walk->count, x, NULL, walk);
    const nlopt_result result = nlopt_optimize(optimiser, x, &value);
    nlopt_destroy(optimiser);
    return result == NLOPT_OUT_OF_MEMORY ? MIS_FAIL_MEMORY(error) : mis_cancel_check(error);
}

mis_status mis_probe_descend(mis_probe_model *model, const mis_probe_descent *descent,
                             mis_probe_point *point, mis_error *error)
{
    walker walk = {
        .model = model,
        .descent = descent,
        .point = point,
        .density_count =
            descent->hold_densities ? 0 : mis_probe_density_count(&model->space, point),
        .best_value = INFINITY,
    };
    if (descent->hold_densities) {
        mis_probe_model_load(model, point);
    }
    encode(&walk);
    if (walk.count > 0) {
        MIS_TRY(minimise(&walk, error));
    }
    score_at(&walk, walk.best);
    return MIS_OK;
}

const mis_probe_weights *mis_probe_exact_guide(const mis_probe_model *model,
                                               const mis_probe_point *point)
{
    return model->objective.linear && point->direction != 0 ? &model->objective.weights : NULL;
}
