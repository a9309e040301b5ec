/* What the regions of a cubature add up to. */
#include "cubature/boxes/region.h"

/* A variance is not sought more closely than one of this share of the squared mean would be. */
static const double LEAST_VARIANCE = 1e-5;

/* Rounding may loosen the tolerance by this factor at most. */
static const double NOISIEST = 100;

/* Terms that are exp(this) below the largest are left out of a sum. */
static const double NEGLIGIBLE = 45;

enum {
    SUMS = 4
};

/* Sums of multiples of exponentials, kept as sums * exp(log_scale). */
typedef struct {
    double log_scale;
    double sums[SUMS];
} scaled_sums;

static void accumulate(scaled_sums *total, double log_size, const double factors[SUMS])
{
    const double gap = log_size - total->log_scale;
    if (gap > -NEGLIGIBLE) {
        const double ratio = exp(-fabs(gap));
        for (size_t k = 0; k < SUMS; k++) {
            total->sums[k] =
                gap > 0 ? total->sums[k] * ratio + factors[k] : total->sums[k] + factors[k] * ratio;
        }
        total->log_scale = mis_greatest(log_size, total->log_scale);
    }
}

static double log_of(const scaled_sums *total, size_t k)
{
    return total->sums[k] != 0 ? total->log_scale + log(fabs(total->sums[k])) : -INFINITY;
}

mis_error_kind mis_region_error_kind(const mis_cubature *cubature, const mis_region *region,
                                     size_t c)
{
    if (region->kind == MIS_REGION_PATCH) {
        return region->stuck ? MIS_ERROR_STUCK : MIS_ERROR_OF_PATCHES;
    }
    return mis_cubature_leaves(cubature, c)                        ? MIS_ERROR_REMAINDER
           : region->depths.lower > cubature->truncations[c].depth ? MIS_ERROR_TRUNCATED
           : region->stuck                                         ? MIS_ERROR_STUCK
                                                                   : MIS_ERROR_OF_BOXES;
}

/* What an integrand's errors are measured by. */
static double log_scale_of(const mis_cubature *cubature, size_t c, double log_mass)
{
    const mis_monitored_integrand *integrand = &cubature->compiled.integrands[c];
    if (integrand->kind == MIS_INTEGRAND_CENTRED) {
        const double least = cubature->has_remainder ? 1 : LEAST_VARIANCE;
        return mis_greatest(log_mass, 2 * integrand->mean.log_abs + log(least));
    }
    return mis_cubature_leaves(cubature, c) ? 0 : log_mass;
}

mis_region_total mis_cubature_total(const mis_cubature *cubature, size_t c)
{
    enum {
        MASS,
        VALUE,
        ROUNDING,
        OUTER
    };
    const mis_truncation *truncation = &cubature->truncations[c];
    scaled_sums sums = {.log_scale = -INFINITY};
    scaled_sums errors[MIS_ERROR_KINDS] = {sums, sums, sums, sums, sums};
    for (size_t k = 0; k < cubature->count; k++) {
        const mis_region *region = cubature->regions[k];
        accumulate(&errors[mis_region_error_kind(cubature, region, c)], region->log_errors[c],
                   (const double[SUMS]){1});
        if (region->kind == MIS_REGION_PATCH) {
            const mis_patch_sum *sum = &region->sums[c];
            const bool outer = mis_truncation_is_outer(truncation, region->depths.upper);
            accumulate(&sums, sum->log_mass, (const double[]){1, sum->value, sum->rounding, outer});
        }
    }
    const double log_mass = log_of(&sums, MASS);
    const double log_boxes = log_of(&errors[MIS_ERROR_OF_BOXES], 0);
    const double log_patches = log_of(&errors[MIS_ERROR_OF_PATCHES], 0);
    const double log_left_out = mis_log_add(log_boxes, log_of(&errors[MIS_ERROR_STUCK], 0));
    const double log_stuck = mis_log_add(log_left_out, log_of(&sums, ROUNDING));
    /* No rule is refined to below the rounding of its integrand. */
    const double log_noise =
        mis_least(log_of(&sums, ROUNDING) - log(cubature->tolerance), log_mass + log(NOISIEST));
    const int8_t sign = (int8_t)((sums.sums[VALUE] > 0) - (sums.sums[VALUE] < 0));
    return (mis_region_total){
        .integral = {.value = {log_of(&sums, VALUE), sign},
                     .log_mass = log_mass,
                     .log_error = mis_log_add(log_patches, log_stuck),
                     .log_stuck = log_stuck},
        .log_scale = mis_greatest(log_noise, log_scale_of(cubature, c, log_mass)),
        .log_left_out = log_left_out,
        .log_rounding = log_of(&sums, ROUNDING),
        .log_outer = log_of(&sums, OUTER),
        .log_beyond = log_of(&errors[MIS_ERROR_TRUNCATED], 0) + log(MIS_BOX_WEIGHT),
        .log_open = mis_log_add(log_patches, log_boxes + log(MIS_BOX_WEIGHT))};
}
