#include "study/probe/search.h"

#include <math.h>

static const int64_t finest = 1000000000000;

/* 1, 2, ..., 10, 20, ..., 100, 200, ...: numbers with one digit that is not zero. */
static int64_t next_rung(int64_t rung)
{
    int64_t step = 1;
    while (10 * step <= rung) {
        step *= 10;
    }
    return rung + step;
}

/* Heights that sink together keep their proportions only if they are lifted together, so the
 * search is repeated over the highest floor that costs no more than is allowed. */
static mis_status lift_floor(mis_probe_model *model, double limit, mis_probe_point *point,
                             mis_error *error)
{
    const double floor = model->space.floor;
    const mis_probe_descent descent = {.guide = mis_probe_exact_guide(model, point),
                                       .step = 0.5,
                                       .tolerance = 1e-3,
                                       .evaluation_limit = 60};
    double lowest = 1;
    for (size_t g = 0; g < point->group_count; g++) {
        for (size_t c = 0; c < point->cell_count; c++) {
            lowest = fmin(lowest, point->densities[g].values[c]);
        }
    }
    mis_probe_point trial = *point;
    mis_status status = MIS_OK;
    for (int32_t power = (int32_t)ceil(log10(2 * lowest)); power < -1; power++) {
        model->space.floor = pow(10, power);
        status = mis_probe_descend(model, &descent, &trial, error);
        if (status != MIS_OK || trial.score > limit) {
            break;
        }
        *point = trial;
    }
    model->space.floor = floor;
    return status;
}

/* The integrand follows each trial. The last rung is taken whatever it costs. */
static mis_status round_density(mis_probe_model *model, size_t index, double limit,
                                mis_probe_point *point, mis_error *error)
{
    const mis_probe_slot slot = mis_probe_slot_at(&model->space, point, index);
    const mis_probe_descent settle = {.hold_densities = true,
                                      .guide = mis_probe_exact_guide(model, point),
                                      .step = 0.1,
                                      .tolerance = 1e-6,
                                      .evaluation_limit = 60};
    for (int64_t denominator = 1;; denominator = next_rung(denominator)) {
        mis_probe_point trial = *point;
        const bool last = denominator == finest;
        if (slot.family->round(slot, denominator, &trial.densities[index]) || last) {
            MIS_TRY(mis_probe_descend(model, &settle, &trial, error));
            if (trial.score <= limit || last) {
                *point = trial;
                return MIS_OK;
            }
        }
    }
}

/* Whole numbers up to `rung`, times a power of ten if the integrand's size matters. */
static void round_integrand_to(const mis_probe_model *model, int64_t rung, mis_probe_point *point)
{
    double largest = 0;
    for (size_t i = 0; i < point->cell_count; i++) {
        largest = fabs(point->u.values[i]) > fabs(largest) ? point->u.values[i] : largest;
    }
    double factor = (double)rung / (model->objective.odd ? fabs(largest) : largest);
    double unit = 1;
    point->u.denominator = 1;
    if (!model->objective.scale_free) {
        const double power = fmax(floor(log10(fabs(largest) / (double)rung)), -18);
        unit = pow(10, power);
        factor = copysign(1 / unit, factor);
        point->u.denominator = power < 0 ? llround(pow(10, -power)) : 1;
    }
    for (size_t i = 0; i < point->cell_count; i++) {
        point->u.values[i] = round(point->u.values[i] * factor) * unit;
    }
}

/* An integrand at which one side is exactly 0 leaves no ratio to quote, so one that is a unit away
 * from it is preferred. */
static bool step_aside(mis_probe_model *model, double limit, mis_probe_point *point)
{
    for (size_t i = 0; i < point->cell_count; i++) {
        const double value = point->u.values[i];
        point->u.values[i] += 1 / (double)point->u.denominator;
        if (mis_probe_model_score(model, point) <= limit &&
            point->score > MIS_PROBE_UNBOUNDED_SCORE) {
            return true;
        }
        point->u.values[i] = value;
    }
    return false;
}

/* Brings the integrand's size as near to 1 as the limit allows, a factor of ten at a time. */
static void moderate_size(mis_probe_model *model, double limit, mis_probe_point *point)
{
    while (fabs(log10(mis_probe_integrand_size(point))) > 1) {
        const double size = mis_probe_integrand_size(point);
        mis_probe_point trial = *point;
        mis_probe_integrand_resize(&trial, size > 1 ? size / 10 : size * 10);
        if (mis_probe_model_score(model, &trial) > limit) {
            return;
        }
        *point = trial;
    }
}

static void round_integrand(mis_probe_model *model, double limit, mis_probe_point *point)
{
    mis_probe_model_load(model, point);
    moderate_size(model, limit - 0.1 * (limit - point->score), point);
    const mis_probe_point unrounded = *point;
    bool found = false;
    for (int64_t rung = 1; rung <= finest; rung = rung < 100 ? rung + 1 : next_rung(rung)) {
        mis_probe_point trial = unrounded;
        round_integrand_to(model, rung, &trial);
        const bool good = mis_probe_model_score(model, &trial) <= limit;
        if (!found) {
            *point = trial;
            found = good;
        }
        if (good && (trial.score > MIS_PROBE_UNBOUNDED_SCORE || step_aside(model, limit, &trial))) {
            *point = trial;
            return;
        }
    }
}

mis_status mis_probe_round(mis_probe_model *model, double limit, mis_probe_point *point,
                           mis_error *error)
{
    /* Each stage may use up half of the room that is left, and the last all of it. */
    if (model->space.family->kernel == NULL) {
        MIS_TRY(lift_floor(model, 0.5 * (point->score + limit), point, error));
    }
    const size_t count = mis_probe_density_count(&model->space, point);
    for (size_t d = 0; d < count; d++) {
        const double share = point->score + fabs(limit - point->score) * 0.5;
        MIS_TRY(round_density(model, d, share, point, error));
    }
    round_integrand(model, fmax(limit, point->score + MIS_PROBE_NOISE), point);
    return MIS_OK;
}
