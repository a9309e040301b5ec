#include "study/probe/search.h"

#include <math.h>

enum {
    POLISH_ROUNDS = 4
};

/* The score of a ratio of 1000. */
static const double large_ratio_score = -6.91;

/* A fresh start rebuilds the optimiser's model, which carries it past kinks and along valleys. */
static mis_status refine(mis_probe_model *model, mis_probe_point *point, mis_error *error)
{
    const mis_probe_descent descent = {.guide = mis_probe_exact_guide(model, point),
                                       .step = 0.5,
                                       .tolerance = 1e-6,
                                       .evaluation_limit = point->cell_count > 8 ? 10 : 150};
    for (size_t round = 0; round < POLISH_ROUNDS; round++) {
        mis_probe_point trial = *point;
        MIS_TRY(mis_probe_descend(model, &descent, &trial, error));
        const double gain = point->score - trial.score;
        if (gain > 0) {
            *point = trial;
        }
        if (gain <= 1e-5 * fabs(point->score) + MIS_PROBE_NOISE) {
            break;
        }
    }
    return MIS_OK;
}

/* A large ratio is unbounded if it doubles over the last tenfold fall of the floor. */
mis_status mis_probe_polish(mis_probe_model *model, mis_probe_point *point, mis_error *error)
{
    MIS_TRY(refine(model, point, error));
    point->unbounded = point->score <= MIS_PROBE_UNBOUNDED_SCORE;
    if (point->unbounded || point->score > large_ratio_score ||
        !mis_probe_is_at_floor(&model->space, point)) {
        return MIS_OK;
    }
    const double floor = model->space.floor;
    mis_probe_point lifted = *point;
    lifted.score = MIS_PROBE_WORST_SCORE;
    model->space.floor = 10 * floor;
    const mis_status status = refine(model, &lifted, error);
    model->space.floor = floor;
    point->unbounded = lifted.score - point->score > log(2);
    return status;
}

bool mis_probe_is_at_floor(const mis_probe_space *space, const mis_probe_point *point)
{
    if (space->family->kernel != NULL || space->given_floor != 0) {
        return false;
    }
    for (size_t g = 0; g < point->group_count; g++) {
        for (size_t c = 0; c < point->cell_count; c++) {
            if (point->densities[g].values[c] < 10 * space->floor) {
                return true;
            }
        }
    }
    return false;
}

mis_status mis_probe_lower_floor(mis_probe_model *model, mis_probe_point *point, mis_error *error)
{
    if (point->score <= MIS_PROBE_EQUALITY_SCORE || !mis_probe_is_at_floor(&model->space, point)) {
        return MIS_OK;
    }
    const double floor = model->space.floor;
    mis_probe_point trial = *point;
    model->space.floor = MIS_PROBE_LEAST_FLOOR;
    MIS_TRY(mis_probe_polish(model, &trial, error));
    if (trial.score < -MIS_PROBE_EQUALITY_SCORE) {
        *point = trial;
    } else {
        model->space.floor = floor;
    }
    return MIS_OK;
}
