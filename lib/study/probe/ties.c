#include "study/probe/search.h"

#include <math.h>

enum {
    DRAW_COUNT = 6000,
    FIRST_DEGENERATE_DRAW = 5000,
    DRAWS_PER_UNIT = 400 /* denominators and the integrand grow by 1 after this many draws */
};

uint64_t mis_probe_tie_draws(const mis_probe_model *model)
{
    const mis_relation relation = mis_claim_relation(model->objective.claim);
    const bool strict =
        relation == MIS_LESS || relation == MIS_GREATER || relation == MIS_NOT_EQUAL;
    return strict && model->space.family->kernel == NULL ? DRAW_COUNT : 0;
}

static bool are_same(const mis_probe_density *a, const mis_probe_density *b, size_t cell_count)
{
    for (size_t c = 0; c < cell_count; c++) {
        if (a->values[c] != b->values[c]) {
            return false;
        }
    }
    return true;
}

static bool draw_proposals(const mis_probe_space *space, mis_random *random, int64_t denominator,
                           mis_probe_point *point)
{
    for (size_t g = 0; g < point->group_count; g++) {
        const mis_probe_slot slot = mis_probe_slot_at(space, point, g);
        mis_probe_density *density = &point->densities[g];
        space->family->draw(slot, random, density);
        if (!space->family->round(slot, denominator, density)) {
            return false;
        }
        for (size_t earlier = 0; earlier < g; earlier++) {
            if (are_same(density, &point->densities[earlier], point->cell_count)) {
                return false;
            }
        }
    }
    return true;
}

/* The mean of the proposals, or one of them: the integrands at which variances vanish. */
static void draw_degenerate_integrand(mis_random *random, mis_probe_point *point)
{
    const size_t only = mis_random_below(random, 2 * point->group_count);
    for (size_t g = 0; g < point->group_count; g++) {
        const size_t weight = only >= point->group_count ? point->sizes[g] : (g == only ? 1 : 0);
        for (size_t c = 0; c < point->cell_count; c++) {
            const mis_probe_density *density = &point->densities[g];
            point->u.values[c] +=
                (double)weight * round(density->values[c] * (double)density->denominator);
        }
    }
}

static bool is_tie(mis_probe_model *model, const mis_probe_point *point, bool degenerate)
{
    mis_probe_quantities reading;
    mis_probe_model_load(model, point);
    mis_probe_model_read(model, point, &reading);
    model->evaluations++;
    for (size_t k = 0; k < model->objective.count; k++) {
        if (fabs(reading.values[k]) <= reading.noise[k]) {
            if (!degenerate && model->objective.quantities[k].kind == MIS_PROBE_VARIANCE) {
                return false;
            }
            reading.values[k] = 0;
        }
        reading.noise[k] = 0;
    }
    return mis_probe_objective_score(&model->objective, &reading, 0) <= 100 * MIS_PROBE_NOISE;
}

bool mis_probe_tie_draw(mis_probe_model *model, uint64_t draw, mis_probe_point *point)
{
    const mis_probe_space *space = &model->space;
    mis_random random;
    mis_random_init(&random, space->seed, space->proposal_count, "probe tie", draw);
    mis_probe_pattern_draw(model, &random, draw % 4 == 3, point);

    const size_t bound = 2 + (size_t)(draw % FIRST_DEGENERATE_DRAW / DRAWS_PER_UNIT);
    const size_t denominator = point->cell_count + mis_random_below(&random, bound);
    const size_t multiple = space->floor * (double)denominator > 1 ? bound : 1;
    if (!draw_proposals(space, &random, (int64_t)(denominator * multiple), point)) {
        return false;
    }
    const bool degenerate = draw >= FIRST_DEGENERATE_DRAW;
    point->u.denominator = 1;
    if (degenerate && draw % 2 == 0) {
        draw_degenerate_integrand(&random, point);
    } else {
        for (size_t c = 0; c < point->cell_count; c++) {
            const double value = (double)mis_random_below(&random, 2 * bound + 1) - (double)bound;
            point->u.values[c] = space->nonnegative ? fabs(value) : value;
        }
    }
    return mis_probe_integrand_size(point) > 0 && is_tie(model, point, degenerate);
}
