#include "cubature/boxes/sampler.h"

#include <string.h>

/* Beyond this size of a coordinate, a value that is no number is an overflow, and not a fault. */
static const double ORDINARY = 1e15;

/* Rounding below this is counted, and not mended. Across a thin oblique ridge the rounding of the
 * nodes themselves is as large. */
static const double TOLERATED = 1e-9;

mis_status mis_patch_sampler_open(mis_arena *arena, const mis_compiled_set *compiled,
                                  const mis_rules *rules, mis_patch_sampler *sampler,
                                  mis_error *error)
{
    const size_t values = compiled->values->output_count * MIS_BATCH;
    *sampler = (mis_patch_sampler){.arena = arena,
                                   .compiled = compiled,
                                   .rules = rules,
                                   .log_abs = MIS_NEW(arena, double, values),
                                   .sign = MIS_NEW(arena, int8_t, values),
                                   .rounding = MIS_NEW(arena, double, values)};
    if (!mis_patch_nodes_open(arena, compiled->set->dimension, &sampler->nodes)) {
        return MIS_FAIL_MEMORY(error);
    }
    return mis_monitor_open(arena, compiled->set, compiled->integrands, compiled->integrand_count,
                            &sampler->monitor, error);
}

/* A level that only the quotients have is no instruction of the values' program. */
static const mis_program *give(mis_patch_sampler *sampler, const mis_given_program *wanted)
{
    const mis_compiled_set *compiled = sampler->compiled;
    mis_given givens[MIS_MODEL_PARAMETERS];
    size_t count = 0;
    for (size_t k = 0; k < wanted->count; k++) {
        const mis_expression *node = compiled->bounds->instructions[wanted->instructions[k]].node;
        givens[count] =
            (mis_given){mis_program_find(compiled->values, node), compiled->set->dimension + k};
        count += givens[count].instruction < compiled->values->count;
    }
    return count > 0 ? mis_program_give(sampler->arena, compiled->values, count, givens)
                     : compiled->values;
}

static const mis_program *program_for(mis_patch_sampler *sampler, const mis_box *box)
{
    mis_given_program wanted = {.count = sampler->nodes.given_count};
    for (size_t k = 0; k < wanted.count; k++) {
        wanted.instructions[k] = box->levels[sampler->nodes.givens[k]]->instruction;
    }
    for (size_t k = 0; k < sampler->given_count; k++) {
        const mis_given_program *kept = &sampler->givens[k];
        if (kept->count == wanted.count &&
            memcmp(kept->instructions, wanted.instructions, sizeof wanted.instructions) == 0) {
            return kept->program;
        }
    }
    wanted.program = give(sampler, &wanted);
    mis_given_program *grown =
        MIS_GROW(sampler->arena, mis_given_program, sampler->givens, sampler->given_count);
    if (grown != NULL && wanted.program != NULL) {
        grown[sampler->given_count++] = wanted;
        sampler->givens = grown;
    }
    return grown != NULL ? wanted.program : NULL;
}

mis_status mis_patch_sampler_start(mis_patch_sampler *sampler, const mis_chart *chart,
                                   const mis_patch *patch, const uint8_t *orders, mis_error *error)
{
    mis_patch_fill(chart, patch, sampler->rules, orders, sampler->compiled->frame.log_determinant,
                   &sampler->nodes);
    sampler->program = program_for(sampler, chart->box);
    return sampler->program != NULL ? MIS_OK : MIS_FAIL_MEMORY(error);
}

void mis_patch_sampler_point(const mis_patch_sampler *sampler, size_t n, double *x)
{
    const mis_points *points = &sampler->nodes.points;
    const size_t dimension = sampler->compiled->set->dimension;
    double z[MIS_BOX_AXES] = {0};
    for (size_t axis = 0; axis < dimension; axis++) {
        z[axis] = points->x[axis * points->stride + n];
    }
    mis_frame_point(&sampler->compiled->frame, z, x);
}

static mis_status check_defined(const mis_patch_sampler *sampler, size_t n, bool in_target,
                                mis_error *error)
{
    const mis_integrand_set *set = sampler->compiled->set;
    const mis_points *points = &sampler->nodes.points;
    bool ordinary = sampler->nodes.log_weight[n] > -INFINITY;
    for (size_t k = 0; k < points->dimension; k++) {
        const double size = fabs(points->x[k * points->stride + n]);
        ordinary &= size < ORDINARY && size > 1 / ORDINARY;
    }
    double x[MIS_BOX_AXES] = {0};
    mis_patch_sampler_point(sampler, n, x);
    return ordinary ? mis_integrand_set_fail_undefined(set, in_target, x, error) : MIS_OK;
}

/* Turns what is infinite, undefined or a negative target into zero, or fails. */
static mis_status screen(mis_patch_sampler *sampler, size_t first, size_t count, mis_error *error)
{
    const mis_integrand_set *set = sampler->compiled->set;
    const double *log_target = sampler->log_abs + (size_t)MIS_OUTPUT_TARGET * MIS_BATCH;
    const int8_t *target_sign = sampler->sign + (size_t)MIS_OUTPUT_TARGET * MIS_BATCH;
    double *log_u = sampler->log_abs + (size_t)MIS_OUTPUT_U * MIS_BATCH;
    mis_extremes *extremes = &sampler->monitor.extremes;
    for (size_t n = 0; n < count; n++) {
        if (isnan(log_u[n]) || isnan(log_target[n])) {
            MIS_TRY(check_defined(sampler, first + n, isnan(log_target[n]), error));
        } else if (target_sign[n] < 0 && log_target[n] > extremes->negative) {
            extremes->negative = log_target[n];
            mis_patch_sampler_point(sampler, first + n, extremes->place);
        } else if (target_sign[n] > 0 && log_target[n] < INFINITY) {
            extremes->positive = mis_greatest(log_target[n], extremes->positive);
        }
        const bool kept = log_u[n] > MIS_LEAST_LOG && log_u[n] < INFINITY && target_sign[n] > 0;
        log_u[n] = kept ? log_u[n] - set->log_z : -INFINITY;
    }
    for (size_t k = 0; k < set->groups.count; k++) {
        double *log_q = sampler->log_abs + (MIS_OUTPUT_GROUPS + k) * MIS_BATCH;
        for (size_t n = 0; n < count; n++) {
            log_q[n] = log_q[n] < INFINITY ? log_q[n] : -INFINITY;
        }
    }
    return MIS_OK;
}

mis_status mis_patch_sampler_evaluate(mis_patch_sampler *sampler, size_t first, size_t count,
                                      bool with_rounding, mis_error *error)
{
    const mis_points batch = mis_points_range(&sampler->nodes.points, first, count);
    sampler->redone += mis_program_evaluate_within(
        sampler->program, &batch, TOLERATED,
        &(mis_program_results){MIS_BATCH, sampler->log_abs, sampler->sign,
                               with_rounding ? sampler->rounding : NULL});
    return screen(sampler, first, count, error);
}

void mis_patch_sampler_combine(mis_patch_sampler *sampler, size_t count, double *log_abs,
                               int8_t *sign)
{
    const mis_monitor_rows rows = {.count = count,
                                   .log_u = sampler->log_abs + (size_t)MIS_OUTPUT_U * MIS_BATCH,
                                   .sign_u = sampler->sign + (size_t)MIS_OUTPUT_U * MIS_BATCH,
                                   .log_q =
                                       sampler->log_abs + (size_t)MIS_OUTPUT_GROUPS * MIS_BATCH,
                                   .stride = MIS_BATCH};
    memset(sign, 1, count * sampler->compiled->integrand_count);
    mis_monitor_combine(&sampler->monitor, &rows, log_abs, sign);
}
