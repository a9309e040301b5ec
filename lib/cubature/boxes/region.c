#include "cubature/boxes/region.h"

#include "cubature/boxes/cut.h"
#include "cubature/boxes/polytope.h"
#include "cubature/boxes/split.h"

#include <float.h>

/* A box gets nodes once what is not smooth on it is below this share of the tolerance. */
static const double ROUGH_SHARE = 1e-3;

/* Before an integral is known, it is taken to be no less than this share of a smooth box's bound.
 */
static const double BOUND_SHARE = 1e-3;

/* Or no less than exp(-this) times the bound on all of it. */
static const double LOOSE_BOUND = 30;

/* The rules of level 0 may use this share of the tolerance. */
static const double RULE_SHARE = 0.5;

/* A patch is not cut below this share of a layer, nor for an error within this many roundings. */
static const double THINNEST = 1e-12;
static const double ROUNDINGS = 8;

/* An estimate of a rule's error is not believed once another rule differs by this many times it. */
static const double DISPROVED = 1e3;

/* An integral whose error stays above this many tolerances has no say in the orders. */
static const double GIVEN_UP = 1e4;

/* u may be undefined within exp(this) of a level's zeros. */
static const double LOG_SLIVER = -28;

/* So many nodes take as long as one Taylor model, for each operation. */
static const uint64_t NODES_PER_MODEL = 48;

/* The bounds are of u before it is divided by Z, and in the boxes' own coordinates. */
static double log_unit(const mis_compiled_set *compiled, const mis_monitored_integrand *integrand)
{
    const double power = integrand->kind == MIS_INTEGRAND_U ? 1 : integrand->power;
    return compiled->frame.log_determinant - power * compiled->set->log_z;
}

/* A box at the end of the reach stands for what lies beyond too. This is the logarithm of the
 * factor on its bound for that, and minus infinity for any other box. */
static double log_extension(const mis_box *box)
{
    double extension = -INFINITY;
    for (size_t i = 0; i < MIS_MODEL_PARAMETERS; i++) {
        const mis_side *side = &box->sides[i];
        if (mis_box_uses_side(box, i) && side->sign != 0 &&
            mis_interval_magnitude(side->t) >= MIS_CUBATURE_REACH) {
            const double factor = mis_greatest(MIS_CUBATURE_REACH / mis_interval_width(side->t), 1);
            extension = mis_greatest(log(factor), extension);
        }
    }
    return extension;
}

/* Where several edges meet, rounding leaves a sliver on the wrong side of a level. */
static bool is_sliver(const mis_box *box)
{
    bool sliver = false;
    for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
        sliver |=
            box->levels[i] != NULL && box->sides[i].sign != 0 && box->sides[i].t.upper < LOG_SLIVER;
    }
    return sliver;
}

static mis_interval depths_of(const mis_box *box)
{
    mis_interval depths = {0, 0};
    for (size_t k = 0; k < box->dimension; k++) {
        const mis_interval t = box->sides[k].t;
        const bool linear = box->sides[k].sign == 0;
        depths.lower =
            mis_greatest(linear ? log(mis_interval_mignitude(t)) : t.lower, depths.lower);
        depths.upper =
            mis_greatest(linear ? log(mis_interval_magnitude(t)) : t.upper, depths.upper);
    }
    return depths;
}

static mis_region *add_region(mis_region_worker *worker, size_t integrands, mis_region_kind kind,
                              mis_region **list)
{
    mis_region *region = MIS_NEW(&worker->arena, mis_region, 1);
    double *logs = MIS_NEW(&worker->arena, double, (kind == MIS_REGION_BOX ? 2 : 1) * integrands);
    if (region == NULL || logs == NULL) {
        return NULL;
    }
    *region = (mis_region){
        .kind = kind, .next = *list, .log_errors = logs, .log_roughs = logs + integrands};
    *list = region;
    return region;
}

mis_status mis_region_add_box(const mis_cubature *cubature, mis_region_worker *worker,
                              const mis_box *box, mis_region **list, mis_error *error)
{
    const mis_compiled_set *compiled = &cubature->compiled;
    mis_box enclosed = *box;
    worker->work += compiled->bounds->count + 8 * compiled->integrand_count;
    if (!mis_box_contract(&enclosed) || !mis_box_enclose(&enclosed, &worker->enclosure)) {
        return MIS_OK;
    }
    if (mis_output_model(&worker->enclosure, MIS_OUTPUT_U)->undefined && is_sliver(&enclosed)) {
        return MIS_OK;
    }
    mis_integrands_bound(compiled, &worker->enclosure, 0, compiled->integrand_count,
                         worker->bounds);
    mis_region *region = add_region(worker, compiled->integrand_count, MIS_REGION_BOX, list);
    mis_box *kept = MIS_NEW(&worker->arena, mis_box, 1);
    if (region == NULL || kept == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *kept = enclosed;
    region->box = kept;
    region->depths = depths_of(kept);
    for (size_t c = 0; c < compiled->integrand_count; c++) {
        const mis_integrand_bound *bound = &worker->bounds[c];
        const double scale = log_unit(compiled, &compiled->integrands[c]);
        const double extension = log_extension(kept);
        region->log_errors[c] = bound->log_integral + scale + mis_greatest(extension, 0);
        region->log_roughs[c] =
            extension > -INFINITY ? region->log_errors[c] : bound->log_rough + scale;
    }
    return MIS_OK;
}

static mis_status add_patch(const mis_cubature *cubature, mis_region_worker *worker,
                            mis_region *box_region, const mis_chart *chart, const mis_patch *patch,
                            mis_region **list, mis_error *error)
{
    const mis_compiled_set *compiled = &cubature->compiled;
    const size_t dimension = compiled->set->dimension;
    const size_t order = worker->rule.order;
    mis_region *region = add_region(worker, compiled->integrand_count, MIS_REGION_PATCH, list);
    mis_patch_sum *sums = MIS_NEW(&worker->arena, mis_patch_sum, compiled->integrand_count);
    if (region == NULL || sums == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    region->box_region = box_region;
    region->box = box_region->box;
    region->depths = box_region->depths;
    region->patch = *patch;
    region->sums = sums;
    worker->work += (dimension == 3 ? order : 1) * order * order *
                    (compiled->values->count + 16 * compiled->integrand_count + 64) /
                    NODES_PER_MODEL;
    MIS_TRY(mis_patch_rule_apply(&worker->rule, chart, patch, NULL, sums, error));
    for (size_t c = 0; c < compiled->integrand_count; c++) {
        double share = 0;
        sums[c].rounding += mis_box_rounding(region->box);
        for (size_t layer = 0; layer < dimension; layer++) {
            share += mis_patch_error(&sums[c], dimension, layer, order);
        }
        region->log_errors[c] = sums[c].log_mass + log(share + DBL_MIN);
    }
    return MIS_OK;
}

static mis_status add_parts(const mis_cubature *cubature, mis_region_worker *worker,
                            mis_region *region, const mis_box parts[2], mis_region **list,
                            mis_error *error)
{
    region->kind = MIS_REGION_REPLACED;
    MIS_TRY(mis_region_add_box(cubature, worker, &parts[0], list, error));
    return mis_region_add_box(cubature, worker, &parts[1], list, error);
}

static mis_status split_box(const mis_cubature *cubature, mis_region_worker *worker,
                            mis_region *region, size_t c, mis_region **list, mis_error *error)
{
    mis_box box = *region->box;
    mis_box parts[2];
    worker->work += cubature->compiled.bounds->count;
    if (!mis_box_enclose(&box, &worker->enclosure)) {
        region->kind = MIS_REGION_REPLACED;
        return MIS_OK;
    }
    mis_integrands_bound(&cubature->compiled, &worker->enclosure, c, c + 1, worker->bounds);
    region->stuck = !mis_box_split(&worker->arena, &box, &worker->enclosure,
                                   &worker->bounds[c].weighed, MIS_CUBATURE_REACH, parts);
    return region->stuck ? MIS_OK : add_parts(cubature, worker, region, parts, list, error);
}

static mis_status cover_box(const mis_cubature *cubature, mis_region_worker *worker,
                            mis_region *region, mis_region **list, mis_error *error)
{
    mis_chart chart;
    size_t count = 0;
    if (!mis_chart_make(region->box, &chart) ||
        !mis_chart_patches(&chart, worker->patches, &count)) {
        mis_box parts[2];
        region->stuck = !mis_box_split_levels(region->box, parts);
        return region->stuck ? MIS_OK : add_parts(cubature, worker, region, parts, list, error);
    }
    region->kind = MIS_REGION_COVERED;
    region->log_errors = region->log_roughs;
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(add_patch(cubature, worker, region, &chart, &worker->patches[k], list, error));
    }
    return MIS_OK;
}

/* log of how far an integrand's rough part on a box is above what may be left there. */
static double excess_roughness(const mis_cubature *cubature, const mis_region *region, size_t c,
                               double log_integral)
{
    const double log_scale = mis_greatest(region->log_errors[c] + log(BOUND_SHARE), log_integral);
    return region->log_roughs[c] == INFINITY
               ? INFINITY
               : region->log_roughs[c] - log_scale - log(ROUGH_SHARE * cubature->tolerance);
}

/* The integrand to cut a box for, or the count of integrands if it may have nodes. That for which
 * it was chosen comes first. Another has no say if nothing is known of its integral yet, and little
 * if most of that may still lie in boxes without nodes. */
static size_t roughest_integrand(const mis_cubature *cubature, const mis_region *region)
{
    const size_t count = cubature->compiled.integrand_count;
    const size_t chosen = region->chosen_by - 1;
    if (excess_roughness(cubature, region, chosen, cubature->totals[chosen].log_scale) > 0) {
        return chosen;
    }
    size_t roughest = count;
    double most = 0;
    for (size_t c = 0; c < count; c++) {
        const mis_region_total *total = &cubature->totals[c];
        const double log_likely = mis_greatest(total->log_open - LOOSE_BOUND, total->log_scale);
        const double excess = excess_roughness(cubature, region, c, log_likely);
        if (excess > most && total->log_scale > -INFINITY && !mis_cubature_leaves(cubature, c)) {
            roughest = c;
            most = excess;
        }
    }
    return roughest;
}

/* The layer with the largest error. If a rule of another order has shown the estimates to be far
 * too small, their rates of decay were chance, and the last coefficients alone decide. */
static size_t worst_layer(const mis_region *region, size_t c)
{
    const mis_patch_sum *sum = &region->sums[c];
    const size_t dimension = region->box->dimension;
    double errors[MIS_BOX_AXES] = {0};
    size_t by_error = 0;
    size_t by_tail = 0;
    for (size_t layer = 0; layer < dimension; layer++) {
        errors[layer] = mis_patch_error(sum, dimension, layer, mis_patch_rule_order(dimension));
        by_error = errors[layer] > errors[by_error] ? layer : by_error;
        by_tail = sum->tail[layer] > sum->tail[by_tail] ? layer : by_tail;
    }
    return region->log_errors[c] > sum->log_mass + log(DISPROVED * errors[by_error]) ? by_tail
                                                                                     : by_error;
}

static mis_status split_patch(const mis_cubature *cubature, mis_region_worker *worker,
                              mis_region *region, mis_region **list, mis_error *error)
{
    const size_t c = region->chosen_by - 1;
    const mis_patch_sum *sum = &region->sums[c];
    const size_t worst = worst_layer(region, c);
    const mis_interval range = region->patch.ranges[worst];
    mis_chart chart;
    region->stuck = !(mis_interval_width(range) > THINNEST * mis_interval_magnitude(range)) ||
                    region->log_errors[c] < sum->log_mass + log(ROUNDINGS * sum->rounding) ||
                    !mis_chart_make(region->box, &chart);
    if (region->stuck) {
        return MIS_OK;
    }
    mis_patch halves[2] = {region->patch, region->patch};
    halves[0].ranges[worst].upper = halves[1].ranges[worst].lower =
        range.lower / 2 + range.upper / 2;
    region->kind = MIS_REGION_REPLACED;
    MIS_TRY(add_patch(cubature, worker, region->box_region, &chart, &halves[0], list, error));
    return add_patch(cubature, worker, region->box_region, &chart, &halves[1], list, error);
}

mis_status mis_region_refine(const mis_cubature *cubature, mis_region_worker *worker,
                             mis_region *region, mis_region **list, mis_error *error)
{
    if (region->kind == MIS_REGION_PATCH) {
        return split_patch(cubature, worker, region, list, error);
    }
    const size_t c = region->kind == MIS_REGION_BOX ? roughest_integrand(cubature, region)
                                                    : region->chosen_by - 1;
    return c < cubature->compiled.integrand_count
               ? split_box(cubature, worker, region, c, list, error)
               : cover_box(cubature, worker, region, list, error);
}

void mis_region_orders(const mis_cubature *cubature, const mis_region *region, uint32_t level,
                       uint8_t *orders)
{
    const size_t dimension = cubature->compiled.set->dimension;
    const size_t highest = mis_patch_rule_order(dimension) + 1;
    const double allowed = RULE_SHARE * cubature->tolerance / (double)(dimension * cubature->count);
    for (size_t layer = 0; layer < dimension; layer++) {
        size_t order = 2;
        for (size_t c = 0; c < cubature->compiled.integrand_count; c++) {
            const mis_region_total *total = &cubature->totals[c];
            const double share = exp(region->sums[c].log_mass - total->log_scale);
            const bool wanted =
                total->integral.log_error < total->log_scale + log(GIVEN_UP * cubature->tolerance);
            while (wanted && order < highest &&
                   share * mis_patch_error(&region->sums[c], dimension, layer, order) > allowed) {
                order++;
            }
        }
        order += (size_t)level * (dimension < 3 || order > 6 ? 2 : 1);
        orders[layer] = (uint8_t)(order < MIS_RULE_ORDERS ? order : MIS_RULE_ORDERS);
    }
}

mis_status mis_region_confirm(const mis_cubature *cubature, mis_region_worker *worker,
                              mis_region *region, mis_error *error)
{
    uint8_t orders[MIS_BOX_AXES] = {0};
    mis_chart chart;
    region->confirmed = true;
    if (!mis_chart_make(region->box, &chart)) {
        return MIS_OK;
    }
    mis_region_orders(cubature, region, 1, orders);
    for (size_t layer = 0; layer < region->box->dimension; layer++) {
        orders[layer] = (uint8_t)(orders[layer] + (orders[layer] == worker->rule.order));
    }
    MIS_TRY(
        mis_patch_rule_apply(&worker->rule, &chart, &region->patch, orders, worker->sums, error));
    for (size_t c = 0; c < cubature->compiled.integrand_count; c++) {
        const mis_patch_sum *own = &region->sums[c];
        const mis_patch_sum *other = &worker->sums[c];
        const double top = mis_greatest(own->log_mass, other->log_mass);
        const double gap =
            own->value * exp(own->log_mass - top) - other->value * exp(other->log_mass - top);
        region->log_errors[c] = mis_greatest(top + log(2 * fabs(gap)), region->log_errors[c]);
    }
    return MIS_OK;
}
