#include "study/probe/model.h"

#include "study/probe/search.h"

#include <math.h>

static bool has_form(const mis_probe_quantity *quantity)
{
    return quantity->kind == MIS_PROBE_VARIANCE ||
           (quantity->kind == MIS_PROBE_BIAS && mis_probe_form_is_biased(&quantity->scheme));
}

mis_status mis_probe_model_create(mis_arena *arena, const mis_claim *claim,
                                  const mis_probe_space *space, mis_probe_model **model,
                                  mis_error *error)
{
    mis_probe_model *made = MIS_NEW(arena, mis_probe_model, 1);
    if (made == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    made->space = *space;
    MIS_TRY(mis_probe_objective_init(arena, claim, space, &made->objective, error));
    made->forms = MIS_NEW(arena, mis_probe_form, made->objective.count);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t n = 2; n <= space->proposal_count; n++) {
        made->log_factorial[n] = made->log_factorial[n - 1] + log((double)n);
    }
    *model = made;
    return MIS_OK;
}

double mis_probe_model_cost(const mis_probe_model *model, const mis_probe_point *point)
{
    double terms = 1;
    for (size_t k = 0; k < model->objective.count; k++) {
        if (has_form(&model->objective.quantities[k])) {
            terms +=
                mis_probe_form_terms(&model->space, point, &model->objective.quantities[k].scheme);
        }
    }
    const size_t nodes =
        model->space.family->kernel != NULL ? MIS_PROBE_MAX_NODES : point->cell_count;
    return terms * (double)((nodes + point->cell_count) * (point->cell_count + 2));
}

void mis_probe_model_load(mis_probe_model *model, const mis_probe_point *point)
{
    const mis_probe_source source = {&model->space, point, &model->table, model->log_factorial};
    model->space.family->tabulate(model->space.family, point, &model->table);
    for (size_t k = 0; k < model->objective.count; k++) {
        if (has_form(&model->objective.quantities[k])) {
            mis_probe_form_build(&source, &model->objective.quantities[k].scheme, &model->forms[k]);
        }
    }
}

static void read_variance(const mis_probe_form *form, size_t cells, const double *u, double *value,
                          double *noise)
{
    for (size_t i = 0; i < cells; i++) {
        double image = 0;
        for (size_t j = 0; j < cells; j++) {
            image += form->matrix[i * cells + j] * u[j];
        }
        *value += u[i] * image;
        *noise += MIS_PROBE_NOISE * form->second_moments[i] * u[i] * u[i];
    }
    /* Just above zero, a claim that divides by the variance still has a slope. */
    *value = fmax(*value, 1e-4 * *noise);
}

void mis_probe_model_read(const mis_probe_model *model, const mis_probe_point *point,
                          mis_probe_quantities *reading)
{
    const double *u = point->u.values;
    for (size_t k = 0; k < model->objective.count; k++) {
        const mis_probe_quantity *quantity = &model->objective.quantities[k];
        double value = quantity->constant;
        double noise = 0;
        if (quantity->kind == MIS_PROBE_VARIANCE) {
            read_variance(&model->forms[k], point->cell_count, u, &value, &noise);
        } else if (quantity->kind == MIS_PROBE_INTEGRAL || has_form(quantity)) {
            for (size_t i = 0; i < point->cell_count; i++) {
                value += (has_form(quantity) ? model->forms[k].bias[i] : 1) * u[i];
                noise += MIS_PROBE_NOISE * fabs(u[i]);
            }
        }
        reading->values[k] = value;
        reading->noise[k] = noise;
    }
}

double mis_probe_model_score(mis_probe_model *model, mis_probe_point *point)
{
    mis_probe_quantities reading;
    mis_probe_model_read(model, point, &reading);
    model->evaluations++;
    point->score = mis_probe_integrand_size(point) > 0
                       ? mis_probe_objective_score(&model->objective, &reading, point->direction)
                       : MIS_PROBE_WORST_SCORE;
    return point->score;
}

static void combine(const mis_probe_model *model, size_t cells, const double *weights,
                    mis_probe_form *sum)
{
    for (size_t i = 0; i < cells; i++) {
        sum->second_moments[i] = 0;
        for (size_t j = 0; j < cells; j++) {
            sum->matrix[i * cells + j] = 0;
        }
        for (size_t k = 0; k < model->objective.count; k++) {
            sum->second_moments[i] += weights[k] * model->forms[k].second_moments[i];
            for (size_t j = 0; j < cells; j++) {
                sum->matrix[i * cells + j] += weights[k] * model->forms[k].matrix[i * cells + j];
            }
        }
    }
}

double mis_probe_model_solve(mis_probe_model *model, const mis_probe_weights *weights,
                             mis_probe_point *point)
{
    const bool nonnegative = model->space.nonnegative;
    const double size = mis_probe_integrand_size(point);
    const size_t above = point->direction > 0 ? 1 : 0;
    combine(model, point->cell_count, weights->left, &model->sides[0]);
    combine(model, point->cell_count, weights->right, &model->sides[1]);
    if (mis_probe_pencil_solve(point->cell_count, &model->sides[above], &model->sides[1 - above],
                               nonnegative, point->u.values)) {
        mis_probe_integrand_resize(point, size);
    }
    const double score = mis_probe_model_score(model, point);
    if (model->objective.odd && !nonnegative) {
        mis_probe_integrand_resize(point, -size);
        if (mis_probe_model_score(model, point) > score) {
            mis_probe_integrand_resize(point, -size);
            point->score = score;
        }
    }
    return point->score;
}

/* The chi-squared information between a group, picked evenly, and a sample from it, over G - 1. */
double mis_probe_model_spread(const mis_probe_model *model, const mis_probe_point *point)
{
    const double groups = (double)point->group_count;
    double information = 0;
    for (size_t n = 0; n < model->table.node_count; n++) {
        double mean = 0;
        double squares = 0;
        for (size_t g = 0; g < point->group_count; g++) {
            mean += model->table.q[g][n] / groups;
        }
        for (size_t g = 0; g < point->group_count; g++) {
            squares += (model->table.q[g][n] - mean) * (model->table.q[g][n] - mean) / groups;
        }
        information += squares / mean;
    }
    return information / fmax(groups - 1, 1);
}

double mis_probe_integrand_size(const mis_probe_point *point)
{
    double size = 0;
    for (size_t i = 0; i < point->cell_count; i++) {
        size += fabs(point->u.values[i]);
    }
    return size;
}

void mis_probe_integrand_resize(mis_probe_point *point, double size)
{
    const double present = mis_probe_integrand_size(point);
    for (size_t i = 0; i < point->cell_count && present > 0; i++) {
        point->u.values[i] *= size / present;
    }
}
