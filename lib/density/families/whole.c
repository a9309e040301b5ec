#include "density/families/whole.h"

#include "base/hash.h"
#include "density/choice.h"
#include "density/families/scalar.h"
#include "density/families/special.h"

#include <gsl/gsl_sf_log.h>

/* The table runs this far from the mean, in standard deviations and then in whole numbers. By
 * Bernstein's inequality the mass beyond it is under 1e-24. */
static const double TABLE_DEVIATIONS = 11;
static const double TABLE_MARGIN = 40;

static const double GREATEST_VARIANCE = 1e10;

typedef struct {
    mis_density base;
    mis_whole_law law;
    double first;
    size_t count;
    const double *log_masses;
    const double *cumulative;
} whole_family;

static const whole_family *self_of(const mis_density *density)
{
    return (const whole_family *)density;
}

/* With t = rate/k, the mass is k^k exp(-k)/k! times exp(k (log t - t + 1)), in which nothing
 * cancels (Loader 2000). */
double mis_whole_log_poisson(double k, double rate)
{
    if (k == 0 || rate == 0) {
        return k == 0 ? -rate : -INFINITY;
    }
    const double excess = (rate - k) / k;
    const double deviance =
        fabs(excess) < 0.5 ? gsl_sf_log_1plusx_mx(excess) : log(rate) - log(k) - excess;
    return mis_special_gamma_peak(k) - log(k) + k * deviance;
}

static void log_density(const mis_density *density, const mis_points *points, double *log_abs)
{
    const whole_family *self = self_of(density);
    for (size_t n = 0; n < points->count; n++) {
        const double k = points->x[n];
        const double place = k - self->first;
        if (place >= 0 && place < (double)self->count && place == floor(place)) {
            log_abs[n] = self->log_masses[(size_t)place];
        } else if (k >= self->law.support.lower && k <= self->law.support.upper && isfinite(k)) {
            log_abs[n] = self->law.log_mass(&self->law, k);
        } else {
            log_abs[n] = isnan(k) ? NAN : -INFINITY;
        }
    }
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const whole_family *self = self_of(density);
    mis_random_uniforms(random, points->count, points->x);
    for (size_t n = 0; n < points->count; n++) {
        points->x[n] =
            self->first + (double)mis_choice_find(self->count, self->cumulative, points->x[n]);
    }
}

static mis_interval support(const mis_density *density, size_t axis)
{
    (void)axis;
    return self_of(density)->law.support;
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    (void)axis;
    const mis_whole_law *law = &self_of(density)->law;
    mis_landmarks_add(list, MIS_LANDMARK_BREAK, law->support.lower, 0);
    mis_landmarks_add(list, MIS_LANDMARK_BREAK, law->support.upper, 0);
    mis_landmarks_add(list, MIS_LANDMARK_PEAK, law->mean, fmax(sqrt(law->variance), 1));
}

static const mis_density_operations operations = {
    .log_density = log_density,
    .sample = sample,
    .support = support,
    .landmarks = landmarks,
};

mis_status mis_whole_create(mis_arena *arena, const mis_family *family,
                            const mis_argument *arguments, const mis_whole_law *law,
                            const mis_density **density, mis_error *error)
{
    if (law->variance > GREATEST_VARIANCE || law->mean > 0x1p52) {
        return MIS_FAIL(error, MIS_LIMIT,
                        "its mean is %g and its variance %g, and the limits are 2^52 and %g",
                        law->mean, law->variance, GREATEST_VARIANCE);
    }
    const double reach = TABLE_DEVIATIONS * sqrt(law->variance) + TABLE_MARGIN;
    const double first = fmax(floor(law->mean - reach), law->support.lower);
    const size_t count = (size_t)(fmin(ceil(law->mean + reach), law->support.upper) - first) + 1;
    whole_family *self = MIS_NEW(arena, whole_family, 1);
    double *log_masses = MIS_NEW(arena, double, count);
    double *cumulative = MIS_NEW(arena, double, count);
    const mis_family_call *call = mis_family_call_create(arena, family, arguments);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < count; k++) {
        log_masses[k] = law->log_mass(law, first + (double)k);
        cumulative[k] = exp(log_masses[k]);
    }
    mis_choice_accumulate(count, cumulative);
    mis_density base = {&operations, 1, mis_hash_text(0, family->name), true, true, false, call};
    for (size_t k = 0; k < family->argument_count; k++) {
        base.key = mis_constant_hash(base.key, *arguments[k].items);
    }
    *self = (whole_family){base, *law, first, count, log_masses, cumulative};
    *density = &self->base;
    return MIS_OK;
}
